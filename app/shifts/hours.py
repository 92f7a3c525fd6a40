"""Hours planned and worked, for each person who has a shift."""

from collections.abc import Callable
from dataclasses import dataclass

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import contains_eager

from app.core.actor import Actor
from app.core.fields import Id, Line
from app.core.grouping import grouped
from app.core.i18n import Choice, _l
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.queries import Paging, all_of
from app.events.models import Event
from app.people.listing import matching
from app.people.models import Person
from app.shifts.agenda import Agenda
from app.shifts.assignments import in_event
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.workers import IS_ACTIVE, readable_by


class HoursOrder(Choice):
    NAME = "name", _l("Name")
    MOST_WORKED = "most_worked", _l("Most hours worked")
    FEWEST_WORKED = "fewest_worked", _l("Fewest hours worked")
    MOST_PLANNED = "most_planned", _l("Most hours planned")
    FEWEST_PLANNED = "fewest_planned", _l("Fewest hours planned")
    NO_SHOWS = "no_shows", _l("Most no-shows")


class HoursScope(Input):
    search: Line | None = Field(None, description="Words from the name, address or phone number.")
    section_id: Id | None = None
    sort: HoursOrder = HoursOrder.NAME


class HoursFilter(HoursScope, Paging):
    pass


@dataclass(frozen=True)
class Tally:
    person: Person
    shifts: int
    no_shows: int
    hours_planned: float
    hours_worked: float

    @classmethod
    def of(cls, agenda: Agenda) -> "Tally":
        no_shows = sum(each.is_no_show for each in agenda.assignments)
        return cls(agenda.person, len(agenda.assignments) - no_shows, no_shows, agenda.hours, agenda.hours_worked)


_FIRST_BY: dict[HoursOrder, Callable[[Tally], float]] = {
    HoursOrder.NAME: lambda each: 0,
    HoursOrder.MOST_WORKED: lambda each: -each.hours_worked,
    HoursOrder.FEWEST_WORKED: lambda each: each.hours_worked,
    HoursOrder.MOST_PLANNED: lambda each: -each.hours_planned,
    HoursOrder.FEWEST_PLANNED: lambda each: each.hours_planned,
    HoursOrder.NO_SHOWS: lambda each: -each.no_shows,
}


def tallies(actor: Actor, event: Event, wanted: HoursScope) -> list[Tally]:
    """A section lead gets the hours in their own sections."""
    actor.require(Permission.READ_ROTA, event.organisation_id, event.part)
    query = select(ShiftAssignment).join(ShiftAssignment.shift).join(ShiftAssignment.person)
    query = query.where(IS_ACTIVE, in_event(event), readable_by(actor, event), *matching(wanted.search)).options(
        contains_eager(ShiftAssignment.shift).load_only(Shift.starts_at, Shift.ends_at),
        contains_eager(ShiftAssignment.person).selectinload(Person.crowd_type),
    )
    if wanted.section_id:
        query = query.where(Shift.section_id == wanted.section_id)
    found = [Tally.of(Agenda(*theirs)) for theirs in grouped(all_of(query), lambda each: each.person).items()]
    return sorted(found, key=lambda each: (_FIRST_BY[wanted.sort](each), each.person.search_text, each.person.id))
