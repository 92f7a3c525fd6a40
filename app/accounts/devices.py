"""Devices on which a user need not give a code at each sign-in."""

from datetime import timedelta

from sqlalchemy import Select, delete, select

from app.accounts.models import TrustedDevice, User
from app.accounts.users import user_of
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest
from app.core.db import db
from app.core.queries import all_of, find, first_of
from app.core.user_agents import device_name

TRUST_LASTS = timedelta(days=30)


def trust(actor: Actor, user: User, fingerprint: str, name: str | None) -> None:
    device = _find(user, fingerprint) or TrustedDevice(user_id=user.id, fingerprint_hash=digest(fingerprint))
    device.device_name, device.ip_address = name or device_name(actor.user_agent), actor.address
    device.expires_at = now() + TRUST_LASTS
    db.session.add(device)
    audit.record(actor, "device_trusted", user, device=device.device_name)


def use_if_trusted(user: User, fingerprint: str | None) -> bool:
    if device := _find(user, fingerprint) if fingerprint else None:
        device.last_used_at = now()
    return device is not None


def trusted_devices(actor: Actor) -> list[TrustedDevice]:
    return all_of(_trusted_by(actor.user_id).order_by(TrustedDevice.last_used_at.desc()))


def get_trusted_device(actor: Actor, device_id: str) -> TrustedDevice:
    return find(TrustedDevice, device_id, TrustedDevice.user_id == actor.user_id)


def distrust(actor: Actor, device: TrustedDevice | None = None) -> None:
    """Without a device, all of them."""
    own = delete(TrustedDevice).where(TrustedDevice.user_id == actor.user_id)
    audit.record(actor, "device_distrusted", user_of(actor), device=device and device.device_name)
    db.session.execute(own.where(TrustedDevice.id == device.id) if device else own)


def _find(user: User, fingerprint: str) -> TrustedDevice | None:
    return first_of(_trusted_by(user.id).where(TrustedDevice.fingerprint_hash == digest(fingerprint)))


def _trusted_by(user_id: str | None) -> Select[TrustedDevice]:
    return select(TrustedDevice).where(TrustedDevice.user_id == user_id, TrustedDevice.expires_at > now())
