"""A template filled with sample details, to look at or to send as a test."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

from app.accounts.letters import link_note
from app.accounts.models import LinkPurpose
from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.i18n import _, speaking
from app.core.permissions import Permission, Role
from app.core.queries import first_of, live
from app.core.settings import absolute_url
from app.events.models import Event
from app.mail.composing import compose
from app.mail.letters import Letter
from app.mail.looks import Look, look_of
from app.mail.models import MailKind
from app.mail.opt_outs import sample_unsubscribe_url
from app.mail.trials import queue_trial
from app.mail.wording import WORDINGS, Variable, Words
from app.messaging.describing import details, shift_variables, titled
from app.messaging.mailroom.schemas import DraftInput, TrialInput
from app.messaging.mailroom.templates import Template
from app.shifts.changes import Whereabouts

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
        shift_values, box = _sample_shift(event)
        url = absolute_url("/") if wording.button_text else None
        letter = compose(kind, organisation, event, values=_sample_names(actor) | shift_values, url=url, words=words)
        letter.lines = [box] if Variable.SHIFT_TITLE in wording.variables else []
        letter.unsubscribe_url = sample_unsubscribe_url(kind)
        letter.note = link_note(_LINKS[kind]) if kind in _LINKS else None
    if look:
        letter.look = look_of(organisation, event, chosen=look)
    return letter


def send_test(actor: Actor, template: Template, data: TrialInput) -> None:
    letter = sample_letter(actor, template, drafted(template, data))
    with speaking(template.language):
        letter.note = _("This is a test with sample details. It holds no personal link.")
    queue_trial(actor, template.kind, letter, email=data.email, organisation_id=template.organisation.id)
    audit.record(actor, "test_mail_sent", template.organisation, type=template.kind, email=data.email)


def _sample_event(organisation_id: str) -> Event:
    own = live(Event, Event.organisation_id == organisation_id, Event.parent_event_id.is_(None))
    return first_of(own.order_by(Event.id.desc())) or Event(name=_("Summer Festival"))


def _sample_names(actor: Actor) -> dict[str, str]:
    return {
        Variable.FIRST_NAME: "Robin",
        Variable.LAST_NAME: "de Vries",
        Variable.FULL_NAME: "Robin de Vries",
        Variable.INVITER_NAME: actor.name,
        Variable.ROLE: Role.EVENT_MANAGER.label,
    }


def _sample_shift(event: Event | None) -> tuple[dict[str, str], str]:
    """Its variables and its box, worded by what words real news."""
    title, section, place = _("Bar crew"), _("Main bar"), _("Main field")
    day = (event and event.start_date) or now().date() + timedelta(weeks=1)
    reports, starts, ends = (datetime.combine(day, each, UTC) for each in (time(17, 45), time(18), time(23)))
    at = Whereabouts(starts_at=starts, ends_at=ends, report_at=reports, zone="UTC", location_id=None, place=place)
    box = "\n".join([titled(title, section), *details(at, at, "Kim Bakker, +31 6 1234 5678")])
    return shift_variables(at, title, section, place), box
