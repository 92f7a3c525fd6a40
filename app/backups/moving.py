"""Copying an installation's rows from SQLite to PostgreSQL. Uploads and keys stay where they are."""

from sqlalchemy import Engine, NullPool, create_engine

from app.backups import loading, rows, schema
from app.backups.errors import Refused
from app.backups.making import begin_snapshot
from app.backups.upgrading import require_not_newer
from app.core.db import db
from config import POSTGRESQL_SCHEMES, for_sqlalchemy

_URL_FORM = "The target must look like postgresql://user:password@host/name."


def copy_database(target_url: str) -> loading.Loaded:
    target = _engine_at(target_url)
    if db.engine.dialect.name != "sqlite":
        raise Refused("DATABASE_URL names PostgreSQL already. Unset it to copy from the SQLite file.")
    with db.engine.connect() as source:
        require_not_newer(revision := begin_snapshot(source))
        with loading.one_transaction(target) as connection:
            if schema.has_data(connection):
                raise Refused("The target database has data. Give an empty one.")
            content = (rows.read(source, table) for table in schema.tables_of(source).values())
            return loading.load(connection, revision, content)


def _engine_at(url: str) -> Engine:
    scheme, separator, _rest = url.partition("://")
    if not separator or scheme not in POSTGRESQL_SCHEMES:
        raise Refused(_URL_FORM)
    try:
        return create_engine(for_sqlalchemy(url), hide_parameters=True, poolclass=NullPool)
    except ValueError:  # Its text could quote the password.
        raise Refused(_URL_FORM) from None
