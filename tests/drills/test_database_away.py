import sqlite3
from itertools import count

import psycopg
import pytest
from pydantic import ValidationError
from sqlalchemy import event, select, text
from sqlalchemy.exc import DBAPIError, InterfaceError, TimeoutError

from app.core import postgres, storage
from app.core.db import db, discard_changes, writing
from app.core.errors import NotFound
from app.core.outages import is_outage
from app.edge.errors import failure_of
from app.jobs.models import Job
from app.registrations.replies import ProductName
from tests.drills.outages import cut_the_connection, database_away, files_in, no_space, sqlite_error, wrapped
from tests.support.clients import text_of


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (no_space(), "DISK_FULL"),
        (sqlite_error(sqlite3.SQLITE_FULL), "DISK_FULL"),
        (sqlite_error(sqlite3.SQLITE_IOERR_SHMSIZE), "DISK_FULL"),
        (wrapped(psycopg.errors.DiskFull()), "DISK_FULL"),
        (sqlite_error(sqlite3.SQLITE_BUSY), "UNAVAILABLE"),
        (wrapped(psycopg.errors.AdminShutdown()), "UNAVAILABLE"),
        (wrapped(psycopg.errors.ConnectionTimeout()), "UNAVAILABLE"),
        (wrapped(psycopg.errors.TooManyConnections()), "UNAVAILABLE"),
        (InterfaceError("COMMIT", None, psycopg.InterfaceError(), connection_invalidated=True), "UNAVAILABLE"),
        (TimeoutError("QueuePool limit reached"), "UNAVAILABLE"),
    ],
)
def test_an_outage_is_a_503_that_names_its_kind_and_says_when_to_come_back(app, error, code):
    failure = failure_of(error)

    assert (is_outage(error), failure.status, failure.code) == (True, 503, code)
    assert int(failure.headers["Retry-After"]) > 0


@pytest.mark.parametrize(
    "error", [FileNotFoundError(), sqlite_error(sqlite3.SQLITE_ERROR), wrapped(psycopg.errors.ProgramLimitExceeded())]
)
def test_what_no_waiting_cures_is_no_outage(error):
    assert not is_outage(error)


def test_postgresql_is_not_waited_for_long_unless_the_url_says_so():
    assert postgres.connect_args("postgresql://db/muster")["connect_timeout"] == 5
    assert "connect_timeout" not in postgres.connect_args("postgresql://db/muster?connect_timeout=30")


@pytest.mark.parametrize(
    ("method", "path", "usually"),
    [("GET", "/locations", 200), ("GET", "/people/nobody", 404), ("POST", "/locations/new", 303)],
)
def test_a_page_says_503_at_whichever_statement_the_database_goes_away(festival, method, path, usually):
    browser = festival.organiser.browser
    form = {"csrf_token": browser.csrf_token, "name": "Main gate"}

    for statements in count():
        with database_away(statements):
            reply = browser.client.open(festival.page + path, method=method, data=form)
        if reply.status_code != 503:
            break
        assert "cannot reach its database" in text_of(reply)
        assert reply.headers["Retry-After"] == "5"
        assert ('value="Main gate"' in reply.text) == (method == "POST")

    assert (reply.status_code, statements > 3) == (usually, True)


def test_a_rollback_that_fails_does_not_hide_why_it_was_needed(app):
    def refuse():
        with writing():
            db.session.add(Job(name="never"))
            db.session.flush()
            cut_the_connection()
            raise NotFound

    with pytest.raises(NotFound):
        refuse()

    assert db.session.query(Job).count() == 0


def test_an_outage_is_known_behind_the_error_that_pydantic_makes_of_it(app):
    class Row:
        @property
        def name(self):
            cut_the_connection()
            return db.session.scalar(select(Job.name))

    with pytest.raises(ValidationError) as masked:
        ProductName.of(Row())
    with pytest.raises(ValidationError) as plain:
        ProductName.of(object())
    discard_changes()

    assert (failure_of(masked.value).code, failure_of(plain.value).code) == ("UNAVAILABLE", "SERVER_ERROR")


def test_a_reply_that_is_ready_outlives_its_connection(app):
    with app.app_context():
        db.session.execute(select(1))
        cut_the_connection()

    assert db.session.scalar(select(1)) == 1


def test_a_commit_that_may_have_gone_through_is_a_503_and_keeps_its_file(app):
    def upload():
        with writing():
            storage.store("logos", b"logo")
            db.session.add(Job(name="perhaps"))
            db.session.flush()
            event.listen(db.session(), "before_commit", lambda _session: cut_the_connection(), once=True)

    with pytest.raises(DBAPIError) as raised:
        upload()
    discard_changes()

    assert failure_of(raised.value).code == "UNAVAILABLE"
    assert len(files_in(storage.folder("logos"))) == 1


def test_a_connection_that_was_lost_while_it_lay_idle_is_replaced_unnoticed(app, monkeypatch):
    if db.engine.dialect.name != "postgresql":
        pytest.skip("SQLite has no server to lose.")
    monkeypatch.setattr(postgres, "TRUSTED_SECONDS", 0)
    with db.engine.connect() as other:
        lost = db.session.scalar(text("SELECT pg_backend_pid()"))
        discard_changes()
        other.exec_driver_sql(f"SELECT pg_terminate_backend({lost}, 60000)")

        assert db.session.scalar(text("SELECT pg_backend_pid()")) != lost
