"""What a registration costs, and where that leaves its balance."""

from app.registrations.models import PaymentStatus, Registration


def recount(registration: Registration) -> None:
    """After a change to what it holds, to its status or to what was paid."""
    registration.total_cents = _total(registration)
    kept = registration.paid_cents - registration.refunded_cents
    registration.balance_cents = balance_with_places(registration) if registration.holds_places else -kept
    registration.payment_status = _payment_status(registration)


def balance_with_places(registration: Registration) -> int:
    owed = max(0, _total(registration) - registration.waived_cents)
    return owed - (registration.paid_cents - registration.refunded_cents)


def add_payment(registration: Registration, cents: int) -> None:
    registration.paid_cents += cents
    recount(registration)


def add_refund(registration: Registration, cents: int) -> None:
    registration.waived_cents += max(0, cents - registration.refund_due_cents)
    registration.refunded_cents += cents
    recount(registration)


def _total(registration: Registration) -> int:
    addons = sum(line.price_cents * line.quantity for line in registration.addons)
    return sum(ticket.price_cents for ticket in registration.standing_tickets) + addons


def _payment_status(registration: Registration) -> PaymentStatus:
    if registration.balance_cents > 0:
        return PaymentStatus.UNPAID
    if registration.refunded_cents:
        is_whole = registration.refunded_cents == registration.paid_cents
        return PaymentStatus.REFUNDED if is_whole else PaymentStatus.PARTIALLY_REFUNDED
    if registration.paid_cents:
        return PaymentStatus.PAID
    return PaymentStatus.UNPAID if registration.total_cents else PaymentStatus.FREE
