from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, SelectField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission, Role
from app.edge.lookups import ORGANISATION
from app.organisations import invitations, members
from app.organisations.models import Invitation, Membership, Organisation
from app.organisations.schemas import InvitationInput, RoleInput
from app.web.door import Pages, done, go_back
from app.web.forms import Form, choices_of
from app.web.organiser.shared import ORG, confirm_deletion

pages = Pages("members", f"{ORG}/members", ORGANISATION)

_ROLES_EXPLAINED = _l("Admins can do everything. Event managers run events and people. Members can look.")


class RoleForm(Form):
    model = RoleInput

    role = SelectField(_l("Role"), choices=lambda: choices_of(Role), description=_ROLES_EXPLAINED)


class InvitationForm(Form):
    model = InvitationInput

    email = EmailField(_l("E-mail address"))
    role = SelectField(
        _l("Role"), choices=lambda: choices_of(Role), description=_ROLES_EXPLAINED, default=Role.EVENT_MANAGER
    )


@pages.get("", Permission.SEE_ORGANISATION)
def index(actor: Actor, org: Organisation) -> ResponseReturnValue:
    return render_template(
        "organiser/organisation/members.html",
        members=members.list_members(org) if actor.can(Permission.READ, org.id) else [],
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
def edit(actor: Actor, member: Membership) -> ResponseReturnValue:
    form, name = RoleForm(obj=member), member.user.full_name
    if form.is_submitted():
        with form.catching():
            members.change_role(actor, member, form.parse(RoleInput))
            return done(url_for(".index"), _("Saved %(name)s.", name=name))
    return form.render("form.html", heading=name, delete_url=url_for(".remove", member=member.user_id))


@pages.form("/<member>/remove", Permission.MANAGE_MEMBERS)
def remove(actor: Actor, member: Membership) -> ResponseReturnValue:
    consequence = _("They lose access to this organisation. Their account and their own shifts stay.")
    then = url_for("auth.home" if member.user_id == actor.user_id else ".index")
    return confirm_deletion(
        member.user.full_name, consequence, lambda _force: members.remove_member(actor, member), then
    )
