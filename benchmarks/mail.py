"""A mailing through real processes to a real SMTP server on loopback: how fast it goes, and what it survives.

    python -m benchmarks.mail [--people 1500] [--runner built-in|rq] [--database-url URL]

It needs Linux, aiosmtpd and, for RQ, `redis-server`. It starts a Redis of its own, because it flushes it.
"""

import argparse
import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import urllib3

from app.core.db import writing
from app.people.models import PersonStatus
from benchmarks.founding import add_crew, bare_app, found_festival
from benchmarks.mail_server import MailServer
from benchmarks.processes import MUSTER, MusterServer, RedisServer, Service, children_of, clean_environ, wait_for
from config import load_settings

RUNNERS = ("built-in", "rq")
NEWCOMER = "newcomer@example.org"
BODY = "Hello {first_name},\n\n" + "The gates open at ten, and your wristband is at the crew desk. " * 12


class Stage:
    """An installation with one event, whose crew is `people` strong."""

    def __init__(self, stack: ExitStack, folder: Path, runner: str, people: int, database_url: str) -> None:
        self.runner, self.smtp = runner, MailServer()
        stack.callback(self.smtp.stop)
        self.addresses = [f"crew{number}@example.org" for number in range(people)]
        environ = clean_environ() | {"MUSTER_DATA_DIR": str(folder / "data"), "DATABASE_URL": database_url}
        environ["SMTP_URL"] = self.smtp.url
        self.app = bare_app(stack, load_settings(environ))
        self._fill()
        self._server = MusterServer(stack, folder / "server.log", environ, processes=1)
        self._runner: Service = self._server
        if runner == "rq":
            redis = RedisServer(stack, folder)
            environ["REDIS_URL"], self.redis = redis.url, redis.client
            for service in (redis, self._server):
                service.start()
                service.wait_until_ready()
            self._runner = Service(stack, folder / "worker.log", *MUSTER, "worker", environ=environ)
        self.start_runner()

    def start_runner(self) -> None:
        self._runner.start()
        self._runner.wait_until_ready()

    def kill_runner(self) -> None:
        self._runner.end()

    def call(self, method: str, path: str = "", body: object = None) -> Any:
        headers = {"Authorization": f"Bearer {self._token}"}
        url = f"{self._server.url}/api/v1{self._event_path}/mailings{path}"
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
        [pid] = [self._runner.pid] if self.runner == "rq" else children_of(self._runner.pid)
        stat = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        ticks, pages = int(stat[11]) + int(stat[12]), int(stat[21])
        return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def _fill(self) -> None:
        with self.app.app_context(), writing():
            _host, event, self._token = found_festival()
            self._event_path = f"/organisations/{event.organisation_id}/events/{event.id}"
            add_crew(event, self.addresses, PersonStatus.APPROVED)
            add_crew(event, [NEWCOMER], PersonStatus.PENDING)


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
