"""What the solver is asked, and what it answers. Pydantic's `TypeAdapter` takes each of these to JSON and back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

MOST_POINTS = 100


@dataclass(frozen=True)
class Limits:
    """The rules of a shift's own event. Zero and None both mean that there is no limit."""

    handover_minutes: int = 0
    rest_minutes: int = 0
    max_hours: float | None = None
    max_hours_in_a_row: float | None = None


@dataclass(frozen=True)
class Shift:
    """One that is only there because somebody holds it needs no more than its id, times and limits."""

    id: str
    starts: int
    """In elapsed minutes since any one instant, such as the epoch."""
    ends: int
    places: int = 0
    """How many are still open."""
    minimum: int = 0
    """How many of the open places it takes to reach the shift's minimum."""
    period: str = ""
    """Any name that is shared by shifts for which the same people are available, and equally keen."""
    section: str = ""
    requires: tuple[str, ...] = ()
    """Any names, such as a tag's id or "18 on Friday". A person must have them all."""
    limits: Limits = Limits()


@dataclass(frozen=True)
class Person:
    """A shift is worth the points of its period plus those of its section."""

    id: str
    periods: Mapping[str, int] = field(default_factory=dict)
    """Points for each period in which they are available. They get no shift in any other."""
    sections: Mapping[str, int] = field(default_factory=dict)
    """Points for the sections that they prefer. They can work in any other too."""
    has: tuple[str, ...] = ()
    holds: tuple[str, ...] = ()
    """The ids of the shifts that they are on already. These stay, and count towards every limit."""
    barred_from: tuple[str, ...] = ()
    """The ids of shifts to keep them off, such as one that they cancelled."""
    max_hours: float | None = None


@dataclass(frozen=True)
class Problem:
    shifts: tuple[Shift, ...]
    people: tuple[Person, ...]

    def __post_init__(self) -> None:
        shift_ids = {shift.id for shift in self.shifts}
        if len(shift_ids) < len(self.shifts) or len({person.id for person in self.people}) < len(self.people):
            raise ValueError("Two shifts, or two people, have the same id.")
        for shift in self.shifts:
            if shift.ends <= shift.starts:
                raise ValueError(f"Shift {shift.id} must end after it starts.")
            if not 0 <= shift.minimum <= shift.places:
                raise ValueError(f"The minimum of shift {shift.id} must be from 0 to its open places.")
        for person in self.people:
            if unknown := {*person.holds, *person.barred_from} - shift_ids:
                raise ValueError(f"Person {person.id} names shift {min(unknown)}, which is not in the problem.")
            if not all(0 <= points <= MOST_POINTS for points in {*person.periods.values(), *person.sections.values()}):
                raise ValueError(f"The points of person {person.id} must be from 0 to {MOST_POINTS}.")


@dataclass(frozen=True)
class Proposal:
    person_id: str
    shift_id: str
    points: int


class Reason(StrEnum):
    NOBODY_AVAILABLE = "NOBODY_AVAILABLE"
    NOBODY_QUALIFIED = "NOBODY_QUALIFIED"
    """Those who are available lack what the shift requires."""
    ALL_OCCUPIED = "ALL_OCCUPIED"
    """Those who have it are busy, resting or at a limit on their hours."""


@dataclass(frozen=True)
class Shortfall:
    """Why a shift keeps open places. Everyone who is available and not on it is counted once, under the first cause."""

    shift_id: str
    missing: int
    below_minimum: int
    reason: Reason
    unqualified: int
    busy: int
    resting: int
    at_hours_limit: int
    too_long_in_a_row: int
    barred: int
    """Those who would be available, were they not barred from it."""


@dataclass(frozen=True)
class Solution:
    proposals: tuple[Proposal, ...]
    shortfalls: tuple[Shortfall, ...]
    cut_short: bool
    """Whether time ran out. If not, the same problem always gives this same solution."""


@dataclass(frozen=True)
class Progress:
    done: float
    """From 0 to 1. It never goes back."""
    filled: int
    """Places filled by the best plan so far."""
