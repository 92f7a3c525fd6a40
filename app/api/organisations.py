from app.api.door import ORG, api
from app.api.resources import serve
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.core.queries import Page, Paging
from app.core.storage import Upload
from app.edge.gate import Access
from app.organisations import invitations, members, organisations
from app.organisations.logos import set_organisation_logo
from app.organisations.models import Invitation, Membership, Organisation
from app.organisations.resources import companies, crowd_types, person_tags
from app.organisations.schemas import (
    CompanyOutput,
    CrowdTypeOutput,
    InvitationInput,
    InvitationOutput,
    MemberOutput,
    OrganisationInput,
    OrganisationOutput,
    PersonTagOutput,
    RoleInput,
)


@api.get("/organisations", Access.SUPER_ADMIN)
def list_organisations(actor: Actor, query: Paging) -> Page[OrganisationOutput]:
    return organisations.list_organisations(actor, query).converted(OrganisationOutput.each)


@api.post("/organisations", Access.SUPER_ADMIN, status=201)
def create_organisation(actor: Actor, body: OrganisationInput) -> OrganisationOutput:
    """The caller becomes its admin."""
    return OrganisationOutput.of(organisations.create_organisation(actor, body))


@api.get(ORG, Permission.SEE_ORGANISATION)
def show_organisation(org: Organisation) -> OrganisationOutput:
    """`org` is the id or the slug, here and everywhere."""
    return OrganisationOutput.of(org)


@api.put(ORG, Permission.EDIT_ORGANISATION)
def update_organisation(actor: Actor, org: Organisation, body: Changes[OrganisationInput]) -> OrganisationOutput:
    return OrganisationOutput.of(organisations.update_organisation(actor, org, body))


@api.put(f"{ORG}/logo", Permission.EDIT_ORGANISATION)
def upload_organisation_logo(actor: Actor, org: Organisation, upload: Upload) -> OrganisationOutput:
    set_organisation_logo(actor, org, upload)
    return OrganisationOutput.of(org)


@api.delete(f"{ORG}/logo", Permission.EDIT_ORGANISATION)
def delete_organisation_logo(actor: Actor, org: Organisation) -> None:
    set_organisation_logo(actor, org, None)


@api.get(f"{ORG}/members", Permission.READ)
def list_members(org: Organisation) -> list[MemberOutput]:
    return [_member(member) for member in members.list_members(org)]


@api.put(f"{ORG}/members/<member>", Permission.MANAGE_MEMBERS)
def change_member_role(actor: Actor, member: Membership, body: RoleInput) -> MemberOutput:
    """`member` is the user's id."""
    return _member(members.change_role(actor, member, body))


@api.delete(f"{ORG}/members/<member>", Permission.MANAGE_MEMBERS)
def remove_member(actor: Actor, member: Membership) -> None:
    members.remove_member(actor, member)


@api.post(f"{ORG}/invite", Permission.INVITE, status=201)
def invite_member(actor: Actor, org: Organisation, body: InvitationInput) -> InvitationOutput:
    return InvitationOutput.of(invitations.invite(actor, org, body))


@api.get(f"{ORG}/invitations", Permission.INVITE)
def list_invitations(org: Organisation) -> list[InvitationOutput]:
    return InvitationOutput.each(invitations.list_invitations(org))


@api.post(f"{ORG}/invitations/<invitation>/resend", Permission.INVITE)
def resend_invitation(actor: Actor, invitation: Invitation) -> InvitationOutput:
    return InvitationOutput.of(invitations.resend_invitation(actor, invitation))


@api.delete(f"{ORG}/invitations/<invitation>", Permission.INVITE)
def revoke_invitation(actor: Actor, invitation: Invitation) -> None:
    invitations.revoke_invitation(actor, invitation)


serve(crowd_types, f"{ORG}/crowd-types", CrowdTypeOutput)
serve(companies, f"{ORG}/companies", CompanyOutput)
serve(person_tags, f"{ORG}/person-tags", PersonTagOutput)


@api.get(f"{ORG}/person-tag-categories", Permission.READ)
def list_person_tag_categories(org: Organisation) -> list[str]:
    return person_tags.categories(org)


def _member(member: Membership) -> MemberOutput:
    return MemberOutput.of(member.user, role=member.role)
