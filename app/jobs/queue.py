"""Declaring jobs and asking for them to be run."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TypeVar

from sqlalchemy import delete, update

from app.core.clock import now
from app.core.db import after_commit, db, lock_name
from app.core.errors import SafeToShow
from app.core.settings import settings
from app.jobs.models import Job, JobStatus

F = TypeVar("F", bound=Callable[..., None])


class GiveUp(SafeToShow):
    """Raised by a job that no retry can help."""


class Later(Exception):
    """Raised by a job that is not done and has not failed: it makes way for others, and goes on at this time."""

    def __init__(self, at: datetime) -> None:
        self.at = at


@dataclass(frozen=True)
class JobKind:
    name: str
    function: Callable[..., None]
    every: timedelta | None
    on_failure: Callable[..., None] | None
    is_slow: bool


KINDS: dict[str, JobKind] = {}
work_waiting = threading.Event()
stopping = threading.Event()
"""Set once this process is told to end. A job that would take long should then raise `Later`."""


def job(
    name: str, *, every: timedelta | None = None, on_failure: Callable[..., None] | None = None, is_slow: bool = False
) -> Callable[[F], F]:
    """Declare a job. It may run twice, so it must be idempotent, and it opens its own write transactions.

    The name is stored, so it never changes. `on_failure` gets the last error and the job's arguments. A job that
    `is_slow` cannot make way for others, so it gets a thread of its own; a process runs one of those at a time.
    """

    def declare(function: F) -> F:
        KINDS[name] = JobKind(name, function, every, on_failure, is_slow)
        return function

    return declare


def queue_job(
    function: Callable[..., None], *, urgent: bool = False, at: datetime | None = None, **arguments: str | int
) -> None:
    """Add a job to the current transaction, so that it exists exactly when the change behind it does."""
    row = Job(name=_name_of(function), arguments=arguments, is_urgent=urgent, due_at=at or now())
    db.session.add(row)
    if row.due_at <= now():
        after_commit(lambda: announce(row))


def withdraw_jobs(function: Callable[..., None], **arguments: str) -> None:
    """Remove the jobs that have these arguments. One that is running finishes, and is not tried again."""
    same = (Job.arguments[name].as_string() == value for name, value in arguments.items())
    db.session.execute(delete(Job).where(Job.name == _name_of(function), *same))


def postpone_jobs(function: Callable[..., None], until: datetime) -> None:
    """Keep all waiting jobs of a kind from starting before this time, except the urgent ones."""
    lock_name(f"postpone {_name_of(function)}")  # Two of these could lock the same rows in another order.
    waiting = update(Job).filter_by(name=_name_of(function), status=JobStatus.QUEUED, is_urgent=False)
    db.session.execute(waiting.where(Job.due_at < until).values(due_at=until))


def announce(row: Job) -> None:
    """Tell whoever runs jobs. This only saves time: a job that nobody hears of is found by the next sweep."""
    if settings().redis_url:
        from app.jobs.redis_queue import hand_over  # A server without Redis never loads RQ.

        hand_over(row)
    else:
        work_waiting.set()


def note_stop() -> None:
    if not stopping.is_set():  # A second signal could otherwise wait for the lock that the first one's handler holds.
        stopping.set()


def _name_of(function: Callable[..., None]) -> str:
    return next(kind.name for kind in KINDS.values() if kind.function is function)
