from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.core.i18n import Choice, _l
from app.core.models import Model


class MailKind(Choice):
    INVITATION = "invitation", _l("Invitation")
    REGISTRATION_RECEIVED = "registration_received", _l("Sign-up received")
    REGISTRATION_APPROVED = "registration_approved", _l("Sign-up approved")
    REGISTRATION_REJECTED = "registration_rejected", _l("Sign-up rejected")
    SHIFT_CANCELLED = "shift_cancelled", _l("Shift cancelled")
    CHANGES_REQUESTED = "changes_requested", _l("Changes requested")
    FORM_DELEGATED = "form_delegated", _l("Form handed over")
    PASSWORD_RESET = "password_reset", _l("Password reset")
    SIGN_IN_LINK = "sign_in_link", _l("Sign-in link")
    SIGN_IN_CODE = "sign_in_code", _l("Sign-in code")
    EMAIL_VERIFICATION = "email_verification", _l("New e-mail address")
    SECURITY_NOTICE = "security_notice", _l("Security notice")


OPENS_AN_ACCOUNT = (MailKind.PASSWORD_RESET, MailKind.SIGN_IN_LINK, MailKind.SIGN_IN_CODE, MailKind.EMAIL_VERIFICATION)
"""Someone waits for these, so they go first; and no admin may read them."""


class MailStatus(Choice):
    QUEUED = "queued", _l("Queued")
    SENT = "sent", _l("Sent")
    FAILED = "failed", _l("Failed")


class Mail(Model):
    __tablename__ = "mails"

    organisation_id: Mapped[str | None] = mapped_column(ForeignKey("organisations.id"), index=True)
    person_id: Mapped[str | None] = mapped_column(ForeignKey("persons.id"), index=True)
    triggered_by: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    kind: Mapped[MailKind]
    recipient_email: Mapped[str]
    recipient_name: Mapped[str]
    subject: Mapped[str]
    sealed_letter: Mapped[str]  # Encrypted, because its link may open an account.
    status: Mapped[MailStatus] = mapped_column(default=MailStatus.QUEUED)
    in_outbox: Mapped[bool] = mapped_column(default=False)
    error: Mapped[str | None]
    sent_at: Mapped[datetime | None]
