"""People sheets that a job imports."""

from datetime import timedelta

import pytest
import time_machine

from app.core.clock import now
from app.jobs.execution import run_due_jobs
from app.sheets import imports, people_import, workflow
from tests.support.clients import at_once
from tests.support.plans import logged
from tests.support.sheets import counts

ROWS = ["name,email,tags", *(f"P{number} Bos,p{number}@example.org,Bar" for number in range(4)), "Kim Bos,,Bar"]


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(imports, "LARGEST_AT_ONCE", 3)
    monkeypatch.setattr(people_import, "NEW_PER_BATCH", 2)
    monkeypatch.setattr(workflow, "PAUSE_SECONDS", 0)


def test_more_than_2000_people_are_left_to_a_job(festival, send_people, outcome):
    started = send_people("name", *(f"Person{number}" for number in range(2001)), expect=202)

    assert (started["status"], festival.stats()["persons_total"]) == ("running", 0)
    assert (counts(outcome(started)), festival.stats()["persons_total"]) == ({"created": 2001}, 2001)


@pytest.mark.usefixtures("small_batches")
def test_a_bad_last_row_fails_the_job_before_anyone_is_stored(send_people, outcome, crew):
    result = outcome(send_people(*ROWS, "Sam,sam@,", expect=202))

    assert (result["status"], list(result["errors"]), crew("id")) == ("failed", ["row.7"], [])


@pytest.mark.usefixtures("small_batches", "cut_off")
def test_a_job_that_is_cut_off_adds_nobody_twice(send_people, outcome, crew):
    started = send_people(*ROWS, expect=202)
    assert outcome(started)["rows_done"] == 2

    with time_machine.travel(now() + timedelta(minutes=1)):
        assert (counts(outcome(started)), len(crew("id"))) == ({"created": 5}, 5)


@pytest.mark.usefixtures("small_batches")
def test_someone_who_is_added_meanwhile_is_not_added_again(festival, send_people, outcome, crew, between_batches):
    between_batches(lambda: (festival.person("P3 Bos"), festival.person("Kim Bos", email=None)))

    assert counts(outcome(send_people(*ROWS, expect=202))) == {"created": 3, "updated": 2}
    assert len(crew("id")) == 5


@pytest.mark.usefixtures("small_batches")
def test_someone_who_is_deleted_meanwhile_stays_deleted(festival, send_people, outcome, between_batches, monkeypatch):
    monkeypatch.setattr(people_import, "CHANGED_PER_BATCH", 1)
    festival.person("P0 Bos")
    url = festival.person_url(festival.person("P1 Bos"))
    between_batches(lambda: festival.organiser.delete(url))

    result = outcome(send_people(*ROWS, expect=202))

    assert counts(result) == {"created": 3, "updated": 1, "skipped": 1}
    assert result["warnings"] == ["Row 3: This person was deleted during the import."]


@pytest.mark.usefixtures("small_batches")
def test_namesakes_from_another_event_stay_apart_across_batches(send_people, crew):
    send_people("id,name", *(f"{number},Jan Bos" for number in range(5)), expect=202)
    run_due_jobs()

    assert crew("full_name") == ["Jan Bos"] * 5


def test_the_same_sheet_sent_twice_at_once_adds_each_person_once(send_people, crew):
    results = at_once([lambda: send_people(*ROWS)] * 2)

    assert (sorted(each["created"] for each in results), len(crew("id"))) == ([0, 5], 5)


@pytest.mark.usefixtures("small_batches")
def test_a_runner_that_lost_its_job_leaves_the_result_alone(send_people, outcome, crew, between_batches):
    def take_over():
        with time_machine.travel(now() + timedelta(minutes=1)):
            run_due_jobs()

    between_batches(take_over)

    assert (counts(outcome(send_people(*ROWS, expect=202))), len(crew("id"))) == ({"created": 5}, 5)
    assert logged("event.people_imported") == [{"created": 5, "updated": 0}]


@pytest.mark.usefixtures("small_batches")
def test_a_job_suggests_accounts_for_new_and_changed_people(festival, cast, send_people, outcome):
    sam = festival.person("Sam de Wit")
    lines = ["id,name,email", f"{sam['id']},,{cast.member.email}", ",Ada Admim,", ",Nobody Alike,", ",Kim,"]

    outcome(send_people(*lines, expect=202))

    matches = [each["pending_identity_match"] for each in festival.persons()]
    assert [each and each["matched_user"]["id"] for each in matches] == [cast.admin.id, None, None, cast.member.id]
