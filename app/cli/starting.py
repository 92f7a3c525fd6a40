"""What every command does first: read the settings and bring the database up to date."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import click
from flask import Flask
from sqlalchemy.exc import DatabaseError

from app.backups import locks
from app.backups.errors import Refused
from app.backups.upgrading import upgrade
from app.core.db import db
from app.core.errors import Invalid
from app.factory import create_app
from config import DEFAULT_BASE_URL, SettingError, load_settings

note = partial(click.echo, err=True)


def migrated_app(*, served_at: str = DEFAULT_BASE_URL) -> Flask:
    with plain_errors():
        app = _app_in_use(served_at=served_at)
        with app.app_context():
            upgrade(note)
    return app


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
    app = create_app(load_settings(served_at=served_at))  # Read again, because only now can the key not change.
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


def settle_in() -> None:
    """For a process that stays. What is loaded by now lives as long, so the collector need not go over it again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # At the usual 700, a large import spends much of its time collecting nothing.


@contextmanager
def in_the_app() -> Iterator[None]:
    """Bad input ends the command with its reasons."""
    with migrated_app().app_context():
        try:
            yield
        except Invalid as invalid:
            reasons = (f"{field}: {' '.join(messages)}" for field, messages in invalid.errors.items())
            raise click.ClickException("\n".join(reasons)) from None
