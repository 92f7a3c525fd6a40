"""A mailing through real processes to a real SMTP server on loopback: how fast it goes, and what it survives.

    python -m benchmarks.mail [--people 1500] [--runner built-in|rq] [--database-url URL]

It needs Linux, aiosmtpd and, for RQ, `redis-server`. It starts a Redis of its own, because it flushes it.
"""

import argparse
import asyncio
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import flask_migrate
import urllib3
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session
from flask import Flask
from redis import Redis, RedisError

from app.accounts.models import User
from app.core.db import db, init_database, writing
from app.core.ids import new_id
from app.core.permissions import Role
from app.edge.language import init_language
from app.events.events import create_event
from app.events.schemas import EventInput
from app.factory import ROOT
from app.organisations.actors import actor_for
from app.organisations.api_keys import create_key
from app.organisations.organisations import create_organisation
from app.organisations.resources import crowd_types
from app.organisations.schemas import ApiKeyInput, OrganisationInput
from app.people.models import Person, PersonStatus
from config import Settings, load_settings

RUNNERS = ("built-in", "rq")
NEWCOMER = "newcomer@example.org"
BODY = "Hello {first_name},\n\n" + "The gates open at ten, and your wristband is at the crew desk. " * 12
_NOT_INHERITED = ("MUSTER_", "DATABASE_URL", "REDIS_URL", "SMTP_URL", "PYTHONDONTWRITEBYTECODE")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for(check: Callable[[], object], what: str, pause: float = 0.05) -> None:
    deadline = time.monotonic() + 300
    while not check():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(pause)


class MailServer:
    """It can hold back one answer, which leaves the sender with a message in flight at a known point."""

    def __init__(self) -> None:
        self.port = free_port()
        self.received: list[str] = []
        self.times: list[float] = []
        self._hold_at: int | None = None
        self._go_on = threading.Event()
        self._transports: set[asyncio.BaseTransport] = set()
        self._is_closing = False
        self.start()

    def start(self) -> None:
        self._is_closing = False
        self._controller = Controller(self, "127.0.0.1", self.port, server_hostname="mail.test")
        self._controller.start()

    def stop(self) -> None:
        for transport in self._transports:
            self._controller.loop.call_soon_threadsafe(transport.close)
        self._transports = set()
        self._controller.stop()

    def hold_at(self, count: int) -> None:
        """Also lets go of the message that is being held."""
        held, self._go_on, self._hold_at = self._go_on, threading.Event(), count
        held.set()

    def wait_until_held(self) -> None:
        wait_for(lambda: len(self.received) == self._hold_at, f"message {self._hold_at}")

    def go_down_after_this(self, next_hold: int) -> None:
        """The held message gets its answer, so that none is in flight when the outage begins."""
        self._is_closing = True
        self.hold_at(next_hold)
        wait_for(lambda: all(each.is_closing() for each in self._transports), "the connection to close")
        self.stop()

    async def handle_MAIL(self, server: SMTP, _session: Session, envelope: Envelope, sender: str, _options: Any) -> str:
        if self._is_closing and server.transport:
            server.transport.close()
        envelope.mail_from = sender
        return "250 OK"

    async def handle_DATA(self, server: SMTP, _session: Session, envelope: Envelope) -> str:
        go_on, is_held = self._go_on, len(self.received) + 1 == self._hold_at
        self._transports |= {server.transport} if server.transport else set()
        self.times.append(time.monotonic())
        self.received.extend(envelope.rcpt_tos)
        while is_held and not go_on.is_set():
            await asyncio.sleep(0.01)
        return "250 OK"


