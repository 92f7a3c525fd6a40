"""The shifts that a person's portal offers them."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, select

from app.core.actor import Actor
from app.core.clock import now
from app.core.errors import NotAllowed, Refused
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.queries import all_of, any_of
from app.events.models import Event, EventStatus, TimeSlot
from app.organisations.models import SystemType
from app.people.models import Person, PersonStatus
from app.people.wishes import availabilities_of, preferences_of
from app.shifts.models import Shift, ShiftAssignment, ShiftStatus
from app.shifts.rules import NotApproved, ShiftNotOpen, has_listed_time, why_not_claimable
from app.shifts.shifts import days_with_shifts, in_event, on_day, shifts_query
from app.shifts.waiting.models import WaitingEntry
from app.shifts.workers import IS_ACTIVE, load_workers


class AwaitingApproval(NotAllowed):
    code = NotApproved.code
    default_message = _l("You can choose shifts once your sign-up is approved.")


@dataclass(frozen=True)
class Offer:
    shift: Shift
    refusal: Refused | None
    assignment: ShiftAssignment | None
    has_listed_time: bool
    section_priority: int | None
    waiting: WaitingEntry | None
    can_wait: bool


def require_own(actor: Actor, person: Person) -> None:
    if actor.is_anonymous or actor.user_id != person.user_id:
        actor.require(Permission.CLAIM, person.organisation_id)


def offers_for(person: Person, day: date | None = None) -> list[Offer]:
    """Every shift that they may see, each with the reason why they cannot claim it, if there is one."""
    if person.status is not PersonStatus.APPROVED:
        raise AwaitingApproval
    query = shifts_query(in_event(person.event), *_on_offer(person))
    return describe(person, all_of(query.where(on_day(person.event, day)) if day else query))


def days_on_offer(person: Person) -> list[date]:
    return days_with_shifts(person.event, *_on_offer(person))


def describe(person: Person, shifts: list[Shift]) -> list[Offer]:
    [worker] = load_workers([person])
    slots = [each.time_slot for each in availabilities_of([person])[person.id]]
    priorities = {each.section.name: each.priority for each in preferences_of([person])[person.id]}
    held = all_of(select(ShiftAssignment).where(IS_ACTIVE, ShiftAssignment.person_id == person.id))
    assignments = {assignment.shift_id: assignment for assignment in held}
    entries = {entry.shift_id: entry for entry in all_of(select(WaitingEntry).filter_by(person_id=person.id))}
    return [
        Offer(
            shift=shift,
            refusal=why_not_claimable(worker, shift, has_place=shift.id in entries and entries[shift.id].holds_place),
            waiting=entries.get(shift.id),
            can_wait=takes_waiters(shift) and not why_not_claimable(worker, shift, has_place=True),
            assignment=assignments.get(shift.id),
            has_listed_time=has_listed_time(shift, slots),
            section_priority=priorities.get(shift.section.name),
        )
        for shift in shifts
    ]


def why_not_offered(person: Person, shift: Shift) -> Refused | None:
    if any_of(select(Shift.id).where(Shift.id == shift.id, *_on_offer(person))):
        return None
    return ShiftNotOpen(_("This shift is over.") if shift.ends_at <= now() else None)


def takes_waiters(shift: Shift) -> bool:
    return not shift.places_to_claim and shift.slots_open_for_claiming > 0 and shift.starts_at > now()


def slot_kinds_for(kind: SystemType) -> set[SystemType]:
    """Volunteers' slots are open to all crew; any other slot is for its own kind."""
    return {SystemType.VOLUNTEER, kind}


def is_for_their_kind(person: Person) -> ColumnElement[bool]:
    return Shift.time_slot.has(TimeSlot.person_type.in_(slot_kinds_for(person.crowd_type.system_type)))


def _on_offer(person: Person) -> list[ColumnElement[bool]]:
    conditions = [Shift.status == ShiftStatus.OPEN, is_for_their_kind(person)]
    return conditions if is_rehearsal(person.event) else [*conditions, Shift.ends_at > now()]


def is_rehearsal(event: Event) -> bool:
    """Someone who tries Muster with last year's sheet must be able to claim from it."""
    is_to_come = select(Shift.id).where(in_event(event), Shift.ends_at > now())
    return event.status.is_before(EventStatus.SHOWDAY) and not any_of(is_to_come)
