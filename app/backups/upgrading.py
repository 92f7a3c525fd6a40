"""Bringing the database up to date, with a way back."""

from collections.abc import Callable

from flask import current_app

from app.backups import folder, locks
from app.backups.errors import Refused
from app.backups.making import make_backup
from app.core.db import db
from app.core.revisions import init_migrations, known_revisions, revision_of
from app.core.settings import settings


def upgrade(say: Callable[[str], None]) -> None:
    # Processes that share no data directory take turns by the lock in migrations/env.py.
    with locks.turn_to_migrate(settings().data_dir):
        if is_up_to_date():
            return
        if revision := _revision():
            require_not_newer(revision)
            if db.engine.dialect.name == "sqlite":
                _back_up(say)
        _migrate()


def is_up_to_date() -> bool:
    return _revision() == known_revisions()[-1]


def require_not_newer(revision: str) -> None:
    if revision not in (known := known_revisions()):
        raise Refused(
            f"The database is from a newer Muster: it is at revision {revision}, and this release ends at {known[-1]}."
            " Install that release again, or restore a backup from before the upgrade."
        )


def _revision() -> str | None:
    with db.engine.connect() as connection:
        return revision_of(connection)


def _migrate() -> None:
    import flask_migrate

    init_migrations(current_app)
    flask_migrate.upgrade()


def _back_up(say: Callable[[str], None]) -> None:
    try:
        make_backup(path := folder.new_path(folder.BEFORE_UPGRADE), with_uploads=False)  # No migration touches them.
    except OSError as error:
        raise Refused(f"The database was not upgraded, because it could not be backed up first: {error}") from None
    folder.keep_the_latest(folder.BEFORE_UPGRADE)
    say(f"The database from before this upgrade is in {path} for {folder.LIFETIME.days} days.")