class Stage:
    """An installation with one event, whose crew is `people` strong."""

    def __init__(self, stack: ExitStack, folder: Path, runner: str, people: int, database_url: str) -> None:
        self._stack, self._log, self.runner = stack, folder / "output.log", runner
        self.addresses = [f"crew{number}@example.org" for number in range(people)]
        self.smtp, self._port = MailServer(), free_port()
        stack.callback(self.smtp.stop)
        self._environ = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self._environ |= {"MUSTER_DATA_DIR": str(folder / "data"), "DATABASE_URL": database_url}
        self._environ["SMTP_URL"] = f"smtp://127.0.0.1:{self.smtp.port}"
        self.app = _bare_app(load_settings(self._environ))
        self._fill()
        if runner == "rq":
            self._start_redis(folder)
            self._serve()
        self.start_runner()

    def start_runner(self) -> None:
        self._runner = self._muster("worker") if self.runner == "rq" else self._serve()

    def kill_runner(self) -> None:
        os.killpg(self._runner.pid, signal.SIGKILL)
        self._runner.wait()

    def call(self, method: str, path: str = "", body: object = None) -> Any:
        headers = {"Authorization": f"Bearer {self._token}"}
        url = f"http://127.0.0.1:{self._port}/api/v1{self._event_path}/mailings{path}"
        reply = urllib3.request(method, url, json=body, headers=headers, timeout=60)
        if reply.status >= 400:
            raise RuntimeError(reply.data.decode())
        return reply.json()["data"]

    def send_mailing(self, key: str, status: str = "approved") -> str:
        body = {"audience": {"filter": {"status": status}}, "subject": "See you at {event_name}", "body_text": BODY}
        return f"/{self.call('POST', body=body | {'idempotency_key': key})['id']}"

    def wait_until_sent(self, mailing: str) -> Any:
        wait_for(lambda: self.call("GET", mailing)["status"] == "sent", "the mailing to finish", 0.25)
        return self.call("GET", mailing)

    def usage(self) -> tuple[float, float]:
        """The CPU seconds so far and the resident megabytes of the process that sends."""
        pid = str(self._runner.pid)
        if self.runner != "rq":
            [pid] = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        stat = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        ticks, pages = int(stat[11]) + int(stat[12]), int(stat[21])
        return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def _fill(self) -> None:
        with self.app.app_context():
            self._stack.callback(db.engine.dispose)
            flask_migrate.upgrade()
            with writing():
                host = User(first_name="Ada", email=f"{new_id()}@example.org", is_super_admin=True, password_hash="")
                db.session.add(host)
                db.session.flush()
                organisation = create_organisation(actor_for(host), OrganisationInput(name="Riverside Events"))
                admin = actor_for(host)
                event = create_event(admin, organisation, EventInput.parse({"name": "Riverside"}))
                _key, self._token = create_key(admin, organisation, ApiKeyInput(name="Drill", role=Role.ORG_ADMIN))
                self._event_path = f"/organisations/{organisation.id}/events/{event.id}"
                place = {"organisation_id": organisation.id, "event_id": event.id}
                place["crowd_type_id"] = crowd_types.for_volunteers(organisation.id).id
                crew = dict.fromkeys(self.addresses, PersonStatus.APPROVED) | {NEWCOMER: PersonStatus.PENDING}
                db.session.add_all(Person(first_name="Zoë", email=each, status=crew[each], **place) for each in crew)

    def _start_redis(self, folder: Path) -> None:
        port = free_port()
        self._start("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", str(folder))
        self._environ["REDIS_URL"], self.redis = f"redis://127.0.0.1:{port}", Redis("127.0.0.1", port)
        wait_for(lambda: _answers(self.redis.ping), "Redis")

    def _serve(self) -> subprocess.Popen[bytes]:
        server = self._muster("serve", "--port", str(self._port), "--workers", "1")
        wait_for(lambda: server.poll() is not None or _answers(lambda: self.call("GET")), "the server", 0.2)
        if server.poll() is not None:
            raise RuntimeError(self._log.read_text())
        return server

    def _muster(self, *arguments: str) -> subprocess.Popen[bytes]:
        return self._start(sys.executable, "-c", "from app.cli import main; main()", *arguments)

    def _start(self, *command: str) -> subprocess.Popen[bytes]:
        with self._log.open("a") as log:
            process = subprocess.Popen(  # noqa: S603  # Our own commands.
                command, env=self._environ, cwd=ROOT, stdout=log, stderr=log, start_new_session=True
            )
        self._stack.callback(_end, process)
        return process


