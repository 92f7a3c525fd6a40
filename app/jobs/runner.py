"""The thread that looks for due jobs: it runs them inside `muster serve`, and hands them to RQ in `muster worker`."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import Flask

from app.core.outages import cause_of, is_outage
from app.jobs.execution import run_due_jobs, schedule_periodic_jobs
from app.jobs.outcomes import record_late_outcomes
from app.jobs.queue import work_waiting

POLL_SECONDS = 1
STOP_WAIT_SECONDS = 20

log = logging.getLogger(__name__)


@contextmanager
def carrying_on(app: Flask) -> Iterator[None]:
    """A session of its own. An error is only logged: the database may be back a second later."""
    try:
        with app.app_context():
            yield
    except Exception as error:
        if is_outage(error):
            log.warning("Jobs wait for an outage to end: %s", cause_of(error))
        else:
            log.exception("Could not look for jobs")


class Runner(threading.Thread):
    def __init__(self, app: Flask, sweep: Callable[[threading.Event], None] = run_due_jobs) -> None:
        super().__init__(name="job-runner", daemon=True)
        self._app = app
        self._sweep = sweep
        self._stopping = threading.Event()

    def run(self) -> None:
        scheduled = False
        while not self._stopping.is_set():
            work_waiting.clear()
            with carrying_on(self._app):
                if not scheduled:
                    schedule_periodic_jobs()
                    scheduled = True
                record_late_outcomes()
                self._sweep(self._stopping)
            work_waiting.wait(POLL_SECONDS)

    def stop(self) -> None:
        """Let the job in hand finish."""
        self._stopping.set()
        work_waiting.set()
        self.join(STOP_WAIT_SECONDS)
