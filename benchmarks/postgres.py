"""A PostgreSQL of the benchmark's own, with its usual durability."""

import os
import shutil
import signal
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import psycopg

from benchmarks.processes import Service, answers, children_of, clean_environ, free_port


def postgres_programs() -> Path | None:
    """Debian keeps them off the path, in a folder for each version."""
    packaged = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    initdb = max(packaged, key=lambda path: float(path.parts[-3]), default=None) or shutil.which("initdb")
    return Path(initdb).parent if initdb else None


def can_run_postgres_and_redis() -> bool:
    return bool(postgres_programs() and shutil.which("redis-server"))


class Postgres(Service):
    def __init__(self, stack: ExitStack, folder: Path) -> None:
        programs, data, port = postgres_programs(), folder / "postgres", free_port()
        self.url = f"postgresql://postgres@127.0.0.1:{port}/postgres"
        data.mkdir(mode=0o700)
        options: dict[str, Any] = {"cwd": "/"}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            options |= {"user": "postgres", "group": "postgres", "extra_groups": []}
            shutil.chown(data, "postgres", "postgres")
            folder.chmod(0o711)
        initdb = [f"{programs}/initdb", "-D", str(data), "-U", "postgres", "-A", "trust", "-E", "UTF8"]
        subprocess.run(  # noqa: S603  # Our own command.
            [*initdb, "--locale=C.UTF-8"], check=True, stdout=subprocess.DEVNULL, **options
        )
        command = (f"{programs}/postgres", "-D", str(data), "-h", "127.0.0.1", "-p", str(port), "-k", "")
        super().__init__(stack, folder / "postgres.log", *command, "--fsync=on", environ=clean_environ(), **options)

    def is_ready(self) -> bool:
        return answers(lambda: psycopg.connect(self.url, connect_timeout=10).close())

    def shut_down(self) -> None:
        """As `pg_ctl restart` does: open transactions are cut off."""
        self.end(signal.SIGINT)

    def crash(self) -> None:
        """Each of its processes has a group of its own."""
        self.send(signal.SIGSTOP)  # So that it starts no more of them.
        for child in children_of(self.pid):
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
        self.end()

    def close(self) -> None:
        if self.is_running:
            self.send(signal.SIGCONT)
            self.end(signal.SIGQUIT)  # Unlike a kill, this frees its shared memory.
