from typing import Any, Literal

from pydantic import Field

from app.accounts.schemas import NewUserInput, PasswordChoice, UserOutput, UserSummary
from app.core.fields import Colour, Count, Day, Email, Id, Language, Line, Moment, Name, NameOrBlank, Phone, Slug, Zone
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.permissions import Role
from app.core.queries import Paging
from app.organisations.models import BillingStatus, SystemType


class OrganisationInput(Input):
    name: Name
    slug: Slug | None = None
    locale: Language = "en"


class FirstAdminInput(NewUserInput):
    organisation_name: Name
    timezone: Zone = "UTC"


class RoleInput(Input):
    role: Role


class InvitationInput(RoleInput):
    email: Email


class AcceptanceInput(PasswordChoice):
    first_name: Name | None = None
    last_name: NameOrBlank = ""


class ApiKeyInput(Input):
    name: Name
    role: Literal[Role.ORG_ADMIN, Role.EVENT_MANAGER, Role.ORG_MEMBER]
    expires_at: Moment | None = Field(None, description="Without an offset, in the caller's zone.")


class ActivityFilter(Paging):
    per_page: int = Field(25, ge=1)
    causer_id: Id | None = Field(None, description="A user or an API key.")
    subject_type: Name | None = None
    subject_id: Id | None = None
    log_name: Name | None = Field(None, description="`admin` or `default`.")
    search: Line | None = Field(None, description="Words from the event or from the subject's name.")
    start: Day | Moment | None = Field(None, alias="from", union_mode="left_to_right")
    end: Day | Moment | None = Field(None, alias="to", union_mode="left_to_right", description="A date counts whole.")


class CrowdTypeInput(Input):
    name: Name
    system_type: SystemType
    color: Colour | None = None
    icon: Name | None = None


class CompanyInput(Input):
    name: Name
    type: Name | None = None
    contact_name: Name | None = None
    contact_email: Email | None = None
    contact_phone: Phone | None = None


class PersonTagInput(Input):
    name: Name
    category: Name | None = None
    sort_order: Count = 0
    is_active: bool = True


class OrganisationSummary(Output):
    id: str
    name: str
    slug: str


class OrganisationOutput(OrganisationSummary):
    locale: str
    billing_status: BillingStatus
    logo_url: str | None
    created_at: Instant
    updated_at: Instant


class OrganisationRole(OrganisationSummary):
    role: Role


class SignedInUser(UserOutput):
    organisations: list[OrganisationRole]


class MemberOutput(UserSummary):
    role: Role


class InvitationOutput(Output):
    id: str
    email: str
    role: Role
    expires_at: Instant
    created_at: Instant


class ApiKeyOutput(Output):
    id: str
    name: str
    role: Role
    token_end: str
    expires_at: Instant | None
    last_used_at: Instant | None
    created_at: Instant


class NewApiKey(ApiKeyOutput):
    token: str = Field(description="Shown only now.")


class Causer(Output):
    id: str
    name: str
    email: str | None = Field(description="Null for an API key.")


class ActivityOutput(Output):
    id: int
    organisation_id: str | None
    log_name: str
    description: str
    event: str
    causer: Causer | None
    impersonator: Causer | None
    subject_type: str
    subject_id: str
    subject_name: str | None
    properties: dict[str, Any]
    address: str | None
    device: str
    user_agent: str | None
    created_at: Instant


class CrowdTypeOutput(Output):
    id: str
    name: str
    system_type: SystemType
    color: str | None
    icon: str | None


class CompanyOutput(Output):
    id: str
    name: str
    type: str | None
    contact_name: str | None
    contact_email: str | None
    contact_phone: str | None


class PersonTagOutput(Output):
    id: str
    name: str
    category: str | None
    sort_order: int
    is_active: bool
