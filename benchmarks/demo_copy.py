"""A copy of the demo festival's SQLite data directory, with its event manager signed in."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import flask_migrate
from flask import Flask, session
from sqlalchemy import select

from app.accounts.logins import open_login
from app.core.actor import Actor
from app.core.db import writing
from app.core.permissions import Role
from app.core.queries import all_of
from app.factory import create_app
from app.organisations.models import Membership
from app.people.models import Person
from app.web.session import start_session
from config import load_settings


class DemoCopy:
    def __init__(self, app: Flask) -> None:
        self._app, self._client = app, app.test_client()
        self.manager = all_of(select(Membership).filter_by(role=Role.EVENT_MANAGER))[0].user
        self.event = all_of(select(Person).limit(1))[0].event
        self.page = f"/o/{self.event.organisation.slug}/events/{self.event.id}"
        with writing():
            token = open_login(Actor(), self.manager)
        with app.test_request_context(), self._client.session_transaction() as stored:
            start_session(token)
            stored.update(session)

    def seconds_for(self, path: str, runs: int = 9) -> float:
        """The median."""
        seconds = []
        for _run in range(runs):
            start = time.perf_counter()
            # A database session of its own, as a real request has.
            with self._app.app_context(), self._client.get(path) as response:
                if response.status_code != 200:
                    sys.exit(f"{path} gave {response.status_code}")
            seconds.append(time.perf_counter() - start)
        return median(seconds)


@contextmanager
def demo_copy(data_dir: str) -> Iterator[DemoCopy]:
    with TemporaryDirectory() as folder:
        copy = shutil.copytree(data_dir, Path(folder, "data"))
        app = create_app(load_settings({"MUSTER_DATA_DIR": str(copy)}, served_at="http://localhost"))
        with app.app_context():
            flask_migrate.upgrade()
            yield DemoCopy(app)
