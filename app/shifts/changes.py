"""What can happen to someone's place on a shift, and the one signal that says so."""

from collections.abc import Mapping
from datetime import datetime
from typing import Self

from blinker import Signal
from pydantic import BaseModel

from app.core.actor import Actor
from app.core.clock import to_wall_clock
from app.core.i18n import Choice, _l
from app.core.queries import all_of
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.workers import IS_ACTIVE, assignments_query

place_changing = Signal()
"""Sent with `actor`, `change`, `assignment` and `was`, while the assignment still has its former status."""
shifts_moved = Signal()
"""Sent with `actor` and the `shifts` that have other times or another place."""


class Change(Choice):
    """A new kind needs a label, and a mention below if it gives or takes a place."""

    ASSIGNED = "assigned", _l("New")
    APPROVED = "approved", _l("Confirmed")
    MOVED = "moved", _l("Changed")
    REJECTED = "rejected", _l("Rejected")
    CANCELLED = "cancelled", _l("Cancelled")

    @property
    def gives_a_place(self) -> bool:
        return self in (Change.ASSIGNED,)

    @property
    def takes_a_place(self) -> bool:
        return self in (Change.REJECTED, Change.CANCELLED)


class Whereabouts(BaseModel, frozen=True):
    """When and where a shift is at one moment. It is stored, so a new field needs a default."""

    starts_at: datetime
    ends_at: datetime
    report_at: datetime | None
    zone: str
    location_id: str | None
    place: str | None

    @classmethod
    def of(cls, shift: Shift, zone: str | None = None) -> Self:
        location = shift.location
        return cls(
            starts_at=shift.starts_at,
            ends_at=shift.ends_at,
            report_at=shift.report_at,
            zone=zone or shift.time_slot.event.timezone,
            location_id=shift.location_id,
            place=", ".join(filter(None, [location.name, location.address])) if location else None,
        )

    def still_holds_for(self, shift: Shift) -> bool:
        """Another name for the same place or the same hour is no move."""
        names = ("starts_at", "ends_at", "report_at", "location_id")
        return all(getattr(self, name) == getattr(shift, name) for name in names)

    def on_wall_clock(self, instant: datetime) -> datetime:
        return to_wall_clock(instant, self.zone)


def announce(actor: Actor, change: Change, assignment: ShiftAssignment, was: Whereabouts | None = None) -> None:
    was = was or Whereabouts.of(assignment.shift)
    place_changing.send(actor=actor, change=change, assignment=assignment, was=was)


def announce_moves(actor: Actor, before: Mapping[Shift, Whereabouts]) -> None:
    """Call this after changing shifts and before `refit`, so that whoever it takes off hears the times they knew."""
    moved = [shift for shift, was in before.items() if not was.still_holds_for(shift)]
    if not moved:
        return
    for shift in moved:
        shift.times_moved += 1
    on_them = ShiftAssignment.shift_id.in_([shift.id for shift in moved])
    for assignment in all_of(assignments_query(IS_ACTIVE, on_them)):
        announce(actor, Change.MOVED, assignment, before[assignment.shift])
    shifts_moved.send(actor=actor, shifts=moved)
