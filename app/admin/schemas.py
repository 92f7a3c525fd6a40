from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, JsonValue

from app.accounts.schemas import ImpersonationOutput, ProfileInput
from app.core.fields import Email, Id, Line
from app.core.outputs import Instant, Output
from app.core.permissions import PlatformRole, Role
from app.core.queries import Paging
from app.jobs.models import JobStatus
from app.organisations.models import BillingStatus
from app.organisations.schemas import OrganisationInput, OrganisationOutput, SignedInUser


class OrganisationFilter(Paging):
    search: Line | None = None
    billing_status: BillingStatus | None = None
    sort: Literal["name", "created_at"] = "name"
    direction: Literal["asc", "desc"] = "asc"


class AdminOrganisationInput(OrganisationInput):
    billing_status: BillingStatus = BillingStatus.ACTIVE
    settings: Annotated[dict[str, JsonValue], BeforeValidator(lambda value: value or {})] = Field(
        {}, description="The host's own notes and switches. Muster stores them and does not read them."
    )


class UserFilter(Paging):
    search: Line | None = None
    organisation_id: Id | None = None
    role: PlatformRole | Role | None = None


class AdminUserInput(ProfileInput):
    email: Email
    roles: list[PlatformRole] = []


class AdminOrganisation(OrganisationOutput):
    billing_status_label: str
    settings: dict[str, JsonValue]
    events_count: int
    users_count: int
    total_persons: int
    deleted_at: Instant | None


class AdminUser(SignedInUser):
    avatar: None = None


class OrganisationCounts(Output):
    total: int
    by_billing_status: dict[str, int]


class EventCounts(Output):
    total: int
    by_status: dict[str, int]


class UserCounts(Output):
    total: int
    verified: int


class PersonCounts(Output):
    total: int


class JobCounts(Output):
    waiting: int
    late: int
    failed: int


class PlatformStats(Output):
    organisations: OrganisationCounts
    events: EventCounts
    users: UserCounts
    persons: PersonCounts
    jobs: JobCounts


class JobOutput(Output):
    id: str
    name: str
    status: JobStatus
    attempts: int
    error: str | None
    created_at: Instant
    updated_at: Instant


class ImpersonationStarted(Output):
    session: ImpersonationOutput
    user: AdminUser


class ImpersonationStopped(Output):
    user: AdminUser


class ImpersonationStatus(Output):
    active: bool
    session: ImpersonationOutput | None
