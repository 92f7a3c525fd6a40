from enum import StrEnum
from typing import Annotated

from pydantic import Field

from app.core.fields import Day, Id, Line
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.people.schemas import NamedPerson, PersonScope, PersonSummary
from app.sales.listing import AttendeeScope
from app.shifts.schemas import AssignmentOutput, PlacementInput, ShiftOutput


class Result(StrEnum):
    CHECKED_IN = "checked_in"
    CHECKED_OUT = "checked_out"
    ALREADY_CHECKED_IN = "already_checked_in"
    ALREADY_CHECKED_OUT = "already_checked_out"
    TOO_EARLY = "too_early"
    NOT_CONFIRMED = "not_confirmed"


class ScanInput(Input):
    secret: Annotated[str, Field(min_length=1, max_length=5000)]


class DeskSearch(Input):
    search: Line | None = None
    person_id: Id | None = Field(None, description="Instead of `search`: all of one person's shifts.")


class LiveFilter(Input):
    section_id: Id | None = None
    hours: int = Field(3, ge=1, le=24, description="How far to look ahead.")


class ReplacementSearch(Input):
    search: Line | None = None
    replaces: Id | None = Field(None, description="The assignment of someone who is late.")


class ReplacementInput(PlacementInput):
    replaces: Id | None = Field(None, description="An assignment on this shift, which becomes a no-show.")


class RosterFilter(Input):
    day: Day | None = Field(None, description="By default today, else the next day with shifts, else the first.")
    section_id: Id | None = None
    without_phones: bool = False


class InParts(Input):
    part: int = Field(1, ge=1, le=10_000, description="Which of the files, if one cannot hold all badges.")


class CrewBadges(PersonScope, InParts):
    pass


class AttendeeBadges(AttendeeScope, InParts):
    pass


class ScanOutput(Output):
    result: Result
    assignment: AssignmentOutput


class ShortageOutput(Output):
    shift: ShiftOutput
    missing: int
    no_shows: int


class LiveOutput(Output):
    at: Instant
    late: list[AssignmentOutput]
    short: list[ShortageOutput]
    on_now: list[AssignmentOutput]
    expected: list[AssignmentOutput]
    gone: list[AssignmentOutput] = Field(description="No-shows, and those who checked out, of shifts that still run.")


class ReplacementOutput(Output):
    person: NamedPerson
    phone: str | None = Field(description="Only for those who may read all people.")
    is_on_site: bool
    has_listed_time: bool
    has_missed_a_shift: bool
    hours_planned: float


class RosterLineOutput(Output):
    assignment_id: str
    full_name: str
    phone: str | None
    is_confirmed: bool
    is_no_show: bool
    checked_in_at: Instant | None
    checked_out_at: Instant | None


class RosterShiftOutput(Output):
    shift: ShiftOutput
    lines: list[RosterLineOutput]


class RosterOutput(Output):
    section_id: str
    section_name: str
    day: Day
    shifts: list[RosterShiftOutput]


class TallyOutput(Output):
    person: PersonSummary
    shifts: int = Field(description="Without those that they missed.")
    no_shows: int
    hours_planned: float
    hours_worked: float


class PrintRun(Output):
    badges: int
    sheets: int
    parts: int = Field(description="The number of files that it takes.")
