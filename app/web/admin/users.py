from contextlib import suppress

from flask import render_template, session, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, SelectField, TextAreaField

from app.accounts import impersonation
from app.accounts.models import User
from app.accounts.schemas import ImpersonationInput
from app.accounts.users import user_of
from app.admin import users
from app.admin.schemas import AdminUserInput, UserFilter
from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import PlatformRole, Role
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import ADMIN
from app.web.account.profile import ProfileForm
from app.web.door import Pages, go_to
from app.web.forms import Checkboxes, Form, choices_of
from app.web.organiser.shared import confirm_deletion
from app.web.passwords import code_field, method_choices

pages = Pages("admin_users", "/admin", ADMIN)


class UserForm(ProfileForm):
    email = EmailField(
        _l("E-mail address"),
        description=_l("Changing it signs them out, and tells the old address."),
        render_kw={"required": True},
    )
    roles = Checkboxes(_l("Platform roles"), choices=lambda: choices_of(PlatformRole))


class ImpersonationForm(Form):
    model = ImpersonationInput

    reason = TextAreaField(_l("Reason"), description=_l("It is kept for good, with your name."))
    mfa_method = SelectField(_l("Kind of code"))
    mfa_code = code_field()


@pages.get("/users", Access.PLATFORM_ROLE)
def index(actor: Actor, query: UserFilter) -> ResponseReturnValue:
    page = users.search_users(actor, query)
    return render_template("admin/users.html", page=page, query=query, roles=[*PlatformRole, *Role])


@pages.get("/users/<user>", Access.PLATFORM_ROLE)
def show(user: User) -> ResponseReturnValue:
    return render_template(
        "admin/user.html",
        organisations=users.described([user])[0].organisations,
        sessions=impersonation.sessions_about(user),
    )


@pages.form("/users/<user>/edit", Access.SUPER_ADMIN)
def edit(actor: Actor, user: User) -> ResponseReturnValue:
    form = UserForm(obj=user)
    if form.is_submitted():
        with form.catching():
            users.change_user(actor, user, form.parse(AdminUserInput))
            return go_to(url_for(".show", user=user.id), _("Saved %(name)s.", name=user.full_name))
    return form.render("form.html", heading=user.full_name, delete_url=url_for(".delete", user=user.id))


@pages.form("/users/<user>/delete", Access.SUPER_ADMIN)
def delete(actor: Actor, user: User) -> ResponseReturnValue:
    consequence = _("They lose their memberships and their portal. Their places on crews and shifts stay.")
    return confirm_deletion(
        user.full_name, consequence, lambda _force: users.delete_user(actor, user), url_for(".index")
    )


@pages.form("/users/<user>/reset-mfa", Access.SUPER_ADMIN)
def reset_mfa(actor: Actor, user: User) -> ResponseReturnValue:
    form = Form()
    if form.is_submitted():
        users.reset_user_mfa(actor, user)
        return go_to(url_for(".show", user=user.id), _("Two-step sign-in is off."))
    return form.render(
        "form.html",
        heading=_("Turn off two-step sign-in for %(name)s?", name=user.full_name),
        intro=_("Make sure first that it is really them who asks. They are signed out everywhere, and told by mail."),
        button=_("Turn it off"),
        is_destructive=True,
    )


@pages.form("/users/<user>/impersonate", Access.SUPER_ADMIN, workflow=True, limits=limits.PROOF)
def impersonate(actor: Actor, user: User) -> ResponseReturnValue:
    form = ImpersonationForm()
    form.mfa_method.choices = method_choices(user_of(actor))
    if form.is_submitted():
        with form.catching():
            impersonation.start(actor, user, form.parse(ImpersonationInput))
            session["acting_as"] = {"id": user.id, "name": user.full_name}
            return go_to(url_for("auth.home"))
    return form.render("admin/impersonate.html", own_session=impersonation.session_of(actor.user_id))


@pages.post("/stop-impersonation", Access.SIGNED_IN)
def stop_impersonating(actor: Actor) -> ResponseReturnValue:
    with suppress(impersonation.NothingToStop):  # It ran out while the page was open.
        impersonation.stop(actor)
    session.pop("acting_as", None)
    return go_to(url_for(".index"), _("You are yourself again."))
