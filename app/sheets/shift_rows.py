"""Reading the rows of a shift sheet, before anything is compared with the shifts that exist."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TypeVar

from app.core.clock import to_instant, to_wall_clock
from app.core.errors import Invalid
from app.core.fields import FIRST_YEAR, LAST_YEAR, Count, Name, Prose
from app.core.i18n import _, _l, full_date
from app.core.ids import is_id
from app.core.inputs import Input
from app.events.models import Event
from app.events.time_slots import next_time
from app.sheets.cells import BadCell, integer_in, one_line, prose, quoted, whole_number
from app.sheets.dates import LONGEST_EVENT, Dated, DateOrder, Dates, days_of
from app.sheets.findings import Findings
from app.sheets.headers import Field
from app.sheets.reader import Row, Sheet
from app.sheets.times import Times, split_range

T = TypeVar("T")

_ROLE = "role, rol, rolle, job, position, function, functie, funktion"
FIELDS = [
    Field("id", _l("Id"), "shift id"),
    Field(
        "section",
        _l("Section"),
        "section name, team, department, sectie, afdeling, onderdeel, ploeg, bereich, abteilung, sektion, area, "
        f"template, category, categorie, kategorie, group, groep, gruppe, {_ROLE}",
    ),
    Field(
        "title",
        _l("Title"),
        "shift title, shift name, titel, task, taak, aufgabe, tätigkeit, activity, activiteit, "
        f"{_ROLE}, shift, dienst, schicht, name, naam, bezeichnung",
    ),
    Field("date", _l("Date"), "datum, start date, shift date, startdatum, begindatum, day, dag, tag"),
    Field(
        "start",
        _l("Start"),
        "start time, starts, starts at, begin, begins, from, starttijd, begintijd, aanvang, van, vanaf, beginn, "
        "startzeit, anfang, von, ab, time, times, tijd, tijden, zeit, uhrzeit",
    ),
    Field(
        "end",
        _l("End"),
        "end time, ends, ends at, finish, finish time, stop, until, till, to, eind, einde, eindtijd, tot, ende, "
        "endzeit, bis",
    ),
    Field("end_date", _l("End date"), "einddatum, enddatum"),
    Field(
        "places",
        _l("Places"),
        "slots total, slots, spots, nbr volunteers, number of volunteers, volunteers needed, people needed, plaatsen, "
        "plekken, aantal plaatsen, aantal plekken, aantal vrijwilligers, aantal personen, plätze, plaetze, "
        "anzahl plätze, anzahl helfer, anzahl personen, max, maximum, max needed, max places, max volunteers, "
        "max people, maximaal, max aantal, maximal, max anzahl, capacity, capaciteit, kapazität, needed, nodig, "
        "benodigd, bedarf, benötigt, aantal, anzahl, headcount, count, number, volunteers, people, vrijwilligers, "
        "personen, helfer",
    ),
    Field(
        "minimum",
        _l("Minimum"),
        "min, slots minimum, min needed, min places, min volunteers, min people, nbr volunteers min, minimaal, "
        "min aantal, minimum aantal, minimal, mindestens, min anzahl, mindestanzahl, mindestbesetzung",
    ),
    Field(
        "location",
        _l("Location"),
        "location name, venue, place, room, where, locatie, plaats, plek, zaal, ruimte, waar, ort, standort, "
        "einsatzort, raum, wo, stage, podium, bühne",
    ),
    # Volunteers read the description, so a column of the organiser's own notes is never taken for it.
    Field(
        "description",
        _l("Description"),
        "omschrijving, beschrijving, beschreibung, details, instructions, toelichting",
    ),
]
_LABELS = {field.name: field.label for field in FIELDS}
_DAY = timedelta(days=1)


class _Values(Input):
    section: Name | None = None
    title: Name | None = None
    location: Name | None = None
    description: Prose | None = None
    places: Count = 0
    minimum: Count | None = None


@dataclass(frozen=True, slots=True)
class ShiftRow:
    """`starts` and `ends` are on the wall clock. What the sheet leaves empty is none."""

    number: int
    id: str | None
    starts: datetime
    ends: datetime
    section: str | None
    title: str | None
    location: str | None
    description: str | None
    places: int
    minimum: int | None

    @property
    def section_name(self) -> str:
        return self.section or self.title or ""

    @property
    def shift_title(self) -> str:
        return self.title or self.section or ""


def read_shift_rows(sheet: Sheet, event: Event, order: DateOrder | None, findings: Findings) -> list[ShiftRow]:
    """The good rows. The others are in `findings`, with every cause."""
    _require_columns(sheet)
    reader = _RowReader(sheet, event, order, findings)
    return [shift for row in sheet.rows() if (shift := reader.read(row))]


def _require_columns(sheet: Sheet) -> None:
    present = set(sheet.fields) | ({"section"} if "title" in sheet.fields else set())
    if "start" in present and "end" not in present and any(map(split_range, sheet.values("start"))):
        present.add("end")
    if missing := [str(_LABELS[name]) for name in ("section", "start", "end", "places") if name not in present]:
        raise sheet.lacking(missing)


class _RowReader:
    def __init__(self, sheet: Sheet, event: Event, order: DateOrder | None, findings: Findings) -> None:
        self._findings, self._zone, self._first_day = findings, event.timezone, event.start_date
        self._headings = {name: column.heading for name, column in sheet.fields.items()}
        self._dates = Dates(sheet.values("date", "end_date", "start", "end"), order, event.timezone, days_of(event))
        self._times = Times(sheet.values("start", "end"))
        day_numbers = [day for day in map(_day_number, sheet.values("date")) if day is not None]
        # Without a day 0 or earlier, "1" may as well be the first day, or the first of the month.
        self._counts_from_zero = min(day_numbers, default=1) <= 0
        if self._counts_from_zero and event.start_date:
            first = full_date(event.start_date)
            findings.warnings.append(_("Days are counted from the event’s first day: day 0 is %(date)s.", date=first))

    def read(self, row: Row) -> ShiftRow | None:
        if row.fault:
            self._findings.refuse(row.number, row.fault)
            return None
        values, period = self._values(row), self._period(row)
        if row.number in self._findings.errors or not (values and period):
            return None
        return ShiftRow(row.number, row.cells.get("id", "").upper() or None, *period, **vars(values))

    def _values(self, row: Row) -> _Values | None:
        if not (row.cells.get("section") or row.cells.get("title")):
            self._findings.refuse(row.number, _("It has neither a section nor a title."))
        values: dict[str, object] = {name: self._cell(row, name, one_line) for name in ("section", "title", "location")}
        values["description"] = self._cell(row, "description", prose)
        values["places"] = self._cell(row, "places", whole_number) or 0
        values["minimum"] = self._cell(row, "minimum", whole_number)
        try:
            return _Values.parse(values)
        except Invalid as problem:
            for name, causes in problem.errors.items():
                self._refuse(row, name, " ".join(causes))
            return None

    def _period(self, row: Row) -> tuple[datetime, datetime] | None:
        if not row.cells.get("end") and (halves := split_range(row.cells["start"])):
            row.cells["start"], row.cells["end"] = halves
        for name in ("start", "end"):
            if not row.cells.get(name):
                self._refuse(row, name, _("Fill this in."))
        day, end_day = (self._cell(row, name, lambda cell: self._day(cell, row)) for name in ("date", "end_date"))
        start, end = (self._cell(row, name, lambda cell: self._moment(cell, row)) for name in ("start", "end"))
        if start is None or end is None or (row.cells.get("date") and not day):
            return None
        try:
            is_exported = isinstance(end, datetime) and is_id(row.cells.get("id", ""))
            return self._on_the_clock(*_joined(day, start, end_day, end), may_fill_a_day=is_exported)
        except BadCell as fault:
            self._findings.refuse(row.number, str(fault))
            return None

    def _on_the_clock(self, starts: datetime, ends: datetime, *, may_fill_a_day: bool) -> tuple[datetime, datetime]:
        """A time that a clock change skips moves forward. Only an export is trusted to mean a shift of 24 hours."""
        starts, ends = (to_wall_clock(to_instant(each, self._zone), self._zone) for each in (starts, ends))
        if ends == starts:
            raise BadCell(_("It ends when it starts, so it has no length."))
        if ends < starts:
            raise BadCell(_("It ends before it starts."))
        if ends - starts > _DAY or (ends - starts == _DAY and not may_fill_a_day):
            raise BadCell(_("It lasts 24 hours or longer. Split it into shorter shifts."))
        if not FIRST_YEAR <= starts.year <= LAST_YEAR:
            raise BadCell(_("Enter a year from %(first)s to %(last)s.", first=FIRST_YEAR, last=LAST_YEAR))
        return starts, ends

    def _day(self, cell: str, row: Row) -> date:
        if (offset := _day_number(cell)) is None:
            return self._dates.read(cell, row.number).day
        if not self._counts_from_zero:
            raise BadCell(_("Write day %(value)s as a date, or count the event’s first day as 0.", value=cell))
        if self._first_day is None:
            raise BadCell(_("Day %(value)s counts from the event’s first day. Set the event’s dates.", value=cell))
        return self._first_day + timedelta(offset)

    def _moment(self, cell: str, row: Row) -> datetime | timedelta:
        try:
            return self._times.read(cell)
        except BadCell:
            # 18.30.00 is a time, and 18.61.00 a wrong one, though both have the shape of a date.
            if not self._dates.has_date(cell):
                raise
        match self._dates.read(cell, row.number):
            case Dated(day, timedelta() as since_midnight):
                return datetime.combine(day, time()) + since_midnight
        raise BadCell(_("%(value)s has no time.", value=quoted(cell)))

    def _cell(self, row: Row, name: str, read: Callable[[str], T]) -> T | None:
        try:
            return read(cell) if (cell := row.cells.get(name)) else None
        except BadCell as fault:
            self._refuse(row, name, str(fault))
            return None

    def _refuse(self, row: Row, name: str, cause: str) -> None:
        self._findings.refuse(row.number, f"{self._headings.get(name, _LABELS[name])}: {cause}")


def _joined(
    day: date | None, start: datetime | timedelta, end_day: date | None, end: datetime | timedelta
) -> tuple[datetime, datetime]:
    if isinstance(start, timedelta):
        if day is None:
            raise BadCell(_("It has no date. Put one in a date column, or before the start time."))
        start = datetime.combine(day, time()) + start
    elif day and (start.date() - day).days not in (0, 1):  # The small hours are often listed under the day before.
        raise BadCell(_("Its date and its start are on different days."))
    if isinstance(end, datetime):
        return start, end
    if end_day:
        return start, datetime.combine(end_day, time()) + end
    clock = (datetime.combine(start, time()) + end).time()
    return start, start if clock == start.time() else next_time(clock, after=start)


def _day_number(cell: str) -> int | None:
    value = integer_in(cell)
    return value if value is not None and abs(value) <= LONGEST_EVENT else None
