"""The main search. In each round everyone takes the shifts that pay them most, in wages and points; then wages adjust.

Nobody's own shifts ever break a rule, but a shift may have too many people until the market closes.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from app.planner.solver.arrays import Floats, Ints, padded, ranks
from app.planner.solver.choosing import Chooser
from app.planner.solver.rota import Rota
from app.planner.solver.tables import INELIGIBLE, Tables
from app.planner.solver.wages import Wages
from app.planner.solver.windows import UNLIMITED

BATCH = 250
NEVER = np.float32(-1e9)
# The slope of the wages, from the first round to the last. A steep one moves them fast, a gentle one lets single
# points count, and a steeper one again brings everyone to rest.
STAGES, SLOPES = (0, 0.75, 1), (3, 0.05, 0.4)


class Market:
    def __init__(self, tables: Tables, rng: np.random.Generator) -> None:
        self.tables, self.rng = tables, rng
        self.rota, self.wages = Rota(tables), Wages(tables)
        self.offered, self.first_shift = np.unique(tables.window[:-1], return_index=True)
        self.shifts_in = [slice(*ends) for ends in pairwise([*self.first_shift.tolist(), tables.blank])]
        self.chooser = Chooser(tables.windows, self.offered)
        everyone = self.rota.everyone
        parts = np.array_split(everyone, len(everyone) // BATCH + 1)
        self.fits_held = np.vstack([tables.fit(part, self.rota.shifts[part], self.offered[None]) for part in parts])
        self.held_minutes = self.rota.minutes(everyone)

    @property
    def rounds(self) -> int:
        """Fewer where they cost more. This goes by size and not by the clock, so that a plan can be repeated."""
        per_window = 150 if self.tables.windows.limits_runs else 30
        work = max(len(self.tables.people), 600) * (self.tables.blank + per_window * len(self.offered))
        return min(max(2 * 10**9 // work, 40), 150)

    def trade(self, stage: float, must_stop: Callable[[], bool]) -> None:
        """One round, at a stage from 0 to 1."""
        tables, windows = self.tables, self.tables.windows
        self.wages.slope = self.wages.unit * float(np.exp(np.interp(stage, STAGES, np.log(SLOPES))))
        # Where events differ in their most hours, each round tries one limit, and leaves out the stricter events.
        limit = self.rng.choice(np.unique(windows.max_minutes[self.offered]))
        is_open = windows.max_minutes[self.offered] >= limit
        limits = np.minimum(windows.most_minutes(tables.held, tables.own_limit), limit)
        minutes_left = np.where(limits < UNLIMITED, np.maximum(limits - self.held_minutes, 0), UNLIMITED)
        for people in self._batches(minutes_left):
            if must_stop():
                return
            self._visit(people, minutes_left[people], np.where(self.fits_held[people] & is_open, 0, NEVER))
        self.wages.adjust(self.rota.filled)

    def plan(self) -> Rota:
        """The rota as it stands, but each shift with too many people keeps those with the most points."""
        shifts = self.rota.shifts.flatten()
        order = np.lexsort((-self.rota.points(self.rota.everyone).ravel(), shifts))
        is_surplus = ranks(shifts[order]) >= np.append(self.tables.places, 0)[shifts[order]]
        shifts[order[is_surplus]] = self.tables.blank
        return Rota(self.tables, shifts.reshape(self.rota.shifts.shape))

    def _batches(self, minutes_left: Ints) -> list[Ints]:
        """People with about as much time go together, so that it can be counted in fine steps."""
        people = self.rng.permutation(self.rota.everyone)
        people = people[np.argsort(minutes_left[people], kind="stable")]
        size = min(BATCH, self.chooser.most_people, max(len(people) // 4, 10))
        groups = np.split(people, [np.count_nonzero(minutes_left < UNLIMITED)])
        batches = [batch for group in groups if len(group) for batch in np.array_split(group, -(-len(group) // size))]
        return [batches[index] for index in self.rng.permutation(len(batches))]

    def _visit(self, people: Ints, minutes_left: Ints, ruled_out: Floats) -> None:
        points = self.tables.points[people, :-1]
        points = np.where(points == INELIGIBLE, NEVER, points)
        values = points + self.wages.for_one_more(self.rota.filled)
        rows, columns = np.nonzero(self.rota.shifts[people] != self.tables.blank)
        own = self.rota.shifts[people[rows], columns]
        values[rows, own] = points[rows, own] + self.wages.for_one_more(self.rota.filled[own] - 1, own)
        earned = np.bincount(rows, values[rows, own], minlength=len(people))

        by_window = np.maximum.reduceat(values, self.first_shift, axis=1) + ruled_out
        # Without a little noise, people who are alike would all go for the same windows.
        noise = self.rng.random(by_window.shape, dtype=np.float32) * (self.wages.slope / 10)
        chosen = self.chooser.choose(by_window + noise, minutes_left)
        self._drop_misfits(people, chosen)
        promised = np.where(chosen >= 0, np.take_along_axis(by_window, chosen, axis=1), 0).sum(axis=1)
        is_keen = promised > earned + 1e-3
        is_keen[rows[values[rows, own] < 0]] = True
        self._move(people[is_keen], points[is_keen], chosen[is_keen])

    def _drop_misfits(self, people: Ints, chosen: Ints) -> None:
        """The chooser only suggests; the rules decide."""
        shifts = np.append(self.first_shift, self.tables.blank)
        for column in range(1, chosen.shape[1]):
            wanted = self.tables.window[shifts[chosen[:, [column]]]]
            chosen[~self.tables.fit(people, shifts[chosen[:, :column]], wanted)[:, 0], column] = -1

    def _move(self, people: Ints, points: Floats, chosen: Ints) -> None:
        """One at a time, each at the wages that the last one left, or they would all crowd onto the same shift."""
        filled = self.rota.filled.copy()
        wages = self.wages.for_one_more(filled)

        def count(shifts: list[int], change: int) -> None:
            numbers = np.array(shifts, dtype=np.int64)
            filled[numbers] += change
            wages[numbers] = self.wages.for_one_more(filled[numbers], numbers)

        rows = []
        for row, own_points, windows in zip(self.rota.shifts[people].tolist(), points, chosen.tolist(), strict=True):
            old = [shift for shift in row if shift != self.tables.blank]
            count(old, -1)
            values = own_points + wages
            new = [
                (shifts := self.shifts_in[each]).start + int(values[shifts].argmax()) for each in windows if each >= 0
            ]
            old, new = ([shift for shift in option if values[shift] > 0] for option in (old, new))
            rows.append(new if sum(map(values.item, new)) > sum(map(values.item, old)) else old)
            count(rows[-1], 1)
        self.rota.replace(people, padded(rows, self.tables.blank))
