import re
import shutil
import threading
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from sqlalchemy import text
from werkzeug.serving import make_server

from app.cli import main
from app.core.clock import now
from app.core.crypto import sealed_columns
from app.core.db import db, writing
from app.core.settings import settings
from app.jobs.models import Job, JobStatus
from app.mail import pace
from app.monitoring import base_url, workers
from tests.drills.outages import database_away
from tests.support.clients import text_of
from tests.support.servers import free_port, redis_url


@pytest.fixture
def disk(monkeypatch):
    usage = SimpleNamespace(free=2**34)
    monkeypatch.setattr(shutil, "disk_usage", lambda _folder: usage)
    return usage


@pytest.fixture
def doctor(app, monkeypatch, disk):
    """It calls no base URL, except one that a test gives."""
    monkeypatch.setattr("app.cli.doctor.load_settings", settings)
    monkeypatch.setattr("app.cli.doctor.create_app", lambda _settings: app)

    def run(url=""):
        app.config["SETTINGS"] = replace(settings(), base_url=url or settings().base_url)
        return report_of(CliRunner().invoke(main, ["doctor"], env={"MUSTER_BASE_URL": url}, catch_exceptions=False))

    return run


def report_of(result):
    found = re.findall(r"^(ok|warning|failed) +(.{13})(.*(?:\n .*)?)", result.output, re.MULTILINE)
    report = {name.strip(): f"{status}: {' '.join(rest.split())}" for status, name, rest in found}
    assert result.exit_code == any(each.startswith("failed") for each in report.values())
    return report


@contextmanager
def served(application):
    server = make_server("127.0.0.1", 0, application)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()


def test_a_sound_installation_passes_and_no_mail_is_sent(app, cast, doctor, mail_server, certificate, configure):
    cast.host.enrol()
    db.session.rollback()
    mail_server.start(tls="starttls", certificate=certificate, password="hush")
    configure(smtp_url=f"smtp://crew:hush@127.0.0.1:{mail_server.port}")

    with served(app) as url:
        report = doctor(url)

    assert [each.partition(":")[0] for each in report.values()] == ["ok"] * 8, report
    assert "opens the stored secrets" in report["Secret key"]
    assert report["Mail server"].endswith("the certificate is valid. Signed in.")
    assert (mail_server.logins, mail_server.sessions) == (["crew"], [])


def test_what_is_not_set_up_is_a_warning(doctor):
    report = doctor()

    assert {name for name, each in report.items() if not each.startswith("ok")} == {"Base URL", "Mail server"}
    assert report["Base URL"].startswith("warning: Not set")
    assert report["Mail server"].endswith("Set SMTP_URL.")


def test_every_fault_is_reported_together_and_without_a_secret(cast, doctor, disk, mail_server, configure):
    cast.host.enrol()
    with writing():
        db.session.add(Job(name="any", due_at=now() - timedelta(minutes=30)))
        pace.note_trouble("554 <hush@example.org>: Relay access denied")
    mail_server.start(password="right")
    configure(
        secret_key="another hush",
        smtp_url=f"smtp://crew:hush@127.0.0.1:{mail_server.port}",
        redis_url=f"redis://:hush@127.0.0.1:{free_port()}",
    )
    disk.free = 2**20

    report = doctor(f"http://127.0.0.1:{free_port()}")

    assert [name for name, each in report.items() if not each.startswith("failed")] == ["Database"]
    assert "users" in report["Secret key"]
    assert "due for 30 minutes. Check that `muster worker` is running" in report["Jobs"]
    assert "Check the user and the password" in report["Mail server"]
    assert "Connection refused" in report["Base URL"]
    assert "hush" not in str(report)


def test_a_failed_job_and_a_disk_that_runs_low_are_warnings(doctor, disk):
    with writing():
        db.session.add(Job(name="any", status=JobStatus.FAILED))
    disk.free = 500 * 2**20

    report = doctor()

    assert report["Jobs"].startswith("warning: 0 waiting, 0 late, 1 failed.")
    assert re.match("warning: .* 500 MB free", report["Disk"])


@pytest.mark.parametrize(("version", "advice"), [("0001", "Run `muster migrate`."), ("9999", "Upgrade Muster")])
def test_another_schema_fails_and_is_left_alone(doctor, version, advice):
    def stamp(number):
        with db.engine.begin() as connection:
            was = connection.scalar(text("SELECT version_num FROM alembic_version"))
            connection.execute(text("UPDATE alembic_version SET version_num = :number"), {"number": number})
        return was

    real = stamp(version)
    try:
        report = doctor()
    finally:
        found = stamp(real)

    assert found == version
    assert report["Database"].startswith("failed")
    assert advice in report["Database"]


