"""The parts of SumUp's published API that Muster uses. The stand-in holds requests, and its own replies, to these."""

from typing import Annotated, Literal

from pydantic import AnyHttpUrl, AwareDatetime, BaseModel, ConfigDict, Field

Currency = Literal[
    "BGN", "BRL", "CHF", "CLP", "COP", "CZK", "DKK", "EUR", "GBP", "HRK", "HUF", "NOK", "PLN", "RON", "SEK", "USD"
]
MajorUnits = Annotated[float, Field(gt=0)]


class Shape(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")


class Hosted(Shape):
    enabled: bool


class CheckoutBasics(Shape):
    checkout_reference: str = Field(max_length=64)
    amount: MajorUnits
    currency: Currency
    merchant_code: str
    description: str = ""
    return_url: AnyHttpUrl | None = None
    redirect_url: str = ""
    valid_until: AwareDatetime | None = None


class NewCheckout(CheckoutBasics):
    hosted_checkout: Hosted | None = None


class ListedTransaction(Shape):
    id: str
    transaction_code: str
    amount: MajorUnits
    currency: Currency
    merchant_code: str
    status: Literal["SUCCESSFUL", "CANCELLED", "FAILED", "PENDING", "REFUNDED"]


class Checkout(CheckoutBasics):
    id: str
    status: Literal["PENDING", "FAILED", "PAID", "EXPIRED"]
    hosted_checkout_url: AnyHttpUrl | None = None
    transactions: list[ListedTransaction]
    transaction_id: str = ""
    transaction_code: str = ""


class Event(Shape):
    id: int
    type: Literal["PAYOUT", "CHARGE_BACK", "REFUND", "PAYOUT_DEDUCTION"]
    status: Literal["FAILED", "PAID_OUT", "PENDING", "RECONCILED", "REFUNDED", "SCHEDULED", "SUCCESSFUL"]
    amount: float


class Transaction(ListedTransaction):
    client_transaction_id: str = ""
    foreign_transaction_id: str = ""
    events: list[Event]


class NewRefund(Shape):
    amount: MajorUnits | None = None


class NewReader(Shape):
    pairing_code: str = Field(min_length=8, max_length=9)
    name: str = Field(max_length=500)


class Device(Shape):
    identifier: str
    model: Literal["solo", "virtual-solo"]


class Reader(Shape):
    id: str = Field(min_length=30, max_length=30)
    name: str
    status: Literal["unknown", "processing", "paired", "expired"]
    device: Device
    created_at: AwareDatetime
    updated_at: AwareDatetime


class Readers(Shape):
    items: list[Reader]


class Money(Shape):
    value: int = Field(gt=0)
    currency: Currency
    minor_unit: int = Field(ge=0)


class Affiliate(Shape):
    app_id: str
    key: str
    foreign_transaction_id: str


class NewReaderCheckout(Shape):
    total_amount: Money
    description: str = ""
    return_url: str = Field("", pattern="^https://")
    affiliate: Affiliate | None = None


class ReaderCheckoutNames(Shape):
    checkout_id: str
    client_transaction_id: str


class Accepted(Shape):
    data: ReaderCheckoutNames


class ReaderCheckoutState(ReaderCheckoutNames):
    status: Literal["pending", "successful", "failed", "cancelled"]
    total_amount: Money
    reader_serial_number: str
    reader_firmware_version: str
    payment_type: Literal["card", "pix"]
    payment_status: str | None
    card_type: Literal["credit", "debit"]
    installments: int | None
    valid_until: AwareDatetime | None
    created_at: AwareDatetime
    updated_at: AwareDatetime


class ReaderCheckout(Shape):
    data: ReaderCheckoutState


class Merchant(Shape):
    merchant_code: str
    country: str
    default_currency: Currency
    default_locale: str
    sandbox: bool
    created_at: AwareDatetime
    updated_at: AwareDatetime
