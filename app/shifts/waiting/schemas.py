from pydantic import Field

from app.core.outputs import Instant, Output
from app.people.schemas import PersonSummary


class WaitingOutput(Output):
    id: str
    shift_id: str
    position: int = Field(description="The first in line is 1.")
    offered_until: Instant | None = Field(description="A place is kept for them until then. They take it by a claim.")
    created_at: Instant


class WaitingPerson(WaitingOutput):
    person: PersonSummary
