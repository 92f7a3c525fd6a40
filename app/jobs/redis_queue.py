"""Jobs on RQ. Redis carries only ids; retries and schedules stay in the table, so losing Redis loses nothing."""

import logging
import os
import signal
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Any

from flask import Flask, current_app
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from rq import Queue, SimpleWorker
from rq.exceptions import DequeueTimeout, DuplicateJobError
from rq.serializers import JSONSerializer

from app.core.clock import now
from app.core.crypto import digest
from app.core.settings import settings
from app.jobs import queue as jobs
from app.jobs.execution import due_jobs, run_job
from app.jobs.models import Job
from app.jobs.runner import POLL_SECONDS, Runner, carrying_on

SWEEP_SIZE = 200
# An id that a worker took from Redis just before it died is handed over again after this long.
REPEAT_AFTER_SECONDS = 15
# After an error, Redis is left alone for this long.
AWAY_SECONDS = 5

log = logging.getLogger(__name__)


class _Worker(SimpleWorker):
    """Not the forking worker: a child must not share the sweeper's database connections.

    RQ stops by raising from its signal handler, and then waits for its command listener. Either can miss its moment
    and hang for a minute or more, so this one looks at `stopping` every second. It ends when Redis fails it, where
    RQ would sleep for up to a minute.
    """

    def __init__(self, connection: Redis, stopping: threading.Event) -> None:
        queues = [_queue(connection, urgent=True), _queue(connection, urgent=False)]
        super().__init__(queues, connection=connection, serializer=JSONSerializer)
        self._stopping = stopping

    @property
    def connection_timeout(self) -> int:
        return 3

    def dequeue_job_and_maintain_ttl(self, timeout: int | None, max_idle_time: int | None = None) -> Any:
        with suppress(RedisError):
            while not self._stopping.is_set():
                self.heartbeat()
                with suppress(DequeueTimeout):
                    return Queue.dequeue_any(self.queues, 1, connection=self.connection, serializer=JSONSerializer)
        return None

    def _install_signal_handlers(self) -> None:
        """`work` has done that."""

    def subscribe(self) -> None:
        """Muster sends its workers no commands."""

    def unsubscribe(self) -> None:
        pass


class _Courier:
    """Takes ids to Redis on a thread of its own, so that no request waits for a Redis that hangs."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "job-courier")
        self._away_until = 0.0

    def take(self, queue: Queue, job_id: str, name_in_redis: str) -> Future[None]:
        return self._thread.submit(self._enqueue, queue, job_id, name_in_redis)

    def _enqueue(self, queue: Queue, job_id: str, name_in_redis: str) -> None:
        if time.monotonic() < self._away_until:
            return
        try:
            with suppress(DuplicateJobError):
                queue.enqueue(
                    perform, job_id, job_id=name_in_redis, unique=True, job_timeout=-1, result_ttl=0, failure_ttl=3600
                )
        except RedisError as error:
            self._away_until = time.monotonic() + AWAY_SECONDS
            log.warning("Redis is away, so workers must find their jobs in the database: %s", error)


def hand_over(row: Job) -> Future[None]:
    queue = _queue(_connection(str(settings().redis_url)), urgent=row.is_urgent)
    turn = int(now().timestamp()) // REPEAT_AFTER_SECONDS
    return _courier(os.getpid()).take(queue, row.id, f"{row.id}-{int(row.due_at.timestamp() * 1000)}-{turn}")


def perform(job_id: str) -> None:
    with carrying_on(current_app):
        run_job(job_id, waits_if_slow=False)


def work(app: Flask) -> None:
    """Be a worker until a signal says to stop."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda _number, _frame: jobs.note_stop())
    work_until(app, jobs.stopping)


def work_until(app: Flask, stopping: threading.Event) -> None:
    """Take jobs from Redis, and straight from the database whenever Redis is away."""
    sweeper = Runner(app, _sweep)
    sweeper.start()
    while not stopping.is_set():
        with carrying_on(app):
            _work_from_redis(stopping)
        _work_from_the_table(app, stopping)
    sweeper.stop()


def _work_from_redis(stopping: threading.Event) -> None:
    try:
        with Redis.from_url(str(settings().redis_url), socket_connect_timeout=1, socket_timeout=1) as connection:
            _Worker(connection, stopping).work(logging_level="WARNING")
    except RedisError as error:
        log.warning("Redis is away, so this worker takes its jobs from the database: %s", error)


def _work_from_the_table(app: Flask, stopping: threading.Event) -> None:
    until = time.monotonic() + AWAY_SECONDS
    while not stopping.is_set() and time.monotonic() < until:
        has_worked = False
        with carrying_on(app):
            for row in due_jobs(1):
                run_job(row.id, waits_if_slow=False)
                has_worked = True
        if not has_worked:
            time.sleep(POLL_SECONDS)


def _sweep(_stopping: threading.Event) -> None:
    connection = _connection(str(settings().redis_url))
    try:
        # While Redis still holds work, the workers have enough to do, and its ids would only be repeated.
        busy = {urgent: _queue(connection, urgent=urgent).count > 0 for urgent in (True, False)}
    except RedisError:
        return  # The worker has noticed too.
    for row in due_jobs(SWEEP_SIZE):
        if not busy[row.is_urgent]:
            hand_over(row).result()


def _queue(connection: Redis, *, urgent: bool) -> Queue:
    # Installations that share a Redis must not take each other's ids.
    name = f"muster-{digest(settings().secret_key)[:8]}-{'urgent' if urgent else 'normal'}"
    return Queue(name, connection=connection, serializer=JSONSerializer)


@cache
def _connection(url: str) -> Redis:
    return Redis.from_url(url, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 1))


@cache
def _courier(_process_id: int) -> _Courier:
    """One for each process, because a thread does not survive a fork."""
    return _Courier()
