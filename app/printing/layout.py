"""Where things go on a page, in millimetres, and the head that tickets and receipts share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from app.core.colours import MUSTER_COLOUR
from app.core.i18n import full_date
from app.events.models import Event

if TYPE_CHECKING:
    from app.printing.paper import Paper

INK, MUTED, LINE = "#111827", "#4b5563", "#d1d5db"


@dataclass(frozen=True)
class Column:
    left: float
    width: float
    align: Literal["left", "centre", "right"] = "left"


BODY = Column(20, 170)
BOTTOM = 277


def draw_head(paper: "Paper", event: Event) -> float:
    """The event's colour, name, dates and logo. Returns where the rest of the page can start."""
    paper.bar(BODY, 18, 2, event.color or MUSTER_COLOUR)
    has_logo = paper.logo(event, Column(140, 50, "right"), 26, 22)
    column = Column(BODY.left, 114) if has_logo else BODY
    top = paper.text(event.name, column, 26, size=20, bold=True, most_lines=2)
    top = paper.text(dates_of(event), column, top + 1, size=12, colour=MUTED)
    top = max(top, 48 if has_logo else 0) + 6
    paper.bar(BODY, top)
    return top + 7


def draw_fact(paper: "Paper", label: str, value: str, column: Column, top: float, most_lines: int = 2) -> float:
    """One without a value is left out."""
    if not value:
        return top
    top = paper.text(label, column, top, size=9, colour=MUTED)
    return paper.text(value, column, top + 0.5, size=12, most_lines=most_lines) + 4


def dates_of(event: Event) -> str:
    days = dict.fromkeys(filter(None, [event.start_date, event.end_date]))
    return " – ".join(map(full_date, days))
