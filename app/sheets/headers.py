"""Finding the header row, and working out which column holds what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.core.errors import Invalid
from app.core.i18n import _
from app.core.text import folded
from app.sheets.grid import HEADER_SEARCH_ROWS, MAX_COLUMNS, Line, column_letter

_LONGEST_HEADER = 200
_FOR_INFORMATION = " (info)"  # The same in every language.


@dataclass(frozen=True)
class Field:
    """Something that an import can read. `synonyms` are separated by commas, with the surest first.

    `headings` must be matched to the letter, but for case and accents, and go before any field's synonyms.
    """

    name: str
    label: str
    synonyms: str = ""
    headings: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        return [heading_key(each) for each in (self.name, *self.synonyms.split(",")) if each.strip()]


@dataclass(frozen=True)
class Column:
    index: int
    heading: str  # Unique in its sheet: one that is blank or repeated gets the column's letter.
    example: str
    field: str | None


class Vocabulary:
    """The fields of one kind of import, with the user's corrections: a field's name, or none, by heading."""

    def __init__(self, fields: Sequence[Field], mapping: Mapping[str, str | None]) -> None:
        self._fields = fields
        self._mapping = mapping
        self._by_heading = {folded(heading): field.name for field in fields for heading in field.headings}
        self._known = {key for field in fields for key in field.keys} | set(
            map(heading_key, [*mapping, *self._by_heading])
        )
        self._known.discard("")

    def count_known(self, cells: list[str]) -> int:
        return len(self._known.intersection(map(heading_key, cells[:MAX_COLUMNS])))

    def header_of(self, lines: list[Line]) -> Line:
        """The row with the most known headers; without any, the first that is wider than a title."""
        top = lines[:HEADER_SEARCH_ROWS]
        best = max(top, key=lambda line: self.count_known(line.cells))
        widest = max(map(_filled, top))
        if self.count_known(best.cells) >= min(2, widest):
            return best
        return next(line for line in top if _filled(line) * 2 > widest)

    def columns(self, header: Line, rows: list[Line]) -> list[Column]:
        """The columns that have a heading or a value."""
        examples: dict[int, str] = {}
        for line in reversed(rows):
            examples.update((index, cell) for index, cell in enumerate(line.cells) if cell and not cell.isspace())
        headings: dict[int, str] = {}
        for index, cell in enumerate(header.cells):
            text = "".join(filter(str.isprintable, " ".join(cell.split())))[:_LONGEST_HEADER].strip()
            if text or index in examples:
                is_usable = text and text not in headings.values()
                headings[index] = text if is_usable else f"{text} ({column_letter(index)})".strip()
        fields = self._corrections(headings)
        for index, text in headings.items():
            if (name := self._by_heading.get(folded(text))) and name not in fields.values():
                fields.setdefault(index, name)
        # "Phone" goes before "Phone (of a parent)", wherever it stands.
        plain_first = sorted(headings, key=lambda index: "(" in header.cells[index])
        keys = {
            index: heading_key(header.cells[index]) for index in plain_first if not is_for_information(headings[index])
        }
        for field in self._fields:
            if field.name not in fields.values():
                free = {key: index for index, key in reversed(keys.items()) if key and index not in fields}
                if key := next((key for key in field.keys if key in free), None):
                    fields[free[key]] = field.name
        return [Column(index, text, examples.get(index, ""), fields.get(index)) for index, text in headings.items()]

    def _corrections(self, headings: dict[int, str]) -> dict[int, str | None]:
        labels = {field.name: field.label for field in self._fields}
        exact = {text: index for index, text in headings.items()}
        loose = {folded(text): index for index, text in reversed(headings.items())}
        fields: dict[int, str | None] = {}
        for heading, name in self._mapping.items():
            index = exact.get(heading, loose.get(folded(heading)))
            if index is None:
                raise Invalid.field("mapping", _("The sheet has no column “%(heading)s”.", heading=heading))
            if name and name not in labels:
                raise Invalid.field("mapping", _("Choose one of: %(choices)s.", choices=", ".join(labels)))
            if name and name in fields.values():
                raise Invalid.field("mapping", _("Only one column can be read as “%(field)s”.", field=labels[name]))
            fields[index] = name or None
        return fields


def for_information(heading: str) -> str:
    """The heading of an exported column that no import reads, or warns about."""
    return heading + _FOR_INFORMATION


def is_for_information(heading: str) -> bool:
    return heading.endswith(_FOR_INFORMATION)


def heading_key(heading: str) -> str:
    """Blind to case, accents, punctuation and a remark in brackets."""
    return re.sub(r"\([^()]*\)|[^a-z0-9]", "", folded(heading[:_LONGEST_HEADER]))


def _filled(line: Line) -> int:
    return sum(bool(cell.strip()) for cell in line.cells)
