import logging
import re
import smtplib
import threading

import pytest
from pydantic import BaseModel, ValidationError
from sqlalchemy import Integer, literal, select
from sqlalchemy import cast as sql_cast
from sqlalchemy.exc import DataError, IntegrityError, OperationalError

from app.core.db import db, writing
from app.core.errors import Invalid
from app.edge.limits import limiter
from app.jobs.execution import run_due_jobs
from app.jobs.models import Job
from app.jobs.queue import KINDS, JobKind
from app.mail.smtp import Rejected
from tests.support.clients import Api, text_of
from tests.support.gates import Gate
from tests.support.pretix_scan import Script

HTMX = {"HX-Request-Type": "partial"}


def test_a_request_is_one_line_with_its_route_its_id_and_its_user(cast, log):
    admin, organisation = cast.admin, cast.organisation
    log.start()

    reply = admin.send("GET", f"/organisations/{organisation['id']}/events?search=Jansen")

    (line,) = log.lines
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", line.pop("time"))
    assert line.pop("duration_ms") > 0
    assert line == {
        "level": "info",
        "logger": "app.request",
        "message": "request",
        "method": "GET",
        "route": "/api/v1/organisations/<org>/events",
        "status": 200,
        "user_id": admin.id,
        "request_id": reply.headers["X-Request-ID"],
    }


def test_a_key_and_a_device_are_named_by_their_ids(app, festival, log):
    key, device = Api(app, Script(festival, "org_admin").token), Gate(festival).api
    log.start()

    key.send("GET", festival.url), device.send("GET", festival.url)

    assert [[name for name in line if name.endswith("_id")] for line in log.lines] == [
        ["api_key_id", "request_id"],
        ["device_id", "request_id"],
    ]


def test_nothing_that_a_visitor_sends_is_logged_on_any_public_route(app, log, monkeypatch):
    monkeypatch.setattr(limiter, "enabled", False)
    routes = [view.route for name, view in app.view_functions.items() if name != "static"]
    public = [route for route in routes if route.access == "anyone" and "<" in route.rule]
    client = app.test_client()
    headers = dict.fromkeys(("Cookie", "Authorization", "Referer", "User-Agent", "X-Request-ID"), "hushhushhush")
    for route in public:
        url = re.sub("<.*?>", "hush", route.rule) + "?search=hush"
        client.open(url, method=route.methods[-1], json={"email": "hush@example.org"}, headers=headers)
    client.get("/no/such/hush"), client.open("/login", method="HUSH")

    requests = [line for line in log.lines if line["message"] == "request"]
    assert len(requests) == len(public) + 2
    assert {"/tickets/<manage_token>", "/p/<portal_token>", "unmatched"} < {line["route"] for line in requests}
    assert "hush" not in log.text.lower()


@pytest.mark.parametrize(
    ("proxies", "offered", "is_kept"),
    [(1, "0b9a6c1e-7d52", True), (0, "0b9a6c1e-7d52", False), (1, "a b=c status=200", False), (1, "a" * 65, False)],
)
def test_an_incoming_id_is_kept_only_when_sane_and_from_a_proxy(app, configure, proxies, offered, is_kept):
    configure(trusted_proxies=proxies)

    own = app.test_client().get("/static/nothing.css", headers={"X-Request-ID": offered}).headers["X-Request-ID"]

    assert own == offered if is_kept else re.fullmatch("[0-9a-f]{16}", own)


@pytest.mark.parametrize(
    ("error", "status"), [(RuntimeError(), 500), (OperationalError("", None, OSError("Connection refused")), 503)]
)
def test_an_error_shows_the_id_that_its_lines_carry(app, log, break_view, error, status):
    break_view("auth.sign_in", error), break_view("docs.up", error)
    client = app.test_client()

    page, toast, program = client.get("/login"), client.get("/login", headers=HTMX), client.get("/up")

    ids = [reply.headers["X-Request-ID"] for reply in (page, toast, program)]
    assert f"Reference: {ids[0]}." in text_of(page)
    assert f"Reference: {ids[1]}." in text_of(toast)
    assert (program.status_code, program.json["request_id"]) == (status, ids[2])
    assert [line["request_id"] for line in log.lines] == [each for each in ids for _ in range(2)]
    assert "request_id" not in client.get("/api/v1/nothing").json


def test_an_error_while_showing_an_error_still_gets_an_id_and_hides_the_path(app, log, monkeypatch):
    monkeypatch.setattr("app.factory.failure_as_page", lambda _failure: 1 / 0)

    reply = app.test_client().get("/tickets/hush")

    assert reply.status_code == 500
    assert reply.headers["X-Request-ID"] in reply.text
    assert (log.lines[-1]["route"], log.lines[-1]["status"]) == ("/tickets/<manage_token>", 500)
    assert "hush" not in log.text


