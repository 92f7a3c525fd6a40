"""Taking and giving up a place: the only code that moves a shift's counts."""

from blinker import Signal

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock
from app.core.errors import NotFound
from app.core.ids import new_id
from app.people.holding import hold_person
from app.people.models import Person
from app.shifts.changes import Change, announce
from app.shifts.models import AssignmentStatus, Shift, ShiftAssignment

room_changed = Signal()
"""Sent with a `shift` that has a waiting list after its places changed, and `taken_by` if someone got one."""


def hold_place(person: Person, shift: Shift) -> None:
    """Lock in the one order that everyone uses: the plan, the person, the shift."""
    hold_person(person)
    lock(shift)
    if shift.deleted_at:
        raise NotFound


def approved_place(shift: Shift, person: Person, by: Actor, *, is_claimed: bool = False) -> ShiftAssignment:
    """One that an organiser gives."""
    return ShiftAssignment(
        shift=shift,
        person=person,
        is_claimed=is_claimed,
        status=AssignmentStatus.APPROVED,
        assigned_by=by.user_id,
        approved_by=by.user_id,
        approved_at=now(),
    )


def take_place(
    actor: Actor, action: str, assignment: ShiftAssignment, *, is_news: bool = True, **properties: object
) -> ShiftAssignment:
    """It does not flush, so that a plan's places are stored many at a time."""
    shift, person = assignment.shift, assignment.person
    _count(assignment, 1)
    assignment.id, assignment.organisation_id = new_id(), shift.organisation_id
    db.session.add(assignment)
    audit.record(actor, action, assignment, shift_id=shift.id, person_id=person.id, **properties)
    if is_news and not assignment.is_approvable:  # A claim that waits becomes news when it is decided.
        announce(actor, Change.ASSIGNED, assignment)
    if shift.people_waiting:
        room_changed.send(shift=shift, taken_by=person)
    return assignment


def free_place(
    actor: Actor,
    assignment: ShiftAssignment,
    status: AssignmentStatus,
    reason: str | None = None,
    *,
    is_news: bool = True,
) -> None:
    shift = assignment.shift
    if is_news:
        announce(actor, Change(status.value), assignment)
    if not assignment.is_no_show:
        _count(assignment, -1)
    assignment.flags, assignment.is_no_show = [], False
    audit.update(actor, assignment, {"status": status, "rejection_reason": reason}, status.value)
    if shift.people_waiting:
        room_changed.send(shift=shift)


def set_no_show(actor: Actor, assignment: ShiftAssignment, *, is_no_show: bool) -> None:
    """A no-show stays on the shift, but their place is open for someone else."""
    if audit.update(actor, assignment, {"is_no_show": is_no_show}, "no_show" if is_no_show else "no_show_undone"):
        _count(assignment, -1 if is_no_show else 1)
        if assignment.shift.people_waiting:
            room_changed.send(shift=assignment.shift)


def _count(assignment: ShiftAssignment, change: int) -> None:
    assignment.shift.slots_filled += change
    assignment.shift.slots_claimed += change * assignment.is_claimed
