"""Outages within one process. `make drills` has the real ones."""

import errno
import sqlite3
from contextlib import contextmanager
from itertools import count

import psycopg
from sqlalchemy import event
from sqlalchemy.exc import OperationalError

from app.core.db import db

PNG = b"\x89PNG\r\n\x1a\n" + bytes(100)


def wrapped(error):
    return OperationalError("SELECT 1", None, error)


def sqlite_error(code):
    error = sqlite3.OperationalError("It went wrong")
    error.sqlite_errorcode = code
    return wrapped(error)


def no_space():
    return OSError(errno.ENOSPC, "No space left on device")


@contextmanager
def failing(error, when):
    def refuse(_connection, _cursor, statement, *_details):
        if when(statement):
            raise error

    event.listen(db.engine, "before_cursor_execute", refuse)
    try:
        yield
    finally:
        event.remove(db.engine, "before_cursor_execute", refuse)


def database_away(after_statements=0):
    statements = count()
    return failing(wrapped(psycopg.errors.AdminShutdown()), lambda _text: next(statements) >= after_statements)


def database_full():
    return failing(sqlite_error(sqlite3.SQLITE_FULL), lambda text: text.startswith(("INSERT", "UPDATE", "DELETE")))


def cut_the_connection():
    """As a restart does, to the one that this session is using."""
    connection = db.session.connection().connection.driver_connection
    if db.engine.dialect.name == "sqlite":
        connection.close()
    else:
        with db.engine.connect() as other:
            other.exec_driver_sql(f"SELECT pg_terminate_backend({connection.info.backend_pid}, 60000)")


def files_in(folder):
    return [path.name for path in folder.rglob("*") if path.is_file()]
