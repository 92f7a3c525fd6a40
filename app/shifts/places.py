"""Taking and giving up a place: the only code that moves a shift's counts."""

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import lock
from app.core.errors import NotFound
from app.people.holding import hold_person
from app.people.models import Person
from app.shifts.changes import Change, announce
from app.shifts.models import AssignmentStatus, Shift, ShiftAssignment


def hold_place(person: Person, shift: Shift) -> None:
    """Lock in the one order that everyone uses: the plan, the person, the shift."""
    hold_person(person)
    lock(shift)
    if shift.deleted_at:
        raise NotFound


def take_place(actor: Actor, action: str, assignment: ShiftAssignment, **properties: object) -> ShiftAssignment:
    shift = assignment.shift
    shift.slots_filled += 1
    shift.slots_claimed += assignment.is_claimed
    assignment.organisation_id = shift.organisation_id
    audit.create(actor, assignment, action, shift_id=shift.id, person_id=assignment.person.id, **properties)
    if not assignment.is_approvable:  # A claim that waits becomes news when it is decided.
        announce(actor, Change.ASSIGNED, assignment)
    return assignment


def free_place(actor: Actor, assignment: ShiftAssignment, status: AssignmentStatus, reason: str | None = None) -> None:
    announce(actor, Change(status.value), assignment)
    assignment.shift.slots_filled -= 1
    assignment.shift.slots_claimed -= assignment.is_claimed
    assignment.flags = []
    audit.update(actor, assignment, {"status": status, "rejection_reason": reason}, status.value)
