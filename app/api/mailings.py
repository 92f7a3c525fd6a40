from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page, Paging
from app.edge import limits
from app.events.models import Event
from app.mail.letters import as_html, as_text
from app.messaging.mailings import drafts, mailings
from app.messaging.mailings.models import Mailing
from app.messaging.mailings.schemas import (
    DraftInput,
    MailingInput,
    MailingOutput,
    PreviewOutput,
    RecipientFilter,
    RecipientOutput,
    TrialInput,
    TrialOutput,
)

MAILINGS = f"{EVENT}/mailings"
MAILING = f"{MAILINGS}/<mailing>"


@api.get(MAILINGS, Permission.WRITE_TO_CREW)
def list_mailings(actor: Actor, event: Event, query: Paging) -> Page[MailingOutput]:
    """The latest first. A section lead gets those to their own sections and shifts."""
    return mailings.list_mailings(actor, event, query).converted(mailings.described)


@api.post(MAILINGS, Permission.WRITE_TO_CREW, status=201)
def create_mailing(actor: Actor, event: Event, body: MailingInput) -> tuple[MailingOutput, int]:
    """Who gets it is worked out when it is sent. A repeat gives 200, with the mailing that the first request made."""
    mailing, is_new = mailings.create_mailing(actor, event, body)
    return show_mailing(mailing), 201 if is_new else 200


@api.post(f"{MAILINGS}/preview", Permission.WRITE_TO_CREW, workflow=True)
def preview_mailing(actor: Actor, event: Event, body: DraftInput) -> PreviewOutput:
    """How many people it would reach now, and one reader's copy. Nothing is stored."""
    preview = drafts.preview(actor, event, body)
    return PreviewOutput(
        reach=preview.audience.reach(actor),
        person_id=preview.reader and preview.reader.id,
        subject=preview.letter.subject,
        text=as_text(preview.letter),
        html=as_html(preview.letter, hides_links=True),
        unknown_variables=preview.unknown_variables,
    )


@api.post(f"{MAILINGS}/test", Permission.WRITE_TO_CREW, limits=limits.TEST_MAIL)
def send_mailing_test(actor: Actor, event: Event, body: TrialInput) -> TrialOutput:
    """One reader's copy, to the caller's own address."""
    return TrialOutput(email=drafts.send_test(actor, event, body))


@api.get(MAILING, Permission.WRITE_TO_CREW)
def show_mailing(mailing: Mailing) -> MailingOutput:
    return mailings.described([mailing])[0]


@api.get(f"{MAILING}/recipients", Permission.WRITE_TO_CREW)
def list_mailing_recipients(actor: Actor, mailing: Mailing, query: RecipientFilter) -> Page[RecipientOutput]:
    """By name, each with what became of their mail."""
    return mailings.list_recipients(actor, mailing, query).converted(RecipientOutput.each)


@api.post(f"{MAILING}/cancel", Permission.WRITE_TO_CREW)
def cancel_mailing(actor: Actor, mailing: Mailing) -> MailingOutput:
    """What has left stays sent."""
    return show_mailing(mailings.cancel_mailing(actor, mailing))
