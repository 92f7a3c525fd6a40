"""Running one job: take it, keep it, then finish it, retry it or fail it. Both runners come through here."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from flask import current_app
from flask.ctx import AppContext
from sqlalchemy import ColumnElement, and_, select, update
from sqlalchemy.exc import SQLAlchemyError

from app.core.clock import now
from app.core.db import after_commit, db, lock_name, writing
from app.core.log_context import logging_about
from app.core.outages import cause_of, is_outage
from app.core.queries import all_of, first_of
from app.core.redacting import described, scrubbed
from app.core.settings import settings
from app.jobs.models import Job, JobStatus
from app.jobs.outcomes import record, record_late_outcomes
from app.jobs.queue import KINDS, GiveUp, Later, announce

LEASE = timedelta(seconds=20)
RETRY_DELAYS = [timedelta(seconds=seconds) for seconds in (5, 15, 60, 300, 900, 3600, 3 * 3600, 6 * 3600)]
LANE_WAIT = timedelta(seconds=2)
OUTAGE_WAIT = timedelta(seconds=5)

log = logging.getLogger(__name__)
_slow_lane = threading.Lock()
jobs_in_hand: set[tuple[str, int]] = set()
"""The id and the attempt of each job that this process is running."""


def due_jobs(limit: int) -> list[Job]:
    """Jobs whose time has come, and those whose runner has stopped renewing its lease."""
    return all_of(select(Job).where(_is_due()).order_by(Job.is_urgent.desc(), Job.due_at, Job.created_at).limit(limit))


def run_due_jobs(stopping: threading.Event | None = None) -> None:
    while not (stopping and stopping.is_set()) and (jobs := due_jobs(1)):
        run_job(jobs[0].id, waits_if_slow=stopping is None)


def run_job(job_id: str, *, waits_if_slow: bool = True) -> None:
    """Run a job, unless another runner got there first."""
    # A disk that is nearly full has room to take a job long after it has none to record that a mail left.
    record_late_outcomes()
    with writing():
        take = update(Job).where(Job.id == job_id, _is_due())
        take = take.values(status=JobStatus.RUNNING, due_at=now() + LEASE, attempts=Job.attempts + 1)
        row = db.session.scalars(take.returning(Job)).first()
    if row is None:
        return
    taken = job_id, row.name, row.arguments, row.attempts
    if waits_if_slow or not (row.name in KINDS and KINDS[row.name].is_slow):
        _hold(*taken)
    elif _slow_lane.acquire(blocking=False):
        threading.Thread(target=_aside, args=(current_app.app_context(), *taken), name="slow-job", daemon=True).start()
    else:
        _conclude(job_id, row.attempts, Later(now() + LANE_WAIT))


def schedule_periodic_jobs() -> None:
    """Give each periodic job its one row, which is what makes it run once however many runners there are."""
    with writing():
        lock_name("periodic jobs")
        scheduled = all_of(select(Job.periodic_key).where(Job.periodic_key.is_not(None)))
        missing = [kind.name for kind in KINDS.values() if kind.every and kind.name not in scheduled]
        db.session.add_all(Job(name=name, periodic_key=name) for name in missing)


def hand_back_jobs() -> None:
    """For a process that is about to end: another runner need not wait for the lease, and no attempt is used up."""
    for job_id, attempt in jobs_in_hand.copy():
        log.warning("Job %s did not finish in time, and is handed back", job_id)
        _conclude(job_id, attempt, Later(now()))


def _aside(context: AppContext, job_id: str, name: str, arguments: dict[str, Any], attempt: int) -> None:
    try:
        with context:
            _hold(job_id, name, arguments, attempt)
    finally:
        _slow_lane.release()


def _hold(job_id: str, name: str, arguments: dict[str, Any], attempt: int) -> None:
    jobs_in_hand.add((job_id, attempt))
    try:
        with logging_about(job_id=job_id, job=name):
            _carry_out(job_id, name, arguments, attempt)
    finally:
        jobs_in_hand.discard((job_id, attempt))


def _carry_out(job_id: str, name: str, arguments: dict[str, Any], attempt: int) -> None:
    error: Exception | None = None
    try:
        if name not in KINDS:
            raise GiveUp(f"This version of Muster has no job called {name}.")
        if attempt > len(RETRY_DELAYS) + 1:
            raise GiveUp("The job stopped its runner each time that it was tried.")
        with _lease_kept(job_id, attempt):
            KINDS[name].function(**arguments)
    except Later as pause:
        error = pause
    except Exception as failure:
        if is_outage(failure):
            log.warning("Job %s (%s) waits for an outage to end: %s", name, job_id, cause_of(failure))
            error = Later(now() + OUTAGE_WAIT)
        else:
            log.exception("Job %s (%s) failed on attempt %s", name, job_id, attempt)
            error = failure
    _conclude(job_id, attempt, error)


def _conclude(job_id: str, attempt: int, error: Exception | None) -> None:
    def settle_if_ours() -> None:
        if row := first_of(select(Job).where(_is_ours(job_id, attempt)).with_for_update()):
            _settle(row, error)

    record(settle_if_ours)  # Otherwise a job that ends in an outage would count as having killed its runner.


def _settle(row: Job, error: Exception | None) -> None:
    kind = KINDS.get(row.name)
    row.error = None if error is None or isinstance(error, Later) else _reason(error)
    if isinstance(error, Later):
        row.status, row.due_at, row.attempts = JobStatus.QUEUED, error.at, 0
        if error.at <= now():
            after_commit(lambda: announce(row))
    elif kind and kind.every:
        row.status, row.due_at, row.attempts = JobStatus.QUEUED, now() + kind.every, 0
    elif error is None:
        db.session.delete(row)
    elif isinstance(error, GiveUp) or row.attempts > len(RETRY_DELAYS):
        row.status = JobStatus.FAILED
        if kind and kind.on_failure:
            kind.on_failure(row.error, **row.arguments)
    else:
        row.status, row.due_at = JobStatus.QUEUED, now() + RETRY_DELAYS[row.attempts - 1]


def _reason(error: Exception) -> str:
    return (str(error) if isinstance(error, GiveUp) else scrubbed(described(error), settings()))[:1000]


def _is_due() -> ColumnElement[bool]:
    return and_(Job.status.in_([JobStatus.QUEUED, JobStatus.RUNNING]), Job.due_at <= now())


def _is_ours(job_id: str, attempt: int) -> ColumnElement[bool]:
    return and_(Job.id == job_id, Job.status == JobStatus.RUNNING, Job.attempts == attempt)


@contextmanager
def _lease_kept(job_id: str, attempt: int) -> Iterator[None]:
    finished = threading.Event()
    context = current_app.app_context()

    def renew() -> None:
        while not finished.wait(LEASE.total_seconds() / 4):
            try:
                with context, writing():
                    db.session.execute(update(Job).where(_is_ours(job_id, attempt)).values(due_at=now() + LEASE))
            except SQLAlchemyError:
                log.warning("Could not renew the lease of job %s", job_id)

    renewer = threading.Thread(target=renew, name="job-lease", daemon=True)
    renewer.start()
    try:
        yield
    finally:
        finished.set()
        renewer.join()
