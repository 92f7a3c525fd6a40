"""Payments and refunds of any kind, without SumUp, for a receipt to show."""

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.payments import ledger
from app.payments.models import Method, RefundStatus, RefundWay
from app.registrations.models import Registration


def pay(bought, cents, method="cash", **columns):
    with writing():
        registration = db.session.get_one(Registration, bought["id"])
        payment = ledger.new_payment(registration, Method(method), cents, paid_at=now(), **columns)
        ledger.book_payment(Actor(), payment)
    return payment


def refund(payment, cents, *, fails=False):
    with writing():
        made = ledger.new_refund(payment, RefundWay.SUMUP, cents)
        if fails:
            made.status = RefundStatus.FAILED
        else:
            ledger.book_refund(Actor(), made)
