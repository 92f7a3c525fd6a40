"""What a place on each shift pays, in points. A shift that is short raises its wage, and one that is over lowers it.

These are the multipliers of an augmented Lagrangian, in which `slope` is the penalty.
"""

import numpy as np
from numpy.typing import NDArray

from app.planner.solver.arrays import Floats, Ints
from app.planner.solver.tables import Tables

# The most that a place pays, as a multiple of the highest points. This is what puts the goals in their order.
FOR_A_PLACE, FOR_A_MINIMUM = 4, 16


class Wages:
    def __init__(self, tables: Tables) -> None:
        self.minimum, self.places = tables.minimum, tables.places
        self.unit = max(1, int(tables.points.max()))
        self.for_a_place = FOR_A_PLACE * self.unit
        has_two_goals = self.minimum.any() and (self.minimum < self.places).any()
        self.ceiling = np.where(has_two_goals & (self.minimum > 0), FOR_A_MINIMUM * self.unit, self.for_a_place)
        self.slope = 0.0
        """How much less a shift pays for each further person."""
        self.level = np.full(tables.blank, float(self.for_a_place))
        self._pace = np.ones(tables.blank)
        self._last_move = np.zeros(tables.blank)

    def for_one_more(self, filled: Ints, shifts: Ints | slice = slice(None)) -> Floats:
        return self._at(filled + 0.5, shifts)

    def adjust(self, filled: Ints) -> None:
        """A wage that keeps going the same way speeds up, since some have far to go."""
        move = self._at(filled, slice(None)) - self.level
        self._pace = np.where(move * self._last_move > 1e-6, np.minimum(self._pace * 1.2, 4), 1)
        self._last_move = move
        self.level += self._pace * move / 2

    def _at(self, filled: Ints | NDArray[np.floating], shifts: Ints | slice) -> Floats:
        level = self.level[shifts]
        towards_minimum = np.minimum(self.ceiling[shifts], level + self.slope * (self.minimum[shifts] - filled))
        towards_full = np.minimum(self.for_a_place, level + self.slope * (self.places[shifts] - filled))
        return np.asarray(np.maximum(towards_minimum, towards_full), dtype=np.float32)
