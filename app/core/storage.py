"""Uploaded files, kept in the data directory under names that Muster chooses."""

from dataclasses import dataclass
from pathlib import Path
from typing import IO

from app.core.db import after_commit, after_rollback
from app.core.files import whole_file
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
    """Write a file to disk and return its name. It goes again if the write that names it rolls back."""
    path = folder(kind) / f"{new_id()}{suffix}"
    write_whole(path, content, durably=True)
    discard_on_rollback(kind, path.name)
    return path.name


def write_whole(path: Path, content: bytes, *, durably: bool = False) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path, durably=durably) as file:
        file.write(content)


def discard_on_rollback(kind: str, name: str) -> None:
    """For a file that was stored before the write that names it began."""
    after_rollback(lambda: (folder(kind) / name).unlink(missing_ok=True))


def discard(kind: str, name: str) -> None:
    """Remove a file once the row that named it is really gone."""
    after_commit(lambda: (folder(kind) / name).unlink(missing_ok=True))
