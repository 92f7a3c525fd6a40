from app.accounts.schemas import NewUserInput, PasswordChoice, UserOutput, UserSummary
from app.core.fields import Colour, Count, Email, Language, Name, NameOrBlank, Phone, Slug, Zone
from app.core.inputs import Input
from app.core.outputs import Instant, Output
from app.core.permissions import Role
from app.organisations.models import SystemType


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
