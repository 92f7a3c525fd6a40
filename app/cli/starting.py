"""What every command does first: read the settings and bring the database up to date."""

import multiprocessing
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import click
from flask import Flask
from sqlalchemy.exc import DatabaseError

from app.backups import locks
from app.backups.errors import Refused
from app.backups.upgrading import is_up_to_date, upgrade
from app.cli.allocator import keep_little
from app.core.db import db
from app.core.errors import Invalid
from app.factory import create_app
from config import DEFAULT_BASE_URL, SettingError, load_settings

THREADS = 8

note = partial(click.echo, err=True)


def migrated_app(*, served_at: str = DEFAULT_BASE_URL) -> Flask:
    with plain_errors():
        app = _app_in_use(served_at=served_at)
        with app.app_context():
            upgrade(note)
    return app


def lasting_app(*, served_at: str = DEFAULT_BASE_URL) -> Flask:
    """For a process that stays. A child migrates for it, so that the memory which that takes is given back."""
    keep_little()
    with plain_errors():
        app = _app_in_use(served_at=served_at)
        with app.app_context():
            if is_up_to_date():
                return app
            db.engine.dispose()  # A connection must not be inherited.
    child = multiprocessing.get_context("fork").Process(target=_upgrade_or_exit, args=[app])
    child.start()
    child.join()
    if child.exitcode:
        raise click.ClickException("The database was not upgraded.") if child.exitcode < 0 else SystemExit(1)
    return app


def _upgrade_or_exit(app: Flask) -> None:
    try:
        with plain_errors(), app.app_context():
            upgrade(note)
            db.engine.dispose()
    except click.ClickException as error:
        error.show()
        sys.exit(1)


@contextmanager
def as_it_is(*, alone: bool = False) -> Iterator[None]:
    """The app without migrating. With `alone`, no server may be running, and none can start."""
    with plain_errors():
        app = _app_in_use(alone=alone)
        with app.extensions["in_use"], app.app_context():
            try:
                yield
            finally:
                db.session.remove()
                db.engine.dispose()


def _app_in_use(*, served_at: str = DEFAULT_BASE_URL, alone: bool = False) -> Flask:
    lock = (locks.have_alone if alone else locks.share)(load_settings().data_dir)
    if command := click.get_current_context(silent=True):
        command.with_resource(lock)  # Otherwise only the collector would let go of it.
    settings = load_settings(served_at=served_at)  # Read again, because only now can the key not change.
    app = create_app(settings, with_alembic=False)
    app.extensions["in_use"] = lock
    return app


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except (SettingError, Refused, OSError) as error:
        raise click.ClickException(str(error)) from None
    except DatabaseError as error:
        raise click.ClickException(f"Cannot use the database: {error.orig}") from None


@contextmanager
def in_the_app() -> Iterator[None]:
    """Bad input ends the command with its reasons."""
    with migrated_app().app_context():
        try:
            yield
        except Invalid as invalid:
            reasons = (f"{field}: {' '.join(messages)}" for field, messages in invalid.errors.items())
            raise click.ClickException("\n".join(reasons)) from None
