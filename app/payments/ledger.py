"""The only code that counts money in or out. Each function needs the registration held with `hold_registration`."""

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.payments import letters
from app.payments.models import Method, Payment, PaymentRefund, RefundStatus, RefundWay
from app.registrations import progress
from app.registrations.models import Registration


def new_payment(registration: Registration, method: Method, cents: int, **columns: object) -> Payment:
    """Not counted until it is booked."""
    payment = Payment(
        organisation_id=registration.organisation_id,
        event_id=registration.event_id,
        registration=registration,
        method=method,
        amount_cents=cents,
        currency=registration.currency,
        **columns,
    )
    db.session.add(payment)
    return payment


def new_refund(payment: Payment, way: RefundWay, cents: int, **columns: object) -> PaymentRefund:
    """Not counted until it is booked."""
    refund = PaymentRefund(
        organisation_id=payment.organisation_id,
        event_id=payment.event_id,
        payment=payment,
        way=way,
        amount_cents=cents,
        status=RefundStatus.PENDING,
        **columns,
    )
    db.session.add(refund)
    return refund


def book_payment(actor: Actor, payment: Payment) -> None:
    registration = payment.registration
    before = registration.status, registration.waits_for
    audit.create(actor, payment, "received", method=payment.method)
    progress.note_payment(actor, registration, payment.amount_cents)
    if before == (registration.status, registration.waits_for):  # Otherwise the mail about that has the receipt.
        letters.confirm_payment(actor, payment)


def strike_payment(actor: Actor, payment: Payment) -> None:
    audit.delete(actor, payment)
    progress.note_payment(actor, payment.registration, -payment.amount_cents)


def book_refund(actor: Actor, refund: PaymentRefund) -> None:
    refund.status, refund.refunded_at = RefundStatus.SUCCEEDED, now()
    refund.check_at = refund.problem = None
    refund.payment.refunded_cents += refund.amount_cents
    audit.create(actor, refund, "made", way=refund.way)
    progress.note_refund(actor, refund.payment.registration, refund.amount_cents)
    letters.confirm_refund(actor, refund)


def fail_refund(actor: Actor, refund: PaymentRefund, problem: str) -> None:
    refund.status, refund.problem = RefundStatus.FAILED, problem
    refund.refunded_at = refund.check_at = None
    audit.record(actor, "failed", refund, problem=problem)


def strike_refund(refund: PaymentRefund, problem: str) -> None:
    """The buyer was promised it, so it stands on the balance as owed to them."""
    fail_refund(Actor(), refund, problem)
    refund.payment.refunded_cents -= refund.amount_cents
    progress.note_refund(Actor(), refund.payment.registration, -refund.amount_cents)
