"""Muster for any WSGI server. It neither migrates nor runs jobs: see docs/hosting.md."""

from app.factory import create_app

app = create_app()
