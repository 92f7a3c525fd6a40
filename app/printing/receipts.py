"""A registration's receipt: what was ordered, what was paid and given back, and what is left."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from app.core.clock import now, to_wall_clock
from app.core.i18n import _, amount, full_date, speaking
from app.core.storage import Download
from app.payments.finding import received_for
from app.payments.models import RefundStatus
from app.printing.documents import printed
from app.printing.layout import BODY, BOTTOM, MUTED, Column, draw_fact, draw_head
from app.registrations.models import Registration

if TYPE_CHECKING:
    from app.printing.paper import Paper

_WHAT, _AMOUNT = Column(BODY.left, 130), Column(155, 35, "right")
_LEFT, _RIGHT = Column(BODY.left, 80), Column(110, 80)
_TALLEST_ROW = 24


@dataclass(frozen=True)
class _Row:
    label: str
    cents: int
    detail: str = ""
    is_sum: bool = False


def receipt_pdf(registration: Registration) -> Download:
    """As things stand now, in the buyer's language."""
    with speaking(registration.person.language):
        rows = [*_ordered(registration), *_settled(registration)]
        return printed(_("Receipt %(code)s", code=registration.code), lambda paper: _draw(paper, registration, rows))


def _ordered(registration: Registration) -> Iterator[_Row]:
    for ticket in registration.tickets:
        name = ticket.ticket_type.name
        yield _Row(name, ticket.price_cents, f"{ticket.name_in_log} · {ticket.person.full_name}")
        if ticket.cancelled_at:
            detail = f"{ticket.name_in_log} · {_day(registration, ticket.cancelled_at)}"
            yield _Row(_("Returned: %(ticket)s", ticket=name), -ticket.price_cents, detail)
    for line in registration.addons:
        each = _("%(price)s each", price=amount(line.price_cents, registration.currency)) if line.quantity > 1 else ""
        yield _Row(f"{line.quantity} × {line.addon.name}", line.quantity * line.price_cents, each)
    yield _Row(_("Total"), registration.total_cents, is_sum=True)


def _settled(registration: Registration) -> Iterator[_Row]:
    """From the total to the balance."""
    owed = registration.balance_cents + registration.paid_cents - registration.refunded_cents
    if let_off := registration.total_cents - owed:
        yield _Row(_("No longer charged") if registration.holds_places else registration.status.label, -let_off)
    for payment in received_for(registration):
        code = payment.transaction_code and _("SumUp transaction %(code)s", code=payment.transaction_code)
        detail = " · ".join(filter(None, [_day(registration, payment.paid_at), payment.method.label, code]))
        yield _Row(_("Payment"), -payment.amount_cents, detail)
        for refund in payment.refunds:
            if refund.status is RefundStatus.SUCCEEDED:
                yield _Row(_("Paid back"), refund.amount_cents, _day(registration, refund.refunded_at))
    if registration.refund_due_cents:
        yield _Row(_("To be paid back to you"), registration.refund_due_cents, is_sum=True)
    else:
        yield _Row(_("Still to pay"), registration.due_cents, is_sum=True)


def _day(registration: Registration, instant: datetime | None) -> str:
    return full_date(to_wall_clock(instant, registration.event.timezone)) if instant else ""


def _draw(paper: "Paper", registration: Registration, rows: list[_Row]) -> None:
    event, buyer = registration.event, registration.person
    title = _("Receipt %(code)s", code=registration.code)
    top = paper.text(title, BODY, draw_head(paper, event), size=16, bold=True) + 5
    top = max(
        draw_fact(paper, _("Seller"), event.organisation.name, _LEFT, top),
        draw_fact(paper, _("Buyer"), f"{buyer.full_name}\n{buyer.email or ''}", _RIGHT, top, most_lines=4),
    )
    draw_fact(paper, _("Ordered on"), _day(registration, registration.created_at), _LEFT, top)
    top = draw_fact(paper, _("Date of this receipt"), _day(registration, now()), _RIGHT, top) + 4
    for row in rows:
        if top > BOTTOM - _TALLEST_ROW:
            paper.end_page()
            top = paper.text(title, BODY, 20, colour=MUTED) + 6
        top = _draw_row(paper, row, registration.currency, top)
    paper.text(_("This receipt is not a tax invoice."), BODY, top, size=9, colour=MUTED)
    paper.end_page()


def _draw_row(paper: "Paper", row: _Row, currency: str, top: float) -> float:
    if row.is_sum:
        paper.bar(BODY, top)
        top += 2.5
    bottom = paper.text(row.label, _WHAT, top, bold=row.is_sum, most_lines=2)
    paper.text(amount(row.cents, currency), _AMOUNT, top, bold=row.is_sum)
    return paper.text(row.detail, _WHAT, bottom, size=9, colour=MUTED, most_lines=2) + (7 if row.is_sum else 2.5)
