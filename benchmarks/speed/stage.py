"""The stores, seeded once, and a server on a fresh copy of them for each run."""

import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import psycopg
from flask import Flask

from app.backups.upgrading import upgrade
from app.cli.starting import THREADS
from app.core.db import db
from app.factory import create_app
from benchmarks.postgres import Postgres, can_run_postgres_and_redis
from benchmarks.processes import MusterServer, RedisServer, clean_environ, free_port, is_up, start, wait_for
from benchmarks.speed.festival import Festival, Size
from config import load_settings


@dataclass(frozen=True)
class Serving:
    server: MusterServer
    seconds_to_start: float


class Stage:
    """On PostgreSQL it has a Redis too, and no worker: jobs are queued, and not run."""

    def __init__(self, stack: ExitStack, folder: Path, size: Size, *, on_postgres: bool) -> None:
        self._folder, self._data = folder, folder / "data"
        self.environ = clean_environ() | {
            "MUSTER_DATA_DIR": str(self._data),
            "MUSTER_BASE_URL": "http://127.0.0.1",
            "MUSTER_SUMUP_API_URL": f"http://127.0.0.1:{free_port()}",
            "MUSTER_TRUSTED_PROXIES": "1",
        }
        self._stores = (Postgres(stack, folder), RedisServer(stack, folder)) if on_postgres else None
        if self._stores:
            start(*self._stores)
            self._on_postgres("CREATE DATABASE muster")
            url = f"{self._stores[0].url.rpartition('/')[0]}/muster"
            self.environ |= {"DATABASE_URL": url, "REDIS_URL": self._stores[1].url}
        self.app: Flask = create_app(load_settings(self.environ))
        with self.looking():
            upgrade(lambda _note: None)
            self.festival = Festival(size)
        self._keep_a_copy()

    @contextmanager
    def looking(self) -> Iterator[None]:
        """At the data, from this process. It leaves no connection open."""
        with self.app.app_context():
            try:
                yield
            finally:
                db.session.remove()
                db.engine.dispose()

    @contextmanager
    def serving(self, workers: int, threads: int = THREADS) -> Iterator[Serving]:
        self.restore()
        with ExitStack() as stack:
            server = MusterServer(stack, self._folder / "server.log", self.environ, workers, "--threads", str(threads))
            began = time.monotonic()
            server.start()
            wait_for(lambda: server.pid and is_up(server.url), "the server", 0.02)
            seconds = time.monotonic() - began
            server.wait_until_ready()
            yield Serving(server, seconds)

    def restore(self) -> None:
        if self._stores:
            self._on_postgres("DROP DATABASE muster WITH (FORCE)", "CREATE DATABASE muster TEMPLATE seed", "CHECKPOINT")
            self._stores[1].client.flushall()
        else:
            shutil.rmtree(self._data)
            shutil.copytree(self._folder / "seed", self._data)

    def _keep_a_copy(self) -> None:
        if self._stores:
            with psycopg.connect(self.environ["DATABASE_URL"], autocommit=True) as connection:
                connection.execute("VACUUM ANALYZE")  # As autovacuum would have by now.
            self._on_postgres("CREATE DATABASE seed TEMPLATE muster")
        else:
            shutil.copytree(self._data, self._folder / "seed")

    def _on_postgres(self, *statements: str) -> None:
        with psycopg.connect(self._stores[0].url if self._stores else "", autocommit=True) as connection:
            for statement in statements:
                connection.execute(statement.encode())


@contextmanager
def staged(size: Size, database: str) -> Iterator[Stage]:
    """In a folder of its own, which goes with it."""
    if database == "postgres" and not can_run_postgres_and_redis():
        raise click.ClickException("This needs PostgreSQL’s initdb and redis-server.")
    with TemporaryDirectory() as folder, ExitStack() as stack:
        yield Stage(stack, Path(folder), size, on_postgres=database == "postgres")
