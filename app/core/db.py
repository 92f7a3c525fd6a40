"""The database session, and the one way to write to it."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from flask import Flask
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import Connection, Update, event, func, make_url, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import ORMExecuteState, Session

from app.core.models import Base
from app.core.outages import is_database_away, is_disk_full, note_database_error

SQLITE_LOCK_WAIT_SECONDS = 30
COMPILED_QUERIES = 3000  # The app has several times the 500 that are kept by default.
PAUSE_SECONDS = 0.12
"""Between batches. SQLite has no queue for its write lock: whoever waits tries again within a tenth of a second."""
# Without these, a machine that has gone from the network is waited for during many minutes.
POSTGRES_PATIENCE = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 20_000}

db = SQLAlchemy(metadata=Base.metadata, session_options={"expire_on_commit": False})
_writing = ContextVar("writing", default=False)


def init_database(app: Flask, url: str) -> None:
    on_sqlite = url.startswith("sqlite")
    options = {"connect_args": {"timeout": SQLITE_LOCK_WAIT_SECONDS}} if on_sqlite else _for_postgres(url)
    app.config["SQLALCHEMY_DATABASE_URI"] = url
    # Parameters are people's details and token hashes, which must stay out of logged errors.
    app.config["SQLALCHEMY_ENGINE_OPTIONS"] = {"hide_parameters": True, "query_cache_size": COMPILED_QUERIES, **options}
    db.init_app(app)
    app.teardown_appcontext(_close_session)  # The last to be added runs first, so before the library's own.
    with app.app_context():
        event.listen(db.engine, "handle_error", note_database_error)
        if on_sqlite:
            event.listen(db.engine, "connect", _set_up_sqlite)
            event.listen(db.engine, "begin", _begin_on_sqlite)


def _for_postgres(url: str) -> dict[str, object]:
    patience = {name: value for name, value in POSTGRES_PATIENCE.items() if name not in make_url(url).query}
    return {"pool_pre_ping": True, "connect_args": patience}


def _close_session(_error: BaseException | None) -> None:
    with _connection_may_be_lost():  # The reply is ready by now, and must not turn into an error.
        db.session.close()
    db.session.registry.clear()


@contextmanager
def _connection_may_be_lost() -> Iterator[None]:
    """For a rollback, which the database has then done by itself."""
    try:
        yield
    except DBAPIError as error:
        if not error.connection_invalidated:
            raise


def _set_up_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would begin a transaction only at the first write, after the reads that the write depends on.
    connection.isolation_level = None
    # Its own lower() knows only A to Z, so a search for "émile" would miss Émile.
    connection.create_function("lower", 1, lambda text: text and text.lower(), deterministic=True)
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_on_sqlite(connection: Connection) -> None:
    will_write = _writing.get() or connection.get_execution_options().get("takes_write_lock")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if will_write else "BEGIN")


@contextmanager
def writing() -> Iterator[None]:
    """One write transaction: it commits at the end of the block, or rolls back. Inside another, it joins that one.

    Rows loaded earlier are read again on use. On SQLite the block holds the only write lock, so keep slow work out.
    """
    if _writing.get():
        yield
        return
    discard_changes()
    token = _writing.set(True)
    try:
        yield
        _commit()
    except BaseException:
        discard_changes()
        raise
    finally:
        _writing.reset(token)
    for callback in db.session.info.pop("after_commit", []):
        callback()


def _commit() -> None:
    db.session.flush()
    try:
        db.session.commit()
    except DBAPIError as error:
        if is_database_away(error):  # It may have gone through, so nothing that it needs is undone.
            db.session.info.pop("after_rollback", None)
        raise
    db.session.info.pop("after_rollback", None)


def stamp(statement: Update) -> None:
    """Note when something was last used. A full disk skips that, so that whoever only reads can go on."""
    try:
        with writing():
            db.session.execute(statement)
    except DBAPIError as error:
        if _writing.get() or not is_disk_full(error):
            raise


def discard_changes() -> None:
    with _connection_may_be_lost():
        db.session.rollback()
    db.session.expire_all()
    db.session.info.pop("after_commit", None)
    for callback in db.session.info.pop("after_rollback", []):
        callback()


def after_commit(callback: Callable[[], object]) -> None:
    """Call this once the current write is durable, and never if it rolls back."""
    db.session.info.setdefault("after_commit", []).append(callback)


def after_rollback(callback: Callable[[], object]) -> None:
    """Call this if the current write, when there is one, has certainly come to nothing."""
    if _writing.get():
        db.session.info.setdefault("after_rollback", []).append(callback)


def lock(*rows: Base) -> None:
    """Hold these rows, in the order given, until the transaction ends, and bring them up to date."""
    if _has_row_locks():
        db.session.flush()
        for row in rows:
            db.session.refresh(row, with_for_update={"key_share": True})


def lock_name(name: str, *, shared: bool = False) -> None:
    """Hold a name until the transaction ends, for what has no single row to lock."""
    if _has_row_locks():
        take = func.pg_advisory_xact_lock_shared if shared else func.pg_advisory_xact_lock
        db.session.execute(select(take(func.hashtextextended(name, 0))))


def wipe_freed_space() -> None:
    """After an erasure: SQLite's log still holds the old pages. A long reader makes this give up, not wait."""
    if not _has_row_locks():
        discard_changes()
        with closing(sqlite3.connect(str(db.engine.url.database), timeout=2)) as connection, suppress(sqlite3.Error):
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _has_row_locks() -> bool:
    # A write on SQLite already has the whole database to itself.
    return db.engine.dialect.name != "sqlite"


@event.listens_for(db.session, "before_flush")
def _refuse_stray_flush(_session: Session, *_details: Any) -> None:
    _require_writing()


@event.listens_for(db.session, "do_orm_execute")
def _refuse_stray_statement(state: ORMExecuteState) -> None:
    if state.is_insert or state.is_update or state.is_delete:
        _require_writing()


def _require_writing() -> None:
    # On SQLite a read that turns into a write fails only under load; this makes it fail in the first test.
    if not _writing.get():
        raise RuntimeError("The database can only be changed inside writing().")
