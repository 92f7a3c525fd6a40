"""What becomes of a swap when its shifts or its people change."""

from datetime import timedelta

from sqlalchemy import or_, select, update

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, writing
from app.core.queries import all_of
from app.events.family import hold_plan
from app.jobs.queue import job
from app.people.models import Person
from app.people.signals import merging
from app.shifts.changes import shifts_moved
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.swaps.finding import is_live, stranded
from app.shifts.swaps.models import UNDER_WAY, Swap, SwapStatus
from app.shifts.swaps.swapping import Step, advance


@job("shifts.settle_swaps", every=timedelta(minutes=1))
def settle_stranded() -> None:
    """Many things can strand a swap, the clock too, so this looks for the result."""
    for swap_id in all_of(stranded().with_only_columns(Swap.id)):
        with writing():
            swap = db.session.get_one(Swap, swap_id)
            hold_plan(swap.assignment.shift.event, alone=True)
            if swap.status not in UNDER_WAY or is_live(swap):
                continue
            if swap.assignment.can_change_hands and (not swap.is_named or (swap.taker and swap.taker.is_approved_crew)):
                _reopen(Actor(), swap)
            else:
                advance(Actor(), swap, Step.LAPSED, SwapStatus.LAPSED)


@shifts_moved.connect
def _ask_again(_sender: None, *, actor: Actor, shifts: list[Shift]) -> None:
    """A yes was to the shift as it stood."""
    is_moved = ShiftAssignment.shift_id.in_([shift.id for shift in shifts])
    agreed = select(Swap).where(Swap.status.in_((SwapStatus.COUNTERED, SwapStatus.PENDING_APPROVAL)))
    for swap in all_of(agreed.where(or_(Swap.assignment.has(is_moved), Swap.in_return.has(is_moved)))):
        _reopen(actor, swap)


def _reopen(actor: Actor, swap: Swap) -> None:
    swap.in_return = None
    advance(actor, swap, Step.REOPENED, SwapStatus.OPEN)
    if not swap.is_named:
        swap.taker = None


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    db.session.execute(update(Swap).filter_by(taker_id=other.id).values(taker_id=kept.id))
    from_either = Swap.assignment.has(ShiftAssignment.person_id.in_([kept.id, other.id]))
    for swap in all_of(select(Swap).where(Swap.taker_id == kept.id, from_either, Swap.status.in_(UNDER_WAY))):
        audit.update(actor, swap, {"status": SwapStatus.WITHDRAWN}, Step.WITHDRAWN)
