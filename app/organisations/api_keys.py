"""Keys with which a program acts in one organisation, in one role."""

from sqlalchemy import Select, update
from sqlalchemy.orm import contains_eager

from app.accounts.logins import STAMP_EVERY
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now, to_instant
from app.core.crypto import digest, new_token
from app.core.db import stamp
from app.core.errors import Invalid, NotAllowed
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.prepared import Prepared
from app.core.queries import all_of, find, keep_loaded, live
from app.organisations.models import ApiKey, Organisation
from app.organisations.schemas import ApiKeyInput

KEY_PREFIX = "muster_key_"  # Lets people and secret scanners recognise a leaked key.


def list_keys(organisation: Organisation) -> list[ApiKey]:
    return all_of(live(ApiKey, ApiKey.organisation_id == organisation.id).order_by(ApiKey.created_at))


def get_key(organisation: Organisation, key_id: str) -> ApiKey:
    return find(ApiKey, key_id, ApiKey.organisation_id == organisation.id)


def create_key(actor: Actor, organisation: Organisation, data: ApiKeyInput) -> tuple[ApiKey, str]:
    """Returns the key and its token, which is not stored."""
    actor.require(Permission.MANAGE_KEYS, organisation.id)
    # Either would turn access that ends into access that does not.
    actor.require_no_impersonation()
    if actor.api_key_id:
        raise NotAllowed(_("An API key cannot make another key."))
    expires_at = data.expires_at and to_instant(data.expires_at, actor.timezone)
    if expires_at and expires_at <= now():
        raise Invalid.field("expires_at", _("Choose a moment in the future."))
    token = KEY_PREFIX + new_token()
    key = ApiKey(
        organisation=organisation,
        name=data.name,
        role=data.role,
        expires_at=expires_at,
        token_hash=digest(token),
        token_end=token[-4:],
    )
    return audit.create(actor, key, role=data.role, expires_at=expires_at), token


def revoke_key(actor: Actor, key: ApiKey) -> None:
    actor.require(Permission.MANAGE_KEYS, key.organisation_id)
    audit.delete(actor, key, "revoked")


def key_with_token(token: str) -> ApiKey | None:
    key = _with_hash.first(digest(token))
    if key is None or key.is_expired:
        return None
    keep_loaded(key.organisation)
    if key.last_used_at is None or now() - key.last_used_at > STAMP_EVERY:
        stamp(update(ApiKey).where(ApiKey.id == key.id).values(last_used_at=now()))
    return key


@Prepared
def _with_hash(token_hash: str) -> Select[ApiKey]:
    query = live(ApiKey, ApiKey.token_hash == token_hash).join(ApiKey.organisation)
    return query.where(Organisation.deleted_at.is_(None)).options(contains_eager(ApiKey.organisation))
