"""A template filled with sample details, to look at or to send as a test."""

from dataclasses import replace
from datetime import timedelta

from app.accounts.letters import link_note
from app.accounts.models import LinkPurpose
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.i18n import _, long_day, speaking
from app.core.permissions import Permission, Role
from app.core.queries import first_of, live
from app.core.settings import absolute_url
from app.events.models import Event
from app.mail.composing import compose
from app.mail.letters import Letter
from app.mail.looks import Look, look_of
from app.mail.models import MailKind
from app.mail.sending import queue_mail
from app.mail.wording import WORDINGS, Variable, Words
from app.messaging.mailroom.schemas import DraftInput, TrialInput
from app.messaging.mailroom.templates import Template

_LINKS = {
    MailKind.INVITATION: LinkPurpose.INVITATION,
    MailKind.REGISTRATION_APPROVED: LinkPurpose.ACTIVATION,
    MailKind.PASSWORD_RESET: LinkPurpose.PASSWORD_RESET,
    MailKind.EMAIL_VERIFICATION: LinkPurpose.EMAIL_CHANGE,
}


def drafted(template: Template, draft: DraftInput) -> Words:
    changes = draft.given(without=("email",))
    return replace(template.words(), **changes)


def sample_letter(actor: Actor, template: Template, words: Words, look: Look | None = None) -> Letter:
    """Its button leads to the front page: no link is issued for it."""
    actor.require(Permission.MANAGE_MAIL, template.organisation.id)
    kind, organisation, wording = template.kind, template.organisation, WORDINGS[template.kind]
    with speaking(template.language):
        event = _sample_event(organisation.id) if Variable.EVENT_NAME in wording.variables else None
        values = _sample_values(actor, event)
        url = absolute_url("/") if wording.button_text else None
        letter = compose(kind, organisation, event, values=values, url=url, words=words)
        if Variable.SHIFT_TITLE in wording.variables:
            when_and_where = "{shift_title}\n{shift_date}, {shift_start}–{shift_end}\n{section_name} · {location_name}"
            letter.lines = [when_and_where.format_map(values)]
        letter.note = link_note(_LINKS[kind]) if kind in _LINKS else None
    if look:
        letter.look = look_of(organisation, event, chosen=look)
    return letter


def send_test(actor: Actor, template: Template, data: TrialInput) -> None:
    letter = sample_letter(actor, template, drafted(template, data))
    with speaking(template.language):
        letter.heading = letter.heading or letter.subject
        letter.subject = _("[Test] %(subject)s", subject=letter.subject)
        letter.note = _("This is a test with sample details. It holds no personal link.")
    queue_mail(actor, template.kind, letter, email=data.email, organisation_id=template.organisation.id)
    audit.record(actor, "test_mail_sent", template.organisation, type=template.kind, email=data.email)


def _sample_event(organisation_id: str) -> Event:
    own = live(Event, Event.organisation_id == organisation_id, Event.parent_event_id.is_(None))
    return first_of(own.order_by(Event.id.desc())) or Event(name=_("Summer Festival"))


def _sample_values(actor: Actor, event: Event | None) -> dict[str, str]:
    return {
        Variable.FIRST_NAME: "Robin",
        Variable.LAST_NAME: "de Vries",
        Variable.FULL_NAME: "Robin de Vries",
        Variable.INVITER_NAME: actor.name,
        Variable.ROLE: Role.EVENT_MANAGER.label,
        Variable.SHIFT_TITLE: _("Bar crew"),
        Variable.SHIFT_DATE: long_day((event and event.start_date) or now().date() + timedelta(weeks=1)),
        Variable.SHIFT_START: "18:00",
        Variable.SHIFT_END: "23:00",
        Variable.REPORT_TIME: "17:45",
        Variable.SECTION_NAME: _("Main bar"),
        Variable.LOCATION_NAME: _("Main field"),
    }
