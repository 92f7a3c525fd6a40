from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, SelectField

from app.accounts.schemas import NewAddress
from app.core.actor import Actor
from app.core.grouping import grouped
from app.core.i18n import _, _l
from app.core.permissions import Permission, Role
from app.edge import limits
from app.edge.lookups import ORGANISATION
from app.events import grants
from app.events.schemas import GrantInput
from app.organisations import invitations, members
from app.organisations.models import Invitation, MemberGrant, Membership, Organisation
from app.organisations.schemas import InvitationInput, RoleInput
from app.people.accounts import ask_member_address_change, is_only_ours
from app.people.models import TagSource
from app.people.schemas import UserTagsInput
from app.people.user_tags import list_user_tags, sync_user_tags
from app.web.door import Pages, done, go_back
from app.web.forms import Checkboxes, Form, choices_of
from app.web.organiser.shared import ORG, confirm_deletion, tag_choices

pages = Pages("members", f"{ORG}/members", ORGANISATION)

_ROLES_EXPLAINED = _l(
    "Admins can do everything. Event managers run events and people. Members can look. "
    "Section leads and door staff see only the parts that you give them once they have joined."
)


class RoleForm(Form):
    model = RoleInput

    role = SelectField(_l("Role"), choices=lambda: choices_of(Role), description=_ROLES_EXPLAINED)


class InvitationForm(Form):
    model = InvitationInput

    email = EmailField(_l("E-mail address"))
    role = SelectField(
        _l("Role"), choices=lambda: choices_of(Role), description=_ROLES_EXPLAINED, default=Role.EVENT_MANAGER
    )


class TagsForm(Form):
    tag_ids = Checkboxes(_l("Confirmed tags"), description=_l("These count at each event where this account is crew."))

    def __init__(self, organisation: Organisation, member: Membership) -> None:
        self.held = grouped(list_user_tags(organisation, member.user), lambda each: each.source)
        super().__init__(
            formdata=None, tag_ids=[each.person_tag_id for each in self.held[TagSource.ORGANISER_ASSIGNED]]
        )
        self.tag_ids.choices = tag_choices(organisation, self.tag_ids.data)


class AddressForm(Form):
    model = NewAddress

    new_email = EmailField(_l("New e-mail address"))


@pages.get("", Permission.SEE_ORGANISATION)
def index(actor: Actor, org: Organisation) -> ResponseReturnValue:
    return render_template(
        "organiser/organisation/members.html",
        members=members.list_members(org) if actor.can(Permission.READ, org.id) else [],
        grants=grouped(grants.grants_in(org), lambda grant: grant.membership_id),
        invitations=invitations.list_invitations(org) if actor.can(Permission.INVITE, org.id) else [],
    )


@pages.form("/invite", Permission.INVITE)
def invite(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = InvitationForm()
    if form.is_submitted():
        with form.catching():
            invitation = invitations.invite(actor, org, form.parse(InvitationInput))
            return done(url_for(".index"), _("Invited %(email)s.", email=invitation.email))
    return form.render("form.html", heading=_("Invite a member"), button=_("Send the invitation"))


@pages.post("/invitations/<invitation>/resend", Permission.INVITE)
def resend(actor: Actor, invitation: Invitation) -> ResponseReturnValue:
    invitations.resend_invitation(actor, invitation)
    return go_back(_("Invited %(email)s.", email=invitation.email))


@pages.post("/invitations/<invitation>/revoke", Permission.INVITE)
def revoke(actor: Actor, invitation: Invitation) -> ResponseReturnValue:
    invitations.revoke_invitation(actor, invitation)
    return go_back(_("The invitation to %(email)s no longer works.", email=invitation.email))


@pages.form("/<member>", Permission.MANAGE_MEMBERS)
def edit(actor: Actor, org: Organisation, member: Membership) -> ResponseReturnValue:
    form, name = RoleForm(obj=member), member.user.full_name
    if form.is_submitted():
        with form.catching():
            members.change_role(actor, member, form.parse(RoleInput))
            return done(url_for(".index"), _("Saved %(name)s.", name=name))
    return form.render(
        "organiser/organisation/member.html",
        grants=grants.grants_of(member),
        tags=TagsForm(org, member),
        parts=grants.grantable(org),
        is_only_ours=is_only_ours(member.user, org.id),
    )


@pages.post("/<member>/tags", Permission.MANAGE_MEMBERS)
def set_tags(actor: Actor, org: Organisation, member: Membership) -> ResponseReturnValue:
    ticked = {"tag_ids": request.form.getlist("tag_ids"), "source": TagSource.ORGANISER_ASSIGNED}
    sync_user_tags(actor, org, member.user, UserTagsInput.parse(ticked))
    return go_back(_("Saved %(name)s.", name=member.user.full_name))


@pages.post("/<member>/grants", Permission.MANAGE_MEMBERS)
def add_grant(actor: Actor, member: Membership) -> ResponseReturnValue:
    role, _colon, part_id = request.form.get("part", "").partition(":")
    grant = grants.add_grant(
        actor, member, GrantInput.parse({"role": role, "section_id": part_id, "event_id": part_id})
    )
    return go_back(_("Added %(name)s.", name=grant.label))


@pages.post("/<member>/grants/<grant>/revoke", Permission.MANAGE_MEMBERS)
def revoke_grant(actor: Actor, member: Membership, grant: MemberGrant) -> ResponseReturnValue:
    grants.revoke_grant(actor, member, grant)
    return go_back(_("That part is no longer theirs."))


@pages.form("/<member>/email", Permission.MANAGE_MEMBERS, limits=limits.ACCOUNT_CHANGE)
def change_email(actor: Actor, member: Membership) -> ResponseReturnValue:
    form = AddressForm()
    if form.is_submitted():
        with form.catching():
            data = form.parse(NewAddress)
            ask_member_address_change(actor, member, data)
            return done(url_for(".index"), _("A link to confirm it is on its way to %(email)s.", email=data.new_email))
    return form.render(
        "form.html",
        heading=_("Change the address of %(name)s", name=member.user.full_name),
        intro=_(
            "It changes when the link that we mail to the new address is used. They are then signed out everywhere."
        ),
        button=_("Mail the link"),
    )


@pages.form("/<member>/remove", Permission.MANAGE_MEMBERS)
def remove(actor: Actor, member: Membership) -> ResponseReturnValue:
    consequence = _("They lose access to this organisation. Their account and their own shifts stay.")
    then = url_for("auth.home" if member.user_id == actor.user_id else ".index")
    return confirm_deletion(
        member.user.full_name, consequence, lambda _force: members.remove_member(actor, member), then
    )
