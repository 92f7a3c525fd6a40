from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.edge.gate import Access
from app.events.models import Event
from app.people.schemas import RejectionInput
from app.shifts import assignments, claiming
from app.shifts.models import ShiftAssignment
from app.shifts.schemas import (
    ApprovalResult,
    AssignedOutput,
    AssignmentFilter,
    AssignmentIds,
    AssignmentOutput,
    MoveInput,
)

ASSIGNMENTS = f"{EVENT}/shift-assignments"


@api.get(ASSIGNMENTS, Permission.READ_ROTA)
def list_assignments(actor: Actor, event: Event, query: AssignmentFilter) -> Page[AssignmentOutput]:
    return assignments.list_assignments(actor, event, query).converted(AssignmentOutput.each)


@api.post(f"{ASSIGNMENTS}/<assignment>/approve", Permission.ASSIGN)
def approve_assignment(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    return AssignmentOutput.of(assignments.approve(actor, assignment))


@api.post(f"{ASSIGNMENTS}/<assignment>/reject", Permission.ASSIGN)
def reject_assignment(actor: Actor, assignment: ShiftAssignment, body: RejectionInput) -> AssignmentOutput:
    return AssignmentOutput.of(assignments.reject(actor, assignment, body.reason))


@api.post(f"{ASSIGNMENTS}/<assignment>/cancel", Access.USER_OR_KEY)
def cancel_assignment(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    """Open to those who may assign, and until the cut-off to the volunteer, who need not be a member."""
    return AssignmentOutput.of(assignments.cancel(actor, assignment))


@api.post(f"{ASSIGNMENTS}/<assignment>/move", Permission.ASSIGN, status=201)
def move_assignment(actor: Actor, event: Event, assignment: ShiftAssignment, body: MoveInput) -> AssignedOutput:
    """Cancels it and assigns the person to another shift. If that is refused, nothing changes."""
    moved, warnings = claiming.move(actor, event, assignment, body)
    return AssignedOutput.of(moved, warnings=warnings)


@api.post(f"{ASSIGNMENTS}/bulk-approve", Permission.ASSIGN)
def approve_assignments(actor: Actor, event: Event, body: AssignmentIds) -> list[ApprovalResult]:
    return assignments.approve_all(actor, event, body.assignment_ids)
