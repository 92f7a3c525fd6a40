"""Rate-limit counts that all processes on a machine share, for installations without Redis."""

import os
import sqlite3
import time
from contextlib import suppress
from threading import Lock
from typing import Any

from limits.storage import MemoryStorage, Storage

_SCHEMA = """
    PRAGMA synchronous=OFF;
    CREATE TABLE IF NOT EXISTS counts (key TEXT PRIMARY KEY, count INTEGER NOT NULL, expires REAL NOT NULL);
    CREATE INDEX IF NOT EXISTS by_expiry ON counts (expires);
"""


class SqliteStorage(Storage):
    """A file of its own, so that counting never waits for the main database's write lock."""

    STORAGE_SCHEME = ["sqlite"]  # The library reads this to register the class.

    def __init__(self, uri: str, **options: Any) -> None:
        self._path = uri.partition("://")[2]
        # What a full disk refuses is counted here. The limiter's own fallback misses that: it can still read.
        self._unwritten = MemoryStorage()
        self._turn, self._by_process = Lock(), dict[int, sqlite3.Connection]()
        super().__init__(uri, **options)

    @property
    def base_exceptions(self) -> type[Exception]:
        return sqlite3.Error

    def incr(self, key: str, expiry: int, amount: int = 1) -> int:
        upsert = "INSERT INTO counts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count"
        try:
            self._run("DELETE FROM counts WHERE expires <= ?", time.time())
            written = int(self._run(f"{upsert} RETURNING count", key, amount, time.time() + expiry))
        except sqlite3.OperationalError:
            self._unwritten.incr(key, expiry, amount)
            return self.get(key)
        return written + self._unwritten.get(key)

    def get(self, key: str) -> int:
        written = self._run("SELECT count FROM counts WHERE key = ? AND expires > ?", key, time.time())
        return int(written) + self._unwritten.get(key)

    def get_expiry(self, key: str) -> float:
        return max(self._run("SELECT expires FROM counts WHERE key = ?", key), self._unwritten.get_expiry(key))

    def check(self) -> bool:
        with suppress(sqlite3.Error):
            return self._run("SELECT 1") == 1
        return False

    def reset(self) -> None:
        self._unwritten.reset()
        self._run("DELETE FROM counts")

    def clear(self, key: str) -> None:
        self._unwritten.clear(key)
        self._run("DELETE FROM counts WHERE key = ?", key)

    def _run(self, statement: str, *values: str | float) -> float:
        """The first value that the statement gives, or 0."""
        with self._turn:
            try:
                rows = self._connected().execute(statement, values).fetchall()
            except sqlite3.Error:
                if broken := self._by_process.pop(os.getpid(), None):  # Its file may be gone.
                    broken.close()
                raise
        return float(rows[0][0]) if rows else 0

    def _connected(self) -> sqlite3.Connection:
        """One for each process, because a connection does not survive a fork."""
        if (pid := os.getpid()) not in self._by_process:
            self._by_process[pid] = sqlite3.connect(
                self._path, timeout=5, isolation_level=None, check_same_thread=False
            )
            self._by_process[pid].executescript(_SCHEMA)
        return self._by_process[pid]
