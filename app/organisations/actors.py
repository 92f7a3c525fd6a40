"""Turning a user or an API key into an actor, with their roles."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from sqlalchemy import Select, select

from app.accounts.impersonation import continue_as
from app.accounts.models import User
from app.accounts.users import live_user
from app.core.actor import Actor, Part
from app.core.prepared import Prepared
from app.core.queries import first_of, live
from app.core.settings import settings
from app.organisations.models import ApiKey, MemberGrant, Membership, Organisation


def actor_for(user: User, stranger: Actor | None = None, *, login_id: str | None = None) -> Actor:
    """`stranger` carries what was known before the user was: the address and the browser."""
    rows = _roles_of.rows(user.id).all()
    admin_since = min(filter(None, [user.super_admin_since, *(row.admin_since for row in rows)]), default=None)
    return replace(
        stranger or Actor(),
        user_id=user.id,
        login_id=login_id,
        name=user.full_name,
        email=user.email,
        locale=user.locale,
        timezone=user.timezone,
        platform_roles=frozenset(user.roles),
        roles={row.organisation_id: row.role for row in rows},
        grants=tuple((row.granted, Part(row.top_event_id, row.section_id)) for row in rows if row.granted),
        mfa_required_by=admin_since and admin_since + timedelta(days=settings().mfa_grace_days),
        has_mfa=user.mfa_enabled,
    )


@Prepared
def _roles_of(user_id: str) -> Select[Any, *tuple[Any, ...]]:
    grant = MemberGrant.role.label("granted"), MemberGrant.top_event_id, MemberGrant.section_id
    query = select(Membership.organisation_id, Membership.role, Membership.admin_since, *grant)
    query = query.join(Membership.organisation).outerjoin(MemberGrant, MemberGrant.membership_id == Membership.id)
    return query.where(Membership.user_id == user_id, Organisation.deleted_at.is_(None))


def actor_for_key(key: ApiKey, stranger: Actor) -> Actor:
    return replace(stranger, api_key_id=key.id, name=key.name, roles={key.organisation_id: key.role})


def actor_in_job(user_id: str | None, api_key_id: str | None, impersonator_id: str | None) -> Actor:
    """Whoever asked for the job, with the rights that they have now: none, if they are gone."""
    if user := live_user(user_id or ""):
        return replace(actor_for(user), impersonator_id=impersonator_id)
    key = first_of(live(ApiKey, ApiKey.id == api_key_id))
    return actor_for_key(key, Actor()) if key else Actor()


def impersonated_by(admin: Actor, target_id: str) -> Actor:
    """The admin has passed MFA themselves, so the target's own deadline for it does not apply."""
    target = actor_for(continue_as(admin, target_id), admin, login_id=admin.login_id)
    return replace(target, impersonator_id=admin.user_id, mfa_required_by=None)
