"""Jobs on RQ. Redis carries only ids; retries and schedules stay in the table, so losing Redis loses nothing."""

import logging
import threading
from contextlib import suppress
from functools import cache
from typing import Any

from flask import Flask, current_app
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from rq import Queue, SimpleWorker
from rq.exceptions import DuplicateJobError
from rq.serializers import JSONSerializer

from app.core.clock import now
from app.core.crypto import digest
from app.core.settings import settings
from app.jobs.execution import due_jobs, run_job
from app.jobs.models import Job
from app.jobs.queue import note_stop
from app.jobs.runner import Runner

SWEEP_SIZE = 200
# An id that a worker took from Redis just before it died is handed over again after this long.
REPEAT_AFTER_SECONDS = 15

log = logging.getLogger(__name__)


class _Worker(SimpleWorker):
    """Not the forking worker: a child must not share the sweeper's database connections.

    RQ stops by raising from its signal handler, and then waits for its command listener. Either can miss its moment
    and hang for a minute or more, so this one only notes the signal, and looks at the note every second.
    """

    def request_stop(self, signum: int, frame: object) -> None:
        self._stop_requested = True
        note_stop()

    def dequeue_job_and_maintain_ttl(self, timeout: int | None, max_idle_time: int | None = None) -> Any:
        while not self._stop_requested:
            if taken := super().dequeue_job_and_maintain_ttl(1, 1):
                return taken
        return None

    def subscribe(self) -> None:
        """Muster sends its workers no commands."""

    def unsubscribe(self) -> None:
        pass


def hand_over(row: Job) -> None:
    queue = _queue(_connection(str(settings().redis_url)), urgent=row.is_urgent)
    turn = int(now().timestamp()) // REPEAT_AFTER_SECONDS
    try:
        with suppress(DuplicateJobError):
            queue.enqueue(
                perform,
                row.id,
                job_id=f"{row.id}-{int(row.due_at.timestamp() * 1000)}-{turn}",
                unique=True,
                job_timeout=-1,
                result_ttl=0,
                failure_ttl=3600,
            )
    except RedisError as error:
        log.warning("Redis is away, so job %s waits for a sweep: %s", row.id, error)


def perform(job_id: str) -> None:
    with current_app.app_context():  # A session of its own for each job.
        run_job(job_id, waits_if_slow=False)


def work(app: Flask) -> None:
    """Be an RQ worker until told to stop."""
    sweeper = Runner(app, _sweep)
    sweeper.start()
    with app.app_context():
        connection = Redis.from_url(str(settings().redis_url))
        queues = [_queue(connection, urgent=True), _queue(connection, urgent=False)]
        _Worker(queues, connection=connection, serializer=JSONSerializer).work(logging_level="WARNING")
    sweeper.stop()


def _sweep(_stopping: threading.Event) -> None:
    connection = _connection(str(settings().redis_url))
    # While Redis still holds work, the workers have enough to do, and its ids would only be repeated.
    busy = {urgent: _queue(connection, urgent=urgent).count > 0 for urgent in (True, False)}
    for row in due_jobs(SWEEP_SIZE):
        if not busy[row.is_urgent]:
            hand_over(row)


def _queue(connection: Redis, *, urgent: bool) -> Queue:
    # Installations that share a Redis must not take each other's ids.
    name = f"muster-{digest(settings().secret_key)[:8]}-{'urgent' if urgent else 'normal'}"
    return Queue(name, connection=connection, serializer=JSONSerializer)


@cache
def _connection(url: str) -> Redis:
    # A request waits for this connection, so it gives up quickly.
    return Redis.from_url(url, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 1))
