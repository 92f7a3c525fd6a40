"""What every command does first: read the settings and bring the database up to date."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import click
import flask_migrate
from flask import Flask
from sqlalchemy.exc import OperationalError

from app.core.errors import Invalid
from app.factory import create_app
from config import DEFAULT_BASE_URL, SettingError, load_settings


def migrated_app(*, served_at: str = DEFAULT_BASE_URL) -> Flask:
    try:
        app = create_app(load_settings(served_at=served_at))
        with app.app_context():
            flask_migrate.upgrade()
    except SettingError as error:
        raise click.ClickException(str(error)) from None
    except OperationalError as error:
        raise click.ClickException(f"Cannot use the database: {error.orig}") from None
    return app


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
