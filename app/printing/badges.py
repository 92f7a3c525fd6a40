"""Sheets of badges the size of a bank card, which share their edges so that one cut serves two."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from app.core.colours import MUSTER_COLOUR
from app.core.storage import Download
from app.events.models import Event
from app.printing.documents import printed
from app.printing.layout import INK, MUTED, Column

if TYPE_CHECKING:
    from app.printing.paper import Paper

_ACROSS, _DOWN = 2, 5
_WIDTH, _HEIGHT = 86, 54
_LEFT, _TOP = 19, 13.5
_MARK, _MARK_GAP, _HAIR = 5, 2, 0.15
PER_SHEET = _ACROSS * _DOWN


@dataclass(frozen=True)
class Badge:
    name: str
    kind: str
    company: str
    secret: str


def badge_sheets(title: str, event: Event, badges: Sequence[Badge]) -> Download:
    def draw(paper: "Paper") -> None:
        for start in range(0, len(badges), PER_SHEET):
            _draw_cut_marks(paper)
            for place, badge in enumerate(badges[start : start + PER_SHEET]):
                row, column = divmod(place, _ACROSS)
                _draw_badge(paper, event, badge, _LEFT + column * _WIDTH, _TOP + row * _HEIGHT)
            paper.end_page()

    return printed(title, draw)


def _draw_cut_marks(paper: "Paper") -> None:
    for column in range(_ACROSS + 1):
        for top in (_TOP - _MARK_GAP - _MARK, _TOP + _DOWN * _HEIGHT + _MARK_GAP):
            paper.bar(Column(_LEFT + column * _WIDTH - _HAIR / 2, _HAIR), top, _MARK, INK)
    for row in range(_DOWN + 1):
        for left in (_LEFT - _MARK_GAP - _MARK, _LEFT + _ACROSS * _WIDTH + _MARK_GAP):
            paper.bar(Column(left, _MARK), _TOP + row * _HEIGHT - _HAIR / 2, _HAIR, INK)


def _draw_badge(paper: "Paper", event: Event, badge: Badge, left: float, top: float) -> None:
    whole, words = Column(left + 5, _WIDTH - 10), Column(left + 5, 45)
    has_logo = paper.logo(event, Column(left + 57, 24, "right"), top + 4, 9)
    paper.text(event.name, words if has_logo else whole, top + 5, size=9, bold=True, colour=MUTED, most_lines=2)
    paper.bar(whole, top + 14.5, 0.8, event.color or MUSTER_COLOUR)
    paper.qr_code(badge.secret, Column(left + 51, 33), top + 17.5)
    below = paper.text(badge.name, words, top + 19.5, size=17, bold=True, most_lines=2)
    below = paper.text(badge.kind, words, below + 1.5, size=11)
    paper.text(badge.company, words, below + 0.5, size=9, colour=MUTED, most_lines=2)
