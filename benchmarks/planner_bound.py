"""Upper bounds for a benchmark instance, from a linear programme that lets people work parts of shifts.

It takes all shifts to have the same limits and nobody to hold one yet, and it leaves out the hours in a row.
"""

from collections import defaultdict

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from app.planner.solver.problem import Problem, Shift


def bounds(problem: Problem, towards_minimum: int) -> tuple[int, int]:
    """The most places towards minimums, and the most places in a plan that has at least that many towards them."""
    alike = defaultdict[object, list[Shift]](list)
    for shift in problem.shifts:
        alike[shift.starts, shift.ends, shift.period, shift.requires].append(shift)
    pools = list(alike.values())

    # Each pool has two variables, its places filled up to the minimum and beyond, and a row: people must cover both.
    needed = [sum(shift.minimum for shift in pool) for pool in pools]
    most = [*needed, *(sum(shift.places - shift.minimum for shift in pool) for pool in pools)]
    rows = [{number: 1, len(pools) + number: 1} for number in range(len(pools))]
    limits: list[float] = [0] * len(pools)
    for person in problem.people:
        mine: dict[int, Shift] = {}
        for number, (shift, *_) in enumerate(pools):
            is_short_enough = not person.max_hours or shift.ends - shift.starts <= person.max_hours * 60
            if shift.period in person.periods and set(shift.requires) <= set(person.has) and is_short_enough:
                mine[len(most)], rows[number][len(most)] = shift, -1
                most.append(1)
        if person.max_hours:
            rows.append({variable: shift.ends - shift.starts for variable, shift in mine.items()})
            limits.append(person.max_hours * 60)
        for moment in {shift.starts for shift in mine.values()}:
            rows.append({variable: 1 for variable, shift in mine.items() if shift.starts <= moment < _free_at(shift)})
            limits.append(1)

    first = _most(len(pools), rows, limits, most)
    keep_minimums = dict.fromkeys(range(len(pools)), -1)
    return first, _most(2 * len(pools), [*rows, keep_minimums], [*limits, -towards_minimum], most)


def _free_at(shift: Shift) -> int:
    return shift.ends + (shift.limits.rest_minutes or -shift.limits.handover_minutes)


def _most(counted: int, rows: list[dict[int, int]], limits: list[float], most: list[int]) -> int:
    """The highest sum of the first variables."""
    values, *cells = zip(*((value, at, key) for at, row in enumerate(rows) for key, value in row.items()), strict=True)
    matrix = coo_array((values, cells), shape=(len(rows), len(most)))
    cost = np.where(np.arange(len(most)) < counted, -1, 0)
    result = linprog(cost, matrix, limits, bounds=[(0, each) for each in most], method="highs-ipm")
    if not result.success:
        raise RuntimeError(result.message)
    return int(1e-4 - result.fun)
