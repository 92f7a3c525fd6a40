"""The one way from an uploaded file to rows with named cells. Every import starts here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from app.core.errors import Invalid
from app.core.i18n import _, listing, ngettext
from app.core.text import tidied
from app.sheets.cells import quoted
from app.sheets.grid import MAX_ROWS, Line, Unreadable, too_many_rows
from app.sheets.headers import Column, Field, Vocabulary, is_for_information
from app.sheets.text_files import read_text_file
from app.sheets.workbooks import read_workbook

_ZIP, _OLD_OFFICE, _PDF = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-"


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` has every field that the sheet has a column for. A row with a `fault` cannot be trusted."""

    number: int
    cells: dict[str, str]
    fault: str | None


@dataclass(frozen=True)
class Sheet:
    header: Line
    columns: list[Column]
    lines: list[Line]
    warnings: list[str]

    @property
    def fields(self) -> dict[str, Column]:
        return {column.field: column for column in self.columns if column.field}

    def rows(self) -> Iterator[Row]:
        fields, width = self.fields, len(self.header.cells)
        spilt = _("It has more cells than the header. Put quotation marks around text that contains the separator.")
        for line in self.lines:
            cells = {name: _cell(line, column) for name, column in fields.items()}
            yield Row(line.number, cells, spilt if "".join(line.cells[width:]).strip() else None)

    def values(self, *names: str) -> set[str]:
        """Everything that these fields hold, for what only a whole column can settle."""
        columns = [column for name, column in self.fields.items() if name in names]
        return {_cell(line, column) for column in columns for line in self.lines} - {""}

    def lacking(self, labels: list[str]) -> Invalid:
        cause = _(
            "No column was found for %(fields)s. Change the headings in row %(row)s, or say which column is which.",
            fields=listing([*map(quoted, labels)]),
            row=self.header.number,
        )
        return Invalid(cause, errors={"file": [cause], f"row.{self.header.number}": [cause]})


def read_sheet(content: bytes, fields: Sequence[Field], mapping: Mapping[str, str | None] | None = None) -> Sheet:
    vocabulary = Vocabulary(fields, mapping or {})
    lines, warnings = _lines_of(content, vocabulary)
    if not lines:
        raise Unreadable.because(_("This file is empty."))
    header = vocabulary.header_of(lines)
    # A sheet that is made for printing repeats its header.
    body = [line for line in lines if line.number > header.number and line.cells != header.cells]
    if not body:
        raise Unreadable.because(_("This file has a header, but no rows below it."))
    if len(body) > MAX_ROWS:
        raise too_many_rows()
    columns = vocabulary.columns(header, body)
    if unread := [
        quoted(column.heading) for column in columns if not (column.field or is_for_information(column.heading))
    ]:
        warnings.append(
            ngettext(
                "The column %(names)s is not read.",
                "The columns %(names)s are not read.",
                len(unread),
                names=listing(unread),
            )
        )
    return Sheet(header, columns, body, warnings)


def all_text(content: bytes) -> Iterator[str]:
    """Each row of each worksheet as one line, to look for something in. Another kind of file comes as it is."""
    try:
        sheets = read_workbook(content).values() if content.startswith(_ZIP) else [read_text_file(content, len)]
        yield from (" ".join(map(tidied, line.cells)) for lines in sheets for line in lines)
    except Unreadable:
        yield content.decode(errors="replace")


def _lines_of(content: bytes, vocabulary: Vocabulary) -> tuple[list[Line], list[str]]:
    if content.startswith(_OLD_OFFICE):
        raise Unreadable.because(_("This is an old Excel file, or one with a password. Save it as .xlsx or CSV."))
    if content.startswith(_PDF):
        raise Unreadable.because(_("This is not a spreadsheet. Choose a CSV or an Excel (.xlsx) file."))
    if not content.startswith(_ZIP):
        return read_text_file(content, vocabulary.count_known), []
    sheets = read_workbook(content)
    if len(sheets) < 2:
        return next(iter(sheets.values()), []), []
    best = max(sheets, key=lambda name: vocabulary.count_known(vocabulary.header_of(sheets[name]).cells))
    others = listing([quoted(name) for name in sheets if name != best])
    return sheets[best], [_("Only the worksheet %(name)s is read, not %(others)s.", name=quoted(best), others=others)]


def _cell(line: Line, column: Column) -> str:
    return tidied(line.cells[column.index]) if column.index < len(line.cells) else ""
