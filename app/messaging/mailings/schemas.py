from typing import Annotated, Self

from pydantic import Field, model_validator

from app.core.fields import Id, Ids, Moment, Name, Prose, Token
from app.core.i18n import _
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.queries import Paging
from app.crew.selection import StrictScope
from app.mail.models import MailStatus
from app.messaging.mailings.models import MailingStatus


class AudienceInput(Input):
    """Exactly one of these."""

    person_ids: Annotated[Ids, Field(min_length=1)] | None = None
    filter: StrictScope | None = Field(None, description="The people list's filters. `{}` is the whole crew.")
    section_id: Id | None = Field(None, description="Everyone with a place on one of its shifts.")
    shift_id: Id | None = Field(None, description="Everyone with a place on it.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if sum(value is not None for _name, value in self) != 1:
            raise ValueError(_("Choose some people, a filter, a section or a shift."))
        return self


class DraftInput(Input):
    audience: AudienceInput
    subject: Name | None = None
    body_text: Prose | None = None
    person_id: Id | None = Field(None, description="Whose copy to show. Without it, the first reader's.")


class WordsInput(Input):
    audience: AudienceInput
    subject: Name
    body_text: Annotated[Prose, Field(min_length=1, description="Plain text. An empty line starts a paragraph.")]


class TrialInput(WordsInput):
    person_id: Id | None = Field(None, description="Whose copy to send. Without it, the first reader's.")


class MailingInput(WordsInput):
    send_at: Moment | None = Field(None, description="On the event's clock, unless it has an offset. Empty is now.")
    idempotency_key: Token | None = Field(
        None, description="Without one, the same request from the same sender within 10 minutes is a repeat."
    )


class RecipientFilter(Paging):
    status: MailStatus | None = None


class Reach(Output):
    people: int
    by_mail: int
    no_address: int
    opted_out: int
    portal_only: int = Field(description="Of the last two, those who have a portal to read it in.")


class PreviewOutput(Output):
    reach: Reach
    person_id: str | None
    subject: str
    text: str
    html: str
    unknown_variables: list[str] = Field(description="They stay in the text as typed.")


class TrialOutput(Output):
    email: str


class Progress(Output):
    """One mail for each reader, by its status. It is all zero until the mailing starts."""

    total: int = 0
    queued: int = 0
    sent: int = 0
    failed: int = 0
    skipped: int = Field(0, description="The reader has switched these messages off.")
    no_address: int = 0
    cancelled: int = 0

    @property
    def handled(self) -> int:
        return self.total - self.queued - self.cancelled


class MailingOutput(Output):
    id: str
    event_id: str
    subject: str
    body_text: str
    audience: AudienceInput
    status: MailingStatus
    progress: Progress
    paused_until: Instant | None = Field(description="The next try, while the mail server takes no mail.")
    error: str | None
    author_name: str
    send_at: Instant
    finished_at: Instant | None
    created_at: Instant


class RecipientOutput(Output):
    id: str
    person_id: str | None
    recipient_name: str
    recipient_email: str
    status: MailStatus
    error: str | None
    sent_at: Instant | None
    next_try_at: Instant | None
