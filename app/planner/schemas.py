from typing import Annotated

from pydantic import Field

from app.core.fields import Count, Day, Id, Ids, Line
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.queries import Paging
from app.planner.models import PlanStatus, ProposalStatus

LONGEST_SECONDS = 600


class PlanInput(Input):
    time_limit_seconds: Annotated[Count, Field(ge=1, le=LONGEST_SECONDS)] = 30
    section_ids: Ids = Field([], description="Empty is all sections.")
    listed_slots_only: bool = Field(False, description="Only a shift's own time slot counts as available.")
    assume_available: bool = Field(False, description="Volunteers who offered no time at all can work at any time.")


class ProposalIds(Input):
    proposal_ids: Annotated[Ids, Field(min_length=1)]


class ProposalFilter(Paging):
    search: Line | None = None
    day: Day | None = None
    section_id: Id | None = None
    status: ProposalStatus | None = None


class Outcome(Output):
    applied: int = Field(description="Places given, or after an undo, taken back.")
    skipped: int


class PlanSummary(Output):
    id: str
    event_id: str
    status: PlanStatus
    progress: float = Field(description="From 0 to 1.")
    time_limit_seconds: int
    section_ids: list[str]
    listed_slots_only: bool
    assume_available: bool
    places_open: int = Field(description="When the plan was made.")
    cut_short: bool = Field(description="Time ran out, so a longer run may do better.")
    error: str | None
    created_at: Instant
    applied_at: Instant | None


class ProposalOutput(Output):
    id: str
    person_id: str
    shift_id: str
    status: ProposalStatus
    reasons: list[str]
    skipped_because: str | None
    assignment_id: str | None


class Unfilled(Output):
    shift_id: str
    missing: int
    below_minimum: int
    reason: str


class PlanOutput(PlanSummary):
    places_filled: int = Field(description="By `proposals`. While it runs, by the best plan so far.")
    proposals: list[ProposalOutput]
    left_out: list[ProposalOutput] = Field(description="Those that were dropped or skipped.")
    unfilled: list[Unfilled]
