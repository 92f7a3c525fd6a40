"""Who is signed in where. Pages and the API hold the same kind of token."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Select, and_, delete, select, update
from sqlalchemy.orm import contains_eager

from app.accounts.impersonation import end_session_of
from app.accounts.models import Login, User
from app.accounts.users import acting_as, user_of
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest, new_token
from app.core.db import db, stamp, writing
from app.core.errors import NotSignedIn
from app.core.prepared import Prepared
from app.core.queries import all_of, find
from app.jobs.queue import job

IDLE_LIFETIME = timedelta(days=30)
LONGEST_LIFETIME = timedelta(days=90)
STAMP_EVERY = timedelta(minutes=1)


def open_login(actor: Actor, user: User) -> str:
    """Sign in someone who has proved who they are. The login that they came with ends."""
    actor.require_no_impersonation()  # Or an invitation would turn an impersonation into a real login.
    token = new_token()
    with writing():
        _end(actor)
        db.session.add(Login(user=user, token_hash=digest(token), address=actor.address, user_agent=actor.user_agent))
        audit.record(acting_as(actor, user), "signed_in", user)
    return token


def rotate_token(actor: Actor) -> str:
    token = new_token()
    rotation = update(Login).where(Login.id == actor.login_id).values(token_hash=digest(token))
    if db.session.scalar(rotation.returning(Login.id)) is None:
        raise NotSignedIn
    return token


def sign_out(actor: Actor) -> None:
    user = db.session.get_one(User, actor.impersonator_id or actor.user_id)
    end_session_of(user.id, "signed_out")
    audit.record(actor, "signed_out", user)
    _end(actor)


def logins_of(actor: Actor) -> list[Login]:
    return all_of(
        select(Login).where(Login.user_id == actor.user_id, _is_current()).order_by(Login.last_seen_at.desc())
    )


def get_own_login(actor: Actor, login_id: str) -> Login:
    return find(Login, login_id, Login.user_id == actor.user_id)


def revoke_login(actor: Actor, login: Login) -> None:
    audit.record(actor, "login_revoked", login.user, device=login.device)
    db.session.delete(login)


def sign_out_elsewhere(actor: Actor) -> None:
    user = user_of(actor)
    end_logins(user, keep=actor.login_id)
    audit.record(actor, "signed_out_elsewhere", user)


def end_logins(user: User, *, keep: str | None = None) -> None:
    end_session_of(user.id, "signed_out")
    db.session.execute(delete(Login).where(Login.user_id == user.id, Login.id != (keep or "")))


def login_with_token(token: str) -> Login | None:
    login = _with_hash.first(digest(token), *_oldest())
    if login and now() - login.last_seen_at > STAMP_EVERY:
        stamp(update(Login).where(Login.id == login.id).values(last_seen_at=now()))
        return _with_hash.first(digest(token), *_oldest())
    return login


@Prepared
def _with_hash(token_hash: str, seen_after: datetime, made_after: datetime) -> Select[Login]:
    query = select(Login).join(Login.user).options(contains_eager(Login.user))
    return query.where(Login.token_hash == token_hash, User.deleted_at.is_(None), _is_newer(seen_after, made_after))


@job("accounts.forget_old_logins", every=timedelta(hours=6))
def forget_old_logins() -> None:
    with writing():
        db.session.execute(delete(Login).where(~_is_current()))


def _is_current() -> ColumnElement[bool]:
    return _is_newer(*_oldest())


def _oldest() -> tuple[datetime, datetime]:
    return now() - IDLE_LIFETIME, now() - LONGEST_LIFETIME


def _is_newer(seen_after: datetime, made_after: datetime) -> ColumnElement[bool]:
    return and_(Login.last_seen_at > seen_after, Login.created_at > made_after)


def _end(actor: Actor) -> None:
    if actor.login_id:
        db.session.execute(delete(Login).where(Login.id == actor.login_id))
