"""Text, lists and numbers, as they stand in a cell."""

import re
import unicodedata

from app.core.i18n import _

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")
_FORMULA_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|N/A|NUM!|VERW!|WAARDE!|N/B|BEZUG!|WERT!|NV|##+)")
_NUMBER = re.compile(r"[-+]?\d{1,9}(\.\d{1,20})?([eE][-+]?\d{1,2})?", re.ASCII)
_LONGEST_QUOTE = 60
# A spreadsheet that expects another separator also starts a cell after a semicolon, a tab or a line break.
_CELL_START, _FORMULA = r"((?:^|[;\t\r\n]) *)", r"""(?=['"]*[=+\-@])"""
_LIVE, _DEFUSED = re.compile(_CELL_START + _FORMULA), re.compile(f"{_CELL_START}'{_FORMULA}")
_ITEM = re.compile(r'"((?:[^"]|"")*)" *(?=[;\n]|$)|([^;\s][^;\n]*)')


class BadCell(Exception):
    """Its message says what is wrong with the value, and how to write it."""


def tidied(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace("\xa0", " ")
    return cell.replace("\r\n", "\n").replace("\r", "\n").strip()


def quoted(cell: str) -> str:
    """A value, fit to be shown in a message."""
    shown = "".join(filter(str.isprintable, " ".join(cell.split())))
    return f"“{shown[:_LONGEST_QUOTE]}…”" if len(shown) > _LONGEST_QUOTE else f"“{shown}”"


def prose(cell: str) -> str:
    if _FORMULA_ERROR.fullmatch(cell):
        raise BadCell(_("%(value)s is the error of a formula.", value=quoted(cell)))
    return cell


def defused(text: str) -> str:
    """An apostrophe is how a CSV file keeps text from being run as a formula."""
    return _LIVE.sub(r"\1'", text)


def restored(cell: str) -> str:
    """Undo `defused`."""
    return _DEFUSED.sub(r"\1", cell) if "'" in cell else cell


def joined(items: list[str]) -> str:
    """A list in one cell. Commas are too common in names to stand between them."""
    return "; ".join('"' + item.replace('"', '""') + '"' if re.search('^"|[;\n]', item) else item for item in items)


def items_in(cell: str) -> list[str]:
    """Undo `joined`. People also put each item on a line of its own."""
    return [item for inner, bare in _ITEM.findall(cell) if (item := inner.replace('""', '"') or bare.strip())]


def one_line(cell: str) -> str:
    """A name that was wrapped to fit its column is still one name."""
    return " ".join(prose(cell).split())


def integer_in(cell: str) -> int | None:
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").removeprefix("'").replace(",", ".")
    # Three digits after a point or a comma may be thousands as well as decimals.
    if not _NUMBER.fullmatch(text) or re.search(r"\.\d{3}$", text):
        return None
    return int(float(text)) if float(text).is_integer() else None


def whole_number(cell: str) -> int:
    value = integer_in(cell)
    if value is None or value < 0:
        raise BadCell(_("%(value)s is not a whole number like 4 or 1200.", value=quoted(cell)))
    return value
