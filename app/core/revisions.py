"""Which migrations this release has, and how far a database has come."""

from functools import cache

from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from flask import current_app
from sqlalchemy import Connection


def revision_of(connection: Connection) -> str | None:
    """None for a new database."""
    return MigrationContext.configure(connection).get_current_revision()


def known_revisions() -> list[str]:
    """From the first to the latest."""
    return [script.revision for script in migration_scripts().walk_revisions()][::-1]


def migration_scripts() -> ScriptDirectory:
    return _scripts_in(current_app.extensions["migrate"].directory)


@cache
def _scripts_in(directory: str) -> ScriptDirectory:
    return ScriptDirectory(directory)
