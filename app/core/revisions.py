"""Which migrations this release has, and how far a database has come.

Every start and every health check asks that, so the answer does without Alembic, which weighs 15 MiB.
"""

from functools import cache
from typing import TYPE_CHECKING

from flask import Flask
from sqlalchemy import Connection, column, inspect, select, table

from app.core.db import db
from app.core.shipped import ROOT

if TYPE_CHECKING:
    from alembic.script import ScriptDirectory

VERSION_TABLE = "alembic_version"
_MIGRATIONS = ROOT / "migrations"


def revision_of(connection: Connection) -> str | None:
    """None for a new database."""
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    revision: str | None = connection.scalar(select(column("version_num")).select_from(table(VERSION_TABLE)))
    return revision


def known_revisions() -> list[str]:
    """From the first to the latest. A migration's file name starts with its revision."""
    return sorted(path.name[:4] for path in _MIGRATIONS.glob("versions/[0-9][0-9][0-9][0-9]_*.py"))


def init_migrations(app: Flask) -> None:
    """For `flask db` and `flask_migrate.upgrade`."""
    from flask_migrate import Migrate

    Migrate(app, db, directory=str(_MIGRATIONS))


@cache
def migration_scripts() -> "ScriptDirectory":
    from alembic.script import ScriptDirectory

    return ScriptDirectory(str(_MIGRATIONS))
