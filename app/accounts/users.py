"""Finding and making accounts."""

from dataclasses import replace
from datetime import date

from sqlalchemy import select

from app.accounts.models import User
from app.accounts.schemas import ProfileInput
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock_name
from app.core.errors import Invalid, NotAllowed, NotSignedIn
from app.core.i18n import _
from app.core.queries import any_of, first_of, live


def user_with_email(email: str) -> User | None:
    return first_of(live(User, User.email == email.lower()))


def hold_address(email: str) -> User | None:
    """Who has this address; nobody else can take it until the transaction ends."""
    lock_name(f"account {email}")
    return user_with_email(email)


def live_user(user_id: str) -> User | None:
    return first_of(live(User, User.id == user_id))


def user_of(actor: Actor) -> User:
    if actor.user_id is None:
        raise NotSignedIn
    return db.session.get_one(User, actor.user_id)


def has_super_admin() -> bool:
    return any_of(select(User.id).where(User.is_super_admin, User.deleted_at.is_(None)))


def update_profile(actor: Actor, data: ProfileInput) -> User:
    user = user_of(actor)
    audit.update(actor, user, data.given())
    return user


def account_behind_link(
    actor: Actor,
    email: str,
    *,
    password_hash: str | None,
    first_name: str | None,
    last_name: str,
    timezone: str,
    date_of_birth: date | None = None,
) -> User:
    """The account of someone who followed a link that was mailed to `email`, made now if there is none.

    The link proves the address, but does not open an account that exists: its owner must be signed in.
    """
    actor.require_no_impersonation()
    if user := hold_address(email):
        if actor.user_id == user.id:
            return user
        message = _("%(email)s already has an account. Sign in to it first.", email=email)
        raise NotSignedIn(message) if actor.is_anonymous else NotAllowed(message)
    missing = [name for name, value in {"first_name": first_name, "password": password_hash}.items() if not value]
    if missing:
        raise Invalid(errors={name: [_("Fill this in.")] for name in missing})
    user = User(
        email=email,
        email_verified_at=now(),
        password_hash=password_hash,
        first_name=first_name,
        last_name=last_name,
        timezone=timezone,
        date_of_birth=date_of_birth,
    )
    db.session.add(user)
    db.session.flush()
    audit.record(acting_as(actor, user), "created", user)
    return user


def acting_as(actor: Actor, user: User) -> Actor:
    """The actor for the log, once a stranger has proved to be this user."""
    return replace(actor, user_id=user.id)
