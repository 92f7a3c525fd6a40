"""Uploaded files, kept in the data directory under names that Muster chooses."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from app.core.db import after_commit
from app.core.ids import new_id
from app.core.settings import settings


@dataclass(frozen=True)
class Upload:
    filename: str
    content: bytes


@dataclass(frozen=True)
class Download:
    """A file for the browser to save. A view may return one in place of data."""

    filename: str
    mimetype: str
    source: Path | IO[bytes]


def folder(kind: str) -> Path:
    return settings().data_dir / "uploads" / kind


def store(kind: str, content: bytes, suffix: str = "") -> str:
    """Write a file to disk and return its name."""
    path = folder(kind) / f"{new_id()}{suffix}"
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return path.name


def discard(kind: str, name: str) -> None:
    """Remove a file once the row that named it is really gone."""
    after_commit(lambda: (folder(kind) / name).unlink(missing_ok=True))
