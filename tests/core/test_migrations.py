"""Data from before a migration is whole after it."""

from datetime import UTC, datetime, timedelta

import flask_migrate
import pytest
from sqlalchemy import MetaData

from app.accounts.models import User
from app.core.clock import now
from app.core.db import db
from app.core.ids import new_id
from app.core.revisions import known_revisions, migration_scripts
from app.events.models import Event, Location
from app.factory import create_app
from app.forms.catalogue import form_templates
from app.forms.forms import default_form
from app.forms.models import Purpose
from app.forms.questionnaire import Questionnaire
from app.jobs.execution import run_due_jobs
from app.organisations.actors import actor_for
from app.organisations.models import Organisation
from config import load_settings
from tests.support.databases import fresh_database

LONG_AGO = datetime(2020, 1, 1, tzinfo=UTC)
ORGANISATION, EVENT = new_id(), new_id()


@pytest.fixture
def empty_database(tmp_path):
    with (
        fresh_database() as url,
        create_app(load_settings({"MUSTER_DATA_DIR": str(tmp_path), "DATABASE_URL": url})).app_context(),
    ):
        yield
        db.session.remove()
        db.engine.dispose()


def insert(table, **values):
    schema = MetaData()
    with db.engine.begin() as connection:
        schema.reflect(connection, only=[table])
        connection.execute(schema.tables[table].insert().values(created_at=LONG_AGO, updated_at=LONG_AGO, **values))


def insert_event():
    insert("organisations", id=ORGANISATION, name="Riverside", slug="riverside", locale="en")
    names = {"name": "Riverside", "slug": "riverside", "event_type": "event", "status": "draft"}
    rules = {"handover_minutes": 0, "min_rest_minutes": 0, "cancel_cutoff_hours": 0}
    selling = {"currency": "EUR", "crew_signup_open": True, "ticket_sales_open": True}
    insert("events", id=EVENT, organisation_id=ORGANISATION, timezone="UTC", **names, **rules, **selling)


def test_admins_from_before_mfa_keep_their_logins_and_get_a_whole_grace_period(empty_database):
    flask_migrate.upgrade(revision="0002")
    insert("organisations", id="org", name="Riverside", slug="riverside", locale="en")
    for name, role in (("host", None), ("admin", "org_admin"), ("member", "org_member")):
        details = {
            "first_name": name,
            "last_name": "",
            "password_hash": "",
            "timezone": "UTC",
            "is_support_agent": False,
        }
        insert("users", id=name, email=f"{name}@example.org", is_super_admin=role is None, **details)
        insert("logins", id=name, user_id=name, token_hash=name, last_seen_at=LONG_AGO)
        if role:
            insert("memberships", id=name, organisation_id="org", user_id=name, role=role)

    flask_migrate.upgrade()

    deadlines = {user.id: actor_for(user).mfa_required_by for user in db.session.query(User)}
    assert deadlines.pop("member") is None
    assert {name: round((due - now()) / timedelta(days=1)) for name, due in deadlines.items()} == {
        "host": 7,
        "admin": 7,
    }
    assert len(db.session.execute(db.metadata.tables["logins"].select()).all()) == 3
    organisation = db.session.get_one(Organisation, "org")
    assert (organisation.billing_status, organisation.settings) == ("active", {})


def test_an_event_from_before_forms_gets_its_sign_up_form_and_its_organisation_the_templates(empty_database):
    flask_migrate.upgrade(revision="0003")
    insert_event()

    flask_migrate.upgrade()
    run_due_jobs()

    schema = default_form(db.session.get_one(Event, EVENT))
    assert (schema.is_published, next(iter(Questionnaire(schema).questions))) == (True, "first_name")
    assert len(form_templates.all(schema.organisation)) == len(Purpose)


def test_what_is_older_than_search_can_be_found(empty_database):
    flask_migrate.upgrade(revision="0005")
    insert_event()
    insert("locations", id="tent", organisation_id=ORGANISATION, event_id=EVENT, name="Café  Œuf")

    flask_migrate.upgrade()

    assert [db.session.query(model.search_text).scalar() for model in (Event, Location)] == ["riverside", "cafe oeuf"]


def test_the_file_names_give_the_revisions_in_the_order_that_alembic_runs_them():
    assert known_revisions() == [script.revision for script in migration_scripts().walk_revisions()][::-1]
