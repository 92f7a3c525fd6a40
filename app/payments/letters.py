"""The mail about money that moved, where the registration's own news does not tell it."""

from app.core.actor import Actor
from app.core.i18n import _, amount
from app.payments.models import Payment, PaymentRefund, RefundWay
from app.registrations.letters import send_receipt


def confirm_payment(actor: Actor, payment: Payment) -> None:
    registration = payment.registration

    def text() -> str:
        thanks = _(
            "We have received your payment of %(amount)s.", amount=amount(payment.amount_cents, payment.currency)
        )
        if not registration.refund_due_cents:
            return thanks
        owed = amount(registration.refund_due_cents, payment.currency)
        too_late = _("Your places had been released by then, so the organisers owe you %(amount)s.", amount=owed)
        too_much = _("That is more than was due, so the organisers owe you %(amount)s.", amount=owed)
        return f"{thanks} {too_late if registration.has_ended else too_much}"

    send_receipt(actor, registration, text)


def confirm_refund(actor: Actor, refund: PaymentRefund) -> None:
    def text() -> str:
        made = _("You have been refunded %(amount)s.", amount=amount(refund.amount_cents, refund.payment.currency))
        delay = _("It can take some days to show on your account.")
        return made if refund.way is RefundWay.BY_HAND else f"{made} {delay}"

    send_receipt(actor, refund.payment.registration, text)
