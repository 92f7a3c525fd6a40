"""How Muster uses PostgreSQL: how long it waits, when it checks a connection, and which plans the server keeps."""

from contextlib import suppress
from time import monotonic
from typing import Any

from sqlalchemy import Connection, Engine, event, make_url
from sqlalchemy.engine.default import DefaultExecutionContext
from sqlalchemy.exc import InvalidatePoolError
from sqlalchemy.pool import ConnectionPoolEntry

# Without these, a machine that has gone from the network is waited for during many minutes.
PATIENCE = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 20_000}
TRUSTED_SECONDS = 0.5
"""A connection that has worked this lately is not checked before use. No server restarts in that time."""
KEEPS_ITS_PLAN = "keeps_its_plan"
"""An execution option."""


def connect_args(url: str) -> dict[str, int]:
    return {name: value for name, value in PATIENCE.items() if name not in make_url(url).query}


def set_up(engine: Engine) -> None:
    def note_use(_connection: object, entry: ConnectionPoolEntry) -> None:
        entry.info["used_at"] = monotonic()

    def check_if_idle(connection: Any, entry: ConnectionPoolEntry, _proxy: object) -> None:
        if monotonic() - entry.info["used_at"] > TRUSTED_SECONDS:
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error as error:
                raise InvalidatePoolError from error  # The pool then opens a new one.

    event.listen(engine, "connect", note_use)
    event.listen(engine, "connect", _describe_briefly)
    event.listen(engine, "checkin", note_use)
    event.listen(engine, "checkout", check_if_idle)
    event.listen(engine, "rollback", _roll_back_and_keep_plans)
    event.listen(engine, "do_execute", _execute)


def _describe_briefly(connection: Any, _entry: object) -> None:
    """psycopg works out each column's details for each result, and SQLAlchemy only reads the name and the type."""

    class Cursor(connection.cursor_factory):  # type: ignore[misc]  # Only now is psycopg certain to be loaded.
        @property
        def description(self) -> list[tuple[object, ...]] | None:
            result = self.pgresult
            columns = range(result.nfields if result else 0)
            return [(result.fname(at).decode(), result.ftype(at), *[None] * 5) for at in columns] or None

    connection.cursor_factory = Cursor


def _roll_back_and_keep_plans(connection: Connection) -> None:
    """Every read ends with a rollback, at which psycopg drops all prepared statements. Now it finds nothing to do."""
    if not (connection.closed or connection.invalidated):
        with suppress(connection.dialect.loaded_dbapi.Error):  # Its own rollback then reports that.
            driver: Any = connection.connection.driver_connection
            if driver.pgconn.transaction_status:
                driver.pgconn.exec_(b"ROLLBACK")


def _execute(cursor: Any, statement: str, values: Any, context: DefaultExecutionContext) -> bool:
    """A join that was planned while its tables were empty can take minutes once they are full, so that is not kept.

    Nor is a search, whose kept plan would put its pattern together again for each row.
    """
    is_simple = statement.count("FROM ") < 2 and " JOIN " not in statement and " LIKE " not in statement
    if is_simple or context.execution_options.get(KEEPS_ITS_PLAN) or context._is_server_side:
        return False  # As usual, which is to prepare it once it has come by a few times.
    cursor.execute(statement, values, prepare=False)
    return True
