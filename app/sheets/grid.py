"""What every kind of file is turned into: numbered rows of text, within fixed limits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from app.core.errors import Invalid
from app.core.i18n import _, number

MAX_ROWS = 200_000
MAX_COLUMNS = 500
HEADER_SEARCH_ROWS = 50
_NOTHING_BUT_A_RULE = re.compile(r"|[-=_*\s]{3,}|```\w*")  # The last is how a chat fences a table.


@dataclass(frozen=True, slots=True)
class Line:
    """A row that is not empty. `number` is the one that a spreadsheet shows beside it."""

    number: int
    cells: list[str]


class Unreadable(Invalid):
    """Nothing in the file can be trusted, so skipping rows does not help."""

    @classmethod
    def because(cls, cause: str, *, row: int | None = None) -> "Unreadable":
        if row is None:
            return cls(cause, errors={"file": [cause]})
        return cls(at_row(row, cause), errors={f"row.{row}": [cause]})


def at_row(row: int, text: str) -> str:
    return _("Row %(row)s: %(text)s", row=row, text=text)


def too_many_rows() -> Unreadable:
    return Unreadable.because(_("This file has more than %(limit)s rows. Split it up.", limit=number(MAX_ROWS)))


def filled_lines(rows: Iterable[Line]) -> list[Line]:
    """Drop the empty rows and the ruled lines, and stop reading as soon as a limit is passed."""
    lines: list[Line] = []
    for line in rows:
        if _NOTHING_BUT_A_RULE.fullmatch("".join(line.cells).strip()):
            continue
        if len(line.cells) > MAX_COLUMNS:
            if "".join(line.cells[MAX_COLUMNS:]).strip():
                cause = _("It has more than %(limit)s columns.", limit=MAX_COLUMNS)
                raise Unreadable.because(cause, row=line.number)
            del line.cells[MAX_COLUMNS:]
        lines.append(line)
        if len(lines) > MAX_ROWS + HEADER_SEARCH_ROWS:
            raise too_many_rows()
    return lines


def column_letter(index: int) -> str:
    """A for 0, AA for 26."""
    higher, last = divmod(index, 26)
    return (column_letter(higher - 1) if higher else "") + chr(ord("A") + last)
