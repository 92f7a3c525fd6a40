"""Each kind of hit has one function, which also knows who may see it and where its page is."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

from pydantic import Field
from sqlalchemy import ColumnElement, case, select
from sqlalchemy.orm import InstrumentedAttribute, contains_eager, selectinload

from app.core.actor import Actor
from app.core.fields import Id, Line
from app.core.i18n import Choice, _, _l, full_date, short_day
from app.core.inputs import Input
from app.core.outputs import Output
from app.core.permissions import Permission
from app.core.queries import all_of, live
from app.core.searching import has_words
from app.core.settings import absolute_url
from app.core.text import folded
from app.events.models import Event
from app.organisations.models import Organisation
from app.people.listing import find_by_name
from app.people.models import Person
from app.registrations.models import Registration, Ticket
from app.sales.listing import has_code
from app.shifts.models import Shift
from app.shifts.shifts import with_words
from app.shifts.workers import SHIFT_DETAILS


class HitType(Choice):
    EVENT = "event", _l("Events")
    PERSON = "person", _l("People")
    ATTENDEE = "attendee", _l("Attendees")
    SHIFT = "shift", _l("Shifts")


class SearchInput(Input):
    q: Line | None = Field(None, description="Words in any order, blind to case and accents.")
    event_id: Id | None = Field(None, description="This event's people and shifts come first.")
    limit: int = Field(20, ge=1, le=100, description="For each type.")


class Hit(Output):
    type: HitType
    id: str
    title: str
    subtitle: str
    url: str = Field(description="Of its page.")


def search(actor: Actor, organisation: Organisation, wanted: SearchInput) -> list[Hit]:
    actor.require(Permission.LIST_EVENTS, organisation.id)
    if not folded(wanted.q or ""):
        return []
    quest = _Quest(actor, organisation, wanted, str(wanted.q))
    return [hit for find in (_events, _people, _attendees, _shifts) for hit in list(find(quest))[: wanted.limit]]


@dataclass
class _Quest:
    actor: Actor
    organisation: Organisation
    wanted: SearchInput
    text: str

    @cached_property
    def events(self) -> list[Event]:
        """The one at hand with its family, then the latest first."""
        query = live(Event, Event.organisation_id == self.organisation.id).options(selectinload(Event.parent))
        events = all_of(query.order_by(Event.start_date.desc().nulls_first(), Event.name, Event.id))
        at_hand = {event.top_id for event in events if event.id == self.wanted.event_id}
        return sorted(events, key=lambda event: event.top_id not in at_hand)

    @property
    def names_a_person(self) -> list[ColumnElement[bool]]:
        # The last is always true. It makes SQLite look in the index of names, and read only the rows that match.
        return [*has_words(self.text, Person.search_text), Person.search_text >= ""]

    def events_where(self, permission: Permission) -> list[Event]:
        return [event for event in self.events if self.actor.can(permission, self.organisation.id, event.part)]

    def page(self, event_id: str, rest: str = "") -> str:
        return absolute_url(f"/o/{self.organisation.slug}/events/{event_id}{rest}")

    def starts(self, column: InstrumentedAttribute[str]) -> ColumnElement[bool]:
        return column.startswith(folded(self.text), autoescape=True)


def _events(quest: _Quest) -> Iterator[Hit]:
    ours = live(Event, Event.organisation_id == quest.organisation.id, *has_words(quest.text, Event.search_text))
    found = set(all_of(ours.with_only_columns(Event.id)))
    for event in quest.events_where(Permission.SEE_EVENT):
        if event.id in found:
            subtitle = _joined([event.parent and event.parent.name, event.start_date and full_date(event.start_date)])
            yield Hit(type=HitType.EVENT, id=event.id, title=event.name, subtitle=subtitle, url=quest.page(event.id))


def _people(quest: _Quest) -> Iterator[Hit]:
    events = [event for event in quest.events_where(Permission.FIND_PEOPLE) if event is event.top]
    if quest.actor.can(Permission.READ, quest.organisation.id):
        query = live(Person, Person.event_id.in_([event.id for event in events]), Person.is_attendee.is_(False))
        query = query.where(*quest.names_a_person).options(selectinload(Person.crowd_type))
        order = (_in_order_of(events, Person.event_id), ~quest.starts(Person.search_text), Person.search_text)
        for person in all_of(query.order_by(*order, Person.id).limit(quest.wanted.limit)) if events else []:
            yield _person(quest, person, f"/people/{person.id}", person.email)
        return
    for person in (each for event in events for each in find_by_name(event, quest.text)):
        yield _person(quest, person, f"/find?{urlencode({'search': person.full_name})}")


def _person(quest: _Quest, person: Person, page: str, email: str | None = None) -> Hit:
    subtitle = _joined([person.crowd_type.name, person.event.name, email])
    url = quest.page(person.event_id, page)
    return Hit(type=HitType.PERSON, id=person.id, title=person.full_name, subtitle=subtitle, url=url)


def _attendees(quest: _Quest) -> Iterator[Hit]:
    """A hit is a ticket's holder, and its page is their registration."""
    events = {event.id: event for event in quest.events_where(Permission.READ)}
    query = select(Ticket).join(Ticket.person).join(Ticket.registration)
    query = query.where(Registration.deleted_at.is_(None))
    details = (contains_eager(Ticket.person), contains_eager(Ticket.registration), selectinload(Ticket.ticket_type))
    order = (_in_order_of([*events.values()], Person.event_id), ~quest.starts(Person.search_text), Person.search_text)
    query = query.order_by(*order, Ticket.id).limit(quest.wanted.limit)
    # Asked apart, because an OR over two tables would first join every ticket to its holder and its order.
    ids = query.with_only_columns(Ticket.id)
    by_name = all_of(ids.where(Person.event_id.in_(events), *quest.names_a_person))
    by_code = all_of(ids.where(Registration.event_id.in_(events), has_code(quest.text)))
    for ticket in all_of(query.where(Ticket.id.in_(by_name + by_code)).options(*details)):
        holder, registration = ticket.person, ticket.registration
        standing = _("Returned") if ticket.cancelled_at else (registration.waits_for or registration.status).label
        about = [ticket.ticket_type.name, registration.code, standing, events[registration.event_id].name, holder.email]
        url = quest.page(registration.event_id, f"/attendees/{registration.id}")
        yield Hit(type=HitType.ATTENDEE, id=holder.id, title=holder.full_name, subtitle=_joined(about), url=url)


