"""Taking a payment at the desk: on a reader, on the payer's own phone, or by hand."""

from flask import Response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, SelectField, StringField

from app.core.actor import Actor
from app.core.crypto import new_token
from app.core.i18n import _, _l, amount
from app.core.permissions import Permission
from app.edge.incoming import is_aimed_at, is_htmx
from app.edge.lookups import ORGANISATION
from app.payments import attempts, by_hand, online, reconciling, terminal
from app.payments.finding import attempts_of
from app.payments.models import AttemptStatus, Method, Payment, PaymentAttempt
from app.payments.readers import readers_of
from app.payments.schemas import ManualInput, TerminalInput
from app.payments.verifying import verify
from app.registrations.models import Registration
from app.registrations.money import is_paid_online
from app.web.door import Pages, go_to, go_to_page
from app.web.forms import HALF, Form, MoneyField, choices_of
from app.web.organiser.payments.shared import REGISTRATION, panel_of
from app.web.qr_codes import qr_data_url

pages = Pages("payments", f"{REGISTRATION}/payment", ORGANISATION)


class ManualForm(Form):
    model = ManualInput

    method = SelectField(
        _l("Paid with"),
        choices=lambda: choices_of(each for each in Method if not each.is_through_sumup),
        render_kw=HALF,
    )
    amount_cents = MoneyField(_l("Amount"), render_kw=HALF)
    note = StringField(_l("Note"), description=_l("For example the reference of a transfer."))
    force = BooleanField(_l("It is more than is due, and the rest is owed back"))


@pages.form("", Permission.SELL)
def take(actor: Actor, registration: Registration) -> ResponseReturnValue:
    form = ManualForm(amount_cents=registration.due_cents or None)
    if form.is_submitted():
        with form.catching():
            data = ManualInput.parse(form.values() | {"idempotency_key": request.form.get("idempotency_key")})
            payment = by_hand.enter_payment(actor, registration, data)
            return go_to(panel_of(registration), _received(payment))
    return form.render(
        "organiser/payments/take.html",
        key=new_token(),
        has_sumup=is_paid_online(registration.event),
        readers=readers_of(registration.organisation_id),
    )


@pages.post("/terminal", Permission.SELL, workflow=True)
def on_reader(actor: Actor, registration: Registration) -> ResponseReturnValue:
    return _follow(registration, terminal.charge(actor, registration, TerminalInput.parse(request.form.to_dict())))


@pages.post("/online", Permission.SELL, workflow=True)
def on_own_phone(actor: Actor, registration: Registration) -> ResponseReturnValue:
    online.fall_back(actor, registration)
    return _follow(registration, attempts_of(registration)[-1])


@pages.get("/attempts/<attempt>", Permission.SELL)
def wait(attempt: PaymentAttempt) -> ResponseReturnValue:
    code = qr_data_url(attempt.checkout_url) if attempt.checkout_url and attempt.may_be_paid else None
    return render_template("organiser/payments/wait.html", code=code)


@pages.post("/attempts/<attempt>", Permission.SELL, workflow=True)
def poll(registration: Registration, attempt: PaymentAttempt) -> ResponseReturnValue:
    verify(attempt)
    show = go_to if is_aimed_at("panel-body") else go_to_page
    if attempt.status is AttemptStatus.PAID:
        return show(panel_of(registration), _received(attempt.payment))
    if is_htmx() and attempt.status == request.form.get("seen"):
        return Response(status=204)
    return show(request.path, None)


@pages.post("/stop", Permission.SELL, workflow=True)
def stop(actor: Actor, registration: Registration) -> ResponseReturnValue:
    reconciling.stop(actor, registration)
    return go_to(panel_of(registration))


@pages.post("/check", Permission.SELL, workflow=True)
def check(actor: Actor, registration: Registration) -> ResponseReturnValue:
    reconciling.ask_now(actor, registration)
    return go_to(panel_of(registration), _("This is up to date with SumUp."))


@pages.post("/attempts/<attempt>/review", Permission.SELL)
def review(actor: Actor, registration: Registration, attempt: PaymentAttempt) -> ResponseReturnValue:
    attempts.mark_reviewed(actor, attempt)
    return go_to(panel_of(registration))


@pages.post("/<payment>/undo", Permission.SELL)
def undo(actor: Actor, registration: Registration, payment: Payment) -> ResponseReturnValue:
    by_hand.undo_payment(actor, payment)
    return go_to(panel_of(registration), _("The payment is taken out."))


def _follow(registration: Registration, attempt: PaymentAttempt) -> ResponseReturnValue:
    return go_to(url_for(".wait", registration=registration.id, attempt=attempt.id))


def _received(payment: Payment) -> str:
    return _("Received %(amount)s.", amount=amount(payment.amount_cents, payment.currency))
