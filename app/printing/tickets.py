"""Passes and tickets as PDFs. A ticket is the pass of someone who registered, with what they bought."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from app.core.errors import NotFound
from app.core.i18n import _, amount, speaking
from app.core.queries import all_of, first_of, live
from app.core.storage import Download
from app.events.models import Event
from app.passes.passes import pass_of, pass_to_show
from app.people.models import Person
from app.printing.documents import printed
from app.printing.layout import BODY, MUTED, Column, dates_of, draw_fact, draw_head
from app.registrations.models import Registration, Ticket
from app.registrations.self_service import pass_secrets

if TYPE_CHECKING:
    from app.printing.paper import Paper

_DETAILS, _CODE = Column(BODY.left, 88), Column(114, 76, "centre")


@dataclass(frozen=True)
class _Page:
    name: str
    kind: str
    secret: str
    facts: Mapping[str, str]
    code: str = ""
    to_pay: str = ""


def tickets_pdf(registration: Registration) -> Download:
    """A page for each ticket that has a pass to show, in the buyer's language."""
    secrets = pass_secrets(registration)
    if not secrets:
        raise NotFound(_("This registration has no valid tickets."))
    with speaking(registration.person.language):
        days = _days_of(registration.event)
        pages = [_ticket_page(ticket, secrets[ticket.id], days) for ticket in registration.standing_tickets]
        return _printed(_("Tickets %(code)s", code=registration.code), registration.event, pages)


def pass_pdf(person: Person) -> Download:
    """In their language. The caller has checked who may have it."""
    secret, ticket = pass_of(person).secret, ticket_of(person)
    with speaking(person.language):
        page = _ticket_page(ticket, secret, _days_of(person.event)) if ticket else _pass_page(person, secret)
        return _printed(_("Pass %(name)s", name=person.full_name), person.event, [page])


def own_pass_pdf(person: Person) -> Download:
    return pass_pdf(pass_to_show(person).person)


def ticket_of(person: Person) -> Ticket | None:
    return first_of(live(Ticket, Ticket.person_id == person.id))


def _pass_page(person: Person, secret: str) -> _Page:
    facts = {_("With"): person.company.name if person.company else ""}
    return _Page(person.full_name, person.crowd_type.name, secret, facts)


def _ticket_page(ticket: Ticket, secret: str, days: Mapping[str, str]) -> _Page:
    registration, only = ticket.registration, ticket.ticket_type.valid_event_ids
    is_shared = len(registration.standing_tickets) > 1
    valid_for = "\n".join(day for key, day in days.items() if key in only) if only else _("The whole event")
    addons = "\n".join(f"{line.quantity} × {line.addon.name}" for line in registration.addons)
    facts = {
        _("Valid for"): valid_for,
        _("Add-ons, for the whole registration") if is_shared else _("Add-ons"): addons,
        _("Registered by"): "" if ticket.person_id == registration.person_id else registration.person.full_name,
    }
    name, kind = ticket.person.full_name, ticket.ticket_type.name
    return _Page(name, kind, secret, facts, ticket.name_in_log, _to_pay(registration, is_shared))


def _to_pay(registration: Registration, is_shared: bool) -> str:
    if not registration.due_cents:
        return ""
    due = amount(registration.due_cents, registration.currency)
    if is_shared:
        return _("To pay at the door, for all tickets together: %(due)s", due=due)
    return _("To pay at the door: %(due)s", due=due)


def _days_of(event: Event) -> dict[str, str]:
    """By id, the event and its sub-events, as a ticket names them."""
    parts = all_of(live(Event, Event.parent_event_id == event.id).order_by(Event.start_date.nulls_last(), Event.name))
    return {each.id: ", ".join(filter(None, [each.name, dates_of(each)])) for each in [event, *parts]}


def _printed(title: str, event: Event, pages: list[_Page]) -> Download:
    def draw(paper: "Paper") -> None:
        for page in pages:
            _draw_page(paper, event, page)

    return printed(title, draw)


def _draw_page(paper: "Paper", event: Event, page: _Page) -> None:
    top = draw_head(paper, event)
    below_code = paper.text(page.code, _CODE, paper.qr_code(page.secret, _CODE, top - 6) - 1, size=13, bold=True)
    top = paper.text(page.name, _DETAILS, top, size=22, bold=True, most_lines=3)
    top = paper.text(page.kind, _DETAILS, top + 1, size=15, most_lines=2) + 6
    for label, value in page.facts.items():
        top = draw_fact(paper, label, value, _DETAILS, top, most_lines=min(7, 2 + value.count("\n") * 2))
    top = max(top, below_code) + 5
    if page.to_pay:
        paper.bar(BODY, top, 13, "#fef3c7")
        top = paper.text(page.to_pay, Column(BODY.left + 5, BODY.width - 10), top + 3.5, size=13, bold=True) + 9
    paper.bar(BODY, top)
    advice = _("Show this code at the door, on paper or on your phone. Do not share it: it lets someone in as you.")
    top = paper.text(advice, BODY, top + 4, size=9, colour=MUTED, most_lines=2)
    organiser = _("Organised by %(organisation)s", organisation=event.organisation.name)
    paper.text(organiser, BODY, top + 1, size=9, colour=MUTED, most_lines=2)
    paper.end_page()
