"""The end of a server process or a worker: the jobs in hand get time to finish, and the rest is handed back."""

import logging
import os
import threading
import time
from collections.abc import Callable

from flask import Flask

from app.jobs.execution import hand_back_jobs, jobs_in_hand
from app.jobs.queue import note_stop, stopping
from app.jobs.runner import STOP_WAIT_SECONDS

log = logging.getLogger(__name__)


class WindDown(threading.Thread):
    """Waits for `stopping`, and counts the jobs' time from then, whatever the main thread is busy with."""

    def __init__(self, app: Flask, stop_taking_jobs: Callable[[], object]) -> None:
        super().__init__(name="wind-down", daemon=True)
        self._app, self._stop_taking_jobs = app, stop_taking_jobs

    def run(self) -> None:
        stopping.wait()
        deadline = time.monotonic() + STOP_WAIT_SECONDS
        self._stop_taking_jobs()
        while jobs_in_hand and time.monotonic() < deadline:
            time.sleep(0.05)

    def finish(self) -> None:
        """The last thing that a process does."""
        note_stop()
        self.join()
        try:
            with self._app.app_context():
                hand_back_jobs()
        except Exception as error:
            log.warning("A job was not handed back, so it waits until its lease ends: %s", error)


def work_until_stopped(app: Flask, work: Callable[[Flask], object]) -> None:
    """A worker runs its job on the main thread, so only another thread can end the process when that overruns."""
    returned = threading.Event()
    wind_down = WindDown(app, lambda: returned.wait(STOP_WAIT_SECONDS))

    def end_an_overrun() -> None:
        wind_down.join()
        if not returned.is_set():
            wind_down.finish()
            os._exit(0)

    wind_down.start()
    threading.Thread(target=end_an_overrun, name="overrun", daemon=True).start()
    work(app)
    returned.set()
    wind_down.finish()
