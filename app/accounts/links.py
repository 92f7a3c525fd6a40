"""Single-use links. Looking at one never spends it, because mail scanners open every link they see."""

from datetime import timedelta
from typing import TypeVar

from sqlalchemy import ColumnElement, and_, delete, select

from app.accounts.models import Link, LinkPurpose
from app.core.clock import now
from app.core.crypto import digest, new_token
from app.core.db import db, writing
from app.core.errors import DeadLink
from app.core.queries import first_of
from app.jobs.queue import job

T = TypeVar("T")

LIFETIMES = {
    LinkPurpose.FIRST_ADMIN: timedelta(days=1),
    LinkPurpose.INVITATION: timedelta(days=7),
    LinkPurpose.ACTIVATION: timedelta(days=30),
    LinkPurpose.PASSWORD_RESET: timedelta(hours=1),
    LinkPurpose.SIGN_IN: timedelta(minutes=10),
    LinkPurpose.EMAIL_CHANGE: timedelta(days=1),
}


def issue_link(purpose: LinkPurpose, subject_id: str, **details: str | None) -> str:
    """Returns the token of a new link, which replaces the subject's earlier one."""
    revoke_links(purpose, subject_id)
    token = new_token()
    expires_at = now() + LIFETIMES[purpose]
    db.session.add(
        Link(purpose=purpose, subject_id=subject_id, token_hash=digest(token), details=details, expires_at=expires_at)
    )
    return token


def link_with(purpose: LinkPurpose, token: str) -> Link:
    return _alive(first_of(select(Link).where(_matches(purpose, token))))


def subject_of_link(purpose: LinkPurpose, token: str) -> str:
    return link_with(purpose, token).subject_id


def spend_link(purpose: LinkPurpose, token: str) -> str:
    """Returns the subject's id. Of two requests with one token, only one gets it."""
    return _alive(db.session.scalars(delete(Link).where(_matches(purpose, token)).returning(Link.subject_id)).first())


def revoke_links(purpose: LinkPurpose, subject_id: str) -> None:
    db.session.execute(delete(Link).where(Link.purpose == purpose, Link.subject_id == subject_id))


@job("accounts.forget_old_links", every=timedelta(hours=6))
def forget_old_links() -> None:
    with writing():
        db.session.execute(delete(Link).where(Link.expires_at <= now()))


def _matches(purpose: LinkPurpose, token: str) -> ColumnElement[bool]:
    return and_(Link.purpose == purpose, Link.token_hash == digest(token), Link.expires_at > now())


def _alive(found: T | None) -> T:
    if found is None:
        raise DeadLink
    return found
