"""The thread that looks for due jobs: it runs them inside `muster serve`, and hands them to RQ in `muster worker`."""

import logging
import threading
from collections.abc import Callable

from flask import Flask

from app.jobs.execution import run_due_jobs, schedule_periodic_jobs
from app.jobs.queue import work_waiting

POLL_SECONDS = 1
STOP_WAIT_SECONDS = 20

log = logging.getLogger(__name__)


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
            try:
                with self._app.app_context():
                    if not scheduled:
                        schedule_periodic_jobs()
                        scheduled = True
                    self._sweep(self._stopping)
            except Exception:
                # The database may be back a second later, and nothing else would restart this thread.
                log.exception("Could not look for jobs")
            work_waiting.wait(POLL_SECONDS)

    def stop(self) -> None:
        """Let the job in hand finish."""
        self._stopping.set()
        work_waiting.set()
        self.join(STOP_WAIT_SECONDS)
