"""The SumUp account and its card readers."""

from flask import flash, render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import PasswordField, StringField

from app.core.actor import Actor
from app.core.db import writing
from app.core.errors import Refused
from app.core.i18n import _, _l
from app.core.inputs import with_optional_keys
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.organisations.models import Organisation
from app.payments import account, readers
from app.payments.models import PaymentReader
from app.payments.schemas import ConfigInput, ReaderInput
from app.web.door import Pages, done, go_to
from app.web.forms import Form
from app.web.organiser.shared import ORG

pages = Pages("payment_settings", f"{ORG}/payments", ORGANISATION)

_SECRET = {"autocomplete": "new-password"}  # Or the browser would fill in the admin's own.


class AccountForm(Form):
    merchant_code = StringField(
        _l("Merchant code"), description=_l("In your SumUp profile, like MC0X0ABC."), render_kw={"required": True}
    )
    api_key = PasswordField(_l("API key"), description=_l("The secret one, from SumUp’s settings."), render_kw=_SECRET)
    affiliate_app_id = StringField(_l("Affiliate app id"), description=_l("For card readers."))
    affiliate_key = PasswordField(
        _l("Affiliate key"), description=_l("Finds a reader’s payment again after a time-out."), render_kw=_SECRET
    )
    webhook_secret = PasswordField(
        _l("Signing secret"), description=_l("Only if SumUp sends you signed events."), render_kw=_SECRET
    )

    def values(self) -> dict[str, object]:
        """A secret is never shown, so one that is left empty stays."""
        return {name: typed for name, typed in super().values().items() if typed or self[name].type != "PasswordField"}


class ReaderForm(Form):
    model = ReaderInput

    name = StringField(_l("Name"), description=_l("For example “Main gate”."))
    pairing_code = StringField(_l("Pairing code"), render_kw={"autocomplete": "off", "autocapitalize": "characters"})


@pages.get("", Permission.SET_UP_PAYMENTS)
def index(org: Organisation) -> ResponseReturnValue:
    config, paired = account.read_config(org), readers.readers_of(org.id)
    return render_template("organiser/payments/settings.html", config=config, readers=paired)


@pages.form("/account", Permission.SET_UP_PAYMENTS, workflow=True)
def edit(actor: Actor, org: Organisation) -> ResponseReturnValue:
    config = account.read_config(org)
    form = AccountForm(obj=config)
    form.api_key.flags.required = not config.is_configured
    if form.is_submitted():
        with form.catching():
            data = form.parse(with_optional_keys(ConfigInput))
            account.require_known_key(actor, org, data)
            with writing():
                account.change_config(actor, org, data)
            _try(actor, org)
            return done(url_for(".index"), _("The account is saved."))
    kept = _("A key that you leave empty stays as it is.") if config.is_configured else None
    return form.render("form.html", heading=_("SumUp account"), intro=kept)


@pages.post("/check", Permission.SET_UP_PAYMENTS, workflow=True)
def check(actor: Actor, org: Organisation) -> ResponseReturnValue:
    _try(actor, org)
    return go_to(url_for(".index"))


@pages.form("/remove", Permission.SET_UP_PAYMENTS)
def remove(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = Form()
    if form.is_submitted():
        with form.catching():
            account.remove_config(actor, org)
            return done(url_for(".index"), _("The account is removed."))
    return form.render(
        "form.html",
        heading=_("Remove the SumUp account?"),
        intro=_(
            "Tickets are then paid at the door, also by those who were still to pay online. "
            "What SumUp took can no longer be refunded from here."
        ),
        button=_("Remove"),
        is_destructive=True,
    )


@pages.form("/readers/new", Permission.SET_UP_PAYMENTS, workflow=True)
def pair(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = ReaderForm()
    if form.is_submitted():
        with form.catching():
            reader = readers.pair(actor, org, form.parse(ReaderInput))
            return done(url_for(".index"), _("Added %(name)s.", name=reader.name))
    intro = _("Sign out on the SumUp Solo. Under Connections, API, it then shows a code that lasts five minutes.")
    return form.render("form.html", heading=_("Pair a card reader"), intro=intro, button=_("Pair"))


@pages.post("/readers/refresh", Permission.SET_UP_PAYMENTS, workflow=True)
def refresh(actor: Actor, org: Organisation) -> ResponseReturnValue:
    readers.refresh(actor, org)
    return go_to(url_for(".index"), _("This is up to date with SumUp."))


@pages.post("/readers/<reader>/unpair", Permission.SET_UP_PAYMENTS, workflow=True)
def unpair(actor: Actor, reader: PaymentReader) -> ResponseReturnValue:
    readers.unpair(actor, reader)
    return go_to(url_for(".index"), _("Unpaired %(name)s.", name=reader.name))


def _try(actor: Actor, org: Organisation) -> None:
    try:
        found = account.try_account(actor, org)
    except Refused as refusal:
        flash(refusal.message, "danger")
        return
    flash(_("SumUp accepts the key. The account’s currency is %(currency)s.", currency=found.currency), "success")
