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
from app.planner.solver.rota import Rota, Score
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

    `on_progress` is called before each step, often many times a second. An exception from it is passed on.
    """
    pace = Pace(time_limit_seconds, clock)
    rota = Rota(Tables(problem))
    fill(rota)
    pace.keep_time_to_finish()
    on_progress(Progress(done=0, filled=rota.score().filled))
    if rota.filled.any():
        rota = best_plan(rota.tables, pace) or Search(rota, pace, on_progress).run()
    on_progress(Progress(done=1, filled=rota.score().filled))
    return Solution(proposals(rota), shortfalls(rota), pace.cut_short)


class Search:
    """Improves on a first plan. Its steps may lose ground, so it keeps the best plan that it has seen."""

    def __init__(self, first: Rota, pace: Pace, on_progress: Listener) -> None:
        self.pace, self.on_progress = pace, on_progress
        self.best, self.score, self.done = first, first.score(), 0.0
        self.rng = np.random.default_rng(0)

    def run(self) -> Rota:
        if self._must_stop():
            return self.best
        market = Market(self.best.tables, self.rng)
        for stage in self.pace.stages(market.rounds, MARKET_SHARE):
            market.trade(stage, self._must_stop)
            self._consider(market.plan(), stage * MARKET_SHARE)
        traded = market.plan()
        fill(traded)
        # Even if it lacks a place or two, this plan goes first: it is far ahead on points, and exchanges find those.
        self._polish(traded)
        if self.best is not traded:
            self._polish(self.best)
        fill(self.best)
        return self.best

    def _polish(self, rota: Rota) -> None:
        score, in_vain = self._consider(rota, MARKET_SHARE), 0
        for step in range(MOST_EXCHANGES):
            if in_vain == MOST_IN_VAIN or self._must_stop():
                return
            exchange(rota, self.rng)
            before, score = score, self._consider(rota, MARKET_SHARE + (1 - MARKET_SHARE) * step / MOST_EXCHANGES)
            in_vain = 0 if score > before else in_vain + 1

    def _consider(self, rota: Rota, done: float) -> Score:
        score, self.done = rota.score(), max(self.done, done)
        if score >= self.score:
            self.best, self.score = rota, score
        return score

    def _must_stop(self) -> bool:
        """Asked before each step, which is also when the listener gets its turn."""
        self.on_progress(Progress(self.done, self.score.filled))
        return self.pace.is_over()


def proposals(rota: Rota) -> tuple[Proposal, ...]:
    tables = rota.tables
    return tuple(
        Proposal(person.id, tables.shifts[shift].id, int(points[shift]))
        for person, shifts, points in zip(tables.people, rota.shifts.tolist(), tables.points, strict=True)
        for shift in shifts
        if shift != tables.blank
    )
