"""The way to a login: a password or a mailed link, and then a code if the user has a second factor."""

import logging
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, select

from app.accounts.codes import WRONG_CODES_ALLOWED, WrongCode, mail_code, spend_code
from app.accounts.devices import trust, use_if_trusted
from app.accounts.links import spend_link
from app.accounts.logins import open_login
from app.accounts.models import Challenge, LinkPurpose, MailedCode, MfaMethod, TrustedDevice, User
from app.accounts.passwords import is_right_password
from app.accounts.recovery import user_behind
from app.accounts.schemas import ChallengeAnswer, Credentials, MfaChallenge
from app.accounts.users import acting_as, user_with_email
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest, new_token
from app.core.db import db, lock, writing
from app.core.errors import Invalid, NotSignedIn, Refused
from app.core.i18n import _, _l
from app.core.queries import first_of
from app.jobs.queue import job

CHALLENGE_LIFETIME = timedelta(minutes=10)

log = logging.getLogger(__name__)


class WrongCredentials(NotSignedIn):
    code = "INVALID_CREDENTIALS"
    default_message = _l("The e-mail address or the password is wrong.")


class DeadChallenge(Refused):
    code = "MFA_SESSION_EXPIRED"
    default_message = _l("That took too long, or too many codes were wrong. Sign in again.")


@dataclass(frozen=True)
class SignedIn:
    user: User
    token: str


def with_password(actor: Actor, credentials: Credentials, fingerprint: str | None = None) -> SignedIn | MfaChallenge:
    user = user_with_email(credentials.email)
    checked_hash = user.password_hash if user else None
    if not is_right_password(credentials.password, checked_hash) or user is None:
        # Not in the activity log: writing only for accounts that exist would show in the timing.
        log.warning("Wrong password from %s for user %s", actor.address, user.id if user else "unknown")
        raise WrongCredentials
    with writing():
        lock(user)
        if user.password_hash != checked_hash or user.deleted_at:  # It changed while the hash was being checked.
            raise WrongCredentials
        if user.mfa_enabled and not use_if_trusted(user, fingerprint):
            return _challenge(actor, user, began_by_mail=False)
        return SignedIn(user, open_login(actor, user))


def with_link(actor: Actor, token: str) -> SignedIn | MfaChallenge:
    """A link stands in for the password only, and a trusted device does not spare it the code."""
    with writing():
        user = user_behind(LinkPurpose.SIGN_IN, token)
        lock(user)  # A change that ends every login must come wholly before this one, or wholly after it.
        spend_link(LinkPurpose.SIGN_IN, token)
        if user.mfa_enabled:
            return _challenge(actor, user, began_by_mail=True)
        return SignedIn(user, open_login(actor, user))


def find_challenge(token: str) -> Challenge | None:
    return first_of(select(Challenge).where(Challenge.token_hash == digest(token), Challenge.expires_at > now()))


def open_challenge(token: str) -> Challenge:
    if challenge := find_challenge(token):
        return challenge
    raise DeadChallenge


def mail_challenge_code(actor: Actor, token: str) -> None:
    challenge = open_challenge(token)
    _offered(challenge, MfaMethod.EMAIL)
    mail_code(actor, challenge.user)


def answer_challenge(actor: Actor, answer: ChallengeAnswer) -> SignedIn:
    if answer.trust_device and not answer.device_fingerprint:
        raise Invalid.field("device_fingerprint", _("Fill this in."))
    with writing():
        user = open_challenge(answer.mfa_session_token).user
        lock(user)
        db.session.expire_all()  # Another answer may have counted, or ended the challenge, while this one waited.
        challenge, owner = open_challenge(answer.mfa_session_token), acting_as(actor, user)
        method = _offered(challenge, answer.method or challenge.methods[0])
        if spend_code(user, method, answer.code):
            db.session.delete(challenge)
            if method is not MfaMethod.EMAIL and not challenge.began_by_mail:  # The owner knows the new password.
                user.password_reset_at = None
            if answer.trust_device and answer.device_fingerprint:
                trust(owner, user, answer.device_fingerprint, answer.device_name)
            return SignedIn(user, open_login(actor, user))
        challenge.wrong_codes += 1
        audit.record(actor, "code_refused", user, method=method)
        if challenge.wrong_codes >= WRONG_CODES_ALLOWED:
            db.session.delete(challenge)
    raise WrongCode.typed_in()


@job("accounts.forget_old_challenges", every=timedelta(hours=6))
def forget_old_challenges() -> None:
    with writing():
        for model in (Challenge, MailedCode, TrustedDevice):
            db.session.execute(delete(model).where(model.expires_at <= now()))


def _challenge(actor: Actor, user: User, *, began_by_mail: bool) -> MfaChallenge:
    token, expires_at = new_token(), now() + CHALLENGE_LIFETIME
    challenge = Challenge(user=user, token_hash=digest(token), began_by_mail=began_by_mail, expires_at=expires_at)
    db.session.add(challenge)
    if challenge.methods[0] is MfaMethod.EMAIL:
        mail_code(actor, user, was_asked_for=False)
    return MfaChallenge(
        mfa_session_token=token,
        methods=challenge.methods,
        preferred_method=challenge.methods[0],
        expires_in=int(CHALLENGE_LIFETIME.total_seconds()),
    )


def _offered(challenge: Challenge, method: MfaMethod) -> MfaMethod:
    if method not in challenge.methods:
        raise Invalid.field("method", _("This kind of code cannot be used for this sign-in."))
    return method
