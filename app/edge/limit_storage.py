"""Rate-limit counts that all processes on a machine share, for installations without Redis."""

import sqlite3
import time
from contextlib import closing
from typing import Any

from limits.storage import Storage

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
        super().__init__(uri, **options)

    @property
    def base_exceptions(self) -> type[Exception]:
        return sqlite3.Error

    def incr(self, key: str, expiry: int, amount: int = 1) -> int:
        self._run("DELETE FROM counts WHERE expires <= ?", time.time())
        upsert = "INSERT INTO counts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count"
        return int(self._run(f"{upsert} RETURNING count", key, amount, time.time() + expiry))

    def get(self, key: str) -> int:
        return int(self._run("SELECT count FROM counts WHERE key = ? AND expires > ?", key, time.time()))

    def get_expiry(self, key: str) -> float:
        return self._run("SELECT expires FROM counts WHERE key = ?", key) or time.time()

    def check(self) -> bool:
        return self._run("SELECT 1") == 1

    def reset(self) -> None:
        self._run("DELETE FROM counts")

    def clear(self, key: str) -> None:
        self._run("DELETE FROM counts WHERE key = ?", key)

    def _run(self, statement: str, *values: str | float) -> float:
        """The first value that the statement gives, or 0."""
        with closing(sqlite3.connect(self._path, timeout=5, isolation_level=None)) as connection:
            connection.executescript(_SCHEMA)
            rows = connection.execute(statement, values).fetchall()
        return float(rows[0][0]) if rows else 0
