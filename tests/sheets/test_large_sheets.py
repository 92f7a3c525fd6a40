"""Sheets that a job imports, and what is kept of them."""

from datetime import timedelta
from io import BytesIO

import pytest
import time_machine

from app.core import storage
from app.core.clock import now
from app.jobs import execution
from app.jobs.execution import run_due_jobs
from app.sheets import imports, shift_import, workflow
from tests.support.plans import FRIDAY

HEADER = "section,title,date,start,end,places"
ROWS = [f"Bar,Tap {number},{FRIDAY},18:00,22:00,2" for number in range(5)]


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(imports, "LARGEST_AT_ONCE", 3)
    monkeypatch.setattr(shift_import, "BATCH_ROWS", 2)
    monkeypatch.setattr(workflow, "PAUSE_SECONDS", 0)


def uploads():
    return list(storage.folder(imports.FOLDER).glob("*"))


def test_more_than_2000_rows_are_left_to_a_job(send, outcome, stored):
    rows = [f"Bar,Tap {number},{FRIDAY},18:00,22:00,2" for number in range(2001)]

    assert send(HEADER, *rows[1:], dry_run="true")["created"] == 2000
    started = send(HEADER, *rows, dry_run="true", expect=202)

    assert started["status"] == "running"
    assert (outcome(started)["created"], stored()) == (2001, [])


@pytest.mark.usefixtures("small_batches")
def test_a_job_adds_updates_and_then_removes_the_file(send, outcome, stored):
    send(HEADER, ROWS[0], ROWS[1].removesuffix("2") + "9")
    other_end = ROWS[4].replace("22:00", "23:00")

    result = outcome(send(HEADER, *ROWS, other_end, "Bar,x", skip_invalid="true", expect=202))

    counts = [result[name] for name in ("status", "created", "updated", "unchanged", "skipped", "rows_done")]
    assert counts == ["completed", 4, 1, 1, 1, 7]
    assert [each["slots_total"] for each in stored()] == [2] * 6
    assert uploads() == []


@pytest.mark.usefixtures("small_batches")
def test_a_bad_last_row_fails_the_job_before_anything_is_stored(send, outcome, stored):
    result = outcome(send(HEADER, *ROWS, "Bar,x", expect=202))

    assert (result["status"], list(result["errors"]), stored(), uploads()) == ("failed", ["row.7"], [], [])


@pytest.mark.usefixtures("small_batches", "cut_off")
def test_a_job_that_is_cut_off_carries_on_without_adding_a_row_twice(send, outcome, stored):
    started = send(HEADER, *ROWS, expect=202)
    halfway = outcome(started)

    with time_machine.travel(now() + timedelta(minutes=1)):
        result = outcome(started)

    assert (halfway["status"], halfway["rows_done"]) == ("running", 2)
    assert (result["status"], result["created"], result["unchanged"], len(stored())) == ("completed", 5, 0, 5)


@pytest.mark.usefixtures("small_batches", "cut_off")
def test_a_job_that_keeps_failing_ends_its_import(send, outcome, monkeypatch):
    monkeypatch.setattr(execution, "RETRY_DELAYS", [])

    result = outcome(send(HEADER, *ROWS, expect=202))

    assert (result["status"], uploads()) == ("failed", [])
    assert "Import the file again" in result["message"]


@pytest.mark.usefixtures("small_batches")
def test_the_page_shows_progress_and_then_the_result(festival):
    browser, sheet = festival.organiser.browser, "\n".join([HEADER, *ROWS]).encode()
    url = browser.post(f"{festival.page}/shifts/import", {"file": (BytesIO(sheet), "big.csv")}).request.path

    assert "0/5" in browser.post(url, {"confirm": "true"}).text
    run_due_jobs()
    assert "The sheet has been imported." in browser.get(url).text


def test_an_abandoned_preview_is_cleaned_up_after_a_day(festival):
    browser, sheet = festival.organiser.browser, "\n".join([HEADER, *ROWS]).encode()
    url = browser.post(f"{festival.page}/shifts/import", {"file": (BytesIO(sheet), "shifts.csv")}).request.path

    imports.forget_old_imports()
    assert len(uploads()) == 1
    with time_machine.travel(now() + timedelta(hours=25)):
        imports.forget_old_imports()

    assert uploads() == []
    browser.get(url, expect=404)


@pytest.mark.usefixtures("small_batches")
def test_twin_shifts_from_another_event_stay_apart_across_batches(send, outcome):
    assert outcome(send(f"id,{HEADER}", *(f"{number},{ROWS[0]}" for number in range(5)), expect=202))["created"] == 5
