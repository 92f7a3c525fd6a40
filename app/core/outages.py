"""Telling an outage, which passes and is nobody's mistake, from a fault in Muster."""

import errno
import sqlite3

from flask import g, has_app_context
from pydantic import ValidationError
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DBAPIError, OperationalError, TimeoutError

from app.core.redacting import described

# A full disk is an I/O error to SQLite when it is the index of its log that cannot grow.
_SQLITE_NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
_SQLITE_AWAY = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN)
_POSTGRES_NO_ROOM = "53100"
_POSTGRES_AWAY = ("08", "53300", "57P")  # No connection, too many of them, and stopping or starting.
_MASKS = ("get_attribute_error", "iteration_error")


def is_outage(error: BaseException) -> bool:
    return is_disk_full(error) or is_database_away(error)


def is_disk_full(error: BaseException) -> bool:
    error = _behind(error)
    if isinstance(error, DBAPIError):
        return _sqlite_code(error) in _SQLITE_NO_ROOM or _postgres_code(error) == _POSTGRES_NO_ROOM
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def is_database_away(error: BaseException) -> bool:
    error = _behind(error)
    if not isinstance(error, DBAPIError):
        return isinstance(error, TimeoutError)  # Every connection of the pool is waiting for it.
    if error.connection_invalidated:
        return True
    if code := _sqlite_code(error):
        return code in _SQLITE_AWAY
    # A server that was never reached gave no code.
    return state.startswith(_POSTGRES_AWAY) if (state := _postgres_code(error)) else isinstance(error, OperationalError)


def cause_of(error: BaseException) -> str:
    """One line for the log, in which an outage would otherwise repeat the same traceback for every request."""
    return described(_behind(error))


def note_database_error(context: ExceptionContext) -> None:
    if has_app_context():
        g.database_error = context.sqlalchemy_exception


def _behind(error: BaseException) -> BaseException:
    """When reading a row's attribute fails, pydantic raises an error of its own, which keeps only the text."""
    is_masked = isinstance(error, ValidationError) and any(each["type"] in _MASKS for each in error.errors())
    return (is_masked and has_app_context() and g.get("database_error")) or error


def _sqlite_code(error: DBAPIError) -> int:
    return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF  # The other bits tell its variants apart.


def _postgres_code(error: DBAPIError) -> str | None:
    return getattr(error.orig, "sqlstate", None)
