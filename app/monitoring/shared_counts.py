"""The folder in which the processes of one server keep their request counts."""

import os
import shutil
import tempfile
from pathlib import Path

VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
_MEMORY = "/dev/shm"  # noqa: S108  # Only the parent of a folder that mkdtemp makes.
_SPARE_BYTES = 2**20


def open_folder() -> Path:
    """Call this before prometheus-client is imported, which reads the variable once. Memory outlasts a full disk."""
    folder = tempfile.mkdtemp(prefix="muster-metrics-", dir=_MEMORY if os.access(_MEMORY, os.W_OK) else None)
    os.environ[VARIABLE] = folder
    return Path(folder)


def has_room() -> bool:
    """The counts are in mapped files, and writing to a new page of one on a full disk kills the process."""
    return VARIABLE not in os.environ or shutil.disk_usage(os.environ[VARIABLE]).free > _SPARE_BYTES
