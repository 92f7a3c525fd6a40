"""The first rows of an installation that other processes will serve."""

from collections.abc import Iterable
from contextlib import ExitStack

import flask_migrate
from flask import Flask
from flask.sessions import SecureCookieSessionInterface

from app.accounts.models import User
from app.core.db import db, init_database
from app.core.ids import new_id
from app.core.permissions import Role
from app.edge.language import init_language
from app.events.events import create_event
from app.events.models import Event
from app.events.schemas import EventInput
from app.factory import ROOT
from app.organisations.actors import actor_for
from app.organisations.api_keys import create_key
from app.organisations.organisations import create_organisation
from app.organisations.resources import crowd_types
from app.organisations.schemas import ApiKeyInput, OrganisationInput
from app.people.models import Person, PersonStatus
from config import Settings


def bare_app(stack: ExitStack, settings: Settings) -> Flask:
    """Enough to fill a database. A whole app would take over the rate limiter of the tests that run a drill."""
    app = Flask("benchmark")
    app.config["SETTINGS"] = settings
    init_database(app, settings.database_url)
    init_language(app)
    flask_migrate.Migrate(app, db, directory=str(ROOT / "migrations"))
    with app.app_context():
        stack.callback(db.engine.dispose)
        flask_migrate.upgrade()
    return app


def found_festival() -> tuple[User, Event, str]:
    """An admin, their event and the token of an API key."""
    host = User(first_name="Ada", email=f"{new_id().lower()}@example.org", is_super_admin=True, password_hash="")
    db.session.add(host)
    db.session.flush()
    organisation = create_organisation(actor_for(host), OrganisationInput(name="Riverside Events"))
    admin = actor_for(host)
    event = create_event(admin, organisation, EventInput.parse({"name": "Riverside"}))
    _key, token = create_key(admin, organisation, ApiKeyInput(name="Drill", role=Role.ORG_ADMIN))
    return host, event, token


def add_crew(event: Event, addresses: Iterable[str], status: PersonStatus) -> list[Person]:
    place = {"organisation_id": event.organisation_id, "event_id": event.id}
    place["crowd_type_id"] = crowd_types.for_volunteers(event.organisation_id).id
    crew = [Person(first_name="Zoë", email=address, status=status, **place) for address in addresses]
    db.session.add_all(crew)
    db.session.flush()
    return crew


def session_cookie(app: Flask, login: str, **more: str) -> str:
    app.secret_key = app.config["SETTINGS"].secret_key
    signer = SecureCookieSessionInterface().get_signing_serializer(app)
    return f"muster_session={signer.dumps({'_user_id': login, **more}) if signer else ''}"
