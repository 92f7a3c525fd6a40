"""What goes wrong, and what users may notice of it."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from benchmarks.drills.ledger import CONTESTED, WRITES, Kind
from benchmarks.drills.stage import SetUp, Stage
from benchmarks.processes import Service, children_of, start, wait_for

EVERYTHING = (*WRITES, Kind.PAGE)


@dataclass(frozen=True)
class Fault:
    name: str
    happening: Callable[[Stage], AbstractContextManager[None]]  # It lasts for the block, and is then put right.
    works: tuple[Kind, ...] = EVERYTHING  # Each of these must succeed while it lasts.
    refused: tuple[Kind, ...] = ()  # Each of these must get a 503. Without any, no request may.
    reason: str = ""  # What that 503 must say.
    drops: bool = False  # Whether a request may go without a reply.
    kills: int = 0  # How many of Muster's processes it ends. All others must still be there afterwards.
    needs_disk: bool = False


@contextmanager
def _ended(service: Service, end: Callable[[], None] | None = None) -> Iterator[None]:
    (end or service.end)()
    yield
    start(service)


def _kill_server(stage: Stage) -> AbstractContextManager[None]:
    return _ended(stage.servers[0])


@contextmanager
def _kill_process(stage: Stage) -> Iterator[None]:
    """Gunicorn starts another by itself. Without Redis, this is also one of the job runners."""
    server = stage.servers[0]
    victim = children_of(server.pid)[0]
    os.kill(victim, signal.SIGKILL)
    yield
    wait_for(lambda: victim not in children_of(server.pid), "gunicorn to notice")
    server.wait_until_ready()


@contextmanager
def _kill_worker(stage: Stage) -> Iterator[None]:
    """Each in turn, because only one of them has the mailing in hand."""
    first, second = stage.workers
    with _ended(first):
        yield
    second.end()
    start(second)


def _restart_postgres(stage: Stage) -> AbstractContextManager[None]:
    return _ended(stage.postgres, stage.postgres.shut_down)


def _kill_postgres(stage: Stage) -> AbstractContextManager[None]:
    return _ended(stage.postgres, stage.postgres.crash)


def _stop_redis(stage: Stage) -> AbstractContextManager[None]:
    return _ended(stage.redis)


@contextmanager
def _start_without_redis(stage: Stage) -> Iterator[None]:
    with _stop_redis(stage):
        for worker in stage.workers:
            worker.end()
        start(*stage.workers)
        yield


@contextmanager
def _freeze_redis(stage: Stage) -> Iterator[None]:
    stage.redis.send(signal.SIGSTOP)
    yield
    stage.redis.send(signal.SIGCONT)


@contextmanager
def _flush_redis(stage: Stage) -> Iterator[None]:
    """At a moment when it holds a job that no worker has taken, if one comes soon."""
    redis = stage.redis.client
    for _look in range(20_000):
        if redis.keys("rq:queue:*"):
            break
    redis.flushall()
    yield


@contextmanager
def _fill_disk(stage: Stage) -> Iterator[None]:
    stage.disk.fill()
    yield
    stage.disk.free()


_NO_DATABASE, _NO_ROOM = "cannot reach its database", "disk is full"
_ALL_BUT_UPLOADS = (*CONTESTED, Kind.MAIL, Kind.PAGE)
FAULTS = {
    SetUp.SQLITE: (
        Fault("kill-server", _kill_server, works=(), drops=True, kills=3),
        Fault("kill-process", _kill_process, drops=True, kills=1),
        Fault("fill-disk", _fill_disk, (Kind.PAGE,), (*CONTESTED, Kind.UPLOAD), _NO_ROOM, needs_disk=True),
    ),
    SetUp.POSTGRES: (
        Fault("kill-server", _kill_server, drops=True, kills=3),
        Fault("kill-process", _kill_process, drops=True, kills=1),
        Fault("kill-worker", _kill_worker, kills=2),
        Fault("restart-postgres", _restart_postgres, (), (*CONTESTED, Kind.PAGE), _NO_DATABASE),
        Fault("kill-postgres", _kill_postgres, (), (*CONTESTED, Kind.PAGE), _NO_DATABASE),
        Fault("stop-redis", _stop_redis),
        Fault("start-without-redis", _start_without_redis, kills=2),
        Fault("freeze-redis", _freeze_redis),
        Fault("flush-redis", _flush_redis),
        Fault("fill-disk", _fill_disk, _ALL_BUT_UPLOADS, (Kind.UPLOAD,), _NO_ROOM, needs_disk=True),
    ),
}
