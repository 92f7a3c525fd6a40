from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, PasswordField

from app.accounts import logins
from app.accounts.schemas import Credentials
from app.accounts.users import has_super_admin
from app.core.actor import Actor
from app.core.i18n import _, _l
from app.edge import limits
from app.edge.gate import Access
from app.organisations.members import memberships_of
from app.web.door import Pages, go_to, local_path
from app.web.forms import Form
from app.web.session import end_session, start_session

pages = Pages("auth", "", {})


class SignInForm(Form):
    model = Credentials

    email = EmailField(_l("E-mail address"), render_kw={"autocomplete": "username", "autofocus": True})
    password = PasswordField(_l("Password"), render_kw={"autocomplete": "current-password"})


@pages.get("/", Access.SIGNED_IN)
def home(actor: Actor) -> ResponseReturnValue:
    """Everyone lands where their work is."""
    memberships = memberships_of(actor.user_id)
    if len(memberships) > 1:
        return render_template("auth/choose.html", memberships=memberships)
    if memberships:
        return redirect(url_for("events.index", org=memberships[0].organisation.slug))
    return redirect(url_for("admin.organisations" if actor.is_super_admin else "portal.home"))


@pages.form("/login", Access.PUBLIC, workflow=True, limits=limits.SIGN_IN)
def sign_in(actor: Actor) -> ResponseReturnValue:
    form = SignInForm()
    if form.is_submitted():
        with form.catching():
            _user, token = logins.sign_in(actor, form.parse(Credentials))
            start_session(token)
            return go_to(local_path(request.args.get("next")) or url_for(".home"))
    return form.render("auth/sign_in.html", is_set_up=has_super_admin())


@pages.post("/logout", Access.PUBLIC)
def sign_out(actor: Actor) -> ResponseReturnValue:
    if not actor.is_anonymous:
        logins.sign_out(actor)
    end_session()
    return go_to(url_for(".sign_in"), _("You are signed out."))
