"""Times of day, as they are written in English, Dutch and German. A time is how long after midnight it is."""

import re
from collections.abc import Iterable
from datetime import timedelta

from app.core.i18n import _
from app.sheets.cells import BadCell, quoted

_CLOCK = re.compile(
    r"""(?P<hour>\d{1,2}) (?: (?:[:.,hu]|\ [hu]\ )? (?P<minute>\d\d) (?:[:.](?P<second>\d\d)(?:[.,]\d+)?)? )?
    \ ?(?: (?P<half>[ap])\.?\ ?(?:m\.?)? | (?:h|hrs?|u|uur|uhr|o'clock)\.? )?
    (?P<next_day>\ ?\(?\+1\)?)?""",
    re.VERBOSE | re.ASCII,
)
_WORDS = {"noon": 12, "midday": 12, "mittag": 12, "midnight": 24, "middernacht": 24, "mitternacht": 24}
_PART_OF_DAY = re.compile(r"[01](?:[.,]\d{1,20})?", re.ASCII)
_DOTTED = re.compile(r"\d{1,2}[.,][0-5]\d", re.ASCII)
_RANGE = re.compile(r"(.+?) ?(?:[-–\u2014]| to | until | tot | bis ) ?(.+)")


class Times:
    """Reads the times of one sheet. Its other cells say whether 0.25 is 00:25 or a quarter of a day."""

    def __init__(self, cells: Iterable[str]) -> None:
        numbers = {cell for cell in cells if re.fullmatch(r"\d+[.,]\d+", cell)}
        self._has_parts = any(_PART_OF_DAY.fullmatch(cell) and not _DOTTED.fullmatch(cell) for cell in numbers)
        self._has_dotted = any(_DOTTED.fullmatch(cell) and not _PART_OF_DAY.fullmatch(cell) for cell in numbers)

    def read(self, cell: str) -> timedelta:
        if _PART_OF_DAY.fullmatch(cell):
            if self._has_parts and not self._has_dotted:
                return part_of_day(cell)
            if re.fullmatch(r"0[.,](?!00)\d\d", cell) and self._has_parts == self._has_dotted:
                raise _no_time(cell)
        return clock_reading(cell)


def part_of_day(number: str) -> timedelta:
    """How a spreadsheet stores a time. Saving it as text rounds it, so only the minutes are kept."""
    return timedelta(minutes=round(float(number.replace(",", ".")) * 24 * 60))


def clock_reading(cell: str) -> timedelta:
    text = " ".join(cell.lower().split()).removeprefix("'")
    if text in _WORDS:
        return timedelta(hours=_WORDS[text])
    if not (parts := _CLOCK.fullmatch(text)):
        raise _no_time(cell)
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"] and hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    elif parts["half"] == "a":
        raise _no_time(cell)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise _no_time(cell)
    return timedelta(days=bool(parts["next_day"]), hours=hour, minutes=minute, seconds=second)


def split_range(cell: str) -> tuple[str, str] | None:
    """The two times in "18:00 - 23:00"."""
    halves = _RANGE.fullmatch(" ".join(cell[:60].lower().split()))
    start, end = (_CLOCK.fullmatch(half) for half in halves.groups()) if halves else (None, None)
    # In "6-11 pm", the start could be in the morning as well as in the evening.
    return (start[0], end[0]) if start and end and bool(start["half"]) == bool(end["half"]) else None


def _no_time(cell: str) -> BadCell:
    return BadCell(_("%(value)s is not a time like 18:30.", value=quoted(cell)))
