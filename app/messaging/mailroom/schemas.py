from typing import Annotated

from pydantic import AfterValidator, Field, HttpUrl, ValidationError

from app.core.fields import Colour, Day, Email, Id, Language, Line, Name, Prose
from app.core.i18n import _
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.queries import Paging
from app.mail.attachments import AttachmentKind
from app.mail.models import MailKind, MailStatus


def _image_address(text: str) -> str:
    try:
        url = HttpUrl(text)
    except ValidationError:
        url = None
    if url is None or url.username or url.password:
        raise ValueError(_("Enter the web address of an image, like https://example.org/logo.png."))
    return str(url)


class MailSettingsInput(Input):
    logo_url: Annotated[Line, AfterValidator(_image_address)] | None = Field(
        None, description="Without it, mail has the event's logo, else the organisation's."
    )
    primary_color: Colour | None = None
    secondary_color: Colour | None = None
    footer_text: Annotated[Prose, Field(max_length=1000)] | None = None
    reply_to_email: Email | None = None
    reply_to_name: Name | None = None


class WordsInput(Input):
    subject: Name
    heading: Name | None = Field(None, description="Without one, the subject heads the mail.")
    body_text: Annotated[Prose, Field(min_length=1)] = Field(
        description="Plain text. An empty line starts a paragraph."
    )
    button_text: Name | None = Field(None, description="Without it, the button has Muster's text.")


class DraftInput(Input):
    """Words to try out. What is left out is as it was saved."""

    subject: Name | None = None
    heading: Name | None = None
    body_text: Prose | None = None
    button_text: Name | None = None


class TrialInput(DraftInput):
    email: Email


class LocaleChoice(Input):
    locale: Language | None = Field(None, description="One language's own words. Without it, those for every language.")


class MailFilter(Paging):
    per_page: int = Field(15, ge=1)
    search: Line | None = Field(None, description="A part of the recipient's address or name.")
    status: MailStatus | None = None
    template_type: MailKind | None = None
    event_id: Id | None = None
    person_id: Id | None = None
    first_day: Day | None = Field(None, alias="from")
    last_day: Day | None = Field(None, alias="to", description="It counts whole, in the reader's zone.")


class MailSettingsOutput(Output):
    logo_url: str | None
    primary_color: str
    secondary_color: str
    footer_text: str | None
    reply_to_email: str | None
    reply_to_name: str | None


class WordsOutput(Output):
    subject: str
    heading: str | None
    body_text: str
    button_text: str | None


class MailTemplateOutput(WordsOutput):
    type: MailKind
    label: str
    is_custom: bool
    locale: str | None = Field(description="Set if these words are one language's own.")
    own_locales: list[str] = Field(description="The languages that have words of their own.")
    version: int | None
    defaults: WordsOutput
    variables: list[str]
    warnings: list[str] = Field(description="One for each {variable} that this type does not know.")


class MailAuthor(Output):
    id: str
    name: str


class TemplateVersionOutput(WordsOutput):
    id: str
    version: int
    is_current: bool
    created_by: MailAuthor | None
    created_at: Instant


class MailPreviewOutput(Output):
    subject: str
    html: str
    text: str
    warnings: list[str]


class MailAttemptOutput(Output):
    succeeded: bool
    error_message: str | None
    created_at: Instant


class LoggedMailOutput(Output):
    id: str
    recipient_email: str
    recipient_name: str
    template_type: MailKind
    template_label: str
    subject: str
    status: MailStatus
    in_outbox: bool = Field(description="No mail server was set, so nobody received it.")
    error_message: str | None
    attempts: list[MailAttemptOutput] = Field(description="The oldest first.")
    queued_at: Instant
    next_try_at: Instant | None
    sent_at: Instant | None
    failed_at: Instant | None
    triggered_by: MailAuthor | None
    event_id: str | None
    person_id: str | None
    created_at: Instant


class LoggedMessageOutput(LoggedMailOutput):
    html: str = Field(description="Without its links.")
    text: str = Field(description="Without its links.")
    attachments: list[AttachmentKind] = Field(description="The files themselves are not kept.")
