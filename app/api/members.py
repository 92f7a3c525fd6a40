from app.accounts.schemas import NewAddress
from app.api.door import ORG, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.edge import limits
from app.events import grants
from app.events.schemas import GrantInput, GrantOutput
from app.organisations import invitations, members
from app.organisations.models import Invitation, MemberGrant, Membership, Organisation
from app.organisations.schemas import (
    InvitationInput,
    InvitationOutput,
    MemberOutput,
    RoleInput,
)
from app.people.accounts import ask_member_address_change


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


@api.post(f"{ORG}/members/<member>/change-email", Permission.MANAGE_MEMBERS, limits=limits.ACCOUNT_CHANGE)
def change_member_email(actor: Actor, member: Membership, body: NewAddress) -> None:
    """Mails a link to the new address. 403 for an account with a platform role or in another organisation."""
    ask_member_address_change(actor, member, body)


@api.get(f"{ORG}/members/<member>/grants", Permission.MANAGE_MEMBERS)
def list_grants(member: Membership) -> list[GrantOutput]:
    return GrantOutput.each(grants.grants_of(member))


@api.post(f"{ORG}/members/<member>/grants", Permission.MANAGE_MEMBERS, status=201)
def add_grant(actor: Actor, member: Membership, body: GrantInput) -> GrantOutput:
    """Makes a member the lead of one section, or door staff at one event, on top of their role."""
    return GrantOutput.of(grants.add_grant(actor, member, body))


@api.delete(f"{ORG}/members/<member>/grants/<grant>", Permission.MANAGE_MEMBERS)
def revoke_grant(actor: Actor, member: Membership, grant: MemberGrant) -> None:
    grants.revoke_grant(actor, member, grant)


def _member(member: Membership) -> MemberOutput:
    return MemberOutput.of(member.user, role=member.role)
