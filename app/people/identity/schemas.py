from datetime import date
from typing import Annotated

from pydantic import Field

from app.accounts.schemas import UserSummary
from app.core.fields import Id, Token
from app.core.inputs import Input
from app.core.outputs import Instant, Output, TopLevelOutput
from app.core.queries import Paging
from app.people.identity.models import Confidence, MatchMethod, MatchStatus


class MatchFilter(Paging):
    per_page: int = Field(25, ge=1)
    status: MatchStatus = MatchStatus.PENDING
    confidence: Confidence | None = None
    event_id: Id | None = None


class MatchIds(Input):
    match_ids: Annotated[list[Token], Field(min_length=1, max_length=100)]


class LinkInput(Input):
    user_id: Id


class MatchedUser(UserSummary):
    date_of_birth: date | None


class MatchedPerson(Output):
    id: str
    event_id: str
    first_name: str
    last_name: str
    full_name: str
    email: str | None
    date_of_birth: date | None
    user_id: str | None


class MatchDetails(Output):
    matched_fields: list[str]
    name_distance: int | None = Field(description="How many letters must change to turn one name into the other.")


class Suggestion(Output):
    match_id: str
    matched_user: MatchedUser
    matched_on: MatchMethod
    matched_on_label: str
    confidence: Confidence
    confidence_label: str
    match_details: MatchDetails


class MatchOutput(Suggestion):
    id: str
    status: MatchStatus
    person_id: str
    matched_user_id: str
    person: MatchedPerson
    resolved_by_user_id: str | None
    resolved_at: Instant | None
    created_at: Instant


class MatchFailure(Output):
    match_id: str
    error: str


class BulkConfirmation(TopLevelOutput):
    confirmed: int
    errors: list[MatchFailure]
