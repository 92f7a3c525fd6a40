"""The JSON API at /api/v1. Each module declares its routes on the one door, `app.api.door.api`."""

from flask import Flask

from app.api import (
    account,
    admin,
    assignments,
    auth,
    docs,
    events,
    members,
    mfa,
    organisations,
    persons,
    portal,
    public,
    sheets,
    shifts,
)
from app.api.door import api

__all__ = [
    "account",
    "admin",
    "assignments",
    "auth",
    "events",
    "init_api",
    "members",
    "mfa",
    "organisations",
    "persons",
    "portal",
    "public",
    "sheets",
    "shifts",
]


def init_api(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(docs.door.blueprint)