def _shifts(quest: _Quest) -> Iterator[Hit]:
    events, section_ids = quest.events_where(Permission.READ_ROTA), quest.actor.only_sections(quest.organisation.id)
    query = with_words(live(Shift, Shift.event_id.in_([event.id for event in events])), quest.text)
    if section_ids is not None:
        query = query.where(Shift.section_id.in_(section_ids))
    order = (_in_order_of(events, Shift.event_id), Shift.starts_at, Shift.id)
    for shift in all_of(query.options(*SHIFT_DETAILS).order_by(*order).limit(quest.wanted.limit)) if events else []:
        subtitle = _joined([f"{short_day(shift.day)} {shift.times}", shift.section.name, shift.event.name])
        url = quest.page(shift.event_id, f"/shifts/{shift.id}")
        yield Hit(type=HitType.SHIFT, id=shift.id, title=shift.title, subtitle=subtitle, url=url)


def _in_order_of(events: list[Event], event_id: InstrumentedAttribute[str]) -> ColumnElement[int]:
    """A festival and its sub-events share a place."""
    tops = list(dict.fromkeys(event.top_id for event in events))
    return case({"": 0} | {event.id: tops.index(event.top_id) for event in events}, value=event_id)


def _joined(parts: Iterable[object]) -> str:
    return " · ".join(str(part) for part in parts if part)
