import time
from collections.abc import Callable

from app.planner.solver.filling import fill
from app.planner.solver.problem import Problem, Progress, Proposal, Solution
from app.planner.solver.rota import Rota
from app.planner.solver.shortfalls import shortfalls
from app.planner.solver.tables import Tables


def solve(
    problem: Problem,
    time_limit_seconds: float,
    on_progress: Callable[[Progress], object] = lambda progress: None,
    *,
    clock: Callable[[], float] = time.monotonic,
) -> Solution:
    """The best plan found in the time. An exception from `on_progress` ends the search and is passed on."""
    rota = Rota(Tables(problem))
    fill(rota)
    on_progress(Progress(done=1, filled=rota.score().filled))
    return Solution(_proposals(rota), shortfalls(rota), cut_short=False)


def _proposals(rota: Rota) -> tuple[Proposal, ...]:
    tables = rota.tables
    return tuple(
        Proposal(person.id, tables.shifts[shift].id, int(points[shift]))
        for person, shifts, points in zip(tables.people, rota.shifts.tolist(), tables.points, strict=True)
        for shift in shifts
        if shift != tables.blank
    )
