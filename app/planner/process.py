"""Running the solver in a process of its own, so that its memory and its libraries never stay in the server."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryFile

from pydantic import TypeAdapter
from pydantic_core import to_json

from app.core.errors import SafeToShow
from app.jobs.queue import stopping
from app.planner.solver.problem import Problem, Progress, Solution

GRACE_SECONDS = 120
"""On top of the time limit, for loading and for a first plan, which the solver always finishes."""
_ROOT = Path(__file__).parents[2]


class SolverStopped(SafeToShow):
    pass


def solve_apart(problem: Problem, seconds: int, on_progress: Callable[[Progress], object]) -> Solution:
    """An exception from `on_progress` ends the process and is passed on."""
    messages: TypeAdapter[Progress | Solution] = TypeAdapter(Progress | Solution)
    command = [sys.executable, "-m", "app.planner.solver", str(seconds)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with TemporaryFile() as asked:
        asked.write(to_json(problem))
        asked.seek(0)
        child = subprocess.Popen(command, stdin=asked, stdout=subprocess.PIPE, cwd=_ROOT, env=environment)  # noqa: S603
    threading.Thread(target=_watch, args=(child, seconds + GRACE_SECONDS), name="solver-watch", daemon=True).start()
    with child:
        try:
            for line in child.stdout or ():
                if not line.endswith(b"\n"):
                    break
                if isinstance(message := messages.validate_json(line), Solution):
                    return message
                on_progress(message)
        finally:
            child.kill()
    raise SolverStopped(f"The solver ended with status {child.returncode}.")


def _watch(child: subprocess.Popen[bytes], seconds: float) -> None:
    """End the solver when it overruns, or when the process that started it is told to stop."""
    deadline = time.monotonic() + seconds
    while child.returncode is None and time.monotonic() < deadline and not stopping.is_set():
        stopping.wait(min(seconds, 1))
    child.kill()
