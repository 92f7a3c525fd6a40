"""The routes that pretixSCAN calls, at the paths that pretix has."""

from flask import Flask

from app.api.pretix import mapping  # noqa: F401  # It declares routes.


def init_pretix(app: Flask) -> None:
    pass
