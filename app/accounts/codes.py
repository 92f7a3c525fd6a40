"""The three kinds of second-factor code. Each works once: checking takes the user's row lock, and spends the code."""

import hmac
import re
import secrets
from datetime import timedelta

import pyotp
from sqlalchemy import Select, delete, select

from app.accounts.letters import speaking_to, write_to
from app.accounts.models import BackupCode, MailedCode, MfaMethod, User
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import decrypt, digest, encrypt
from app.core.db import db, lock, writing
from app.core.errors import Invalid, TooSoon
from app.core.i18n import _
from app.core.queries import all_of, count_of, first_of
from app.mail.models import MailKind

WRONG_CODES_ALLOWED = 5
BACKUP_CODES = 10
MAILED_CODE_LIFETIME = timedelta(minutes=10)
RESEND_AFTER = timedelta(seconds=60)
_READABLE = "abcdefghjkmnpqrstuvwxyz23456789"  # Without the letters and digits that look alike.


class WrongCode(Invalid):
    code = "INVALID_MFA_CODE"

    @classmethod
    def typed_in(cls, field: str = "code") -> "WrongCode":
        return cls.field(field, _("This code is wrong, or it has been used already."))


def spend_code(user: User, method: MfaMethod, typed: str) -> bool:
    """Whether the code was right. The caller commits either way, because a wrong one is counted."""
    lock(user)
    code = re.sub(r"[\s-]", "", typed).lower()
    spend = {MfaMethod.TOTP: _spend_totp, MfaMethod.EMAIL: _spend_mailed, MfaMethod.BACKUP_CODE: _spend_backup}
    return spend[method](user, code)


def require_code(user: User, method: MfaMethod, typed: str, field: str = "code") -> None:
    """Call this outside a write: a wrong code must be counted although the request fails."""
    with writing():
        is_right = spend_code(user, method, typed)
    if not is_right:
        raise WrongCode.typed_in(field)


def mail_code(actor: Actor, user: User, *, was_asked_for: bool = True) -> None:
    """A code that is still good is sent again, so that it does not matter which mail arrives first."""
    lock(user)
    mailed = _mailed_code(user)
    if was_asked_for and mailed and mailed.asked_at and (wait := mailed.asked_at + RESEND_AFTER - now()) > timedelta():
        raise TooSoon(int(wait.total_seconds()) + 1)
    mailed = mailed or MailedCode(user_id=user.id, expires_at=now(), wrong_codes=0)
    if mailed.expires_at < now() + MAILED_CODE_LIFETIME / 2 or mailed.wrong_codes >= WRONG_CODES_ALLOWED:
        mailed.sealed_code = encrypt(f"{secrets.randbelow(10**6):06}")
        mailed.expires_at, mailed.wrong_codes = now() + MAILED_CODE_LIFETIME, 0
    if was_asked_for:
        mailed.asked_at = now()
    db.session.add(mailed)
    with speaking_to(user):
        text = _("Your code is %(code)s", code=decrypt(mailed.sealed_code))
        advice = _("It works once, for a few minutes. Give it to nobody.")
        write_to(actor, user, MailKind.SIGN_IN_CODE, _("Your Muster code"), text, advice)


def replace_backup_codes(user: User) -> list[str]:
    db.session.execute(delete(BackupCode).where(BackupCode.user_id == user.id))
    codes = ["".join(secrets.choice(_READABLE) for _ in range(10)) for _ in range(BACKUP_CODES)]
    db.session.add_all(BackupCode(user_id=user.id, sealed_hash=encrypt(digest(code))) for code in codes)
    return [f"{code[:5]}-{code[5:]}" for code in codes]


def backup_codes_left(user: User) -> int:
    return count_of(_backup_codes(user))


def _spend_totp(user: User, code: str) -> bool:
    if user.sealed_totp_secret is None:
        return False
    totp = pyotp.TOTP(decrypt(user.sealed_totp_secret))
    current = totp.timecode(now())
    for step in (current - 1, current, current + 1):
        if step > (user.last_totp_step or 0) and _same(totp.generate_otp(step), code):
            user.last_totp_step = step
            return True
    return False


def _spend_mailed(user: User, code: str) -> bool:
    mailed = _mailed_code(user)
    if mailed is None or mailed.expires_at <= now() or mailed.wrong_codes >= WRONG_CODES_ALLOWED:
        return False
    if _same(decrypt(mailed.sealed_code), code):
        db.session.delete(mailed)
        return True
    mailed.wrong_codes += 1
    return False


def _spend_backup(user: User, code: str) -> bool:
    for backup in all_of(_backup_codes(user)):
        if _same(decrypt(backup.sealed_hash), digest(code)):
            db.session.delete(backup)
            return True
    return False


def _mailed_code(user: User) -> MailedCode | None:
    return first_of(select(MailedCode).where(MailedCode.user_id == user.id))


def _backup_codes(user: User) -> Select[BackupCode]:
    return select(BackupCode).where(BackupCode.user_id == user.id)


def _same(expected: str, typed: str) -> bool:
    return hmac.compare_digest(expected.encode(), typed.encode())
