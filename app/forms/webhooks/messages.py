"""What a webhook is sent, and how its receiver can tell that it came from here."""

from pydantic import JsonValue

from app.core.clock import now
from app.core.crypto import decrypt
from app.core.i18n import speaking
from app.core.outputs import Instant, Output
from app.core.permissions import Role
from app.forms.access import RESPONDENT, Viewer, is_private
from app.forms.models import Channel, FormField, FormSubmission, Purpose, ReviewStatus
from app.forms.questionnaire import Questionnaire
from app.forms.webhooks.models import Webhook, WebhookDelivery, WebhookEvent
from app.forms.webhooks.signing import signature

# An event manager can point a webhook at themselves, so it carries nothing that they may not read.
_MANAGER = Viewer(Role.EVENT_MANAGER)


class SentForm(Output):
    id: str
    organisation_id: str
    event_id: str | None
    name: str
    slug: str
    purpose: Purpose


class SentAnswer(Output):
    field_id: str
    label: str
    value: JsonValue
    text: str


class SentSubmission(Output):
    id: str
    channel: Channel
    is_current: bool
    subject_type: str | None
    subject_id: str | None
    public_submitter_name: str | None
    public_submitter_email: str | None
    submitted_at: Instant
    submitted_in_locale: str
    schema_version_at_submit: int
    review_status: ReviewStatus
    values: dict[str, SentAnswer]


class Message(Output):
    id: str
    type: WebhookEvent
    created_at: Instant
    form: SentForm
    submission: SentSubmission | None


def goes_out(field: FormField, *, includes_private: bool) -> bool:
    return _MANAGER.reads(field) if includes_private else not is_private(field)


def body_of(delivery: WebhookDelivery) -> bytes:
    webhook, submission = delivery.webhook, delivery.submission
    with speaking(webhook.schema.locale):
        message = Message.of(delivery, form=webhook.schema, submission=submission and _as_sent(submission, webhook))
    return message.model_dump_json().encode()


def headers_of(delivery: WebhookDelivery, body: bytes) -> dict[str, str]:
    timestamp = int(now().timestamp())
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Muster",
        "webhook-id": delivery.id,
        "webhook-timestamp": str(timestamp),
    }
    if sealed := delivery.webhook.sealed_secret:
        headers["webhook-signature"] = signature(decrypt(sealed), delivery.id, timestamp, body)
    return headers


def _as_sent(submission: FormSubmission, webhook: Webhook) -> SentSubmission:
    form, viewer = Questionnaire(submission.schema), _MANAGER if webhook.includes_private else RESPONDENT
    values = {
        each.question.slug: SentAnswer.of(each, field_id=each.question.field.id, label=each.question.label)
        for each in form.answered(submission, viewer)
        if goes_out(each.question.field, includes_private=webhook.includes_private)
    }
    return SentSubmission.of(submission, values=values, **form.sender_of(submission, viewer))
