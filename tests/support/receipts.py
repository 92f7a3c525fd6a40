"""Payments and refunds of any kind, without SumUp, for a receipt to show."""

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.payments.models import Payment, PaymentRefund
from app.registrations import progress
from app.registrations.models import Registration


def pay(bought, cents, method="cash", **columns):
    with writing():
        registration = db.session.get_one(Registration, bought["id"])
        shared = {name: getattr(registration, name) for name in ("organisation_id", "event_id", "currency")}
        payment = Payment(
            registration=registration, method=method, amount_cents=cents, paid_at=now(), **shared, **columns
        )
        db.session.add(payment)
        progress.note_payment(Actor(), registration, cents)
    return payment


def refund(payment, cents, status="succeeded"):
    with writing():
        shared = {"organisation_id": payment.organisation_id, "event_id": payment.event_id, "refunded_at": now()}
        db.session.add(PaymentRefund(payment=payment, amount_cents=cents, way="by_hand", status=status, **shared))
        if status == "succeeded":
            payment.refunded_cents += cents
            progress.note_refund(Actor(), payment.registration, cents)
