"""Replacing all that a database holds, in one transaction."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection, Engine, Table, func, select
from sqlalchemy.exc import DataError, IntegrityError
from sqlalchemy.schema import AddConstraint, DropConstraint

from app.backups import rows, schema
from app.backups.errors import Refused
from app.backups.rows import Row, Rows
from app.core.revisions import VERSION_TABLE, revision_of


@dataclass
class Loaded:
    rows: int = 0
    without_nul: Counter[str] = field(default_factory=Counter)  # How many values were changed, by column.


@contextmanager
def one_transaction(engine: Engine) -> Iterator[Connection]:
    """Both databases roll back changes of the schema too."""
    with engine.connect() as connection:
        try:
            if _is_sqlite(connection):
                connection.connection.cursor().execute("PRAGMA foreign_keys=OFF")  # `load` checks them at its end.
            with connection.execution_options(takes_write_lock=True).begin():
                if not _is_sqlite(connection):
                    _prepare_postgresql(connection)
                yield connection
        finally:
            connection.invalidate()


def load(connection: Connection, revision: str, content: Iterable[Rows]) -> Loaded:
    """The rows go into the schema that they came from, and migrations then treat them as any upgrade would."""
    _drop_tables(connection)
    schema.migrate_within(connection, revision)
    tables, loaded = schema.tables_of(connection), Loaded()
    unfilled = dict(tables)
    with _foreign_keys_lifted(connection, tables.values()):
        for each in content:
            table = unfilled.pop(each.table, None)
            if table is None or sorted(each.columns) != sorted(table.c.keys()):
                raise Refused(f"The table {each.table} is not as Muster made it at revision {revision}.")
            _fill(connection, table, each, loaded)
        if unfilled:
            raise Refused(f"Tables are missing: {', '.join(unfilled)}.")
    schema.migrate_within(connection, "head")
    if _is_sqlite(connection) and (orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
        raise Refused(f"A row of {orphan.table} refers to one of {orphan.parent} that is not there.")
    return loaded


def _is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def _prepare_postgresql(connection: Connection) -> None:
    if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
        raise Refused(f"The database's encoding is {encoding}. Create it with ENCODING 'UTF8'.")
    connection.exec_driver_sql("SET LOCAL lock_timeout = '30s'")
    # The lock of migrations/env.py, so a server that starts now waits.
    connection.execute(select(func.pg_advisory_xact_lock(func.hashtextextended("migrations", 0))))


def _drop_tables(connection: Connection) -> None:
    tables = schema.tables_of(connection)
    if tables and not revision_of(connection):
        raise Refused(f"The database has tables of another program, such as {min(tables)}. Give Muster its own.")
    names = [connection.dialect.identifier_preparer.quote(name) for name in (*tables, VERSION_TABLE)]
    for some in names if _is_sqlite(connection) else [", ".join(names)]:
        connection.exec_driver_sql(f"DROP TABLE IF EXISTS {some}")


@contextmanager
def _foreign_keys_lifted(connection: Connection, tables: Iterable[Table]) -> Iterator[None]:
    """So rows can come in any order, also a sub-event before its parent. Putting a key back checks every row."""
    keys = [] if _is_sqlite(connection) else [key for table in tables for key in table.foreign_key_constraints]
    for key in keys:
        connection.execute(DropConstraint(key))
    yield
    for key in keys:
        with _blaming(key.table):
            connection.execute(AddConstraint(key))


def _fill(connection: Connection, table: Table, content: Rows, loaded: Loaded) -> None:
    connection.execute(table.delete())  # A migration may have queued a job.
    if not _is_sqlite(connection):
        content = replace(content, values=_without_nul(content, loaded.without_nul))
    with _blaming(table):
        sent = rows.write(connection, table, content)
    if (stored := connection.scalar(select(func.count()).select_from(table))) != sent:
        raise Refused(f"Of the {sent} rows of {table.name}, {stored} arrived.")
    loaded.rows += sent
    if not _is_sqlite(connection) and (counter := table.autoincrement_column) is not None:
        sequence = func.pg_get_serial_sequence(table.name, counter.name)
        connection.execute(select(func.setval(sequence, func.coalesce(func.max(counter), 0) + 1, False)))


def _without_nul(content: Rows, changed: Counter[str]) -> Iterator[Row]:
    """SQLite stores that character, and PostgreSQL cannot."""
    for row in content.values:
        for index, value in enumerate(row):
            if isinstance(value, str) and "\0" in value:
                row[index] = value.replace("\0", "\N{REPLACEMENT CHARACTER}")
                changed[f"{content.table}.{content.columns[index]}"] += 1
        yield row


@contextmanager
def _blaming(table: Table) -> Iterator[None]:
    try:
        yield
    except (DataError, IntegrityError) as error:
        raise Refused(f"The database refuses a row of {table.name}: {error.orig}") from None
    except (TypeError, ValueError, OverflowError) as error:
        raise Refused(f"A row of {table.name} cannot be read: {error}") from None
