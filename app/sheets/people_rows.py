"""Reading the rows of a people sheet, before anything is compared with the people that exist."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Annotated, Any

from pydantic import Field

from app.core.errors import Invalid
from app.core.fields import Email, Name, Prose
from app.core.i18n import _
from app.core.text import full_name, name_key, split_name
from app.people.models import PersonStatus
from app.people.schemas import PersonDetails
from app.sheets.cells import BadCell, decimal_number, items_in, one_line, prose, quoted, split_at_commas
from app.sheets.dates import DateOrder, Dates
from app.sheets.findings import Findings, in_rows
from app.sheets.grid import Unreadable
from app.sheets.headers import heading_key
from app.sheets.people_fields import FIELDS, NAME_FIELDS, NOTHING_WORDS, STATUS_WORDS
from app.sheets.reader import Row, Sheet

_BUILT_IN = {field.name for field in FIELDS}
_ROUNDED = re.compile(r"\d[.,]?\d*E\+\d+", re.IGNORECASE)
_TOTAL = re.compile(r"(sub)?(total|totaal|summe|gesamt)\b[\d:. ]*", re.IGNORECASE)
_FEW = 5  # One in so many.
_ADDRESS = re.compile(r"\S+@\S+\.\S+")

_NAMED_ADDRESS = re.compile(r"[^<>@]*<([^<>]+)>")
_NEVER_WORDS = {"email", "phone", "date_of_birth", "max_hours"}  # So "n/a" cannot be meant as a value.


class _Values(PersonDetails):
    name: Name | None = None
    first_name: Name | None = None
    last_name: Name | None = None
    email: Email | None = None
    status: PersonStatus | None = None
    notes: Prose | None = None
    crowd_type: Name | None = None
    company: Name | None = None
    tags: Annotated[list[Name], Field(max_length=100)] = []


@dataclass(frozen=True, slots=True)
class PersonRow:
    """An empty cell is in neither `values` nor `answers`. Those are by field, and still as typed."""

    number: int
    id: str | None
    values: dict[str, Any]
    answers: dict[str, str]
    is_split: bool  # The name came in one cell, so where the first name ends is a guess.

    @property
    def full_name(self) -> str:
        return full_name(self.values.get("first_name", ""), self.values.get("last_name", ""))

    @property
    def is_known_by_name(self) -> bool:
        return not (self.id or "email" in self.values)


def read_people_rows(
    sheet: Sheet, order: DateOrder | None, zone: str, known_tags: Collection[str], findings: Findings
) -> list[PersonRow]:
    """The good rows. The others are in `findings`, with every cause."""
    if any(_ADDRESS.fullmatch(column.heading) for column in sheet.columns):
        cause = _("This looks like a person. Add a row above it with headings, like name and email.")
        raise Unreadable.because(cause, row=sheet.header.number)
    if not sheet.fields.keys() & {"id", "first_name", "last_name", "name", "email"}:
        raise sheet.lacking([_("Name")])
    reader = _RowReader(
        sheet, Dates(sheet.values("date_of_birth"), order, zone, [], are_past=True), known_tags, findings
    )
    rows = [person for row in sheet.rows() if (person := reader.read(row))]
    if found := [row.number for row in rows if row.is_split and row.values["first_name"].endswith(",")]:
        advice = _(
            "A name with a comma is kept as typed. If the last name comes first, give it its own column: %(rows)s.",
            rows=in_rows(found),
        )
        findings.warnings.append(advice)
    if found := _perhaps_no_people(rows):
        findings.warnings.append(
            _("Check that this is a person, and no title or total: %(rows)s.", rows=in_rows(found))
        )
    return rows


def _perhaps_no_people(rows: list[PersonRow]) -> list[int]:
    """A total, or a few words on their own in a sheet whose other rows have more."""
    unsure = [row for row in rows if row.is_known_by_name]
    bare = [row.number for row in unsure if row.values.keys() <= {"first_name", "last_name"} and not row.answers]
    totals = [row.number for row in unsure if _TOTAL.match(row.full_name)]
    return sorted({*totals, *(bare if len(bare) * _FEW <= len(rows) else ())})


def phone_number(cell: str) -> str:
    if _ROUNDED.fullmatch(cell):
        raise BadCell(
            _("%(value)s was rounded by a spreadsheet. Make the column text, and type it again.", value=quoted(cell))
        )
    return one_line(cell).removeprefix("'")


class _RowReader:
    def __init__(self, sheet: Sheet, dates: Dates, known_tags: Collection[str], findings: Findings) -> None:
        self._dates, self._known_tags, self._findings = dates, known_tags, findings
        self._headings = {name: column.heading for name, column in sheet.fields.items()}
        self._commas_are_text = any(";" in cell or cell.startswith('"') for cell in sheet.values("tags"))
        self._readers: dict[str, Callable[[str], object]] = {
            "email": _address,
            "phone": phone_number,
            "status": _status,
            "tags": cache(self._tags),  # Most rows repeat another's.
            "max_hours": _hours,
            "motivation": prose,
            "notes": prose,
        }

    def read(self, row: Row) -> PersonRow | None:
        if row.fault:
            self._findings.refuse(row.number, row.fault)
            return None
        given = {name: cell for name, cell in row.cells.items() if cell and not _says_nothing(name, cell)}
        row_id = given.pop("id", "").upper() or None
        values: dict[str, Any] = {}
        for name in [name for name in given if name in _BUILT_IN]:
            try:
                values[name] = self._value(name, given.pop(name), row)
            except BadCell as fault:
                self._refuse(row, name, str(fault))
        try:
            values = _Values.parse(self._with_names(values)).given()
        except Invalid as problem:
            for key, causes in problem.errors.items():
                self._refuse(row, key.partition(".")[0], " ".join(causes))
        if row.number in self._findings.errors:
            return None
        if name := values.pop("name", None):
            values["first_name"], values["last_name"] = split_name(name)
        person = PersonRow(row.number, row_id, {key: each for key, each in values.items() if each}, given, bool(name))
        if person.is_known_by_name and _TOTAL.fullmatch(person.full_name):
            self._findings.refuse(row.number, _("It looks like a total. If it is a person, give them an address."))
            return None
        return person

    def _value(self, name: str, cell: str, row: Row) -> object:
        return self._birthday(cell, row) if name == "date_of_birth" else self._readers.get(name, one_line)(cell)

    def _with_names(self, values: dict[str, Any]) -> dict[str, Any]:
        """Beside "Vorname", "Name" is the last name, and beside "Surname" the first, unless it holds them both."""
        first, infix, last, name = (values.pop(key, "") for key in NAME_FIELDS)
        has_first, has_last = "first_name" in self._headings, "last_name" in self._headings
        if has_first and not has_last:
            last, name = name.removeprefix(f"{first} "), ""
        elif has_last and not has_first:
            first, name = name.removesuffix(f" {last}").removesuffix(f" {infix}"), ""
        if infix and not last.casefold().startswith(f"{infix.casefold()} "):
            last = full_name(infix, last)
        if name and not (first and last):
            return values | {"name": name}
        return values | {"first_name": first, "last_name": last}

    def _birthday(self, cell: str, row: Row) -> date:
        return self._dates.read(cell, row.number).day

    def _tags(self, cell: str) -> list[str]:
        names = []
        for item in map(one_line, items_in(prose(cell))):
            parts = split_at_commas(item, self._is_tag)
            names += [item] if self._commas_are_text and not all(map(self._is_tag, parts)) else parts
        by_key = {name_key(name): name for name in names if name}
        return [name for key, name in by_key.items() if key in self._known_tags or key not in NOTHING_WORDS]

    def _is_tag(self, name: str) -> bool:
        return name_key(name) in self._known_tags

    def _refuse(self, row: Row, name: str, cause: str) -> None:
        self._findings.refuse(row.number, f"{self._headings.get(name) or self._headings.get('name', name)}: {cause}")


def _says_nothing(name: str, cell: str) -> bool:
    return name in _NEVER_WORDS and cell.casefold() in NOTHING_WORDS


def _address(cell: str) -> str:
    """Also as it is copied from a link or from a mail program."""
    text = one_line(cell)
    return (named[1] if (named := _NAMED_ADDRESS.fullmatch(text)) else text).removeprefix("mailto:")


def _status(cell: str) -> PersonStatus:
    shown = (each for each in PersonStatus if name_key(each.label) == name_key(cell))
    if status := STATUS_WORDS.get(heading_key(cell)) or next(shown, None):
        return status
    raise BadCell(_("%(value)s is not one of: %(choices)s.", value=quoted(cell), choices=", ".join(PersonStatus)))


def _hours(cell: str) -> float:
    """Nobody works thousands of hours, so 7.125 has decimals."""
    return decimal_number(f"{cell}0" if re.fullmatch(r"\d+[.,]\d{3}", cell) else cell)
