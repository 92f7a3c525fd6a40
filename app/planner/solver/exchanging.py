"""Improves a plan by exchanges: each of some people gives up at most one shift, and takes at most one.

The best such exchange is an assignment problem, so one step finds swaps, chains and rings of any length.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from app.planner.solver.arrays import Ints, Mask, ranks
from app.planner.solver.rota import Rota
from app.planner.solver.tables import INELIGIBLE

GROUP = 300


def exchange(rota: Rota, rng: np.random.Generator) -> None:
    """One step, which never makes the plan worse."""
    tables = rota.tables
    people, kept, given_up = _release(rota, rng)
    rota.replace(people, kept)
    places, is_needed = _places(rota, given_up, rng)
    worth = _worth(rota, people, places, is_needed)
    takers, taken = linear_sum_assignment(worth, maximize=True)
    new = np.full(len(people), tables.blank)
    new[takers] = np.where(worth[takers, taken] > 0, places[taken], tables.blank)
    rota.replace(people, np.column_stack([kept, new]))


def _release(rota: Rota, rng: np.random.Generator) -> tuple[Ints, Ints, Ints]:
    """Who takes part, the shifts that they keep, and the one that each gives up, which may be blank."""
    tables = rota.tables
    people = rng.permutation(rota.everyone)
    focus = rng.integers(tables.blank)
    if around_one_time := rng.random() < 0.5:
        # People who work at the same time can nearly always trade.
        at_that_time = tables.windows.clash[tables.window[focus]][tables.window]
        can_trade = at_that_time[rota.shifts[people]].any(axis=1) & (tables.points[people, focus] != INELIGIBLE)
        people = people[np.argsort(~can_trade, kind="stable")]
    people = people[:GROUP]
    kept = np.column_stack([rota.shifts[people], np.full(len(people), tables.blank)])
    urge = rng.random(kept.shape) * (kept != tables.blank)
    urge[:, -1] = rng.random(len(people)) - 0.3
    if around_one_time:
        urge += at_that_time[kept]
    released = np.arange(len(people)), urge.argmax(axis=1)
    given_up = kept[released]
    kept[released] = tables.blank
    return people, kept, given_up


def _places(rota: Rota, given_up: Ints, rng: np.random.Generator) -> tuple[Ints, Mask]:
    """The shift of each place on offer, and whether its minimum needs it: those given up, and some that were open."""
    tables = rota.tables
    counts = np.bincount(given_up, minlength=tables.blank + 1)[:-1]
    were_open = np.minimum(tables.places - rota.filled - counts, len(given_up))
    counts += rng.multivariate_hypergeometric(were_open, min(GROUP, were_open.sum()))
    places = np.repeat(np.arange(tables.blank), counts)
    return places, ranks(places) < (tables.minimum - rota.filled)[places]


def _worth(rota: Rota, people: Ints, places: Ints, is_needed: Mask) -> NDArray[np.float64]:
    """By person and place, or zero if they cannot take it. A unit of one goal outweighs all of the next together."""
    tables = rota.tables
    points = tables.points[np.ix_(people, places)]
    windows, window_of_place = np.unique(tables.window[places], return_inverse=True)
    fits = tables.fit(people, rota.shifts[people], windows[None, :])[:, window_of_place] & (points != INELIGIBLE)
    unevenness = tables.minutes[places] * (2 * rota.minutes(people)[:, None] + tables.minutes[places])
    a_place = (int(points.max(initial=0)) + 2) * len(people)
    worth = a_place * (1 + is_needed * (len(people) + 1)) + points
    return np.where(fits, worth - unevenness / (unevenness.max(initial=0) * len(people) + 1), 0)
