"""Runs all pending migrations in one transaction."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import Connection, func, select

from app.core.db import db
from app.core.models import UtcDateTime


def render_item(kind: str, item: Any, _context: Any) -> str | Literal[False]:
    # A migration must keep working when the app's own types change.
    return "sa.DateTime(timezone=True)" if kind == "type" and isinstance(item, UtcDateTime) else False


def migrate(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=db.metadata, render_as_batch=True, render_item=render_item)
    context.run_migrations()


def migrate_sqlite(connection: Connection) -> None:
    # Altering a table rebuilds it, and with foreign keys on, dropping the old one would delete the rows under it.
    connection.connection.driver_connection.execute("PRAGMA foreign_keys=OFF")
    try:
        with connection.execution_options(takes_write_lock=True).begin():
            before = connection.exec_driver_sql("PRAGMA schema_version").scalar()
            migrate(connection)
            has_changed = connection.exec_driver_sql("PRAGMA schema_version").scalar() != before
            if has_changed and (orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
                raise RuntimeError(f"The migration would leave a row without its parent: {orphan}")
    finally:
        connection.invalidate()


def migrate_postgresql(connection: Connection) -> None:
    with connection.begin():
        # Servers and workers that start together take turns.
        connection.execute(select(func.pg_advisory_xact_lock(func.hashtextextended("migrations", 0))))
        migrate(connection)


with db.engine.connect() as connection:
    (migrate_sqlite if connection.dialect.name == "sqlite" else migrate_postgresql)(connection)
