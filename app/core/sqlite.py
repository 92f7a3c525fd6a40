"""How Muster uses SQLite: the settings of a connection, and the queue for its one write lock."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Lock

import sqlalchemy.exc

LOCK_WAIT_SECONDS = 30


def set_up(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would begin a transaction only at the first write, after the reads that the write depends on.
    connection.isolation_level = None
    # Its own lower() knows only A to Z, so a search for "émile" would miss Émile.
    connection.create_function("lower", 1, lambda text: text and text.lower(), deterministic=True)
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


class Queue:
    """Whoever finds SQLite's write lock taken sleeps and tries again, so in a rush some lose for seconds on end.

    Here they wait in line, and the next is woken at once. SQLite's own lock still decides.
    """

    def __init__(self, database: str) -> None:
        self._path, self._among_threads = f"{database}-queue", Lock()

    @contextmanager
    def turn(self) -> Iterator[None]:
        # A file lock has no time limit, so only one thread of each process waits for it.
        if not self._among_threads.acquire(timeout=LOCK_WAIT_SECONDS):
            raise sqlalchemy.exc.TimeoutError("Waited too long for a turn to write.")
        with ExitStack() as held:
            held.callback(self._among_threads.release)
            with suppress(OSError):  # On a full disk the file may not be made.
                descriptor = os.open(self._path, os.O_RDONLY | os.O_CREAT, 0o644)
                held.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
