import errno
import threading
from contextlib import ExitStack
from datetime import timedelta

import pytest
import time_machine
from rq import Queue
from sqlalchemy.exc import OperationalError

from app.core.clock import now
from app.core.db import db, discard_changes, writing
from app.jobs import execution, redis_queue
from app.jobs.execution import LEASE, RETRY_DELAYS, run_due_jobs, run_job, schedule_periodic_jobs
from app.jobs.models import Job, JobStatus
from app.jobs.outcomes import record_late_outcomes
from app.jobs.queue import KINDS, GiveUp, Later, job, queue_job
from app.mail.smtp import Rejected
from tests.drills.outages import database_away, no_space
from tests.support.clients import at_once
from tests.support.servers import eventually, free_port


@pytest.fixture
def declare(app):
    """Declare jobs for one test, with the app's own out of the way."""
    real = dict(KINDS)
    KINDS.clear()
    yield lambda function, **options: job(function.__name__, **options)(function)
    KINDS.clear()
    KINDS.update(real)


@pytest.fixture
def clock():
    with time_machine.travel(now(), tick=False) as traveller:
        yield traveller


def queue(function, **arguments):
    with writing():
        queue_job(function, **arguments)


def rows():
    discard_changes()
    return db.session.query(Job).all()


def test_a_job_runs_once_with_its_arguments_and_leaves_no_row(declare):
    greeted = []
    queue(declare(lambda name: greeted.append(name)), name="Noor")

    run_due_jobs()
    run_due_jobs()

    assert greeted == ["Noor"]
    assert rows() == []


def test_a_job_goes_with_the_transaction_that_rolls_back(declare):
    def queue_then_fail():
        with writing():
            queue_job(declare(lambda: None))
            raise ValueError("Changed my mind")

    with pytest.raises(ValueError, match="Changed my mind"):
        queue_then_fail()

    assert rows() == []


def test_urgent_jobs_go_first(declare):
    order = []
    note = declare(lambda name: order.append(name))
    queue(note, name="bulk")
    queue(note, name="code", urgent=True)

    run_due_jobs()

    assert order == ["code", "bulk"]


def test_a_failing_job_backs_off_and_ends_as_failed_with_its_reason(declare, clock):
    reasons = []

    def broken():
        raise OSError(errno.EHOSTUNREACH, "No route")

    queue(declare(broken, on_failure=reasons.append))
    for delay in RETRY_DELAYS:
        run_due_jobs()
        assert [(row.status, row.due_at) for row in rows()] == [(JobStatus.QUEUED, now() + delay)]
        clock.shift(delay)
    run_due_jobs()

    assert [(row.status, row.attempts) for row in rows()] == [(JobStatus.FAILED, len(RETRY_DELAYS) + 1)]
    assert reasons == ["OSError: No route"]


def test_a_job_that_gives_up_is_not_retried(declare):
    def hopeless():
        raise GiveUp("550 No such user")

    queue(declare(hopeless))
    run_due_jobs()

    assert [(row.status, row.error) for row in rows()] == [(JobStatus.FAILED, "550 No such user")]


@pytest.mark.parametrize(
    ("error", "stored"),
    [
        (ValueError("Noor Jansen is no number"), "ValueError"),
        (Rejected("550 <noor@example.org>: unknown"), "Rejected: 550 <[address]>: unknown"),
        (GiveUp("See https://example.org/help"), "See https://example.org/help"),
    ],
)
def test_a_jobs_error_is_stored_without_the_data_that_it_quotes(declare, error, stored):
    def broken():
        raise error

    queue(declare(broken))
    run_due_jobs()

    assert [row.error for row in rows()] == [stored]


def test_a_dead_runners_job_is_taken_over_when_its_lease_ends(declare, clock):
    attempts = []

    def dies_once():
        attempts.append(1)
        if len(attempts) == 1:
            raise SystemExit

    queue(declare(dies_once))
    with pytest.raises(SystemExit):
        run_due_jobs()
    run_due_jobs()
    assert len(attempts) == 1

    clock.shift(timedelta(seconds=25))
    run_due_jobs()

    assert (len(attempts), rows()) == (2, [])


def test_a_running_job_keeps_its_lease(declare, monkeypatch):
    monkeypatch.setattr(execution, "LEASE", LEASE / 100)
    renewed = threading.Event()

    def slow():
        first = rows()[0].due_at
        eventually(lambda: rows()[0].due_at > first)
        renewed.set()

    queue(declare(slow))
    run_due_jobs()

    assert renewed.is_set()


def test_runners_that_find_the_same_job_run_it_once(app, declare):
    runs = []
    queue(declare(lambda: runs.append(1)))
    job_id = rows()[0].id

    def take():
        with app.app_context():
            run_job(job_id)

    at_once([take] * 6)

    assert runs == [1]


