"""The uploaded files as a whole. Each is written once, before its row commits, and removed after its row has gone."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from app.backups.archive import Reader, is_plain_path
from app.core import storage
from app.core.files import DRAFT, whole_file


def root() -> Path:
    return storage.folder("")


def stored_names() -> set[str]:
    names = (f"{folder.relative_to(root()) / name}" for folder, files in _walk() for name in files)
    return {name for name in names if is_plain_path(name) and DRAFT not in name}


def last_changes() -> dict[Path, int]:
    """It differs once a file was added or removed, even if that same file has gone again."""
    return {folder: folder.stat().st_mtime_ns for folder, _files in _walk()}


def _walk() -> Iterator[tuple[Path, list[str]]]:
    def fail(error: OSError) -> None:
        raise error  # Otherwise a folder that cannot be read would pass for an empty one.

    if root().exists():
        for folder, _folders, files in os.walk(root(), onerror=fail, followlinks=True):
            yield Path(folder), files


class Held:
    """A second link to each upload, so that one which is removed during a backup can still be read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: set[str] = set()

    def catch_up(self, *, keep_removed: bool = False) -> None:
        stored = stored_names()
        for name in stored - self.names:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileNotFoundError):
                _link_or_copy((root() / name).resolve(), self.folder / name)
                self.names.add(name)
        for name in set() if keep_removed else self.names - stored:
            (self.folder / name).unlink()
            self.names.remove(name)


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:  # Another disk, or one without links.
        shutil.copyfile(source, target)


def add_from(backup: Reader) -> None:
    for name in backup.manifest.uploads:
        (root() / name).parent.mkdir(parents=True, exist_ok=True)
        with backup.open_upload(name) as member, whole_file(root() / name) as file:
            shutil.copyfileobj(member, file)


def keep_only(names: set[str]) -> None:
    for name in stored_names() - names:
        (root() / name).unlink()
