"""How Muster uses SQLite: the settings of a connection, and the queue for its one write lock."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Lock, Thread
from time import monotonic

import sqlalchemy.exc

LOCK_WAIT_SECONDS = 30
_TOO_LONG = "Waited too long for a turn to write."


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
        deadline = monotonic() + LOCK_WAIT_SECONDS
        with ExitStack() as held:
            if not self._among_threads.acquire(timeout=LOCK_WAIT_SECONDS):
                raise sqlalchemy.exc.TimeoutError(_TOO_LONG)
            held.callback(self._among_threads.release)
            with suppress(OSError):  # On a full disk the file may not be made.
                descriptor = os.open(self._path, os.O_RDONLY | os.O_CREAT, 0o644)
                held.callback(os.close, descriptor)
                _lock_before(descriptor, deadline)
                held.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # A process forked meanwhile would keep it.
            yield


def _lock_before(descriptor: int, deadline: float) -> None:
    """A file lock has no time limit, so a thread waits for it. One that gets it too late lets go by closing."""

    def wait(copy: int) -> None:
        with open(copy, "rb"):
            fcntl.flock(copy, fcntl.LOCK_EX)

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        waiter = Thread(target=wait, args=[os.dup(descriptor)], daemon=True)
        waiter.start()
        waiter.join(deadline - monotonic())
        if waiter.is_alive():
            raise sqlalchemy.exc.TimeoutError(_TOO_LONG) from None
