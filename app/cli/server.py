"""Gunicorn, with the job runner inside each of its processes when there is no Redis."""

import socket

import click
from flask import Flask
from gunicorn.app.base import BaseApplication

from app.core.db import db
from app.jobs.runner import Runner

THREADS = 8


class Server(BaseApplication):  # type: ignore[misc]  # Gunicorn has no type annotations.
    def __init__(self, app: Flask, host: str, port: int, workers: int) -> None:
        self._app = app
        self._runner: Runner | None = None
        self._options = {
            "bind": f"{_bracketed(host)}:{port}",
            "workers": workers,
            "threads": THREADS,
            "loglevel": "warning",
            "control_socket_disable": True,
            # Only MUSTER_TRUSTED_PROXIES decides whose X-Forwarded headers count.
            "forwarded_allow_ips": "",
            "post_worker_init": self._start_jobs,
            "worker_exit": self._stop_jobs,
        }
        with app.app_context():
            db.engine.dispose()  # A connection must not be inherited by the processes that follow.
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._app

    def _start_jobs(self, _worker: object) -> None:
        if not self._app.config["SETTINGS"].redis_url:
            self._runner = Runner(self._app)
            self._runner.start()

    def _stop_jobs(self, _server: object, _worker: object) -> None:
        if self._runner:
            self._runner.stop()


def address_of(host: str, port: int) -> str:
    is_everywhere = host in ("0.0.0.0", "::")  # noqa: S104  # Compared, not bound.
    return f"http://{'127.0.0.1' if is_everywhere else _bracketed(host)}:{port}"


def check_port(host: str, port: int) -> None:
    """Fail before a link is printed that would lead to some other program."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise click.ClickException(f"Cannot listen on {host}:{port}: {error.strerror}. Try another --port.") from None


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
