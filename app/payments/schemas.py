"""What goes in."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.core.fields import Cents, Id, Line, Name, Token
from app.core.i18n import _
from app.core.inputs import Input
from app.registrations.schemas import Cancellation


def _code(text: str) -> str:
    if not re.fullmatch(r"[\w-]+", text, re.ASCII):
        raise ValueError(_("Use only letters and digits."))
    return text


def _key(text: str) -> str:
    # It goes into a header.
    if not re.fullmatch(r"[!-~]+", text):
        raise ValueError(_("Paste it exactly as SumUp shows it, without spaces."))
    return text


Key = Annotated[str, Field(min_length=1, max_length=500), AfterValidator(_key)]
SomeCents = Annotated[Cents, Field(ge=1)]


class ConfigInput(Input):
    api_key: Key
    merchant_code: Annotated[str, Field(min_length=1, max_length=50), AfterValidator(_code)]
    webhook_secret: Key | None = Field(None, description="Only for SumUp’s signed events, which are optional.")
    affiliate_app_id: Key | None = None
    affiliate_key: Key | None = Field(None, description="With it, a reader payment is found again after a time-out.")


class ReaderInput(Input):
    pairing_code: Annotated[str, Field(min_length=8, max_length=9), AfterValidator(_code)]
    name: Name


class TerminalInput(Input):
    reader_id: Id


class ManualInput(Input):
    method: Literal["cash", "transfer", "card"]
    amount_cents: SomeCents | None = Field(None, description="Without it, all that is due.")
    note: Line | None = None
    idempotency_key: Token | None = None
    force: bool = Field(False, description="Take more than is due. The rest is flagged for refund.")


class RefundInput(Input):
    amount_cents: SomeCents | None = Field(
        None, description="Without it, `refund_due_cents`. If that is 0, all that was paid, which cancels it."
    )
    idempotency_key: Token
    payment_id: Id | None = Field(None, description="Without it, the newest payments go back first.")
    refunded_cents: Cents | None = Field(None, description="As you last read it. If that has changed, nothing is sent.")
    by_hand: bool = Field(False, description="Only record it: the money went back in cash or by transfer.")


class TicketReturn(Input):
    refund: bool = Field(True, description="Refund at once what was paid for it through SumUp.")


class RefundingCancellation(Cancellation):
    refund: bool = Field(False, description="Refund at once what was paid through SumUp.")
