import io
import json
import logging
import threading
import warnings
from dataclasses import replace

import pytest

from app.monitoring.logs import start_logging


class Log:
    def __init__(self, app):
        self.app = app

    def start(self, **settings):
        self.stream = io.StringIO()
        start_logging(replace(self.app.config["SETTINGS"], **{"log_format": "json", **settings}))
        logging.root.handlers[0].setStream(self.stream)

    @property
    def text(self):
        return self.stream.getvalue()

    @property
    def lines(self):
        return [json.loads(line) for line in self.text.splitlines()]


@pytest.fixture
def log(app, monkeypatch):
    """The log as a server writes it."""
    for owner, name in ((logging, "raiseExceptions"), (threading, "excepthook"), (warnings, "showwarning")):
        monkeypatch.setattr(owner, name, getattr(owner, name))
    monkeypatch.setattr(logging.root, "handlers", [])
    level = logging.root.level
    written = Log(app)
    written.start()
    yield written
    logging.root.setLevel(level)
    logging.getLogger("app").setLevel(logging.NOTSET)


@pytest.fixture
def break_view(app, monkeypatch):
    def replace_view(endpoint, error):
        def view(**_ids):
            raise error

        monkeypatch.setitem(app.view_functions, endpoint, view)

    return replace_view
