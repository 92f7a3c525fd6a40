"""The routes that pretixSCAN calls, at the paths that pretix has."""

from flask import Flask

from app.api.pretix import checkins, devices, events, mapping, orders  # noqa: F401  # They declare routes.
from app.api.pretix.door import AnyText, pretix


def init_pretix(app: Flask) -> None:
    app.url_map.converters["text"] = AnyText
    app.register_blueprint(pretix.blueprint)
