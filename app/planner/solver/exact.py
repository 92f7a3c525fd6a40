"""The best plan there is, for a problem so small that everyone's possible rotas can be listed."""

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import block_array, csr_array, eye_array

from app.planner.solver.arrays import Ints
from app.planner.solver.pace import Pace
from app.planner.solver.rota import Rota
from app.planner.solver.tables import INELIGIBLE, Tables

MOST_ROTAS = 1000
MOST_NODES = 200


def best_plan(tables: Tables, pace: Pace) -> Rota | None:
    """An integer programme picks a rota for each person, for one goal after another. None if that is too much work."""
    if not (listed := _list_rotas(tables)):
        return None
    people, shifts = listed
    rotas = np.arange(len(people))
    whose = csr_array((np.ones(len(rotas)), (people, rotas)))
    covers = csr_array((np.ones(shifts.size), (shifts.ravel(), rotas.repeat(shifts.shape[1]))))[: tables.blank]

    # After a variable for each rota comes one for each shift: how much of its minimum is met.
    matrix = block_array([[whose, None], [covers, None], [-covers, eye_array(tables.blank)]]).tocsr()
    constraints = [
        LinearConstraint(matrix[: len(tables.people)], 1, 1),
        LinearConstraint(matrix[len(tables.people) :], ub=np.append(tables.places, np.zeros(tables.blank))),
    ]
    goals = np.zeros((4, matrix.shape[1]))
    goals[0, len(rotas) :] = 1
    goals[1, rotas] = (shifts != tables.blank).sum(axis=1)
    goals[2, rotas] = tables.points[people[:, None], shifts].sum(axis=1)
    goals[3, rotas] = -np.square(tables.windows.minutes[tables.worked(people, shifts)].sum(axis=1))
    bounds = 0, np.append(np.ones(len(rotas)), tables.minimum)
    for goal in goals:
        if pace.is_over():
            return None
        options = {"mip_rel_gap": 0, "node_limit": MOST_NODES, "time_limit": pace.seconds_left}
        result = milp(-goal, integrality=1, bounds=bounds, constraints=constraints, options=options)
        if not result.success:
            return None
        constraints.append(LinearConstraint(goal, lb=-result.fun - 0.5))
    picked = np.flatnonzero(result.x[rotas] > 0.5)
    return Rota(tables, shifts[picked[people[picked].argsort()]])


def _list_rotas(tables: Tables) -> tuple[Ints, Ints] | None:
    """Whose each rota is, and its shifts. Each pass makes those of one more shift, and the last pass finds none."""
    people, numbers = np.arange(len(tables.people)), np.arange(tables.blank)
    shifts = np.full((len(people), 1), tables.blank)
    longest = np.arange(len(people))
    while len(longest):
        if len(people) > MOST_ROTAS:
            return None
        owners, so_far = people[longest], shifts[longest]
        can_add = (tables.points[owners, :-1] != INELIGIBLE) & (numbers < so_far[:, -1:])
        rows, added = np.nonzero(can_add & tables.fit(owners, so_far, tables.window[None, :-1]))
        longest = len(people) + np.arange(len(rows))
        people = np.append(people, owners[rows])
        shorter = np.pad(shifts, ((0, 0), (0, 1)), constant_values=tables.blank)
        shifts = np.vstack([shorter, np.column_stack([so_far[rows], added])])
    return people, shifts