def _bare_app(settings: Settings) -> Flask:
    """Enough to fill a database. A whole app would take over the rate limiter of the tests that run the drill."""
    app = Flask("benchmark")
    app.config["SETTINGS"] = settings
    init_database(app, settings.database_url)
    init_language(app)
    flask_migrate.Migrate(app, db, directory=str(ROOT / "migrations"))
    return app


def _end(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _answers(ask: Callable[[], object]) -> bool:
    with suppress(RedisError, urllib3.exceptions.HTTPError):
        ask()
        return True
    return False


@contextmanager
def staged(runner: str, people: int, database_url: str = "") -> Iterator[Stage]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        yield Stage(stack, Path(folder), runner, people, database_url)


@dataclass(frozen=True)
class Survival:
    mailings: int
    sent_when_killed: int
    sent: int
    lost: list[str]
    repeated: list[str]
    in_flight: str


def drill(stage: Stage, skip_waiting: Callable[[], None] = lambda: None) -> Survival:
    """Ask twice. A quarter of the way, kill the runner; halfway, stop the mail server; later, flush Redis."""
    smtp, quarter = stage.smtp, len(stage.addresses) // 4
    smtp.received.clear()
    before = len(stage.call("GET"))
    smtp.hold_at(quarter)
    mailing = stage.send_mailing("drill")
    stage.send_mailing("drill")

    smtp.wait_until_held()
    sent_when_killed, in_flight = stage.call("GET", mailing)["progress"]["sent"], smtp.received[-1]
    stage.kill_runner()
    smtp.hold_at(2 * quarter)
    skip_waiting()
    stage.start_runner()

    smtp.wait_until_held()
    smtp.go_down_after_this(3 * quarter)
    wait_for(lambda: stage.call("GET", mailing)["paused_until"], "the mailing to pause")
    smtp.start()
    skip_waiting()

    smtp.wait_until_held()
    mailings = len(stage.call("GET")) - before
    other = stage.send_mailing("waits in Redis", "pending")  # The runner is busy, so its id is there to be lost.
    if stage.runner == "rq":
        stage.redis.flushall()
    smtp.hold_at(0)

    stage.wait_until_sent(other)
    sent, copies = stage.wait_until_sent(mailing)["progress"]["sent"], Counter(smtp.received)
    expected = [*stage.addresses, NEWCOMER]
    lost = [address for address in expected if not copies[address]]
    repeated = list((copies - Counter(expected)).elements())
    return Survival(mailings, sent_when_killed, sent, lost, repeated, in_flight)


def measure(stage: Stage) -> str:
    """From the request to the last message, so writing the copies counts too."""
    people, memory = len(stage.addresses), []
    stage.wait_until_sent(stage.send_mailing("warm-up", "pending"))
    stage.smtp.received.clear()
    started, (cpu_before, _memory) = time.monotonic(), stage.usage()
    mailing = stage.send_mailing("speed")
    for count in (people // 10, people // 2, people):
        wait_for(lambda: len(stage.smtp.received) >= count, f"message {count}")  # noqa: B023  # Used at once.
        memory.append(f"{stage.usage()[1]:.1f}")
    seconds, cpu = stage.smtp.times[-1] - started, stage.usage()[0] - cpu_before
    stage.wait_until_sent(mailing)
    return (
        f"{people} mails in {seconds:.1f} s, {people / seconds:.0f} a second; "
        f"{1000 * cpu / people:.1f} ms of CPU each; {', '.join(memory)} MB after a tenth, half and all"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--people", type=int, default=1500)
    parser.add_argument("--runner", choices=RUNNERS)
    parser.add_argument("--database-url", default="", help="A database for this purpose alone. Without it, SQLite.")
    options = parser.parse_args()
    for runner in [options.runner] if options.runner else RUNNERS:
        with staged(runner, options.people, options.database_url) as stage:
            print(f"{runner}: {measure(stage)}", flush=True)
            result = drill(stage)
        print(
            f"{runner}: after the drills, {result.mailings} mailing, {result.sent} sent, {len(result.lost)} lost, "
            f"{len(result.repeated)} repeated",
            flush=True,
        )
        if result.mailings != 1 or result.lost or result.repeated not in ([], [result.in_flight]):
            sys.exit("The drills failed.")


if __name__ == "__main__":
    main()
