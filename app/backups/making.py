"""Making a backup while the server goes on writing."""

import os
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import is_zipfile

from sqlalchemy import Connection, Table, select

from app.backups import archive, rows, schema, uploads
from app.backups.errors import Refused
from app.core.crypto import SEALED, can_open
from app.core.db import db
from app.core.files import DRAFT, whole_file
from app.core.revisions import revision_of
from app.core.settings import settings

WRONG_KEY = (
    "The key does not open the stored secrets. Set MUSTER_SECRET_KEY and MUSTER_OLD_SECRET_KEYS as for the server,"
    " and back up again."
)
_TRIES = 20


@dataclass(frozen=True)
class Made:
    manifest: archive.Manifest
    key_fits: bool


def make_backup(path: Path, *, overwrite: bool = False, with_uploads: bool = True) -> Made:
    """It reads the database as it finds it, at whatever revision."""
    _check_target(path, overwrite=overwrite)
    with db.engine.connect() as connection, TemporaryDirectory(prefix=DRAFT, dir=settings().data_dir) as scratch:
        held = uploads.Held(Path(scratch))
        revision = _snapshot_with(held, connection) if with_uploads else begin_snapshot(connection)
        tables, database = schema.tables_of(connection).values(), connection.dialect.name
        key_fits = all(_opens_a_secret_of(connection, table) for table in tables)
        if not key_fits and path.exists():
            raise Refused(f"{WRONG_KEY} {path} is as it was.")
        with (
            whole_file(path, overwrite=overwrite) as file,
            archive.writer(file, revision=revision, database=database, has_uploads=with_uploads) as backup,
        ):
            backup.add_keys(settings().secret_keys)
            for table in tables:
                backup.add_table(rows.read(connection, table))
            connection.rollback()  # A long read keeps both databases from tidying up.
            for name in sorted(held.names):
                backup.add_upload(name, held.folder / name)
    return Made(backup.manifest, key_fits)


def _check_target(path: Path, *, overwrite: bool) -> None:
    place = path.resolve()
    if place.is_relative_to(uploads.root().resolve()):
        raise Refused("A backup cannot lie among the uploads, some of which are public.")
    if not os.path.lexists(path):
        return
    if not path.is_file() or (place.parent == settings().data_dir and not is_zipfile(path)):
        raise Refused(f"{path} exists and is not a backup. Choose another name.")
    if not overwrite:
        raise Refused(f"{path} exists. Choose another name, or add --overwrite.")


def begin_snapshot(connection: Connection) -> str:
    """From here on the connection sees one moment, and holds up no writer. Returns the schema's revision."""
    connection.rollback()
    if connection.dialect.name == "postgresql":
        connection.execution_options(isolation_level="REPEATABLE READ")
    if revision := revision_of(connection):
        return revision
    raise Refused(f"There is no Muster database at {source()}. Set MUSTER_DATA_DIR and DATABASE_URL as for the server.")


def source() -> str:
    """The database's address without its password, which can also be in the query."""
    return db.engine.url.set(query={}).render_as_string()


def _snapshot_with(held: uploads.Held, connection: Connection) -> str:
    """Look for a moment at which no upload comes or goes. Only the first try has many links to make."""
    for _try in range(_TRIES):
        before = uploads.last_changes()
        held.catch_up()
        revision = begin_snapshot(connection)
        if uploads.last_changes() == before:
            return revision
    held.catch_up(keep_removed=True)  # All from just before and just after; a file too many does no harm.
    return revision


def _opens_a_secret_of(connection: Connection, table: Table) -> bool:
    """A backup from cron easily lacks the server's MUSTER_SECRET_KEY."""
    sealed = (column for column in table.c if column.name.startswith(SEALED))
    samples = (connection.scalar(select(column).where(column != "").limit(1)) for column in sealed)
    return all(map(can_open, filter(None, samples)))
