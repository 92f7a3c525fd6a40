from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.i18n import Choice, _l
from app.core.models import TenantModel, reference
from app.forms.models import FormPart, FormSchema, FormSubmission


class WebhookEvent(Choice):
    SUBMITTED = "form_submission.submitted", _l("Submission")
    TEST = "webhook.test", _l("Test")


class DeliveryStatus(Choice):
    PENDING = "pending", _l("Waiting")
    DELIVERED = "delivered", _l("Delivered")
    FAILED = "failed", _l("Failed")


class Mishap(Choice):
    """Why an attempt got no reply. It is one of these and never an error's own text, which may quote the address."""

    PRIVATE_ADDRESS = "private_address", _l("The name leads to a private address")
    UNKNOWN_HOST = "unknown_host", _l("The name was not found")
    NO_CONNECTION = "no_connection", _l("No connection")
    TLS_FAILED = "tls_failed", _l("No secure connection")
    TIMED_OUT = "timed_out", _l("No reply in time")
    BAD_REPLY = "bad_reply", _l("The reply could not be read")
    HELD_BACK = "held_back", _l("Put off, because another message just got no reply in time")
    PAUSED = "paused", _l("The webhook is paused")
    WITHDRAWN = "withdrawn", _l("The submission was deleted or reopened")


class Webhook(FormPart):
    __tablename__ = "webhooks"

    name: Mapped[str]
    url_host: Mapped[str]
    sealed_url: Mapped[str]  # Encrypted, because for many receivers the address is the password.
    sealed_secret: Mapped[str | None]
    is_active: Mapped[bool]
    includes_private: Mapped[bool]

    schema: Mapped[FormSchema] = relationship()

    @property
    def has_secret(self) -> bool:
        return self.sealed_secret is not None


class WebhookDelivery(TenantModel):
    """One message to one webhook. It holds no answers: they are read from the submission at each attempt."""

    __tablename__ = "webhook_deliveries"

    webhook_id: Mapped[str] = reference("webhooks", on_delete="CASCADE")
    form_submission_id: Mapped[str | None] = reference("form_submissions", on_delete="CASCADE")
    type: Mapped[WebhookEvent]
    status: Mapped[DeliveryStatus] = mapped_column(default=DeliveryStatus.PENDING)

    webhook: Mapped[Webhook] = relationship()
    submission: Mapped[FormSubmission | None] = relationship()
    attempts: Mapped[list["WebhookAttempt"]] = relationship(
        order_by="WebhookAttempt.created_at, WebhookAttempt.id", cascade="all, delete-orphan", passive_deletes=True
    )

    @property
    def is_about_to_go(self) -> bool:
        """It was queued or resent, and has not been tried since."""
        is_untried = not self.attempts or self.attempts[-1].created_at < self.updated_at
        return self.status is DeliveryStatus.PENDING and is_untried

    @property
    def name_in_log(self) -> str:
        return self.webhook.name


class WebhookAttempt(TenantModel):
    __tablename__ = "webhook_attempts"

    webhook_delivery_id: Mapped[str] = mapped_column(
        ForeignKey("webhook_deliveries.id", ondelete="CASCADE"), index=True
    )
    response_status: Mapped[int | None]
    error: Mapped[Mishap | None]
    duration_ms: Mapped[int]

    @property
    def succeeded(self) -> bool:
        return self.response_status is not None and 200 <= self.response_status < 300
