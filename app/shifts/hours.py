"""Hours planned and worked, for each person who has a shift."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import contains_eager, load_only, selectinload

from app.core.actor import Actor
from app.core.db import db
from app.core.fields import Id, Line
from app.core.grouping import in_batches
from app.core.i18n import Choice, _l
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.queries import Paging, all_of
from app.events.models import Event
from app.people.listing import matching
from app.people.models import Person
from app.shifts.agenda import hours_planned, hours_worked
from app.shifts.assignments import in_event
from app.shifts.crew import MOST_AT_ONCE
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


class Figures(NamedTuple):
    """A tally without its person, who is loaded only when shown."""

    person_id: str
    shifts: int
    no_shows: int
    hours_planned: float
    hours_worked: float

    @classmethod
    def of(cls, person_id: str, theirs: list[ShiftAssignment]) -> "Figures":
        no_shows = sum(each.is_no_show for each in theirs)
        return cls(person_id, len(theirs) - no_shows, no_shows, hours_planned(theirs), hours_worked(theirs))


_FIRST_BY: dict[HoursOrder, Callable[[Figures], float]] = {
    HoursOrder.NAME: lambda each: 0,
    HoursOrder.MOST_WORKED: lambda each: -each.hours_worked,
    HoursOrder.FEWEST_WORKED: lambda each: each.hours_worked,
    HoursOrder.MOST_PLANNED: lambda each: -each.hours_planned,
    HoursOrder.FEWEST_PLANNED: lambda each: each.hours_planned,
    HoursOrder.NO_SHOWS: lambda each: -each.no_shows,
}
_ATTENDANCE = ("shift_id", "status", "is_no_show", "corrected_hours", "checked_in_at", "checked_out_at")
"""All that an assignment's hours go by."""


def each_tally(actor: Actor, event: Event, wanted: HoursScope) -> Iterator[Tally]:
    """For an export, with only a batch of the people in memory."""
    batches = in_batches(figures_of(actor, event, wanted), MOST_AT_ONCE)
    return (each for batch in batches for each in with_persons(batch))


def figures_of(actor: Actor, event: Event, wanted: HoursScope) -> list[Figures]:
    """A section lead gets the hours in their own sections."""
    actor.require(Permission.READ_ROTA, event.organisation_id, event.part)
    query = select(ShiftAssignment, Person.id, Person.search_text).join(ShiftAssignment.shift)
    query = query.join(ShiftAssignment.person).options(
        load_only(*(getattr(ShiftAssignment, name) for name in _ATTENDANCE)),
        contains_eager(ShiftAssignment.shift).load_only(Shift.starts_at, Shift.ends_at),
    )
    query = query.where(IS_ACTIVE, in_event(event), readable_by(actor, event), *matching(wanted.search))
    if wanted.section_id:
        query = query.where(Shift.section_id == wanted.section_id)
    rows = db.session.execute(query.order_by(Person.id).execution_options(yield_per=2000))
    named = [
        (name, Figures.of(person_id, [row[0] for row in theirs]))
        for (person_id, name), theirs in groupby(rows, lambda row: tuple(row[1:]))
    ]
    return sorted((figures for _name, figures in sorted(named)), key=_FIRST_BY[wanted.sort])


def with_persons(figures: list[Figures]) -> list[Tally]:
    query = select(Person).where(Person.id.in_([each.person_id for each in figures]))
    persons = {person.id: person for person in all_of(query.options(selectinload(Person.crowd_type)))}
    return [Tally(persons[each.person_id], *each[1:]) for each in figures]
