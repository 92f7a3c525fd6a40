"""A real server on loopback, with a SQLite file of its own, and what it costs. The figures come from Linux's /proc."""

import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import urllib3
from flask import Flask

from app.cli.starting import migrated_app
from benchmarks.processes import MUSTER, SETTINGS, children_of, cpu_seconds_of, is_up


@contextmanager
def installation() -> Iterator[Flask]:
    """An empty one, whatever the environment says."""
    with TemporaryDirectory() as folder:
        for name in [name for name in os.environ if name.startswith(SETTINGS)]:
            del os.environ[name]
        os.environ["MUSTER_DATA_DIR"] = folder
        app = migrated_app()
        with app.app_context():
            yield app


@dataclass(frozen=True)
class Server:
    url: str
    pid: int

    def call(self, method: str, path: str, token: str, **options: Any) -> urllib3.BaseHTTPResponse:
        headers = {"Authorization": f"Bearer {token}"}
        return urllib3.request(
            method, f"{self.url}/api/v1{path}", headers=headers, timeout=120, retries=False, **options
        )

    def cpu_seconds(self) -> list[float]:
        """Of each of its processes."""
        return [cpu_seconds_of(pid) for pid in (self.pid, *children_of(self.pid))]

    def megabytes(self) -> float:
        """Of all its processes together, with the pages that they share counted once."""
        return sum(int(text.partition("\nPss:")[2].split()[0]) for text in self._read("smaps_rollup")) / 1024

    def _read(self, name: str) -> list[str]:
        return [Path(f"/proc/{pid}/{name}").read_text() for pid in (self.pid, *children_of(self.pid))]


@contextmanager
def serving(port: int = 0) -> Iterator[Server]:
    """`muster serve` on the current installation. Port 0 is any free one."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    command = [*MUSTER, "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:  # noqa: S603  # Our own command.
        try:
            server = Server(f"http://127.0.0.1:{port}", process.pid)
            while not is_up(server.url):
                if process.poll() is not None:
                    raise SystemExit("The server did not start.")
                time.sleep(0.1)
            yield server
        finally:
            process.terminate()
