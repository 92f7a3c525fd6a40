"""Knowing who else uses the installation. A lock on a file ends with its process, however that ends."""

import fcntl
import os
import time
from pathlib import Path
from typing import IO

from sqlalchemy import Connection, text

from app.backups.errors import Refused

_IN_USE = "in-use.lock"
_OTHER_CONNECTIONS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user"
    " AND backend_type = 'client backend' AND pid != pg_backend_pid()"
)


def share(data_dir: Path) -> IO[bytes]:
    """Held until the file is closed, in this process and those that it forks."""
    busy = "Another muster command is restoring or moving this installation, or changing its key. Wait for it to end."
    return _locked(data_dir / _IN_USE, fcntl.LOCK_SH | fcntl.LOCK_NB, busy)


def have_alone(data_dir: Path) -> IO[bytes]:
    busy = f"Muster is running on {data_dir}. Stop its servers and workers first, and let other commands end."
    return _locked(data_dir / _IN_USE, fcntl.LOCK_EX | fcntl.LOCK_NB, busy)


def turn_to_migrate(data_dir: Path) -> IO[bytes]:
    return _locked(data_dir / "migrating.lock", fcntl.LOCK_EX)


def require_no_other_connections(connection: Connection) -> None:
    """For servers on other machines, which a file may not tell of."""
    if connection.dialect.name != "postgresql":
        return
    for _try in range(10):  # One that was just closed takes a moment to go.
        others = connection.scalar(_OTHER_CONNECTIONS)
        connection.rollback()
        if not others:
            return
        time.sleep(0.1)
    raise Refused(
        f"The database has other connections ({others}), so Muster may be running. Stop its servers and workers first."
        " If they belong to a connection pool, add --ignore-connections."
    )


def _locked(path: Path, how: int, busy: str = "") -> IO[bytes]:
    try:
        # NFS gives an exclusive lock only on a file that is open for writing.
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o644)
    except PermissionError:  # Root ran a command here first.
        descriptor = os.open(path, os.O_RDONLY)
    file = os.fdopen(descriptor, "rb")
    try:
        fcntl.flock(file, how)
    except BlockingIOError:
        file.close()
        raise Refused(busy) from None
    return file
