"""The commands that handle all of an installation’s data."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from app.backups import archive, folder, keys, moving, restoring
from app.backups.errors import Refused
from app.backups.loading import Loaded
from app.backups.making import WRONG_KEY, begin_snapshot, make_backup, source
from app.backups.resealing import reseal_all
from app.backups.upgrading import upgrade
from app.cli.starting import as_it_is, note, plain_errors
from app.core.db import db
from app.core.settings import settings
from config import load_settings, stored_old_keys


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists, once the new backup is whole.")
def backup(file: Path, overwrite: bool) -> None:
    """Write the database, the uploads and the secret key to one file. The server can keep running."""
    with _tidy_when_stopped(), as_it_is():
        try:
            made = make_backup(file, overwrite=overwrite)
        except OSError as error:
            raise Refused(f"No backup was written to {file}: {error}") from None
        click.echo(f"Backed up {_contents(made.manifest)} from {source()} to {file}.")
    click.echo("It holds the secret key, so keep it safe.")
    if not made.key_fits:
        raise click.ClickException(WRONG_KEY)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Replace an installation that has data. That is backed up first.")
@click.option("--check", is_flag=True, help="Only verify the file.")
@click.option("--ignore-connections", is_flag=True, help="Go on although PostgreSQL has other connections.")
def restore(file: Path, replace: bool, check: bool, ignore_connections: bool) -> None:
    """Restore a backup, into SQLite or PostgreSQL. Stop the server first."""
    with _tidy_when_stopped(), plain_errors(), archive.reader(file) as opened, as_it_is(alone=not check):
        contents = f"{_contents(opened.manifest)} from {opened.manifest.made_at:%Y-%m-%d %H:%M} UTC"
        if check:
            restoring.require_known_revision(opened)
            click.echo(f"{file} is whole. It has {contents}.")
            return
        _note_changes(restoring.restore(opened, note, replace=replace, ignore_connections=ignore_connections))
        click.echo(f"Restored {contents}.")
        if not opened.manifest.has_uploads:
            note("This backup has no uploads, so those in the data directory were left as they are.")
        if settings().is_key_from_environment and settings().secret_key != opened.keys[0]:
            note(
                "MUSTER_SECRET_KEY is not the backup's key. It stays in use, and the backup's is kept as an old key"
                " in the data directory. `muster rotate-key` encrypts the secrets with yours."
            )


@click.command()
@click.argument("target", envvar="MUSTER_TARGET_DATABASE_URL")
def copy_database(target: str) -> None:
    """Copy the SQLite database to an empty one at TARGET, a postgresql:// address. Stop the server first.

    MUSTER_TARGET_DATABASE_URL can give the address instead, which keeps its password out of the process list.
    """
    with as_it_is(alone=True):
        _note_changes(loaded := moving.copy_database(target))
    click.echo(f"Copied {loaded.rows:,} rows. Set DATABASE_URL to the target, and keep the data directory.")
    click.echo("The SQLite file is as it was. Delete it once Muster runs well on PostgreSQL.")


@click.command()
@click.option("--keep-key", is_flag=True, help="Make no new key: finish an interrupted run, or only forget old keys.")
@click.option("--forget-old-keys", is_flag=True, help="Afterwards, accept nothing that an old key has signed.")
def rotate_key(keep_key: bool, forget_old_keys: bool) -> None:
    """Make a new secret key, and encrypt the stored secrets with it. Stop the server first.

    If you set MUSTER_SECRET_KEY, change that yourself and put the former key in MUSTER_OLD_SECRET_KEYS.
    The servers can then keep running.
    """
    with plain_errors():
        makes_key = not (keep_key or load_settings().is_key_from_environment)
    with as_it_is(alone=makes_key):
        with db.engine.connect() as connection:
            begin_snapshot(connection)  # It refuses an empty database, in which no secret would need the old key.
        upgrade(note)
        if makes_key:
            keys.make_new_key()
            click.echo("There is a new key. If this run is interrupted, `muster rotate-key --keep-key` finishes it.")
        elif not keep_key and len(settings().secret_keys) == 1:
            raise Refused("Set MUSTER_SECRET_KEY to a new key and MUSTER_OLD_SECRET_KEYS to the former one first.")
        resealed = reseal_all()
        click.echo(f"Secrets in {source()} encrypted with the current key in this run: {resealed.count:,}.")
        if forget_old_keys and (forgotten := stored_old_keys(settings().data_dir)):
            kept = keys.set_aside(forgotten)
            note(f"The old keys are in {kept} for {folder.LIFETIME.days} days. Muster does not read that file.")
            keys.store_old_keys([])
        if resealed.unreadable:
            where = ", ".join(f"{count} in {column}" for column, count in resealed.unreadable.items())
            raise Refused(f"No key opens these secrets: {where}. Add theirs to MUSTER_OLD_SECRET_KEYS, and run again.")
        if not forget_old_keys:
            click.echo("No stored secret needs an old key. What those have signed holds until they are forgotten.")
        elif load_settings().old_secret_keys:
            click.echo("Now unset MUSTER_OLD_SECRET_KEYS and restart Muster. Until then those keys are accepted.")
        else:
            click.echo("The old keys are forgotten. A server that is running accepts them until it restarts.")


def _contents(manifest: archive.Manifest) -> str:
    return f"{manifest.rows:,} rows and {len(manifest.uploads):,} uploads"


def _note_changes(loaded: Loaded) -> None:
    for column, count in loaded.without_nul.items():
        note(f"PostgreSQL cannot store the NUL character, so it became U+FFFD in {column}. Values changed: {count}.")


@contextmanager
def _tidy_when_stopped() -> Iterator[None]:
    """SIGTERM then removes what is half written, as Ctrl-C does."""
    former = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, former)


COMMANDS: list[click.Command] = [backup, restore, copy_database, rotate_key]
