"""Excel workbooks. Their cells become text that can be read in only one way, so the rest need not know of them."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from app.sheets.grid import Line, Unreadable, filled_lines
from app.sheets.unpacking import MAX_CELLS, damaged, measured_copy

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

# Excel stores a time as a part of a day, so it shows 24:00 and later as its first dates.
_DAY_ZERO = datetime(1899, 12, 31)  # noqa: DTZ001


def read_workbook(content: bytes) -> dict[str, list[Line]]:
    """The visible worksheets that are not empty, by name."""
    import python_calamine as calamine  # A server that never sees a workbook never loads it.

    copy = measured_copy(content)
    try:
        with calamine.CalamineWorkbook.from_filelike(copy) as workbook:
            sheets = {
                each.name: filled_lines(_lines(workbook.get_sheet_by_name(each.name)))
                for each in workbook.sheets_metadata
                if each.typ == calamine.SheetTypeEnum.WorkSheet and each.visible == calamine.SheetVisibleEnum.Visible
            }
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the library's Rust is no Exception.
        raise damaged() from None
    return {name: lines for name, lines in sheets.items() if lines}


def _lines(sheet: "CalamineSheet") -> Iterator[Line]:
    rows = sheet.to_python(skip_empty_area=False)
    # A day or a team is often written once, in a cell that is merged down over its rows.
    budget = MAX_CELLS
    for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ():
        below = [row for row in rows[top + 1 : bottom + 1] if any(row)]
        if (budget := budget - max(0, min(bottom, len(rows)) - top)) < 0:
            raise damaged()
        for row in below:
            if column < len(row):
                row[column] = rows[top][column]
    for number, row in enumerate(rows, 1):
        yield Line(number, [_as_text(value) for value in row])


def _as_text(value: object) -> str:
    match value:
        case str():
            return value
        case float() if value.is_integer():
            return str(int(value))
        case datetime() if value < _DAY_ZERO + timedelta(days=2):
            return _as_text(value - _DAY_ZERO)
        case datetime():
            return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case date():
            # The library gives a date for a moment at midnight too.
            return _as_text(datetime.combine(value, time()))
        case time():
            return _as_text(datetime.combine(_DAY_ZERO, value) - _DAY_ZERO)
        case timedelta():
            days, seconds = divmod(round(value.total_seconds()), 86_400)
            return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" + (f" {days:+}" if days else "")
    return str(value)
