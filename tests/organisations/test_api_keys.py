from datetime import timedelta
from io import BytesIO

import pytest

from app.core.clock import now
from app.jobs.execution import run_due_jobs
from tests.support.clients import Api


@pytest.fixture
def make_key(app, festival):
    def make(role="event_manager", **fields):
        key = festival.organiser.post(
            f"{festival.org_url}/api-keys", {"name": "Website", "role": role, **fields}, expect=201
        )
        client = Api(app, key["token"])
        client.key = key
        return client

    return make


def test_the_token_is_shown_once_and_use_is_noted(festival, make_key):
    program = make_key()
    assert program.key["last_used_at"] is None

    program.get(festival.url)

    [listed] = festival.organiser.get(f"{festival.org_url}/api-keys")
    assert "token" not in listed
    assert listed["last_used_at"] is not None


def test_a_key_acts_under_its_own_name(festival, make_key):
    program = make_key()
    shift = festival.shift()

    assignment = program.post(f"{festival.shift_url(shift)}/assign", {"person_id": festival.person()["id"]})
    program.post(f"{festival.url}/shift-assignments/{assignment['id']}/cancel")

    entries = festival.organiser.get(f"{festival.org_url}/activity-log?causer_id={program.key['id']}")
    assert [entry["event"] for entry in entries] == ["shift_assignment.cancelled", "shift_assignment.assigned"]
    assert entries[0]["causer"] == {"id": program.key["id"], "name": "Website", "email": None}


def test_a_key_can_start_an_import_that_runs_as_a_job(festival, make_key, monkeypatch):
    monkeypatch.setattr("app.sheets.imports.LARGEST_AT_ONCE", 1)
    program, sheet = (
        make_key(),
        b"section,date,start,end,places\nBar,2037-07-10,9:00,12:00,2\nBar,2037-07-11,9:00,12:00,2",
    )

    started = program.post(f"{festival.url}/shifts/import", data={"file": (BytesIO(sheet), "s.csv")}, expect=202)
    run_due_jobs()

    assert program.get(f"{festival.url}/imports/{started['id']}")["created"] == 2


def test_a_key_stops_when_it_expires_or_is_revoked(festival, make_key, time_machine):
    expiring, revoked = make_key(expires_at=(now() + timedelta(hours=1)).isoformat()), make_key()

    festival.organiser.delete(f"{festival.org_url}/api-keys/{revoked.key['id']}")
    revoked.get(festival.url, expect=401)
    expiring.get(festival.url)
    time_machine.move_to(now() + timedelta(hours=1))
    expiring.get(festival.url, expect=401)


def test_a_key_cannot_make_a_key_nor_reach_another_organisation(cast, festival, make_key):
    program = make_key("org_admin")

    program.post(f"{festival.org_url}/api-keys", {"name": "For ever", "role": "org_admin"}, expect=403)
    program.get(f"/organisations/{cast.other_organisation['id']}", expect=404)


@pytest.mark.parametrize(
    "change", [{"role": "super_admin"}, {"role": "section_lead"}, {"expires_at": "2020-01-01T00:00"}]
)
def test_a_key_needs_an_organisation_wide_role_and_a_future(festival, change):
    error = festival.organiser.post(
        f"{festival.org_url}/api-keys", {"name": "X", "role": "org_member"} | change, expect=422
    )

    assert list(error["errors"]) == list(change)