def test_a_database_that_is_not_there_is_not_made(tmp_path):
    unset = dict.fromkeys(("DATABASE_URL", "REDIS_URL", "SMTP_URL", "MUSTER_BASE_URL"), "")

    def run(**environ):
        return report_of(CliRunner().invoke(main, ["doctor"], env=unset | {"MUSTER_DATA_DIR": str(tmp_path)} | environ))

    assert run()["Database"].startswith("failed: FileNotFoundError")
    assert not (tmp_path / "muster.db").exists()
    assert run(SMTP_URL="mail")["Settings"].startswith("failed: SMTP_URL must start with")


def test_a_worker_counts_from_its_heartbeat_until_it_signs_off_or_falls_silent(
    app, doctor, configure, tmp_path, monkeypatch
):
    configure(redis_url=redis_url())
    heartbeat = workers.Heartbeat(app, tmp_path / "alive")

    heartbeat.beat()
    assert (doctor()["Redis"], (tmp_path / "alive").exists()) == ("ok: Redis answers. Workers alive: 1.", True)
    heartbeat.sign_off()
    assert doctor()["Redis"].startswith("failed: Redis answers, but no worker is alive.")
    heartbeat.beat()
    monkeypatch.setattr(workers, "_time_of", lambda redis: redis.time()[0] + workers.DEAD_AFTER_SECONDS + 1)
    assert workers.living_workers() == 0


def test_the_heartbeat_file_needs_the_database_and_not_redis(app, configure, tmp_path):
    configure(redis_url=f"redis://127.0.0.1:{free_port()}")
    heartbeat = workers.Heartbeat(app, file := tmp_path / "alive")

    with database_away():
        heartbeat.beat()
    assert not file.exists()
    heartbeat.beat()
    assert file.exists()


def test_a_secret_that_is_rubbish_is_named_like_one_of_another_key(cast, doctor):
    cast.host.enrol()
    sealed = next(column for column in sealed_columns() if column.table.name == "users")
    with writing():
        db.session.execute(sealed.table.update().values({sealed: "rübbish"}))

    assert doctor()["Secret key"].startswith("failed: It does not open the secrets in users.")


@pytest.mark.parametrize(
    "body", [b"<html>", b'{"status": "up"}', b'{"proof":"0","proxies_seen":0,"proxies_trusted":0}']
)
def test_another_program_at_the_base_url_is_found_out(doctor, body):
    def other(_environ, start_response):
        start_response("200 OK", [])
        return [body]

    with served(other) as url:
        assert doctor(url)["Base URL"].startswith(f"failed: {url} answers, but is not this installation.")


@pytest.mark.parametrize(
    ("forwarded", "trusted", "status"), [("192.0.2.1", 1, "ok"), ("192.0.2.1", 0, "warning"), ("", 1, "failed")]
)
def test_the_proxies_in_front_are_compared_with_those_trusted(app, doctor, configure, forwarded, trusted, status):
    configure(trusted_proxies=trusted)

    with served(lambda environ, start: app(environ | {"HTTP_X_FORWARDED_FOR": forwarded}, start)) as url:
        assert doctor(url)["Base URL"].startswith(status)


@pytest.mark.parametrize("challenge", ["", "abc", "abc.0123", "é.é"])
def test_up_tells_a_stranger_nothing(app, challenge):
    assert app.test_client().get("/up", headers={base_url.HEADER: challenge}).json == {"status": "up"}


@pytest.mark.parametrize(
    ("url", "proxies", "verdict"),
    [
        ("http://crew.example.org", 1, "failed"),
        ("https://crew.example.org", 0, "warning"),
        ("https://crew.example.org", 1, "ok"),
        ("http://[::1]:8000", 0, "ok"),
    ],
)
def test_the_base_url_needs_tls_and_a_proxy_unless_it_is_loopback(configure, url, proxies, verdict):
    configure(base_url=url, trusted_proxies=proxies)

    assert base_url.check_setting().verdict == verdict


def test_an_admin_sees_the_checks_that_call_nobody(cast, disk, mail_server, configure):
    mail_server.start(password="hush")
    configure(smtp_url=f"smtp://crew:hush@127.0.0.1:{mail_server.port}")
    disk.free = 2**20

    checks, page = cast.host.get("/admin/health"), text_of(cast.host.browser.get("/admin"))

    assert [(each["name"], each["status"]) for each in checks if each["advice"]] == [("Disk", "failed")]
    assert re.search("Database OK .* Disk Failed .* 1 MB free. Make room", page)
    assert mail_server.logins == []