class Age(BaseModel):
    years: int


def raised_by(function, kind=Exception):
    with pytest.raises(kind) as raised:
        function()
    return raised.value


@pytest.mark.parametrize(
    ("error", "shown"),
    [
        (raised_by(lambda: int("Jansen")), "ValueError"),
        (KeyError("Jansen"), "KeyError"),
        (raised_by(lambda: Age(years="Jansen"), ValidationError), "ValidationError: Age (int_parsing)"),
        (smtplib.SMTPResponseException(550, "Jansen is unknown"), "SMTPResponseException"),
        (Rejected("550 <jansen@example.org>: unknown"), "Rejected: 550 <[address]>: unknown"),
        (Invalid("Jansen is too young."), "Invalid: VALIDATION_FAILED"),
        (FileNotFoundError(2, "No such file", "Jansen.pdf"), "FileNotFoundError: No such file"),
        (raised_by(lambda: None.name), "AttributeError: 'NoneType' object has no attribute 'name'"),
    ],
)
def test_an_error_is_logged_without_the_values_that_it_quotes(log, error, shown):
    logging.getLogger("app.any").error("It failed: %s", error, exc_info=error)

    (line,) = log.lines
    assert (line["message"], line["error"]) == (f"It failed: {shown}", shown)


def test_the_databases_errors_name_the_rule_and_not_the_row(cast, log):
    cast.account("Noor Jansen", email="jansen@example.org")
    errors = [raised_by(lambda: cast.account("Noor Jansen", email="jansen@example.org"), IntegrityError)]
    if db.engine.dialect.name == "postgresql":
        errors.append(raised_by(lambda: db.session.scalar(select(sql_cast(literal("Jansen"), Integer))), DataError))

    for error in errors:
        logging.getLogger("app.any").error("Request failed", exc_info=error)

    assert "users" in log.lines[0]["error"]
    assert "app.core.db" in log.lines[0]["stack"] or "tests.support.cast" in log.lines[0]["stack"]
    assert "jansen" not in log.text.lower()


def test_the_settings_secrets_links_and_tokens_are_taken_out_of_a_message(log):
    log.start(
        database_url="postgresql://u:pg%2Fhush@db/x", redis_url="redis://:redishush@r", smtp_url="smtp://u:m+hush@m"
    )
    text = "pg/hush pg%2Fhush redishush m+hush https://u:hush@crew.example.org/p/hush?a=hush hush-" + "A1" * 20

    logging.getLogger("app.any").warning("Saw %s", text)

    assert log.lines[0]["message"] == "Saw [hidden] [hidden] [hidden] [hidden] https://crew.example.org [hidden]"


def test_a_library_is_heard_without_the_text_that_it_was_given(log):
    logging.getLogger("urllib3").warning("Retrying %s, %d times", "/hook/hush", 3)
    logging.getLogger("flask-limiter").info("Limit reached by hush")
    thread = threading.Thread(target=int, args=("hush",), name="helper")
    thread.start(), thread.join()

    assert [line["message"] for line in log.lines] == [
        "Retrying [hidden], 3 times",
        "Thread helper ended with an error",
    ]
    assert "hush" not in log.text


def test_text_cannot_start_a_line_or_a_field(log):
    log.start(log_format="text")

    logging.getLogger("app.any").warning("From %s", 'x" status=200\r\ntime=0\u2028\x1b[2J')

    rest = r'level=warning logger=app.any message="From x\" status=200\r\ntime=0\u2028\u001b[2J"'
    assert log.text.partition(" ")[2] == rest + "\n"


def test_a_jobs_lines_carry_its_id_and_name(log, monkeypatch):
    monkeypatch.setitem(KINDS, "trial", JobKind("trial", lambda: 1 / 0, None, None, False))
    with writing():
        db.session.add(row := Job(name="trial"))

    run_due_jobs()
    logging.getLogger("app.any").warning("Afterwards")

    assert [(line.get("job_id"), line.get("job")) for line in log.lines] == [(row.id, "trial"), (None, None)]


def test_a_higher_level_leaves_only_the_requests_that_failed(app, log, break_view):
    log.start(log_level="error")
    break_view("docs.up", RuntimeError())

    app.test_client().get("/login"), app.test_client().get("/up")

    assert [line.get("status") for line in log.lines] == [None, 500]
