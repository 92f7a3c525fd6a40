"""What comes out."""

from collections.abc import Sequence

from pydantic import Field

from app.core.outputs import Instant, Output
from app.payments.finding import payments_of
from app.payments.models import AttemptStatus, Method, ReaderStatus, RefundStatus, RefundWay, Standing
from app.registrations.models import Registration
from app.registrations.replies import RegistrationOutput


class ConfigOutput(Output):
    is_configured: bool = False
    merchant_code: str | None = None
    is_sandbox: bool | None = Field(None, description="`null` until a check has found the key good.")
    has_webhook_secret: bool = False
    affiliate_app_id: str | None = None
    webhook_url: str = Field(description="Only for SumUp’s signed events. A checkout brings its own.")


class AccountOutput(Output):
    currency: str
    is_sandbox: bool


class ReaderOutput(Output):
    id: str
    name: str
    status: ReaderStatus
    serial_number: str | None
    created_at: Instant


class CheckoutOutput(Output):
    checkout_url: str


class AttemptOutput(Output):
    id: str
    method: Method
    status: AttemptStatus
    amount_cents: int
    reader_id: str | None
    problem: str | None
    needs_review: bool
    created_at: Instant


class RefundOutput(Output):
    id: str
    amount_cents: int
    way: RefundWay
    status: RefundStatus
    problem: str | None
    created_at: Instant
    refunded_at: Instant | None


class PaymentOutput(Output):
    id: str
    method: Method
    status: Standing
    amount_cents: int
    refunded_cents: int
    currency: str
    transaction_code: str | None
    note: str | None
    paid_at: Instant | None
    attempts: list[AttemptOutput]
    refunds: list[RefundOutput]


class PaidRegistration(RegistrationOutput):
    payments: list[PaymentOutput]
    needs_refund: bool


class FallbackOutput(PaidRegistration, CheckoutOutput):
    pass


def described(registrations: Sequence[Registration]) -> list[PaidRegistration]:
    payments = payments_of(registrations)
    return [
        PaidRegistration.of(each, payments=payments[each.id], needs_refund=each.refund_due_cents > 0)
        for each in registrations
    ]
