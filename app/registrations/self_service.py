"""What a buyer sees and does through their own link. Whoever holds the link is the buyer."""

from pydantic import JsonValue

from app.core.actor import Actor
from app.core.errors import NotFound
from app.core.outputs import Output
from app.events.schemas import EventSummary
from app.forms.access import RESPONDENT
from app.passes.passes import passes_of
from app.people.consents import consents_of
from app.people.persons import change_details
from app.people.schemas import ConsentOutput
from app.registrations import questions, stock
from app.registrations.models import Registration, Ticket
from app.registrations.registrations import change_holder, require_possible
from app.registrations.replies import RegistrationDetails, TicketOutput
from app.registrations.schemas import HolderDetails, OwnChanges


class OwnTicket(TicketOutput):
    secret: str | None
    values: dict[str, JsonValue]


class OwnRegistration(RegistrationDetails):
    event: EventSummary
    tickets: list[OwnTicket]


class OwnData(Output):
    registration: OwnRegistration
    consents: list[ConsentOutput]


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
    secrets, form = pass_secrets(registration), questions.attendee_form(registration.event)

    def answers(ticket: Ticket) -> dict[str, JsonValue]:
        sent = questions.sheet_of(form, RESPONDENT, ticket.person).submission if form else None
        return {each.question.slug: each.value for each in form.answered(sent, RESPONDENT)} if form and sent else {}

    tickets = [OwnTicket.of(each, secret=secrets.get(each.id), values=answers(each)) for each in registration.tickets]
    return OwnRegistration.of(registration, tickets=tickets)


def own_data(registration: Registration) -> OwnData:
    consents = [record for ticket in registration.tickets for record in consents_of(ticket.person)]
    return OwnData(registration=own_view(registration), consents=ConsentOutput.each(consents))


def correct(actor: Actor, registration: Registration, data: OwnChanges) -> None:
    correct_ticket(actor, registration.tickets[0], data)
    if "phone" in data.model_fields_set:
        change_details(actor, registration.person, {"phone": data.phone})


def correct_ticket(actor: Actor, ticket: Ticket, data: HolderDetails) -> None:
    stock.hold_registration(ticket.registration)
    require_possible(ticket.registration, not ticket.registration.has_ended)
    change_holder(actor, RESPONDENT, ticket, data)
