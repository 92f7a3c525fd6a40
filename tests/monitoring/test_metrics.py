import threading
from datetime import timedelta

import pytest
from sqlalchemy import event

from app.core.clock import now
from app.core.db import db, writing
from app.jobs.models import Job, JobStatus
from app.monitoring import shared_counts
from tests.support.metrics import TOKEN, samples_in
from tests.support.servers import free_port


@pytest.fixture
def scrape(app, configure):
    configure(metrics_token=TOKEN)

    def read():
        reply = app.test_client().get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"})
        assert reply.status_code == 200
        return samples_in(reply.text)

    return read


def test_without_a_token_there_are_no_metrics(app):
    assert app.test_client().get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404


def test_only_the_token_opens_them(cast, scrape):
    for given in ("", "Bearer ", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer é", f"Bearer {cast.host.token}"):
        assert cast.app.test_client().get("/metrics", headers={"Authorization": given}).status_code == 401


def test_requests_are_counted_by_rule_and_a_visitor_adds_no_series(app, scrape):
    client = app.test_client()

    def visit(word):
        client.get(f"/tickets/{word}"), client.get(f"/{word}"), client.open("/login", method=word.upper())

    visit("first"), scrape()
    before = scrape()
    visit("second"), visit("third")
    after = scrape()

    assert after.keys() == before.keys()
    for name in (
        "muster_requests_total GET /tickets/<manage_token> 404",
        "muster_requests_total OTHER unmatched 405",
        "muster_request_duration_seconds_count GET /tickets/<manage_token>",
    ):
        assert after[name] - before[name] == 2


def test_the_backlog_is_read_from_the_database(cast, scrape):
    cast.admin.post(
        f"/organisations/{cast.organisation['id']}/invite", {"email": "a@example.org", "role": "org_member"}
    )
    with writing():
        db.session.query(Job).delete()
        db.session.add_all(Job(name="any", due_at=now() + timedelta(minutes=each)) for each in (-10, -1, 5))
        db.session.add(Job(name="any", status=JobStatus.FAILED, due_at=now() - timedelta(days=1)))

    found = scrape()

    assert [found[f"muster_jobs {state}"] for state in ("waiting", "late", "failed")] == [3, 1, 1]
    assert 600 <= found["muster_oldest_due_job_age_seconds"] < 3600
    assert [found[f"muster_{name}"] for name in ("mails waiting", "mails failed", "database_up")] == [1, 0, 1]
    assert 0 < found["muster_disk_free_bytes"] <= found["muster_disk_size_bytes"]
    assert "muster_redis_up" not in found


@pytest.mark.parametrize("hangs", [False, True])
def test_it_answers_while_the_database_and_redis_do_not(scrape, configure, monkeypatch, hangs):
    configure(redis_url=f"redis://127.0.0.1:{free_port()}")
    monkeypatch.setattr("app.monitoring.metrics.PATIENCE_SECONDS", 1)
    scraped = threading.Event()

    def fail(*_arguments):
        if hangs:
            scraped.wait()
        raise ConnectionRefusedError

    event.listen(db.engine, "before_cursor_execute", fail)
    try:
        found = scrape()
    finally:
        event.remove(db.engine, "before_cursor_execute", fail)
        scraped.set()

    assert (found["muster_database_up"], found["muster_redis_up"]) == (0, 0)
    assert "muster_jobs waiting" not in found


def test_without_room_for_a_new_series_the_request_is_served_and_counted_later(app, scrape, monkeypatch):
    name = "muster_requests_total PATCH unmatched 405"
    with monkeypatch.context() as full:
        full.setattr(shared_counts, "has_room", lambda: False)
        assert app.test_client().patch("/login").status_code == 405
        assert name not in scrape()

    app.test_client().patch("/login")

    assert scrape()[name] == 1
