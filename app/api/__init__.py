"""The JSON API at /api/v1. Each module declares its routes on the one door, `app.api.door.api`."""

from flask import Flask

from app.api import (
    account,
    admin,
    assignments,
    auth,
    crowd_lists,
    docs,
    events,
    forms,
    identity,
    mail,
    mailings,
    members,
    mfa,
    organisations,
    partner_lists,
    persons,
    portal,
    portal_messages,
    public,
    public_forms,
    registration_fields,
    registrations,
    search,
    self_service,
    sheets,
    shifts,
    submissions,
    token_portal,
    webhooks,
)
from app.api.door import api

__all__ = [
    "account",
    "admin",
    "assignments",
    "auth",
    "crowd_lists",
    "events",
    "forms",
    "identity",
    "init_api",
    "mail",
    "mailings",
    "members",
    "mfa",
    "organisations",
    "partner_lists",
    "persons",
    "portal",
    "portal_messages",
    "public",
    "public_forms",
    "registration_fields",
    "registrations",
    "search",
    "self_service",
    "sheets",
    "shifts",
    "submissions",
    "token_portal",
    "webhooks",
]


def init_api(app: Flask) -> None:
    app.register_blueprint(api.blueprint)
    app.register_blueprint(docs.door.blueprint)
