"""A platform admin acting as another user, for a stated reason and a limited time."""

from datetime import timedelta

from sqlalchemy import ColumnElement, or_
from sqlalchemy.orm import selectinload

from app.accounts.codes import mail_code, require_code
from app.accounts.models import ImpersonationSession, User
from app.accounts.schemas import ImpersonationInput
from app.accounts.users import user_of
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock_name, writing
from app.core.errors import NotAllowed, Refused
from app.core.i18n import _, _l
from app.core.queries import all_of, first_of, live

IDLE_LIFETIME = timedelta(minutes=60)
_IS_OPEN = ImpersonationSession.ended_at.is_(None)


class NoSession(NotAllowed):
    code = "IMPERSONATION_ENDED"
    default_message = _l("You are not acting as this user, or no longer.")


class NothingToStop(Refused):
    code = "NOT_IMPERSONATING"
    default_message = _l("You are not acting as anyone.")


def mail_impersonation_code(actor: Actor) -> None:
    mail_code(actor, _admin_with_mfa(actor))


def start(actor: Actor, target: User, data: ImpersonationInput) -> ImpersonationSession:
    admin = _admin_with_mfa(actor)
    _check_free(admin, target)  # Before the code, which a refusal should not spend.
    require_code(admin, data.mfa_method, data.mfa_code, "mfa_code")
    with writing():
        lock_name("impersonation")
        for stale in all_of(live(ImpersonationSession, _IS_OPEN, ImpersonationSession.expires_at <= now())):
            _end(Actor(), stale, "expired")
        _check_free(admin, target)
        session = ImpersonationSession(
            admin=admin,
            target=target,
            reason=data.reason,
            mfa_method=data.mfa_method,
            address=actor.address,
            expires_at=now() + IDLE_LIFETIME,
        )
        db.session.add(session)
        audit.record(actor, "admin.impersonation_started", target, reason=data.reason)
    return session


def continue_as(admin: Actor, target_id: str) -> User:
    """The user that this request acts as. A session that may not go on ends here for good."""
    if not admin.is_super_admin:
        raise NoSession
    with writing():
        session = first_of(live(ImpersonationSession, _IS_OPEN, _by(admin.user_id)).with_for_update())
        if session is None or session.target_user_id != target_id:
            raise NoSession
        if (reason := _why_over(admin, session)) is None:
            session.expires_at = now() + IDLE_LIFETIME
            session.actions_count += 1
            return session.target
        _end(admin, session, reason)
    raise NoSession


def session_of(admin_id: str | None) -> ImpersonationSession | None:
    return _current(_by(admin_id))


def stop(actor: Actor) -> User:
    """Returns the admin."""
    session = session_of(actor.impersonator_id or actor.user_id)
    if session is None:
        raise NothingToStop
    _end(Actor(user_id=session.admin_id, address=actor.address, user_agent=actor.user_agent), session, "stopped")
    return session.admin


def end_session_of(admin_id: str, reason: str) -> None:
    """Left open, it would keep other admins from that user, and a later login could go on with it without a code."""
    if session := first_of(live(ImpersonationSession, _IS_OPEN, _by(admin_id)).with_for_update()):
        _end(Actor(), session, reason if session.expires_at > now() else "expired")


def sessions_about(user: User) -> list[ImpersonationSession]:
    query = live(ImpersonationSession, ImpersonationSession.target_user_id == user.id)
    return all_of(
        query.options(selectinload(ImpersonationSession.admin)).order_by(ImpersonationSession.created_at.desc())
    )


def _admin_with_mfa(actor: Actor) -> User:
    actor.require_super_admin()
    if not (admin := user_of(actor)).mfa_enabled:
        raise NotAllowed(_("Turn on two-step sign-in for your own account first."))
    return admin


def _check_free(admin: User, target: User) -> None:
    if target.is_super_admin:
        raise NotAllowed(_("Nobody can act as a platform admin."))
    if busy := _current(or_(_by(admin.id), ImpersonationSession.target_user_id == target.id)):
        is_own = busy.admin_id == admin.id
        raise NotAllowed(
            _("You are acting as someone already.") if is_own else _("Another admin is acting as this user.")
        )


def _why_over(admin: Actor, session: ImpersonationSession) -> str | None:
    reasons = {
        "expired": session.expires_at <= now(),
        "ip_changed": session.address != admin.address,
        "no_longer_allowed": not admin.has_mfa or session.target.is_super_admin or session.target.deleted_at,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _end(actor: Actor, session: ImpersonationSession, reason: str) -> None:
    session.ended_at, session.end_reason = min(now(), session.expires_at), reason
    audit.record(actor, "admin.impersonation_ended", session.target, reason=reason)


def _by(admin_id: str | None) -> ColumnElement[bool]:
    return ImpersonationSession.admin_id == admin_id


def _current(condition: ColumnElement[bool]) -> ImpersonationSession | None:
    return first_of(live(ImpersonationSession, _IS_OPEN, ImpersonationSession.expires_at > now(), condition))
