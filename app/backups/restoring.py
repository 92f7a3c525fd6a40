"""Putting a backup in the place of what an installation has."""

from collections.abc import Callable
from contextlib import ExitStack

from sqlalchemy.exc import DatabaseError

from app.backups import folder, keys, loading, locks, schema, uploads
from app.backups.archive import Reader
from app.backups.errors import Refused
from app.backups.making import make_backup
from app.core.db import db
from app.core.revisions import known_revisions
from app.core.settings import settings
from app.door.versions import start_over
from config import stored_old_keys


def require_known_revision(backup: Reader) -> None:
    if (revision := backup.manifest.revision) not in known_revisions():
        raise Refused(f"This backup is from a newer Muster (revision {revision}). Upgrade Muster first.")


def restore(
    backup: Reader, say: Callable[[str], None], *, replace: bool = False, ignore_connections: bool = False
) -> loading.Loaded:
    """Up to the commit, files and keys are only added. So even after a kill, the old data or the new is whole."""
    require_known_revision(backup)
    has_data = _has_data(ignore_connections=ignore_connections)
    if has_data and not replace:
        raise Refused("This installation has data. Add --replace to put the backup in its place.")
    if has_data:
        make_backup(kept := folder.new_path(folder.BEFORE_RESTORE))
        say(f"What was here is in {kept} for {folder.LIFETIME.days} days.")
    elif not settings().is_key_from_environment and settings().secret_key not in backup.keys:
        keys.set_aside(settings().secret_keys)
    with ExitStack() as undo, loading.one_transaction(db.engine) as connection:
        loaded = loading.load(connection, backup.manifest.revision, backup.tables())
        undo.callback(keys.store_old_keys, old_keys := stored_old_keys(settings().data_dir))
        keys.store_old_keys([*backup.keys, *old_keys])
        undo.callback(uploads.keep_only, uploads.stored_names())
        uploads.add_from(backup)
        start_over(connection)
        undo.pop_all()  # A commit that seems to fail may have gone through, and then it needs them.
    keys.adopt(backup.keys)
    if has_data and backup.manifest.has_uploads:
        uploads.keep_only(set(backup.manifest.uploads))
    return loaded


def _has_data(*, ignore_connections: bool) -> bool:
    try:
        with db.engine.connect() as connection:
            if not ignore_connections:
                locks.require_no_other_connections(connection)
            return schema.has_data(connection)
    except DatabaseError as error:
        if db.engine.dialect.name != "sqlite":
            raise
        raise Refused(
            f"Cannot read {db.engine.url.database}: {error.orig}."
            " If it is damaged, move it away with its -wal and -shm files, and restore again."
        ) from None
