"""The solver's one entrance. docs/planner.md describes the method."""

import time
from collections.abc import Callable

import numpy as np

from app.planner.solver.exact import best_plan
from app.planner.solver.exchanging import exchange
from app.planner.solver.filling import fill
from app.planner.solver.market import Market
from app.planner.solver.pace import Pace
from app.planner.solver.problem import Problem, Progress, Proposal, Solution
from app.planner.solver.rota import Rota
from app.planner.solver.shortfalls import shortfalls
from app.planner.solver.tables import Tables

MARKET_SHARE = 0.8
MOST_EXCHANGES, MOST_IN_VAIN = 400, 60

Listener = Callable[[Progress], object]


def solve(
    problem: Problem,
    time_limit_seconds: float,
    on_progress: Listener = lambda progress: None,
    *,
    clock: Callable[[], float] = time.monotonic,
) -> Solution:
    """The best plan found in the time. A first plan is made and explained however short that is.

    `on_progress` is called many times a second. An exception from it ends the search and is passed on.
    """
    pace = Pace(time_limit_seconds, clock)
    rota = Rota(Tables(problem))
    fill(rota)
    pace.keep_time_to_finish()
    on_progress(Progress(done=0, filled=rota.score().filled))
    if rota.filled.any():
        rota = best_plan(rota.tables, pace) or search(rota, pace, on_progress)
    on_progress(Progress(done=1, filled=rota.score().filled))
    return Solution(proposals(rota), shortfalls(rota), pace.cut_short)


def search(rota: Rota, pace: Pace, on_progress: Listener) -> Rota:
    """A plan that is at least as good as this one, which it may change."""
    if pace.is_over():
        return rota
    rng = np.random.default_rng(0)
    market, score = Market(rota.tables, rng), rota.score()
    for stage in pace.stages(market.rounds, MARKET_SHARE):
        market.trade(stage, pace.is_over)
        on_progress(Progress(stage * MARKET_SHARE, max(score, market.plan().score()).filled))
    traded = market.plan()
    fill(traded)
    # The market's plan is far ahead on points, and exchanges find the place or two that it may lack.
    _polish(traded, rng, pace, on_progress)
    if traded.score() >= score:
        return traded
    _polish(rota, rng, pace, lambda progress: None)
    return rota


def _polish(rota: Rota, rng: np.random.Generator, pace: Pace, on_progress: Listener) -> None:
    score, in_vain = rota.score(), 0
    for step in range(MOST_EXCHANGES):
        if in_vain == MOST_IN_VAIN or pace.is_over():
            break
        exchange(rota, rng)
        before, score = score, rota.score()
        in_vain = 0 if score > before else in_vain + 1
        on_progress(Progress(MARKET_SHARE + (1 - MARKET_SHARE) * step / MOST_EXCHANGES, score.filled))
    fill(rota)


def proposals(rota: Rota) -> tuple[Proposal, ...]:
    tables = rota.tables
    return tuple(
        Proposal(person.id, tables.shifts[shift].id, int(points[shift]))
        for person, shifts, points in zip(tables.people, rota.shifts.tolist(), tables.points, strict=True)
        for shift in shifts
        if shift != tables.blank
    )
