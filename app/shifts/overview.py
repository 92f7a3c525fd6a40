"""An event in figures: its counts, and how well each hour is covered."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import InstrumentedAttribute

from app.core.clock import to_instant, to_wall_clock
from app.core.db import db
from app.core.queries import count_of
from app.events.models import Event, TimeSlot
from app.people.identity.reviewing import count_pending
from app.people.listing import count_by_status
from app.people.models import Person, PersonStatus, SignupUpdate
from app.people.persons import crew_of
from app.shifts import assignments
from app.shifts.crew import has_shift
from app.shifts.models import AssignmentStatus, Shift, ShiftAssignment, ShiftStatus
from app.shifts.rules import HOUR
from app.shifts.schemas import EventStats
from app.shifts.shifts import IS_ON, IS_UNDERSTAFFED, in_event
from app.shifts.swaps.finding import awaiting_approval


@dataclass
class Hour:
    """People at work, averaged over the hour."""

    starts: datetime
    needed: float = 0
    filled: float = 0


def event_stats(event: Event) -> EventStats:
    people, crew = count_by_status(event), select(Person.id).where(crew_of(event))
    shifts_total, shifts_filled, understaffed, places_total, places_filled = db.session.execute(
        select(
            func.count(),
            func.count().filter(IS_ON, Shift.slots_total > 0, Shift.slots_filled >= Shift.slots_total),
            func.count().filter(IS_UNDERSTAFFED),
            func.coalesce(func.sum(Shift.slots_total).filter(IS_ON), 0),
            func.coalesce(func.sum(Shift.slots_filled).filter(IS_ON), 0),
        ).where(in_event(event))
    ).one()
    placed = select(ShiftAssignment.id).where(assignments.in_event(event))
    updated = select(SignupUpdate.person_id).filter_by(organisation_id=event.organisation_id).distinct()
    return EventStats(
        persons_total=sum(people.values()),
        persons_approved=people[PersonStatus.APPROVED],
        persons_pending=people[PersonStatus.PENDING],
        persons_rejected=people[PersonStatus.REJECTED],
        persons_other=people[PersonStatus.CANCELLED],
        persons_approved_without_shift=count_of(crew.where(Person.status == PersonStatus.APPROVED, ~has_shift())),
        persons_with_update=count_of(updated.where(SignupUpdate.person.has(crew_of(event)))),
        pending_identity_matches=count_pending(event),
        shifts_total=shifts_total,
        shifts_filled=shifts_filled,
        shifts_understaffed=understaffed,
        places_total=places_total,
        places_filled=places_filled,
        assignments_pending=count_of(placed.where(ShiftAssignment.status == AssignmentStatus.PENDING_APPROVAL)),
        assignments_flagged=count_of(placed.where(assignments.IS_FLAGGED)),
        swaps_pending=count_of(awaiting_approval(event)),
    )


def coverage(event: Event, *conditions: ColumnElement[bool]) -> list[Hour]:
    """Each wall-clock hour in which anyone is needed."""
    query = select(Shift.starts_at, Shift.ends_at, func.sum(Shift.slots_total), func.sum(Shift.slots_filled))
    query = query.where(in_event(event), IS_ON, Shift.slots_total > 0, *conditions)
    hours: dict[datetime, Hour] = {}
    for starts_at, ends_at, needed, filled in db.session.execute(query.group_by(Shift.starts_at, Shift.ends_at)):
        starts, ends = to_wall_clock(starts_at, event.timezone), to_wall_clock(ends_at, event.timezone)
        moment = starts.replace(minute=0, second=0)
        while moment < ends:
            share = (min(ends, moment + HOUR) - max(starts, moment)) / HOUR
            hour = hours.setdefault(moment, Hour(moment))
            hour.needed += needed * share
            hour.filled += filled * share
            moment += HOUR
    return [
        Hour(moment, round(hour.needed, 2), round(hour.filled, 2))
        for moment, hour in sorted(hours.items())
        if to_wall_clock(to_instant(moment, event.timezone), event.timezone) == moment  # The clocks may skip it.
    ]


def shift_counts(event: Event, column: InstrumentedAttribute[Any]) -> dict[str, tuple[int, int, int]]:
    """Shifts, filled places and all places, by the id in one of a shift's columns."""
    query = select(column, func.count(), func.sum(Shift.slots_filled), func.sum(Shift.slots_total))
    rows = db.session.execute(query.where(in_event(event.top)).group_by(column))
    return defaultdict(lambda: (0, 0, 0), {key: (shifts, filled, total) for key, shifts, filled, total in rows})


def overrunning_slots(event: Event) -> dict[str, datetime]:
    """By slot id, until when its shifts run, on the wall clock, where that is past the slot's own end."""
    query = select(TimeSlot.id, func.max(Shift.ends_at)).join(Shift.time_slot).group_by(TimeSlot.id)
    query = query.where(in_event(event.top), Shift.status == ShiftStatus.OPEN, Shift.ends_at > TimeSlot.ends_at)
    return {slot_id: to_wall_clock(ends_at, event.timezone) for slot_id, ends_at in db.session.execute(query)}
