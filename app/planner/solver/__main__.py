"""The solver as a process. It reads a problem, and writes a line for each step of progress and one for the solution."""

import math
import os
import sys
import time

from pydantic import TypeAdapter
from pydantic_core import to_json

from app.planner.solver.problem import Problem, Progress, Solution
from app.planner.solver.solving import solve

REPORT_EVERY_SECONDS = 0.5


def main() -> None:
    os.nice(5)  # People who are claiming shifts come first.
    reported_at = -math.inf

    def report(progress: Progress) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at >= REPORT_EVERY_SECONDS:
            reported_at = time.monotonic()
            _say(progress)

    _say(solve(TypeAdapter(Problem).validate_json(sys.stdin.buffer.read()), float(sys.argv[1]), report))


def _say(message: Progress | Solution) -> None:
    """If the server has gone, this raises, which ends the process."""
    sys.stdout.buffer.write(to_json(message) + b"\n")
    sys.stdout.buffer.flush()


main()
