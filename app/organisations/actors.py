"""Turning a user into an actor, with their roles."""

from dataclasses import replace

from sqlalchemy import select

from app.accounts.models import User
from app.core.actor import Actor
from app.core.db import db
from app.organisations.models import Membership, Organisation


def actor_for(user: User, stranger: Actor | None = None, *, login_id: str | None = None) -> Actor:
    """`stranger` carries what was known before the user was: the address and the browser."""
    roles = select(Membership.organisation_id, Membership.role).join(Membership.organisation)
    roles = roles.where(Membership.user_id == user.id, Organisation.deleted_at.is_(None))
    return replace(
        stranger or Actor(),
        user_id=user.id,
        login_id=login_id,
        name=user.full_name,
        email=user.email,
        locale=user.locale,
        timezone=user.timezone,
        platform_roles=frozenset(user.roles),
        roles=dict(db.session.execute(roles).all()),
    )
