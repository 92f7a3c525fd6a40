"""The benchmark itself: that it runs, and that its checks can fail."""

import subprocess
import sys
from dataclasses import replace
from itertools import islice

import pytest

from benchmarks.processes import clean_environ
from benchmarks.speed.festival import Festival, Size
from benchmarks.speed.load import Reply
from benchmarks.speed.measuring import WrongResult, statements_of
from benchmarks.speed.scenarios import SCENARIOS


def test_it_drives_the_real_server_and_prints_the_figures():
    options = ["--attendees", "100", "--crew", "100", "--workers", "2", "--seconds", "0.3"]
    command = [sys.executable, "-m", "benchmarks.speed", "claim", *options]

    heading, row = subprocess.run(
        command, env=clean_environ(), capture_output=True, text=True, check=True
    ).stdout.splitlines()

    figures = dict(zip(heading.split(), row.split(), strict=True))
    assert figures.pop("scenario") == "claim"
    assert set(figures) >= {"per_second", "p50_ms", "p95_ms", "queries", "worker_mib"}
    assert all(float(value) > 0 for value in figures.values())


def test_no_scenario_takes_an_error_or_silence_for_an_answer(app):
    festival = Festival(Size(attendees=100, crew=20, shifts=100))
    replies = [Reply(b"", 0), Reply(b"HTTP/1.1 500 Internal Server Error\r\n\r\n{}", 0)]

    requests = [next(scenario.requests(festival)) for scenario in SCENARIOS.values()]

    assert not any(request.is_right(reply) for request in requests for reply in replies)


def test_a_pass_that_is_turned_away_ends_the_run(app):
    [scan] = islice(SCENARIOS["scan"].requests(Festival(Size(attendees=1, crew=1, shifts=10))), 1)

    with pytest.raises(WrongResult, match="ALREADY_CHECKED_IN"):
        statements_of(app, [scan, replace(scan, body=scan.body | {"nonce": "another-gate"})])
