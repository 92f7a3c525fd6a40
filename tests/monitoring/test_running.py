"""What only real processes can show: stopping, counting across them, and gunicorn's own lines."""

import json
import os
import signal
import socket
import sys
import threading
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import urllib3

from app.cli import stopping as ending
from app.core.db import db, discard_changes, writing
from app.jobs.execution import jobs_in_hand, run_due_jobs
from app.jobs.models import Job, JobStatus
from app.jobs.queue import KINDS, JobKind, stopping
from tests.support.metrics import TOKEN, samples_in
from tests.support.servers import eventually


@pytest.fixture
def _may_stop():
    yield
    stopping.clear()


def children_of(pid):
    return [int(each) for file in Path(f"/proc/{pid}/task").glob("*/children") for each in file.read_text().split()]


@pytest.mark.skipif(sys.platform != "linux", reason="It finds the server's processes in /proc.")
def test_a_server_counts_past_a_killed_process_and_stops_after_the_request_in_flight(installation):
    installation.environ |= {"MUSTER_METRICS_TOKEN": TOKEN, "MUSTER_LOG_FORMAT": "json"}
    server = installation.serve(workers=2)
    address = "127.0.0.1", urlsplit(installation.url).port

    def get(path):
        headers = {"Authorization": f"Bearer {TOKEN}", "Connection": "close"}
        return urllib3.request("GET", installation.url + path, headers=headers, timeout=60).data.decode()

    def send(connection, data):
        connection.sendall(data)
        return connection.recv(4096)

    get("/tickets/hush"), get("/tickets/hush")
    for pid in children_of(server.pid):
        os.kill(pid, signal.SIGKILL)
    get("/tickets/hush")
    assert samples_in(get("/metrics"))["muster_requests_total GET /tickets/<manage_token> 404"] == 3

    with socket.create_connection(address) as garbled:
        assert send(garbled, b"GET/tickets/hush\r\n\r\n").startswith(b"HTTP/1.1 400")
    with closing(HTTPConnection(*address)) as idle, socket.create_connection(address) as busy:
        idle.request("GET", "/up"), idle.getresponse().read()
        head = b"POST /api/v1/auth/login HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n"
        assert send(busy, head).startswith(b"HTTP/1.1 100")
        server.terminate()
        assert idle.sock.recv(1) == b""
        assert send(busy, b"{}").startswith(b"HTTP/1.1 422")
        assert server.wait(60) == 0

    output = installation.log.read_text()
    messages = [json.loads(line)["message"] for line in output[output.index("{") :].splitlines()]
    assert "Invalid request from ip=127.0.0.1" in messages
    assert "hush" not in output


@pytest.mark.usefixtures("_may_stop")
@pytest.mark.parametrize("finishes", [True, False])
def test_the_job_in_hand_finishes_or_is_handed_back(app, monkeypatch, finishes):
    may_end = threading.Event()
    monkeypatch.setitem(KINDS, "trial", JobKind("trial", may_end.wait, None, None, is_slow=True))
    monkeypatch.setattr(ending, "STOP_WAIT_SECONDS", 60 if finishes else 0)
    with writing():
        db.session.add(Job(name="trial"))
    run_due_jobs(threading.Event())
    eventually(lambda: jobs_in_hand)
    wind_down = ending.WindDown(app, may_end.set if finishes else lambda: None)
    wind_down.start()

    wind_down.finish()

    discard_changes()
    left = [(row.status, row.attempts) for row in db.session.query(Job)]
    may_end.set()
    eventually(lambda: not jobs_in_hand)
    assert left == ([] if finishes else [(JobStatus.QUEUED, 0)])


@pytest.mark.usefixtures("_may_stop")
def test_a_stop_ends_the_solver_and_leaves_its_plan_for_the_next_runner(app, festival, monkeypatch, tmp_path):
    (solver := tmp_path / "python").write_text(f"#!/bin/sh\necho $$ > {tmp_path}/pid\nexec sleep 600\n")
    solver.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(solver))
    festival.shift(), festival.person()
    plan = festival.organiser.post(f"{festival.url}/plans", {}, expect=202)
    run_due_jobs(threading.Event())
    pid = int(eventually(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
    wind_down = ending.WindDown(app, lambda: None)
    wind_down.start()

    wind_down.finish()

    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
    assert festival.organiser.get(f"{festival.url}/plans/{plan['id']}")["status"] == "running"
    assert db.session.query(Job).filter_by(name="planner.make_plan").one().status is JobStatus.QUEUED
