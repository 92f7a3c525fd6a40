"""Turning a plan's proposals into places, and back. Both go in short writes, so claims carry on in between."""

import time
from collections.abc import Callable

from sqlalchemy import select, update
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import PAUSE_SECONDS, db, writing
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of
from app.events.family import hold_plan
from app.people.models import Person
from app.people.wishes import availabilities_of
from app.planner.models import Plan, PlanStatus, Proposal, ProposalStatus
from app.planner.plans import get_plan, not_possible
from app.planner.schemas import Outcome
from app.shifts.models import AssignmentStatus, Shift, ShiftAssignment
from app.shifts.offers import is_rehearsal, slot_kinds_for
from app.shifts.places import approved_place, free_place, take_place
from app.shifts.rules import Worker, has_listed_time, why_not_suited
from app.shifts.workers import SAID_NO, SHIFT_DETAILS, load_workers, refresh_flags

BATCH = 400

Step = Callable[[Actor, Plan, list[Proposal]], None]


def apply(actor: Actor, plan: Plan) -> Outcome:
    """Doing it again changes nothing, or finishes what a crash left."""
    return _work_through(actor, plan, PlanStatus.APPLIED, ProposalStatus.PROPOSED, _give)


def undo(actor: Actor, plan: Plan) -> Outcome:
    """The plan is then ready to be changed and applied again."""
    return _work_through(actor, plan, PlanStatus.READY, ProposalStatus.APPLIED, _take_back)


def _work_through(actor: Actor, plan: Plan, status: PlanStatus, to_do: ProposalStatus, step: Step) -> Outcome:
    actor.require(Permission.PLAN, plan.organisation_id)
    plan_id, event, outcome = plan.id, plan.event, Outcome(applied=0, skipped=0)
    with writing():
        hold_plan(event, alone=True)
        plan = get_plan(event, plan_id)
        if plan.status not in (PlanStatus.READY, PlanStatus.APPLIED):
            raise not_possible(plan)
        if audit.update(actor, plan, {"status": status}, "applied" if status is PlanStatus.APPLIED else "undone"):
            plan.applied_at = now() if status is PlanStatus.APPLIED else None
        if status is PlanStatus.READY:
            _give_another_chance(plan)
    while True:
        with writing():
            hold_plan(event, alone=True)  # Which makes locks on its people and shifts needless.
            plan = get_plan(event, plan_id)
            batch = _next_batch(plan, to_do) if plan.status is status else []  # Someone may have pressed the other.
            step(actor, plan, batch)
            skipped = sum(each.status is ProposalStatus.SKIPPED for each in batch)
        outcome.applied, outcome.skipped = outcome.applied + len(batch) - skipped, outcome.skipped + skipped
        if len(batch) < BATCH:
            return outcome
        time.sleep(PAUSE_SECONDS)


def _give_another_chance(plan: Plan) -> None:
    """What kept a proposal from being applied may have passed by the next time."""
    never_applied = update(Proposal).filter_by(plan_id=plan.id, status=ProposalStatus.SKIPPED, assignment_id=None)
    db.session.execute(never_applied.values(status=ProposalStatus.PROPOSED, skipped_because=None))


def _next_batch(plan: Plan, status: ProposalStatus) -> list[Proposal]:
    """By person, so that the shifts which each holds are loaded once."""
    query = select(Proposal).filter_by(plan_id=plan.id, status=status)
    details = (
        selectinload(Proposal.shift).options(*SHIFT_DETAILS),
        selectinload(Proposal.person).selectinload(Person.crowd_type),
        selectinload(Proposal.assignment),
    )
    return all_of(query.order_by(Proposal.person_id, Proposal.starts_at).limit(BATCH).options(*details))


def _give(actor: Actor, plan: Plan, batch: list[Proposal]) -> None:
    persons = list(dict.fromkeys(each.person for each in batch))
    workers, judge = {worker.person: worker for worker in load_workers(persons)}, _Judge(plan, persons)
    for proposal in batch:
        worker = workers[proposal.person]
        if reason := judge.why_not(worker, proposal):
            proposal.status, proposal.skipped_because = ProposalStatus.SKIPPED, reason
        else:
            place = approved_place(proposal.shift, proposal.person, actor)
            proposal.assignment = take_place(actor, "assigned", place, plan_id=plan.id)
            proposal.status = ProposalStatus.APPLIED
            worker.shifts.append(proposal.shift)
    # A place passed its own event's limits; another sub-event's may be stricter.
    refresh_flags([person for person, worker in workers.items() if len({each.event_id for each in worker.shifts}) > 1])


class _Judge:
    """What may have changed since the plan was made."""

    def __init__(self, plan: Plan, persons: list[Person]) -> None:
        self._offered, self._is_rehearsal = availabilities_of(persons), is_rehearsal(plan.event.top)
        refused = select(ShiftAssignment.person_id, ShiftAssignment.shift_id).where(SAID_NO)
        theirs = refused.where(ShiftAssignment.person_id.in_([person.id for person in persons]))
        self._said_no = set(map(tuple, db.session.execute(theirs)))

    def why_not(self, worker: Worker, proposal: Proposal) -> str | None:
        person, shift = proposal.person, proposal.shift
        slots = [each.time_slot for each in self._offered[person.id]]
        if person.deleted_at or person.is_attendee:
            return _("This person is no longer on the crew.")
        if reason := self._what_became_of(shift, proposal):
            return reason
        if refusal := why_not_suited(worker, shift):
            return refusal.message
        if not shift.places_to_plan:
            return _("This shift is full.")
        if (person.id, shift.id) in self._said_no:
            return _("They have been on this shift since, and came off it.")
        if shift.time_slot.person_type not in slot_kinds_for(person.crowd_type.system_type):
            return _("Its time slot is for another kind of crew.")
        if (slots or proposal.preference_level) and not has_listed_time(shift, slots):
            return _("They no longer offer this time.")
        return None

    def _what_became_of(self, shift: Shift, proposal: Proposal) -> str | None:
        if shift.deleted_at:
            return _("This shift has been deleted.")
        if (shift.starts_at, shift.ends_at) != (proposal.starts_at, proposal.ends_at):
            return _("This shift has moved.")
        return _("This shift has started.") if shift.starts_at <= now() and not self._is_rehearsal else None


def _take_back(actor: Actor, _plan: Plan, batch: list[Proposal]) -> None:
    for proposal in batch:
        place = proposal.assignment
        if place is None or not place.is_active:
            proposal.status, proposal.skipped_because = ProposalStatus.SKIPPED, _("They came off this shift since.")
        elif place.checked_in_at or place.created_at < place.shift.starts_at <= now():  # A rehearsal's never starts.
            proposal.status = ProposalStatus.SKIPPED
            proposal.skipped_because = _("This shift had started, so they stay on it.")
        else:
            free_place(actor, place, AssignmentStatus.CANCELLED)
            place.was_undone, proposal.status, proposal.assignment = True, ProposalStatus.PROPOSED, None
    refresh_flags(list(dict.fromkeys(each.person for each in batch)))
