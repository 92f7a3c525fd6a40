"""Dates, with or without a time, as they are written in English, Dutch and German."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from app.core.clock import now, to_wall_clock
from app.core.errors import Invalid
from app.core.fields import FIRST_YEAR, LAST_YEAR
from app.core.i18n import Choice, _, _l, full_date
from app.core.text import folded
from app.events.models import Event
from app.sheets.cells import BadCell, quoted
from app.sheets.grid import at_row
from app.sheets.times import clock_reading, part_of_day


class DateOrder(Choice):
    DAY_FIRST = "dmy", _l("Day first: 31/12")
    MONTH_FIRST = "mdy", _l("Month first: 12/31")


def _numbered(*spellings: str) -> dict[str, int]:
    return {word: position for position, words in enumerate(spellings, 1) for word in words.split()}


_MONTHS = _numbered(
    "jan january januari januar janner",
    "feb febr february februari februar",
    "mar march mrt maart marz maerz mrz",
    "apr april",
    "may mei mai",
    "jun june juni",
    "jul july juli",
    "aug august augustus",
    "sep sept september",
    "oct october okt oktober",
    "nov november",
    "dec december dez dezember",
)
_WEEKDAYS = _numbered(
    "mon monday ma maandag mo montag",
    "tue tues tuesday di dinsdag dienstag",
    "wed wednesday wo woensdag mi mittwoch",
    "thu thur thurs thursday do donderdag donnerstag",
    "fri friday vr vrij vrijdag fr freitag",
    "sat saturday za zat zaterdag sa samstag sonnabend",
    "sun sunday zo zon zondag so sonntag",
)
_MONTH = f"(?P<month>{'|'.join(_MONTHS)})"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|e)?"
_YEAR = r"(?P<year>\d{4}|\d\d(?![:.hu]\d| ?[ap]\.?m| ?u))"
_SPELLINGS = [
    re.compile(rf"{spelling}(?:\.?(?:,? (?:at |om |um |- )?|t)(?P<time>.+)|\.)?")
    for spelling in (
        r"(?P<year>\d{4}) ?[-/.] ?(?P<month>\d{1,2}) ?[-/.] ?(?P<day>\d{1,2})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
        rf"(?P<first>\d{{1,2}})(?P<mark>[-/.]) ?(?P<second>\d{{1,2}})(?:(?P=mark) ?{_YEAR})",
        r"(?P<first>\d{1,2})(?:[-/]|\.(?=\d+\.))(?P<second>\d{1,2})",
        rf"{_DAY}[-/. ]*(?:of )?{_MONTH}(?:[-/., ]*'?{_YEAR})?",
        rf"{_MONTH}[-/. ]+{_DAY}(?:[-/, ]+{_YEAR})?",
    )
]
_WEEKDAY = re.compile(rf"({'|'.join(_WEEKDAYS)})\b[., ]*(?:den |the )?(.*)")
_ZONE = re.compile(r"(.+:\d\d(?:\.\d+)?) ?(?:z|utc|gmt|(?:utc|gmt)?([-+]\d\d(?::?\d\d)?))")
_SERIAL = re.compile(r"(\d{5})([.,]\d{1,20})?")
_SERIAL_ZERO = date(1899, 12, 30)
LONGEST_EVENT = 366


class OrderUnknown(Invalid):
    """Only the user can say which it is, and skipping the row would be no answer."""


@dataclass(frozen=True, slots=True)
class Dated:
    day: date
    time: timedelta | None


@dataclass(frozen=True, slots=True)
class _Written:
    """`days` holds what the date is under each order in which it can be read."""

    days: dict[DateOrder, date]
    time: str | None
    needs_order: bool = False


class Dates:
    """Reads the dates of one sheet. Whether 03/04 is in March is settled by the other cells, else by `order`.

    `days` are those of the event, which give a meaning to "Friday" and to a date without a year.
    With `are_past`, as birthdays are, a year of two digits is never one that is still to come.
    """

    def __init__(
        self, cells: Iterable[str], order: DateOrder | None, zone: str, days: list[date], *, are_past: bool = False
    ) -> None:
        self._zone, self._days, self._years_ahead = zone, days, 0 if are_past else 15
        self._written = {cell: self._spelt(cell) for cell in cells}
        telling = [each.days for each in self._written.values() if each and each.needs_order and len(each.days) == 1]
        votes = Counter(order for days in telling for order in days)
        self._is_settled = bool(order) or len(votes) == 1
        self._order = order if order and len(votes) != 1 else max(DateOrder, key=votes.__getitem__)

    def has_date(self, cell: str) -> bool:
        return self._written.get(cell) is not None

    def read(self, cell: str, row: int) -> Dated:
        written = self._written.get(cell)
        if not (written and written.days):
            raise BadCell(_("%(value)s is not a date like 2027-07-10, or not a day that exists.", value=quoted(cell)))
        if not self._is_settled and len(set(written.days.values())) > 1:
            raise _asking(cell, row, *written.days.values())
        if self._order not in written.days:
            raise BadCell(_("%(value)s has its day and month the other way round than other rows.", value=quoted(cell)))
        return self._with_time(written.days[self._order], written.time)

    def _with_time(self, day: date, text: str | None) -> Dated:
        if text is None:
            return Dated(day, None)
        if re.fullmatch(r"[.,]\d+", text):
            return Dated(day, part_of_day(text))
        if not (zoned := _ZONE.fullmatch(text)):
            return Dated(day, clock_reading(text))
        try:
            offset = time.fromisoformat(f"00:00{zoned[2] or 'Z'}").tzinfo
        except ValueError:
            return Dated(day, clock_reading(text))
        local = to_wall_clock(datetime.combine(day, time(), offset) + clock_reading(zoned[1]), self._zone)
        return Dated(local.date(), local - datetime.combine(local, time()))

    def _spelt(self, cell: str) -> _Written | None:
        text, weekday = folded(cell[:100]).removeprefix("'"), None
        if serial := _SERIAL.fullmatch(text):
            return _Written(dict.fromkeys(DateOrder, _SERIAL_ZERO + timedelta(int(serial[1]))), serial[2] or ".0")
        if named := _WEEKDAY.fullmatch(text):
            weekday, text = _WEEKDAYS[named[1]], named[2]
        if found := next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None):
            parts = found.groupdict()
            if "first" in parts:
                pairs = [(parts["second"], parts["first"]), (parts["first"], parts["second"])]
            else:
                pairs = [(parts["month"], parts["day"])] * 2
            days = {order: self._date(parts.get("year"), *pair) for order, pair in zip(DateOrder, pairs, strict=True)}
            possible = {order: day for order, day in days.items() if day and weekday in (None, day.isoweekday())}
            return _Written(possible, parts["time"], "first" in parts)
        if weekday:
            matches = [day for day in self._days if day.isoweekday() == weekday]
            return _Written(dict.fromkeys(DateOrder, matches[0]) if len(matches) == 1 else {}, text or None)
        return None

    def _date(self, year: str | None, month: str, day: str) -> date | None:
        near = self._days[0] if self._days else now().date()
        if year is None:
            years = [near.year - 1, near.year, near.year + 1] if self._days else []
        elif len(year) == 2:
            latest = near.year + self._years_ahead
            years = [latest - (latest - int(year)) % 100]
        else:
            years = [int(year)] if FIRST_YEAR <= int(year) <= LAST_YEAR else []
        candidates = []
        for each in years:
            with suppress(ValueError):
                candidates.append(date(each, _MONTHS.get(month) or int(month), int(day)))
        return min(candidates, key=lambda candidate: abs(candidate - near), default=None)


def _asking(cell: str, row: int, day_first: date, month_first: date) -> OrderUnknown:
    question = _(
        "%(value)s can be %(one)s or %(other)s. Choose whether the day or the month comes first.",
        value=quoted(cell),
        one=full_date(day_first),
        other=full_date(month_first),
    )
    return OrderUnknown(at_row(row, question), errors={"date_order": [question], f"row.{row}": [question]})


def days_of(event: Event) -> list[date]:
    if event.start_date is None:
        return []
    length = ((event.end_date or event.start_date) - event.start_date).days + 1
    return [event.start_date + timedelta(offset) for offset in range(min(length, LONGEST_EVENT))]
