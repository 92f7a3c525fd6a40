"""The plain way to fill a rota, which gives the first plan and finishes every other."""

import numpy as np

from app.planner.solver.rota import Rota
from app.planner.solver.tables import INELIGIBLE


def fill(rota: Rota) -> None:
    """Give open places to whoever is free, minimums first. Afterwards nobody fits in any place that is still open."""
    tables = rota.tables
    scarcest_first = np.argsort((tables.points[:, :-1] != INELIGIBLE).sum(axis=0) / tables.places, kind="stable")
    for target in (tables.minimum, tables.places):
        for shift in scarcest_first[(rota.filled < target)[scarcest_first]]:
            points = tables.points[:, shift]
            people = np.flatnonzero(points != INELIGIBLE)
            people = people[tables.fit(people, rota.shifts[people], tables.window[[[shift]]])[:, 0]]
            chosen = people[np.lexsort((rota.minutes(people), -points[people]))][: target[shift] - rota.filled[shift]]
            rota.replace(chosen, np.column_stack([rota.shifts[chosen], np.full(len(chosen), shift)]))
