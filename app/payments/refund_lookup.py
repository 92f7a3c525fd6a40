"""Finding out what SumUp has refunded. It gives a refund no id, so this goes by the total of the transaction."""

import logging
from datetime import timedelta

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.currencies import in_minor_units
from app.core.db import writing
from app.payments import ledger
from app.payments.account import sumup_that_took
from app.payments.models import Payment, PaymentRefund, RefundStatus, RefundWay
from app.payments.sumup import Declined, SumUpError
from app.registrations import stock

TIME_TO_SHOW = timedelta(hours=1)
"""A refund that SumUp does not list by then was not made."""
BETWEEN_LOOKS = timedelta(minutes=1)

log = logging.getLogger(__name__)


def look_up_refunds(payment: Payment) -> SumUpError | None:
    """A workflow. It settles a refund whose reply was lost, and books those made in SumUp's own app."""
    try:
        if (at_sumup := refunded_at_sumup(payment)) is None:
            raise Declined("SumUp does not show this transaction.", 404)
    except SumUpError as error:
        log.warning("Could not look up the refunds of payment %s: %s", payment.id, error)
        with writing():
            stock.hold_registration(payment.registration)
            if pending := payment.pending_refund:
                pending.check_at, pending.problem = now() + BETWEEN_LOOKS, str(error)
        return error
    with writing():
        stock.hold_registration(payment.registration)
        pending = payment.pending_refund
        if pending and unexplained(payment, at_sumup) >= pending.amount_cents:
            ledger.book_refund(Actor(), pending)
        elif pending and now() > pending.created_at + TIME_TO_SHOW:
            fail_refund(Actor(), pending, "SumUp’s reply was lost, and it lists no such refund.")
        elif pending:
            pending.check_at = now() + BETWEEN_LOOKS
        if not payment.pending_refund:
            book_found(payment, at_sumup)
    return None


def refunded_at_sumup(payment: Payment) -> int | None:
    """None if SumUp does not show the transaction."""
    if payment.transaction_id is None:
        raise Declined("SumUp did not name the transaction.", 404)
    sumup = sumup_that_took(payment.organisation_id, payment.merchant_code)
    transaction = sumup.transaction(id=payment.transaction_id)
    return in_minor_units(transaction.refunded, payment.currency) if transaction else None


def unexplained(payment: Payment, at_sumup: int) -> int:
    made = (each for each in payment.refunds if each.status is RefundStatus.SUCCEEDED)
    return min(
        payment.kept_cents, at_sumup - sum(each.amount_cents for each in made if each.way is not RefundWay.BY_HAND)
    )


def book_found(payment: Payment, at_sumup: int) -> None:
    if (cents := unexplained(payment, at_sumup)) > 0:
        ledger.book_refund(Actor(), ledger.new_refund(payment, RefundWay.FOUND, cents))


def fail_refund(actor: Actor, refund: PaymentRefund, problem: str) -> None:
    refund.status, refund.problem, refund.check_at = RefundStatus.FAILED, problem, None
    audit.record(actor, "failed", refund, problem=problem)
