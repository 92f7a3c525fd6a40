"""The routes that pretixSCAN calls, at the paths that pretix has."""

from flask import Flask

from app.door.pretix import models  # noqa: F401


def init_pretix(app: Flask) -> None:
    pass
