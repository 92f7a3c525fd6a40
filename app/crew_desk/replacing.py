"""Finding someone who can step in, and putting them on."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import select

from app.core.actor import Actor
from app.core.clock import now
from app.core.errors import Refused
from app.core.permissions import Permission
from app.core.queries import all_of, chosen, first_of
from app.crew_desk.schemas import ReplacementInput
from app.door.models import Presence
from app.events.family import hold_plan, with_sub_events
from app.organisations.models import SystemType
from app.people.models import Person
from app.shifts.attendance import mark_no_show
from app.shifts.claiming import assign_shift
from app.shifts.crew import Candidate, candidates_for
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.offers import slot_kinds_for
from app.shifts.rules import NotOpenYet
from app.shifts.shifts import in_event
from app.shifts.workers import HOLDS_PLACE, SAID_NO

REPLACEMENTS_SHOWN = 15
_STILL_AROUND = timedelta(hours=2)
_WORKING_KINDS = (SystemType.VOLUNTEER, SystemType.CREW)


@dataclass(frozen=True)
class Replacement:
    person: Person
    phone: str | None
    is_on_site: bool
    has_listed_time: bool
    has_missed_a_shift: bool
    hours_planned: float

    @property
    def rank(self) -> tuple[bool, bool, bool, bool, float]:
        is_at_hand = self.is_on_site or self.has_listed_time
        is_doubtful = self.has_missed_a_shift and not self.is_on_site
        return not is_at_hand, is_doubtful, not self.is_on_site, not self.has_listed_time, self.hours_planned


def replacements_for(actor: Actor, shift: Shift, search: str | None = None) -> list[Replacement]:
    """Free, and breaking no rule. The best come first."""
    actor.require(Permission.ASSIGN, shift.organisation_id, shift.part)
    placed = select(ShiftAssignment.person_id).join(ShiftAssignment.shift).where(in_event(shift.event.top))
    said_no = set(all_of(placed.where(SAID_NO, Shift.id == shift.id)))
    missed = set(all_of(placed.where(ShiftAssignment.is_no_show)))
    on_site, sees_phones = _on_site(shift), actor.can(Permission.READ, shift.organisation_id)
    found = [
        Replacement(
            person=each.person,
            phone=each.person.phone if sees_phones else None,
            is_on_site=each.person.id in on_site,
            has_listed_time=each.has_listed_time,
            has_missed_a_shift=each.person.id in missed,
            hours_planned=each.hours_planned,
        )
        for each in candidates_for(actor, shift, search)
        if _can_step_in(each, shift) and (search or each.person.id not in said_no)
    ]
    return sorted(found, key=lambda each: each.rank)[:REPLACEMENTS_SHOWN]


def replaced_on(shift: Shift, assignment_id: str | None) -> ShiftAssignment | None:
    on_it = ShiftAssignment.shift_id == shift.id
    return chosen("replaces", ShiftAssignment, assignment_id, on_it) if assignment_id else None


def put_on(actor: Actor, shift: Shift, data: ReplacementInput) -> tuple[ShiftAssignment, list[Refused]]:
    """Whoever they replace becomes a no-show, or nothing changes. Sending it twice gives the same assignment."""
    actor.require(Permission.ASSIGN, shift.organisation_id, shift.part)
    hold_plan(shift.event, alone=True)  # As in a swap, two people are locked, and one of them after the shift.
    theirs = select(ShiftAssignment).filter_by(shift_id=shift.id, person_id=data.person_id)
    if already := first_of(theirs.where(HOLDS_PLACE)):
        return already, []
    if absent := replaced_on(shift, data.replaces):
        mark_no_show(actor, absent)
    assignment, warnings = assign_shift(actor, shift, data)
    return assignment, [each for each in warnings if not isinstance(each, NotOpenYet)]


def _can_step_in(candidate: Candidate, shift: Shift) -> bool:
    kind, wanted = candidate.person.crowd_type.system_type, shift.time_slot.person_type
    # Guests and artists are approved too, and on site, but they did not come to work.
    came_to_work = kind in (*_WORKING_KINDS, wanted) or candidate.has_listed_time or candidate.hours_planned > 0
    is_qualified = all(isinstance(warning, NotOpenYet) for warning in candidate.warnings)
    return candidate.is_available and is_qualified and came_to_work and wanted in slot_kinds_for(kind)


def _on_site(shift: Shift) -> set[str]:
    """Inside according to a door, or checked in for a shift that is on or has just ended."""
    inside = select(Presence.person_id).where(Presence.event_id.in_(with_sub_events(shift.event.top_id)))
    at_work = select(ShiftAssignment.person_id).join(ShiftAssignment.shift).where(in_event(shift.event.top))
    at_work = at_work.where(ShiftAssignment.checked_in_at.is_not(None), Shift.ends_at > now() - _STILL_AROUND)
    return {*all_of(inside.where(Presence.is_inside)), *all_of(at_work)}
