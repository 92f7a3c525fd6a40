from typing import NamedTuple

import numpy as np

from app.planner.solver.arrays import Ints, packed
from app.planner.solver.tables import Tables


class Score(NamedTuple):
    """The goals in their order, so that the better plan compares as the greater."""

    towards_minimum: int
    filled: int
    points: int
    evenness: int
    """Minus the sum of the squares of everyone's minutes."""


class Rota:
    """A plan in the making: a row of proposed shifts for each person."""

    def __init__(self, tables: Tables, shifts: Ints | None = None) -> None:
        self.tables = tables
        self.everyone = np.arange(len(tables.people))
        self.shifts = np.full((len(self.everyone), 0), tables.blank) if shifts is None else packed(shifts, tables.blank)
        self.filled = self._count(self.shifts)

    def replace(self, people: Ints, shifts: Ints) -> None:
        blank = self.tables.blank
        shifts = packed(shifts, blank)
        if (more := shifts.shape[1] - self.shifts.shape[1]) > 0:
            self.shifts = np.pad(self.shifts, ((0, 0), (0, more)), constant_values=blank)
        self.filled += self._count(shifts) - self._count(self.shifts[people])
        self.shifts[people] = blank
        self.shifts[people, : shifts.shape[1]] = shifts

    def points(self, people: Ints) -> Ints:
        """For each entry of their rows."""
        return np.asarray(self.tables.points[people[:, None], self.shifts[people]], dtype=np.int64)

    def minutes(self, people: Ints) -> Ints:
        return np.asarray(self.tables.windows.minutes[self.tables.worked(people, self.shifts[people])].sum(axis=1))

    def score(self) -> Score:
        return Score(
            towards_minimum=int(np.minimum(self.filled, self.tables.minimum).sum()),
            filled=int(self.filled.sum()),
            points=int(self.points(self.everyone).sum()),
            evenness=-int(np.square(self.minutes(self.everyone)).sum()),
        )

    def _count(self, shifts: Ints) -> Ints:
        return np.bincount(shifts.ravel(), minlength=self.tables.blank + 1)[:-1]