def test_a_periodic_job_runs_once_per_period_however_many_runners_there_are(app, declare, clock):
    runs = []
    declare(lambda: runs.append(now()), every=timedelta(minutes=1))

    def start_runner():
        with app.app_context():
            schedule_periodic_jobs()
            run_due_jobs()

    with writing():
        db.session.add(Job(name="<lambda>", periodic_key="<lambda>", due_at=now()))
    at_once([start_runner] * 4)
    clock.shift(timedelta(seconds=61))
    at_once([start_runner] * 4)

    assert runs == [now() - timedelta(seconds=61), now()]


def test_a_periodic_job_is_listed_as_failed_until_a_run_succeeds(cast, declare):
    faults = [OSError(errno.EIO, "Read error")]

    def tidy_up():
        if faults:
            raise faults.pop()

    declare(tidy_up, every=timedelta(hours=6))
    schedule_periodic_jobs()
    run_due_jobs()
    [failed] = cast.host.get("/admin/failed-jobs")
    assert (failed["error"], cast.host.get("/admin/stats")["jobs"]["failed"]) == ("OSError: Read error", 1)

    cast.host.post(f"/admin/failed-jobs/{failed['id']}/retry")
    run_due_jobs()

    assert cast.host.get("/admin/failed-jobs") == []


def test_runners_that_start_together_schedule_each_periodic_job_once(app):
    def start_runner():
        with app.app_context():
            schedule_periodic_jobs()

    at_once([start_runner] * 4)

    assert sorted(row.name for row in rows()) == sorted(kind.name for kind in KINDS.values() if kind.every)


def test_a_job_waits_for_its_time_and_one_that_makes_way_uses_up_no_attempt(declare, clock):
    turns = []

    def in_slices():
        turns.append(now())
        if len(turns) <= len(RETRY_DELAYS) + 2:
            raise Later(now() + timedelta(minutes=1))

    start = now()
    queue(declare(in_slices), at=start + timedelta(minutes=1))
    for _ in range(15):
        run_due_jobs()
        clock.shift(60)

    assert turns == [start + timedelta(minutes=minute) for minute in range(1, len(RETRY_DELAYS) + 4)]
    assert rows() == []


def test_a_slow_job_holds_up_no_other_and_waits_for_the_slow_one_before_it(declare, clock):
    started, may_end, done = [], threading.Event(), []

    def slow(name):
        started.append(name)
        may_end.wait()

    declare(slow, is_slow=True)
    for name in ("first", "second"):
        queue(slow, name=name), clock.shift(1)
    queue(declare(lambda: done.append("quick")))

    run_due_jobs(threading.Event())

    assert (eventually(lambda: started), done) == (["first"], ["quick"])
    may_end.set()
    eventually(lambda: len(rows()) == 1)
    clock.shift(execution.LANE_WAIT)
    run_due_jobs()
    assert (started, rows()) == (["first", "second"], [])


def test_no_outage_uses_up_a_job(declare, clock):
    outages = [no_space() for _each in range(2 * len(RETRY_DELAYS))]

    def write():
        if outages:
            raise outages.pop()

    queue(declare(write))
    while outages:
        run_due_jobs()
        assert [(row.status, row.attempts, row.error) for row in rows()] == [(JobStatus.QUEUED, 0, None)]
        clock.shift(execution.OUTAGE_WAIT)
    run_due_jobs()

    assert rows() == []


def test_a_job_that_ends_while_the_database_is_away_is_not_run_again(declare, clock):
    runs = []
    with ExitStack() as outage:
        queue(declare(lambda: runs.append(outage.enter_context(database_away()))))
        for step in (run_due_jobs, record_late_outcomes):
            with pytest.raises(OperationalError):
                step()

    record_late_outcomes()

    assert (len(runs), rows()) == (1, [])


def test_a_worker_without_redis_takes_its_jobs_from_the_database(app, declare, configure):
    configure(redis_url=f"redis://127.0.0.1:{free_port()}")
    stopping = threading.Event()
    queue(declare(lambda: stopping.set()))

    worker = threading.Thread(target=redis_queue.work_until, args=(app, stopping), daemon=True)
    worker.start()
    worker.join(60)

    assert (worker.is_alive(), rows()) == (False, [])


def test_a_write_does_not_wait_for_a_redis_that_hangs(declare, configure, monkeypatch):
    configure(redis_url=f"redis://127.0.0.1:{free_port()}")
    courier, may_answer, answered = redis_queue._Courier(), threading.Event(), []
    monkeypatch.setattr(redis_queue, "_courier", lambda _process_id: courier)
    monkeypatch.setattr(Queue, "enqueue", lambda *_job, **_options: answered.append(may_answer.wait(60)))

    queue(declare(lambda: None))

    assert (answered, len(rows())) == ([], 1)
    may_answer.set()
    assert eventually(lambda: answered) == [True]
