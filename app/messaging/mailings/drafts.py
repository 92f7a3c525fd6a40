"""One reader's copy of a mailing, and trying a draft out before it goes."""

from dataclasses import dataclass

from app.audit import log as audit
from app.core.actor import Actor
from app.core.errors import NotAllowed
from app.core.i18n import _, current_language, speaking
from app.core.settings import absolute_url
from app.events.models import Event
from app.mail.composing import names_of, paragraphs_of
from app.mail.letters import Letter
from app.mail.looks import Look, look_of
from app.mail.models import MailKind
from app.mail.opt_outs import sample_unsubscribe_url
from app.mail.trials import queue_trial
from app.mail.variables import fill
from app.mail.wording import Variable
from app.messaging.mailings.audiences import Audience
from app.messaging.mailings.models import event_variables
from app.messaging.mailings.schemas import DraftInput, TrialInput
from app.people.letters import shifts_path
from app.people.models import Person

VARIABLES = (
    Variable.FIRST_NAME,
    Variable.LAST_NAME,
    Variable.FULL_NAME,
    Variable.EVENT_NAME,
    Variable.ORGANISATION_NAME,
)


@dataclass(frozen=True)
class Preview:
    audience: Audience
    reader: Person | None
    letter: Letter
    unknown_variables: list[str]


def letter_for(person: Person | None, event: Event, look: Look, subject: str, body_text: str) -> Letter:
    """Without a person, their variables stay as typed."""
    values = event_variables(event) | (names_of(person) if person else {})
    path = shifts_path(person) if person and person.user_id else None
    with speaking(person.language if person else current_language()):
        return Letter(
            sender_name=event.name,
            subject=fill(subject, values).text.strip() or event.name,
            paragraphs=paragraphs_of(fill(body_text, values).text),
            button=path and _("Open your portal"),
            url=path and absolute_url(path),
            look=look,
        )


def preview(actor: Actor, event: Event, draft: DraftInput | TrialInput) -> Preview:
    audience = Audience.named(actor, event, draft.audience)
    reader, top = audience.reader(actor, draft.person_id), audience.event
    subject, body_text = draft.subject or _("No subject yet"), draft.body_text or ""
    letter = letter_for(reader, top, look_of(top.organisation, top), subject, body_text)
    letter.unsubscribe_url = sample_unsubscribe_url(MailKind.ANNOUNCEMENT)
    return Preview(audience, reader, letter, fill(f"{subject}\n{body_text}", dict.fromkeys(VARIABLES, "")).unknown)


def send_test(actor: Actor, event: Event, trial: TrialInput) -> str:
    """To the actor's own address, which it returns."""
    if not actor.email:
        raise NotAllowed(_("This is for users. An API key has no account."))
    letter = preview(actor, event, trial).letter
    where = {"organisation_id": event.organisation_id, "event_id": event.top_id}
    queue_trial(actor, MailKind.ANNOUNCEMENT, letter, email=actor.email, **where)
    audit.record(actor, "test_mail_sent", event, subject_line=trial.subject)
    return actor.email
