from typing import Annotated

from pydantic import AfterValidator, Field

from app.core.fields import Line, Name
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.queries import Paging
from app.forms.webhooks.models import DeliveryStatus, Mishap, WebhookEvent
from app.forms.webhooks.signing import checked_secret
from app.forms.webhooks.targets import checked_url


class WebhookInput(Input):
    url: Annotated[str, Field(min_length=1, max_length=2000), AfterValidator(checked_url)] = Field(
        examples=["https://example.org/muster"], description="It is never shown again."
    )
    secret: Annotated[Line, AfterValidator(checked_secret)] | None = Field(
        None, description="Signs each delivery. It is never shown again; `null` removes it."
    )
    name: Name | None = Field(None, description="By default the host.")
    is_active: bool = True
    includes_private: bool = Field(False, description="Also send the private answers that event managers can read.")


class DeliveryFilter(Paging):
    status: DeliveryStatus | None = None


class WebhookOutput(Output):
    id: str
    form_schema_id: str
    name: str
    url_host: str
    has_secret: bool
    is_active: bool
    includes_private: bool
    created_at: Instant
    updated_at: Instant


class AttemptOutput(Output):
    succeeded: bool
    response_status: int | None
    error: Mishap | None = Field(description="Why there was no reply.")
    duration_ms: int
    created_at: Instant


class DeliveryOutput(Output):
    id: str
    webhook_id: str
    form_submission_id: str | None
    type: WebhookEvent
    status: DeliveryStatus
    attempts: list[AttemptOutput] = Field(description="The oldest first.")
    created_at: Instant
