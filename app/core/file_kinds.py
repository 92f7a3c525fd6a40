"""The files that people may upload. The content decides what a file is; its name only tells look-alikes apart.

SVG and HTML are left out, because they can carry scripts.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePosixPath

from app.core.storage import Upload


@dataclass(frozen=True)
class FileKind:
    suffix: str
    mimetype: str
    start: bytes
    needs_suffix: bool = False


_ZIP, _TEXT = rb"PK\x03\x04", rb"(?!(?:\xef\xbb\xbf)?\s*<)[^\x00]*\Z"
_OFFICE, _OPEN_DOCUMENT = "application/vnd.openxmlformats-officedocument", "application/vnd.oasis.opendocument"

PNG = FileKind(".png", "image/png", rb"\x89PNG\r\n\x1a\n")
IMAGES = (
    PNG,
    FileKind(".jpg", "image/jpeg", rb"\xff\xd8\xff"),
    FileKind(".gif", "image/gif", rb"GIF8[79]a"),
    FileKind(".webp", "image/webp", rb"RIFF....WEBP"),
)
DOCUMENTS = (
    FileKind(".pdf", "application/pdf", rb"%PDF-"),
    FileKind(".docx", f"{_OFFICE}.wordprocessingml.document", _ZIP, needs_suffix=True),
    FileKind(".xlsx", f"{_OFFICE}.spreadsheetml.sheet", _ZIP, needs_suffix=True),
    FileKind(".odt", f"{_OPEN_DOCUMENT}.text", _ZIP, needs_suffix=True),
    FileKind(".ods", f"{_OPEN_DOCUMENT}.spreadsheet", _ZIP, needs_suffix=True),
    FileKind(".txt", "text/plain", _TEXT, needs_suffix=True),
    FileKind(".csv", "text/csv", _TEXT, needs_suffix=True),
)


def kind_of_file(upload: Upload, allowed: Iterable[FileKind]) -> FileKind | None:
    suffix = PurePosixPath(upload.filename).suffix.lower()
    possible = (kind for kind in allowed if suffix == kind.suffix or not kind.needs_suffix)
    return next((kind for kind in possible if re.match(kind.start, upload.content, re.DOTALL)), None)
