"""How well and how fast the solver fills rotas. docs/planner.md describes the files.

python -m benchmarks.planner INSTANCE.json... [--out FOLDER] [--seconds 30] [--cpu-time] [--bound]
"""

import argparse
import json
import resource
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from app.planner.solver.problem import Limits, Person, Problem, Shift, Solution
from app.planner.solver.solving import solve
from benchmarks.planner_bound import bounds

LOWEST_PRIORITY = 5


def read(path: Path) -> Problem:
    instance = json.loads(path.read_text(encoding="utf-8"))
    limits = Limits(
        handover_minutes=instance.get("handover_minutes", 0),
        rest_minutes=instance.get("rest_minutes", 0),
        max_hours_in_a_row=instance.get("max_hours_in_a_row"),
    )
    return Problem(tuple(_shift(each, limits) for each in instance["shifts"]), tuple(map(_person, instance["people"])))


def _shift(entry: dict[str, Any], limits: Limits) -> Shift:
    return Shift(
        entry["id"],
        starts=_minute(entry["start"]),
        ends=_minute(entry["end"]),
        places=entry["places"],
        minimum=entry.get("minimum", entry["places"]),
        period=entry["slot"],
        section=entry["section"],
        requires=(entry["tag"],) if entry.get("tag") else (),
        limits=limits,
    )


def _person(entry: dict[str, Any]) -> Person:
    sections = {section: LOWEST_PRIORITY + 1 - priority for section, priority in entry["sections"].items()}
    return Person(entry["id"], entry["slots"], sections, has=tuple(entry["tags"]), max_hours=entry["max_hours"])


def _minute(text: str) -> int:
    return (datetime.fromisoformat(text) - datetime.fromisoformat("2000-01-01")) // timedelta(minutes=1)


def spread(problem: Problem, solution: Solution) -> float:
    """The standard deviation of everyone's hours."""
    length = {shift.id: (shift.ends - shift.starts) / 60 for shift in problem.shifts}
    hours = {person.id: 0.0 for person in problem.people}
    for proposal in solution.proposals:
        hours[proposal.person_id] += length[proposal.shift_id]
    return statistics.pstdev(hours.values()) if hours else 0


def measure(path: Path, options: argparse.Namespace) -> str:
    problem, clock = read(path), time.process_time if options.cpu_time else time.monotonic
    started, cpu_started = time.monotonic(), time.process_time()
    solution = solve(problem, options.seconds, clock=clock)
    seconds, cpu_seconds = time.monotonic() - started, time.process_time() - cpu_started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    assignments = [{"person": each.person_id, "shift": each.shift_id} for each in solution.proposals]
    target = (options.out or path.parent) / f"{path.stem}.solution.json"
    target.write_text(json.dumps({"assignments": assignments}), encoding="utf-8")
    needed = sum(shift.minimum for shift in problem.shifts)
    lacking = sum(each.below_minimum for each in solution.shortfalls)
    line = (
        f"{path.stem}: filled {len(assignments)} of {sum(shift.places for shift in problem.shifts)}, "
        f"{needed - lacking} of {needed} towards minimums, "
        f"{sum(each.points for each in solution.proposals)} points, spread {spread(problem, solution):.2f} h, "
        f"{seconds:.1f} s{' (cut short)' if solution.cut_short else ''}, {cpu_seconds:.1f} s of CPU, {megabytes:.0f} MB"
    )
    if options.bound:
        towards_minimums, filled = bounds(problem, needed - lacking)
        line += f"; bounds: {filled} filled, {towards_minimums} towards minimums"
    return line


def main() -> None:
    parser = argparse.ArgumentParser(description="Fill rotas, and say how well and how fast.")
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--out", type=Path, help="the folder for the solutions (default: beside each instance)")
    parser.add_argument("--seconds", type=float, default=30, help="the time limit for each instance")
    parser.add_argument("--cpu-time", action="store_true", help="limit processor time, for a busy machine")
    parser.add_argument("--bound", action="store_true", help="add upper bounds, which is slow on a large instance")
    options = parser.parse_args()
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
    # A new process for each instance, so that its peak memory is its own.
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        for path in options.instances:
            print(pool.submit(measure, path, options).result(), flush=True)


if __name__ == "__main__":
    main()
