"""The two set-ups, each with all its servers."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import StrEnum
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine

from benchmarks.drills.disk import Disk
from benchmarks.drills.festival import Festival
from benchmarks.drills.sink import Sink
from benchmarks.founding import bare_app
from benchmarks.postgres import Postgres, can_run_postgres_and_redis
from benchmarks.processes import (
    MUSTER,
    MusterServer,
    RedisServer,
    Service,
    children_of,
    clean_environ,
    free_port,
    start,
)
from config import load_settings


class SetUp(StrEnum):
    SQLITE = "sqlite"
    POSTGRES = "postgres"

    @property
    def why_not_possible(self) -> str | None:
        has_programs = self is SetUp.SQLITE or can_run_postgres_and_redis()
        return None if has_programs else "It needs PostgreSQL’s initdb and redis-server."


class Worker(Service):
    def __init__(self, stack: ExitStack, log: Path, environ: dict[str, str]) -> None:
        super().__init__(stack, log, *MUSTER, "worker", environ=environ)
        self._starts = 0

    def start(self) -> None:
        self._starts += 1
        super().start()

    def is_ready(self) -> bool:
        return self.log.read_text().count("Waiting for jobs.") == self._starts


class Stage:
    """One server of two processes on SQLite, or two such servers and two workers on PostgreSQL and Redis."""

    def __init__(self, stack: ExitStack, folder: Path, set_up: SetUp) -> None:
        self.disk, self.sink = Disk(stack, folder / "disk"), Sink()
        stack.callback(self.sink.stop)
        environ = clean_environ() | {
            "MUSTER_DATA_DIR": str(self.disk.path / "data"),
            "MUSTER_NEWS_QUIET_SECONDS": "1",
            "MUSTER_SUMUP_API_URL": f"http://127.0.0.1:{free_port()}",
            "MUSTER_TRUSTED_PROXIES": "1",  # Rate limits stay on, so each buyer has an address of their own.
            "SMTP_URL": self.sink.url,
            "PYTHONUNBUFFERED": "1",
        }
        numbers = (1, 2) if set_up is SetUp.POSTGRES else (1,)
        self.workers: list[Service] = []
        if set_up is SetUp.POSTGRES:
            self.postgres, self.redis = Postgres(stack, folder), RedisServer(stack, folder)
            start(self.postgres, self.redis)
            environ |= {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.redis.url}
            self.workers = [Worker(stack, folder / f"worker-{each}.log", environ) for each in numbers]
        self.servers = [MusterServer(stack, folder / f"server-{each}.log", environ, 2) for each in numbers]
        environ["MUSTER_BASE_URL"] = self.servers[0].url
        self.settings = load_settings(environ)
        with ExitStack() as founding:  # An open connection of ours would keep SQLite from recovering its log.
            self.festival = Festival(bare_app(founding, self.settings))
        start(*self.servers, *self.workers)

    def processes(self) -> set[int]:
        """Of Muster itself."""
        parents = [each.pid for each in (*self.servers, *self.workers) if each.is_running]
        return {*parents, *(child for each in self.servers if each.is_running for child in children_of(each.pid))}

    @contextmanager
    def database(self) -> Iterator[Connection]:
        with create_engine(self.settings.database_url, poolclass=NullPool).connect() as connection:
            yield connection
