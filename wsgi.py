"""Muster for any WSGI server. It neither migrates nor runs jobs: see docs/hosting.md."""

from app.factory import create_app
from app.monitoring.logs import start_logging

app = create_app()
start_logging(app.config["SETTINGS"])
