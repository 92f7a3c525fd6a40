from flask import request

from app.api.door import ORG, api
from app.api.registrations import REGISTRATION, show_registration
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.edge.lookups import PAYING
from app.organisations.models import Organisation
from app.payments import account, attempts, by_hand, callbacks, online, readers, reconciling, refunding, terminal
from app.payments.models import Payment, PaymentAttempt, PaymentReader, RefundStatus
from app.payments.replies import (
    AccountOutput,
    CheckoutOutput,
    ConfigOutput,
    FallbackOutput,
    PaidRegistration,
    ReaderOutput,
)
from app.payments.schemas import ConfigInput, ManualInput, ReaderInput, RefundInput, TerminalInput
from app.registrations.models import Registration

CONFIG, READERS, PAYMENT = f"{ORG}/payment-config", f"{ORG}/payment-readers", f"{REGISTRATION}/payment"


@api.get(CONFIG, Permission.SET_UP_PAYMENTS)
def show_payment_config(org: Organisation) -> ConfigOutput:
    """No key or secret is ever shown."""
    return account.read_config(org)


@api.put(CONFIG, Permission.SET_UP_PAYMENTS)
def update_payment_config(actor: Actor, org: Organisation, body: Changes[ConfigInput]) -> ConfigOutput:
    """At first, and for another merchant, it needs both `api_key` and `merchant_code`."""
    account.change_config(actor, org, body)
    return show_payment_config(org)


@api.delete(CONFIG, Permission.SET_UP_PAYMENTS)
def delete_payment_config(actor: Actor, org: Organisation) -> None:
    """Whoever was still to pay online pays at the door."""
    account.remove_config(actor, org)


@api.post(f"{CONFIG}/check", Permission.SET_UP_PAYMENTS, workflow=True)
def check_payment_config(actor: Actor, org: Organisation) -> AccountOutput:
    """Asks SumUp whether the key opens this merchant's account."""
    return account.try_account(actor, org)


@api.get(READERS, Permission.SELL)
def list_payment_readers(org: Organisation) -> list[ReaderOutput]:
    return ReaderOutput.each(readers.readers_of(org.id))


@api.post(READERS, Permission.SET_UP_PAYMENTS, status=201, workflow=True)
def pair_payment_reader(actor: Actor, org: Organisation, body: ReaderInput) -> ReaderOutput:
    return ReaderOutput.of(readers.pair(actor, org, body))


@api.post(f"{READERS}/refresh", Permission.SET_UP_PAYMENTS, workflow=True)
def refresh_payment_readers(actor: Actor, org: Organisation) -> list[ReaderOutput]:
    """Takes over SumUp's own list."""
    readers.refresh(actor, org)
    return list_payment_readers(org)


@api.delete(f"{READERS}/<reader>", Permission.SET_UP_PAYMENTS, workflow=True)
def unpair_payment_reader(actor: Actor, reader: PaymentReader) -> None:
    readers.unpair(actor, reader)


@api.post(
    "/public/payments/registrations/<registration>/online-checkout",
    Access.PUBLIC,
    workflow=True,
    lookups=PAYING,
    limits=limits.PAY,
)
def start_online_checkout(registration: Registration) -> CheckoutOutput:
    """Send the buyer to this address. Asking again gives the same one for as long as it can be paid."""
    return CheckoutOutput(checkout_url=online.checkout_for_buyer(stranger(), registration))


@api.post("/payments/webhooks/sumup", Access.PUBLIC, workflow=True)
def hear_from_sumup() -> None:
    """For SumUp alone. Without the `token` that Muster put in its query, or a valid signature, it gives 401."""
    callbacks.hear(request.args.get("token"), request.get_data(), request.headers)


@api.post(f"{PAYMENT}/terminal", Permission.SELL, workflow=True)
def pay_on_reader(actor: Actor, registration: Registration, body: TerminalInput) -> PaidRegistration:
    """The reader now asks for the card. Read the registration, or `check` it, until it is paid."""
    terminal.charge(actor, registration, body)
    return show_registration(registration)


@api.post(f"{PAYMENT}/online-fallback", Permission.SELL, workflow=True)
def pay_online_instead(actor: Actor, registration: Registration) -> FallbackOutput:
    """Stops the reader, and gives an address at which to pay."""
    checkout_url = online.fall_back(actor, registration)
    return FallbackOutput.of(show_registration(registration), checkout_url=checkout_url)


@api.post(f"{PAYMENT}/manual", Permission.SELL)
def enter_payment(actor: Actor, registration: Registration, body: ManualInput) -> PaidRegistration:
    by_hand.enter_payment(actor, registration, body)
    return show_registration(registration)


@api.post(f"{PAYMENT}/check", Permission.SELL, workflow=True)
def check_payment(actor: Actor, registration: Registration) -> PaidRegistration:
    """Asks SumUp now about attempts that are under way, and about refunds."""
    reconciling.ask_now(actor, registration)
    return show_registration(registration)


@api.post(f"{PAYMENT}/stop", Permission.SELL, workflow=True)
def stop_payment(actor: Actor, registration: Registration) -> PaidRegistration:
    """Ends the attempts that are under way, unless they turn out to be paid."""
    reconciling.stop(actor, registration)
    return show_registration(registration)


@api.post(f"{PAYMENT}/refund", Permission.SELL, status=202, workflow=True)
def refund_payment(actor: Actor, registration: Registration, body: RefundInput) -> tuple[PaidRegistration, int]:
    """202 if SumUp's reply was lost: Muster goes on looking it up, and the same key tells how it ended."""
    is_pending = any(each.status is RefundStatus.PENDING for each in refunding.refund(actor, registration, body))
    return show_registration(registration), 202 if is_pending else 200


@api.delete(f"{REGISTRATION}/payments/<payment>", Permission.SELL)
def undo_payment(actor: Actor, payment: Payment) -> None:
    """For one that was entered by hand, by mistake."""
    by_hand.undo_payment(actor, payment)


@api.post(f"{PAYMENT}/attempts/<attempt>/review", Permission.SELL)
def review_payment_attempt(actor: Actor, registration: Registration, attempt: PaymentAttempt) -> PaidRegistration:
    """Says that someone has looked at SumUp's own records, and has put right what needed it."""
    attempts.mark_reviewed(actor, attempt)
    return show_registration(registration)
