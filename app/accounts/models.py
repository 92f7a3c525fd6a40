from datetime import date, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship, validates

from app.core.clock import now
from app.core.i18n import Choice, _l
from app.core.models import Model, SoftDeleted, reference, unique_where
from app.core.permissions import PlatformRole
from app.core.text import full_name
from app.core.user_agents import device_name


class MfaMethod(Choice):
    TOTP = "totp", _l("Authenticator app")
    EMAIL = "email", _l("Code by mail")
    BACKUP_CODE = "backup_code", _l("Backup code")


class User(Model, SoftDeleted):
    __tablename__ = "users"
    __table_args__ = (unique_where("deleted_at IS NULL", "one_user_per_address", "email"),)

    email: Mapped[str]
    first_name: Mapped[str]
    last_name: Mapped[str] = mapped_column(default="")
    password_hash: Mapped[str]
    date_of_birth: Mapped[date | None]
    locale: Mapped[str | None]  # None follows the browser.
    timezone: Mapped[str] = mapped_column(default="UTC")
    email_verified_at: Mapped[datetime | None]
    is_super_admin: Mapped[bool] = mapped_column(default=False)
    is_support_agent: Mapped[bool] = mapped_column(default=False)
    super_admin_since: Mapped[datetime | None]
    mfa_method: Mapped[MfaMethod | None]
    mfa_confirmed_at: Mapped[datetime | None]
    sealed_totp_secret: Mapped[str | None]  # Set without a method while the app is being set up.
    last_totp_step: Mapped[int | None]
    # Whoever holds the mailbox may have chosen the password, so a mailed code is then no second factor.
    password_reset_at: Mapped[datetime | None]

    @validates("is_super_admin")
    def _note_since_when(self, _name: str, is_super_admin: bool) -> bool:
        self.super_admin_since = (self.super_admin_since or now()) if is_super_admin else None
        return is_super_admin

    @property
    def mfa_enabled(self) -> bool:
        return self.mfa_method is not None

    @property
    def full_name(self) -> str:
        return full_name(self.first_name, self.last_name)

    @property
    def roles(self) -> list[PlatformRole]:
        held = {PlatformRole.SUPER_ADMIN: self.is_super_admin, PlatformRole.SUPPORT_AGENT: self.is_support_agent}
        return [role for role, is_held in held.items() if is_held]


class Login(Model):
    """One signed-in browser or program. Deleting the row signs it out at once."""

    __tablename__ = "logins"

    user_id: Mapped[str] = reference("users", on_delete="CASCADE")
    token_hash: Mapped[str] = mapped_column(unique=True)
    last_seen_at: Mapped[datetime] = mapped_column(default=now)
    address: Mapped[str | None]
    user_agent: Mapped[str | None]

    user: Mapped[User] = relationship()

    @property
    def device(self) -> str:
        return device_name(self.user_agent)


class Challenge(Model):
    """A sign-in that has passed its first step and waits for a code."""

    __tablename__ = "mfa_challenges"

    user_id: Mapped[str] = reference("users", on_delete="CASCADE")
    token_hash: Mapped[str] = mapped_column(unique=True)
    began_by_mail: Mapped[bool]
    wrong_codes: Mapped[int] = mapped_column(default=0)
    expires_at: Mapped[datetime]

    user: Mapped[User] = relationship()

    @property
    def methods(self) -> list[MfaMethod]:
        """The preferred one first. A mailbox alone must never be enough where the user has chosen more than that."""
        has_app = self.user.mfa_method is MfaMethod.TOTP
        by_mail = not (self.began_by_mail or (has_app and self.user.password_reset_at))
        offered = {MfaMethod.TOTP: has_app, MfaMethod.EMAIL: by_mail, MfaMethod.BACKUP_CODE: True}
        return [method for method, is_offered in offered.items() if is_offered]


class MailedCode(Model):
    """The code that a user was mailed last. It is encrypted, since a hash of six digits hides nothing."""

    __tablename__ = "mailed_codes"
    __table_args__ = (UniqueConstraint("user_id"),)

    user_id: Mapped[str] = reference("users", on_delete="CASCADE")
    sealed_code: Mapped[str]
    wrong_codes: Mapped[int] = mapped_column(default=0)
    asked_at: Mapped[datetime | None]
    expires_at: Mapped[datetime]


class BackupCode(Model):
    __tablename__ = "backup_codes"

    user_id: Mapped[str] = reference("users", on_delete="CASCADE")
    sealed_hash: Mapped[str]  # Short enough to type is short enough to search for, so the hash is encrypted too.


class TrustedDevice(Model):
    __tablename__ = "trusted_devices"

    user_id: Mapped[str] = reference("users", on_delete="CASCADE")
    fingerprint_hash: Mapped[str]
    device_name: Mapped[str]
    ip_address: Mapped[str | None]
    last_used_at: Mapped[datetime] = mapped_column(default=now)
    expires_at: Mapped[datetime]


class ImpersonationSession(Model):
    """Never deleted: this table is the record of who acted as whom, and why."""

    __tablename__ = "impersonation_sessions"
    __table_args__ = (
        unique_where("ended_at IS NULL", "one_impersonation_per_admin", "admin_id"),
        unique_where("ended_at IS NULL", "one_impersonation_per_target", "target_user_id"),
    )

    admin_id: Mapped[str] = reference("users")
    target_user_id: Mapped[str] = reference("users")
    reason: Mapped[str]
    mfa_method: Mapped[MfaMethod]
    address: Mapped[str | None]
    expires_at: Mapped[datetime]
    ended_at: Mapped[datetime | None]
    end_reason: Mapped[str | None]
    actions_count: Mapped[int] = mapped_column(default=0)

    admin: Mapped[User] = relationship(foreign_keys="ImpersonationSession.admin_id")
    target: Mapped[User] = relationship(foreign_keys="ImpersonationSession.target_user_id")

    @property
    def started_at(self) -> datetime:
        return self.created_at


class LinkPurpose(StrEnum):
    FIRST_ADMIN = "first_admin"
    INVITATION = "invitation"
    ACTIVATION = "activation"
    PASSWORD_RESET = "password_reset"  # noqa: S105
    SIGN_IN = "sign_in"
    EMAIL_CHANGE = "email_change"


class Link(Model):
    """A link that works once. What `subject_id` points at depends on the purpose."""

    __tablename__ = "links"

    purpose: Mapped[LinkPurpose]
    subject_id: Mapped[str] = mapped_column(index=True)
    token_hash: Mapped[str] = mapped_column(unique=True)
    details: Mapped[dict[str, Any] | None]
    expires_at: Mapped[datetime]
