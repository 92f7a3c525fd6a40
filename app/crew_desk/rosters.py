"""One day's shifts with their people, by section, for on paper."""

from dataclasses import dataclass
from datetime import date

from app.core.actor import Actor
from app.core.grouping import grouped
from app.core.permissions import Permission
from app.core.queries import all_of
from app.crew_desk.schemas import RosterFilter, RosterLineOutput
from app.events.models import Event, Section
from app.shifts.board import day_to_show, days_of, shifts_in
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.shifts import IS_ON, in_event, on_day
from app.shifts.workers import IS_ACTIVE, joined_assignments, readable_by


@dataclass(frozen=True)
class RosterShift:
    shift: Shift
    lines: list[RosterLineOutput]


@dataclass(frozen=True)
class Roster:
    section: Section
    shifts: list[RosterShift]


@dataclass(frozen=True)
class Rosters:
    day: date
    days: list[date]
    by_section: list[Roster]


def rosters_of(actor: Actor, event: Event, wanted: RosterFilter) -> Rosters:
    """Whoever may read a section's rota may see its people's numbers. A shift is on the day on which it starts."""
    actor.require(Permission.READ_ROTA, event.organisation_id, event.part)
    days = days_of(actor, event)
    day = day_to_show(event, days, wanted.day).date
    scope = [in_event(event), readable_by(actor, event), on_day(event, day), IS_ON]
    scope += [Shift.section_id == wanted.section_id] if wanted.section_id else []
    on_them = grouped(all_of(joined_assignments(IS_ACTIVE, *scope)), lambda each: each.shift_id)
    listed = [RosterShift(shift, [_line(each, wanted) for each in on_them[shift.id]]) for shift in shifts_in(scope)]
    found = [Roster(*each) for each in grouped(listed, lambda each: each.shift.section).items()]
    return Rosters(day, days, sorted(found, key=lambda each: (each.section.sort_order, each.section.name)))


def _line(assignment: ShiftAssignment, wanted: RosterFilter) -> RosterLineOutput:
    person = assignment.person
    phone = None if wanted.without_phones else person.phone
    return RosterLineOutput.of(assignment, assignment_id=assignment.id, full_name=person.full_name, phone=phone)
