"""Money that came in outside SumUp, as someone enters it."""

from sqlalchemy import select

from app.core.actor import Actor
from app.core.clock import now
from app.core.errors import InUse, KeyReused, Refused
from app.core.i18n import _, amount
from app.core.permissions import Permission
from app.core.queries import first_of
from app.payments import ledger
from app.payments.models import Method, Payment
from app.payments.refusals import NothingToPay
from app.payments.schemas import ManualInput
from app.registrations import stock
from app.registrations.models import Registration


class MoreThanDue(Refused):
    code = "MORE_THAN_DUE"


def enter_payment(actor: Actor, registration: Registration, data: ManualInput) -> Payment:
    actor.require(Permission.TAKE_PAYMENT, registration.organisation_id, registration.event.part)
    stock.hold_registration(registration)
    keyed = select(Payment).filter_by(registration_id=registration.id, idempotency_key=data.idempotency_key)
    if earlier := first_of(keyed) if data.idempotency_key else None:
        if earlier.method != data.method or data.amount_cents not in (None, earlier.amount_cents):
            raise KeyReused
        return earlier
    cents = data.amount_cents or registration.due_cents
    if not cents:
        raise NothingToPay
    if cents > registration.due_cents and not data.force:
        due = amount(registration.due_cents, registration.currency)
        raise MoreThanDue(_("That is more than the %(due)s that is due. The rest would be owed back.", due=due))
    details = {"paid_at": now(), "note": data.note, "idempotency_key": data.idempotency_key}
    payment = ledger.new_payment(registration, Method(data.method), cents, **details)
    ledger.book_payment(actor, payment)
    return payment


def undo_payment(actor: Actor, payment: Payment) -> None:
    """For one that was entered by mistake. The registration stays confirmed, and its price is due again."""
    actor.require(Permission.SELL, payment.organisation_id)
    stock.hold_registration(payment.registration)
    if not payment.can_be_undone:
        raise InUse(_("Only a payment that was entered by hand, and has no refund, can be taken out."))
    if not payment.deleted_at:
        ledger.strike_payment(actor, payment)
