from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField

from app.accounts import mfa
from app.accounts.models import MfaMethod
from app.accounts.schemas import CodeInput, SecondFactor
from app.accounts.users import user_of
from app.core.actor import Actor
from app.core.i18n import _, _l
from app.edge import limits
from app.edge.gate import Access
from app.web.door import Pages, go_back, go_to
from app.web.forms import Form
from app.web.passwords import code_field, method_choices

pages = Pages("two_step", "/account/two-step", {})


class CodeForm(Form):
    code = code_field()


class ProofForm(Form):
    method = SelectField(_l("Kind of code"))
    code = code_field()

    def __init__(self, actor: Actor) -> None:
        super().__init__()
        self.method.choices = method_choices(user_of(actor))


@pages.get("", Access.SIGNED_IN)
def choose(actor: Actor) -> ResponseReturnValue:
    return go_to(url_for("account.index")) if actor.has_mfa else render_template("account/two_step.html")


@pages.post("/app", Access.SIGNED_IN)
def begin_app(actor: Actor) -> ResponseReturnValue:
    mfa.begin_totp(actor)
    return go_to(url_for(".confirm_app"))


@pages.form("/app/confirm", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def confirm_app(actor: Actor) -> ResponseReturnValue:
    setup = mfa.totp_in_progress(actor)
    return _confirm(actor, MfaMethod.TOTP, "account/confirm_app.html", setup=setup) if setup else choose(actor)


@pages.post("/mail", Access.SIGNED_IN, limits=limits.MAILED_CODE)
def begin_mail(actor: Actor) -> ResponseReturnValue:
    mfa.begin_email(actor)
    return go_to(url_for(".confirm_mail"))


@pages.form("/mail/confirm", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def confirm_mail(actor: Actor) -> ResponseReturnValue:
    intro = _("We mailed a code to %(email)s.", email=actor.email)
    texts = {"heading": _("Codes by mail"), "intro": intro, "button": _("Turn it on")}
    return _confirm(actor, MfaMethod.EMAIL, "account/form.html", **texts)


@pages.post("/code", Access.SIGNED_IN, limits=limits.MAILED_CODE)
def mail_code(actor: Actor) -> ResponseReturnValue:
    mfa.mail_own_code(actor)
    return go_back(_("A code is on its way to your mailbox."))


@pages.form("/off", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def disable(actor: Actor) -> ResponseReturnValue:
    form = ProofForm(actor)
    if form.is_submitted():
        with form.catching():
            mfa.disable(actor, form.parse(SecondFactor))
            return go_to(url_for("account.index"), _("Two-step sign-in is off."))
    intro = _("Your backup codes and trusted devices go too.")
    return form.render(
        "account/proof.html", heading=_("Turn off two-step sign-in"), intro=intro, button=_("Turn it off")
    )


@pages.form("/backup-codes", Access.SIGNED_IN, workflow=True, limits=limits.PROOF)
def backup_codes(actor: Actor) -> ResponseReturnValue:
    form = ProofForm(actor)
    if form.is_submitted():
        with form.catching():
            renewed = mfa.renew_backup_codes(actor, form.parse(SecondFactor))
            return render_template("account/backup_codes.html", codes=renewed.backup_codes)
    intro = _("The ones that you have now stop working.")
    return form.render("account/proof.html", heading=_("New backup codes"), intro=intro, button=_("Make new codes"))


def _confirm(actor: Actor, method: MfaMethod, template: str, **context: object) -> ResponseReturnValue:
    form = CodeForm()
    if form.is_submitted():
        with form.catching():
            enabled = mfa.confirm(actor, method, form.parse(CodeInput).code)
            return render_template("account/backup_codes.html", codes=enabled.backup_codes)
    return form.render(template, **context)
