"""Writing a file that is either whole or not there."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from app.core.ids import new_id

DRAFT = ".muster-draft-"


@contextmanager
def whole_file(path: Path, *, overwrite: bool = True, durably: bool = True) -> Iterator[IO[bytes]]:
    """Nobody ever sees half of it, a full disk leaves none of it, and only its owner can read it."""
    draft = path.with_name(f"{DRAFT}{new_id()}")
    draft.touch(0o600, exist_ok=False)
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            if durably:
                os.fsync(file.fileno())
        if overwrite:
            draft.replace(path)
        else:
            _place_if_absent(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    if durably:
        _sync_folder(path.parent)


def _place_if_absent(draft: Path, path: Path) -> None:
    try:
        path.hardlink_to(draft)
    except OSError:
        if os.path.lexists(path):
            raise
        draft.replace(path)  # Memory sticks and some network drives have no links.


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network file systems cannot.
            os.fsync(descriptor)
    finally:
        os.close(descriptor)
