from flask import url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, SelectField, StringField

from app.accounts import addresses, devices, logins, mfa, recovery, users
from app.accounts.models import Login, TrustedDevice
from app.accounts.schemas import OwnNewAddress, PasswordChange, ProfileInput
from app.core.actor import Actor
from app.core.i18n import LANGUAGES, _, _l
from app.edge import limits
from app.edge.gate import Access
from app.edge.lookups import ACCOUNT
from app.web.door import Pages, go_back, go_to
from app.web.forms import HALF, Form, choices, zone_choices
from app.web.passwords import current_password_field, new_password_field

pages = Pages("account", "/account", ACCOUNT)


class ProfileForm(Form):
    model = ProfileInput

    first_name = StringField(_l("First name"), render_kw=HALF)
    last_name = StringField(_l("Last name"), render_kw=HALF)
    locale = SelectField(_l("Language"), choices=lambda: choices({"": _("As the browser"), **LANGUAGES}.items()))
    timezone = SelectField(_l("Time zone"), choices=zone_choices, description=_l("Shifts always show their event’s."))


class ChangePasswordForm(Form):
    current_password = current_password_field(_l("Current password"))
    password = new_password_field(_l("New password"))
    password_confirmation = new_password_field(_l("New password again"), advice="")


class ChangeAddressForm(Form):
    model = OwnNewAddress

    new_email = EmailField(_l("New e-mail address"))
    password = current_password_field(_l("Password"))


@pages.form("", Access.SIGNED_IN)
def index(actor: Actor) -> ResponseReturnValue:
    form = ProfileForm(obj=users.user_of(actor))
    if form.is_submitted():
        with form.catching():
            users.update_profile(actor, form.parse(ProfileInput))
            return go_to(url_for(".index"), _("Your profile is saved."))
    return form.render(
        "account/index.html",
        mfa=mfa.status_of(actor),
        logins=logins.logins_of(actor),
        devices=devices.trusted_devices(actor),
    )


@pages.form("/password", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def password(actor: Actor) -> ResponseReturnValue:
    form = ChangePasswordForm()
    if form.is_submitted():
        with form.catching():
            recovery.change_password(actor, form.parse(PasswordChange))
            return go_to(url_for(".index"), _("Your password is changed, and you are signed out elsewhere."))
    return form.render(
        "account/form.html", heading=_("Change your password"), intro=None, button=_("Save the password")
    )


@pages.form("/email", Access.SIGNED_IN, workflow=True, limits=limits.PROOF + limits.ACCOUNT_CHANGE)
def email(actor: Actor) -> ResponseReturnValue:
    form = ChangeAddressForm()
    if form.is_submitted():
        with form.catching():
            data = form.parse(OwnNewAddress)
            addresses.ask_own_change(actor, data)
            return go_to(url_for(".index"), _("A link to confirm it is on its way to %(email)s.", email=data.new_email))
    intro = _("It changes when you use the link that we mail to the new address.")
    return form.render("account/form.html", heading=_("Change your address"), intro=intro, button=_("Mail me a link"))


@pages.post("/sessions/<login>/revoke", Access.SIGNED_IN)
def revoke_session(actor: Actor, login: Login) -> ResponseReturnValue:
    logins.revoke_login(actor, login)
    return go_back(_("That device is signed out."))


@pages.post("/sessions/revoke", Access.SIGNED_IN)
def revoke_other_sessions(actor: Actor) -> ResponseReturnValue:
    logins.sign_out_elsewhere(actor)
    return go_back(_("You are signed out everywhere else."))


@pages.post("/devices/<trusted_device>/forget", Access.SIGNED_IN)
def distrust_device(actor: Actor, trusted_device: TrustedDevice) -> ResponseReturnValue:
    devices.distrust(actor, trusted_device)
    return go_back(_("That device needs a code again."))


@pages.post("/devices/forget", Access.SIGNED_IN)
def distrust_all_devices(actor: Actor) -> ResponseReturnValue:
    devices.distrust(actor)
    return go_back(_("Every device needs a code again."))
