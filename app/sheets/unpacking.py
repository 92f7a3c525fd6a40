"""Measuring a workbook before it is opened. A small file can ask for all the memory there is, in three ways:
by how far it unpacks, by one cell far from the others, and by one long text that every cell refers to.
"""

import re
import zipfile
import zlib
from io import BytesIO
from xml.parsers import expat

from app.core.i18n import _
from app.sheets.grid import HEADER_SEARCH_ROWS, MAX_ROWS, Unreadable, column_letter, too_many_rows

MAX_UNPACKED_MB = 100
MAX_CELLS = 4_000_000

_MAX_UNPACKED = MAX_UNPACKED_MB * 2**20
_MAX_PARTS = 2000
_LONGEST_INDEX = 20
_NEEDED_PART = re.compile(r"\[Content_Types\]\.xml|_rels/\.rels|xl/.*\.(xml|rels)", re.IGNORECASE)
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")


def damaged() -> Unreadable:
    return Unreadable.because(_("This workbook is damaged, or is not an .xlsx file. Save it again as .xlsx or CSV."))


def measured_copy(content: bytes) -> BytesIO:
    """The workbook, packed again from the very bytes that were measured, so its own directory is never believed."""
    try:
        parts = _unpacked(content)
        extent = _Extent()
        for name in sorted(parts, key=lambda name: b"sheetData" in parts[name]):  # The shared texts come first.
            if b"sheetData" in parts[name] or "sharedstrings" in name.lower():
                extent.add(parts[name])
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, ValueError, LookupError):
        raise damaged() from None
    copy = BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        while parts:
            name, data = parts.popitem()
            archive.writestr(name, _adjusted(data))
    copy.seek(0)
    return copy


def _adjusted(xml: bytes) -> bytes:
    # The library would set memory aside for as many texts as the file says it has.
    xml = re.sub(rb"""uniqueCount(?=\s*=\s*["'])""", b"statedCount", xml)
    # It would also give a formula's error as an empty cell. As text, the error can be named.
    return xml.replace(b' t="e"', b' t="str"') if b"sheetData" in xml else xml


def _unpacked(content: bytes) -> dict[str, bytes]:
    parts: dict[str, bytes] = {}
    room = _MAX_UNPACKED
    with zipfile.ZipFile(BytesIO(content)) as archive:
        if len(archive.infolist()) > _MAX_PARTS:
            raise damaged()
        for part in archive.infolist():
            name = part.filename.replace("\\", "/")
            if not _NEEDED_PART.fullmatch(name):
                continue
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise damaged()  # The other methods cannot be stopped halfway.
            with archive.open(part) as stream:
                parts[name] = stream.read(room + 1)
            room -= len(parts[name])
            if room < 0:
                raise _too_large()
    return parts


def _too_large() -> Unreadable:
    cause = _("This workbook unpacks to more than %(size)s MB. Save the one sheet as CSV.", size=MAX_UNPACKED_MB)
    return Unreadable.because(cause)


class _Extent:
    """Adds up the grid and the text that the worksheets would become. Cells that are only formatted do not count."""

    def __init__(self) -> None:
        self._text_lengths: list[int] = []
        self._text = self._earlier_cells = 0

    def add(self, xml: bytes) -> None:
        self._row = self._column = self._height = self._width = self._filled_rows = 0
        self._is_shared = False
        self._value, self._length = "", 0
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._open
        parser.EndElementHandler = self._close
        parser.CharacterDataHandler = self._read
        parser.StartDoctypeDeclHandler = self._refuse
        parser.Parse(xml, True)
        self._earlier_cells += self._height * self._width

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                self._column += 1
                self._is_shared = attributes.get("t") == "s"
                if "r" in attributes:
                    self._move_to(attributes["r"])
            case "v" | "is":
                self._value = ""
                self._fill()
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            case "si":
                self._length = 0

    def _read(self, text: str) -> None:
        self._length += len(text)
        self._value = (self._value + text)[:_LONGEST_INDEX]

    def _close(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name == "si":
            self._text_lengths.append(self._length)
        elif name == "v" and self._is_shared and self._value:
            if len(self._value) == _LONGEST_INDEX:
                raise damaged()
            self._text += self._text_lengths[int(self._value)]
            if self._text > _MAX_UNPACKED:
                raise _too_large()

    def _move_to(self, reference: str) -> None:
        if not (parts := _REFERENCE.fullmatch(reference.upper())):
            raise damaged()
        self._row, self._column = int(parts[2]), 0
        for letter in parts[1]:
            self._column = self._column * 26 + ord(letter) - ord("A") + 1

    def _fill(self) -> None:
        if self._row > self._height:
            self._height = self._row
            self._filled_rows += 1
            if self._filled_rows > MAX_ROWS + HEADER_SEARCH_ROWS:
                raise too_many_rows()
        self._width = max(self._width, self._column)
        if self._earlier_cells + self._height * self._width > MAX_CELLS:
            cell = f"{column_letter(self._column - 1)}{self._row}"
            raise Unreadable.because(
                _("This workbook reaches too far, to cell %(cell)s. Clear what lies outside the table.", cell=cell)
            )

    def _refuse(self, *_declaration: object) -> None:
        raise damaged()
