"""What a buyer sees and does through their own link. Whoever holds the link is the buyer."""

from blinker import Signal
from pydantic import Field, JsonValue

from app.core.actor import Actor
from app.core.errors import Invalid, InvalidTransition, NotFound, Refused
from app.core.i18n import _, _l
from app.core.storage import Upload
from app.events.schemas import EventSummary
from app.forms.access import RESPONDENT
from app.forms.answer_sheet import AnswerSheet
from app.forms.field_types import Question
from app.passes.passes import passes_of
from app.people.persons import change_details
from app.registrations import questions, registrations, stock
from app.registrations.models import Registration, Ticket
from app.registrations.registrations import change_holder, require_possible
from app.registrations.replies import RegistrationDetails, TicketOutput
from app.registrations.schemas import HolderDetails, OwnChanges
from app.registrations.storefront import is_over

giving_up = Signal()
"""Sent with `tickets` that the buyer is about to cancel or to give another name. Whoever objects refuses."""


class EventOver(Refused):
    code = "EVENT_OVER"
    default_message = _l("This event is over, so only the organisers can change your registration.")


class OwnTicket(TicketOutput):
    secret: str | None
    values: dict[str, JsonValue]
    missing: list[str] = Field(description="The slugs of required questions without an answer, such as a file.")


class OwnRegistration(RegistrationDetails):
    event: EventSummary
    tickets: list[OwnTicket]
    can_be_changed: bool


def pass_secrets(registration: Registration) -> dict[str, str]:
    """By ticket id, for the tickets that have a pass to show."""
    tickets = registration.standing_tickets if registration.has_passes else []
    passes = passes_of([ticket.person for ticket in tickets])
    return {ticket.id: passes[ticket.person_id].secret for ticket in tickets}


def pass_secret(ticket: Ticket) -> str:
    if secret := pass_secrets(ticket.registration).get(ticket.id):
        return secret
    raise NotFound


def own_view(registration: Registration) -> OwnRegistration:
    secrets, sheets = pass_secrets(registration), _sheets(registration)

    def own(ticket: Ticket) -> OwnTicket:
        sheet = sheets.get(ticket.id)
        answers = sheet.form.answered(sheet.submission, RESPONDENT) if sheet else []
        return OwnTicket.of(
            ticket,
            secret=secrets.get(ticket.id),
            values={each.question.slug: each.value for each in answers},
            missing=[each.slug for each in questions.left_open(sheet)] if sheet else [],
        )

    tickets = [own(each) for each in registration.tickets]
    return OwnRegistration.of(registration, tickets=tickets, can_be_changed=can_be_changed(registration))


def still_to_answer(registration: Registration) -> dict[str, list[Question]]:
    """By ticket id."""
    return {ticket_id: questions.left_open(sheet) for ticket_id, sheet in _sheets(registration).items()}


def can_be_changed(registration: Registration) -> bool:
    """By the buyer. They can always see and export it."""
    return not (registration.has_ended or is_over(registration.event) or registration.event.is_withdrawn)


def correct(actor: Actor, registration: Registration, data: OwnChanges) -> None:
    """The buyer keeps their details, also after their own ticket was returned."""
    _hold(registration)
    _change_holder(actor, registration.tickets[0], data)
    if "phone" in data.model_fields_set:
        change_details(actor, registration.person, {"phone": data.phone})


def correct_ticket(actor: Actor, ticket: Ticket, data: HolderDetails) -> None:
    _hold_ticket(ticket)
    _change_holder(actor, ticket, data)


def add_file(actor: Actor, ticket: Ticket, slug: str, upload: Upload) -> None:
    _hold_ticket(ticket)
    form = questions.attendee_form(ticket.registration.event)
    if not (form and any(each.slug == slug and each.takes_file for each in form.seen_by(RESPONDENT))):
        raise Invalid.field("field", _("The form has no such question."))
    questions.change_answers(actor, RESPONDENT, ticket.person, {slug: upload})


def accept_offer(actor: Actor, registration: Registration) -> None:
    _hold(registration)
    registrations.accept_offer(actor, registration)


def cancel(actor: Actor, registration: Registration) -> None:
    _hold(registration)
    giving_up.send(tickets=registration.standing_tickets)
    registrations.cancel(actor, registration)


def _change_holder(actor: Actor, ticket: Ticket, data: HolderDetails) -> None:
    given = data.given()
    if any(given[name] != getattr(ticket.person, name) for name in ("first_name", "last_name") if name in given):
        giving_up.send(tickets=[ticket])
    change_holder(actor, RESPONDENT, ticket, data)


def _hold(registration: Registration) -> None:
    stock.hold_registration(registration)
    require_possible(registration, not registration.has_ended)
    if is_over(registration.event):  # Or whoever has been there could ask for their money back.
        raise EventOver


def _hold_ticket(ticket: Ticket) -> None:
    _hold(ticket.registration)
    if ticket.cancelled_at:
        raise InvalidTransition(_("This ticket was returned."))


def _sheets(registration: Registration) -> dict[str, AnswerSheet]:
    form, tickets = questions.attendee_form(registration.event), registration.tickets
    sheets = questions.sheets_of(form, RESPONDENT, [ticket.person for ticket in tickets]) if form else []
    return {ticket.id: sheet for ticket, sheet in zip(tickets, sheets, strict=False)}
