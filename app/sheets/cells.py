"""Text and numbers, as they are typed into a cell."""

import re
import unicodedata

from app.core.i18n import _

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")
_FORMULA_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|N/A|NUM!|VERW!|WAARDE!|N/B|BEZUG!|WERT!|NV|##+)")
_NUMBER = re.compile(r"[-+]?\d{1,9}(\.\d{1,20})?([eE][-+]?\d{1,2})?", re.ASCII)
_LONGEST_QUOTE = 60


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
    # An apostrophe is how a CSV file keeps text from being run as a formula.
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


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
