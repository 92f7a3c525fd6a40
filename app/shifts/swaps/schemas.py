from pydantic import Field

from app.core.fields import Id, Line, Name
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.queries import Paging
from app.shifts.schemas import AssignmentOutput
from app.shifts.swaps.models import SwapStatus


class SwapInput(Input):
    to: Name | None = Field(None, description="One person's full name or address. Without it, anyone can take it.")
    note: Line | None = None


class TakingInput(Input):
    in_return_id: Id | None = Field(None, description="An assignment of the caller's own, if they were asked by name.")


class SwapFilter(Paging):
    status: SwapStatus | None = Field(None, description="By default, all that are under way.")


class Party(Output):
    id: str
    full_name: str


class SwapSummary(Output):
    id: str
    status: SwapStatus
    is_named: bool = Field(description="It was asked of one person.")
    note: str | None
    giver: Party
    taker: Party | None
    created_at: Instant


class SwapOutput(SwapSummary):
    assignment: AssignmentOutput
    in_return: AssignmentOutput | None
