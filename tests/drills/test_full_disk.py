import sqlite3
from io import BytesIO
from pathlib import Path

import pytest

from app.accounts.logins import STAMP_EVERY
from app.core import storage
from app.core.clock import now
from app.core.settings import settings
from app.edge.limit_storage import SqliteStorage
from app.jobs.execution import OUTAGE_WAIT, run_due_jobs
from tests.drills.outages import PNG, database_full, files_in, no_space
from tests.support.clients import Api
from tests.support.gates import Gate
from tests.support.shop import Shop


@pytest.fixture
def fill_disk(monkeypatch):
    """From then on a file takes its first bytes, and no more. It returns how to make room again."""
    real_open = Path.open

    def open_when_full(path, mode="r", *others, **options):
        if "r" in mode:
            return real_open(path, mode, *others, **options)
        with real_open(path, mode) as file:
            file.write(b"half")
        raise no_space()

    def fill():
        monkeypatch.setattr(Path, "open", open_when_full)
        return monkeypatch.undo

    return fill


def upload_logo(festival, **options):
    return festival.organiser.put(f"{festival.url}/logo", data={"file": (BytesIO(PNG), "logo.png")}, **options)


def test_an_upload_that_does_not_fit_leaves_nothing_and_the_old_logo_stays(festival, fill_disk):
    old = upload_logo(festival)["logo_url"]
    fill_disk()

    refusal = upload_logo(festival, expect=503)

    assert (refusal["code"], "disk is full" in refusal["message"]) == ("DISK_FULL", True)
    assert festival.organiser.get(festival.url)["logo_url"] == old
    assert files_in(storage.folder("logos")) == [old.rpartition("/")[2]]


def test_a_file_whose_row_does_not_fit_is_removed(festival):
    with database_full():
        upload_logo(festival, expect=503)

    assert files_in(settings().data_dir / "uploads") == []


def test_browsers_keys_and_devices_can_still_read(festival, time_machine):
    browser, gate = festival.organiser.browser, Gate(festival)
    key = festival.organiser.post(f"{festival.org_url}/api-keys", {"name": "Site", "role": "org_admin"})
    time_machine.move_to(now() + 2 * STAMP_EVERY)

    with database_full():
        assert "Riverside" in browser.get(festival.page).text
        assert Api(festival.cast.app, key["token"]).get(festival.url)["id"] == festival.id
        assert gate.counts() == (0, 0, 0)


def test_mail_waits_for_room_in_the_outbox(it_is, festival, fill_disk, mailbox, time_machine):
    shop = Shop(festival.open_registration())
    shop.buy(shop.ticket_type(price_cents=0))
    make_room = fill_disk()

    run_due_jobs()
    assert files_in(settings().data_dir / "mail") == []
    make_room()
    time_machine.shift(OUTAGE_WAIT)

    assert len(mailbox.to("noor@example.org")) == 1


def test_wrong_passwords_are_still_counted(cast, monkeypatch):
    real_run, guess = SqliteStorage._run, {"email": cast.admin.email, "password": "not the password"}

    def run_when_full(limits, statement, *values):
        if not statement.startswith("SELECT"):
            raise sqlite3.OperationalError("database or disk is full")
        return real_run(limits, statement, *values)

    before = [cast.stranger.send("POST", "/auth/login", guess).status_code for _guess in range(4)]
    with monkeypatch.context() as patch:
        patch.setattr(SqliteStorage, "_run", run_when_full)
        during = [cast.stranger.send("POST", "/auth/login", guess).status_code for _guess in range(7)]

    assert (before + during).index(429) == 10
