"""The rules on time, as `app/shifts/rules.py` has them, for many people at once.

Shifts with the same times and limits are alike to these rules, and share a window.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.planner.solver.arrays import Ints, Mask, ints, packed
from app.planner.solver.problem import Shift

UNLIMITED = 10**9


def minutes_within(hours: float | None) -> int:
    """The most whole minutes that a limit allows. Rounding down would lose one where 4.1 × 60 gives 245.99…"""
    if not hours or hours * 60 >= UNLIMITED:
        return UNLIMITED
    nearest = round(hours * 60)
    return nearest if nearest / 60 <= hours else nearest - 1


class Window(NamedTuple):
    ends: int
    starts: int
    handover: int
    rest: int
    max_minutes: int
    max_in_a_row: int

    @classmethod
    def of(cls, shift: Shift) -> "Window":
        limits = shift.limits
        in_all, in_a_row = minutes_within(limits.max_hours), minutes_within(limits.max_hours_in_a_row)
        return cls(shift.ends, shift.starts, limits.handover_minutes, limits.rest_minutes, in_all, in_a_row)


class Windows:
    """Numbered in the order in which they end. One more, `blank`, pads a row and stands in nobody's way.

    The checks take a row of `worked` windows for each person, and either one row of `wanted` windows for each or one
    for all. They answer for each wanted window by itself.
    """

    def __init__(self, shifts: Sequence[Shift]) -> None:
        windows = sorted({Window.of(shift) for shift in shifts})
        self.number = {window: number for number, window in enumerate(windows)}
        self.blank = len(windows)
        never = max((window.ends + window.rest for window in windows), default=0) + 1
        columns = zip(*windows, Window(never, never, 0, 0, UNLIMITED, UNLIMITED), strict=True)
        self.ends, self.starts, handover, rest, self.max_minutes, self.max_in_a_row = map(ints, columns)
        self.minutes = self.ends - self.starts
        self.limits_runs = bool((self.max_in_a_row < UNLIMITED).any())

        gap = np.maximum.outer(self.starts, self.starts) - np.minimum.outer(self.ends, self.ends)
        follows = np.less.outer(self.starts, self.starts) & np.less.outer(self.ends, self.ends)
        hands_over = (follows | follows.T) & (-gap <= np.maximum.outer(handover, handover))
        self.overlap: Mask = (gap < 0) & ~hands_over
        rest = np.maximum.outer(rest, rest)
        self.clash: Mask = self.overlap | ((rest > 0) & (gap < rest))

    def fit(self, worked: Ints, wanted: Ints, own_limit: Ints) -> Mask:
        worked = packed(worked, self.blank)
        broken = self.any_of(self.clash, worked, wanted) | self.too_many_hours(worked, wanted, own_limit)
        return ~(broken | self.too_long_in_a_row(worked, wanted))

    def any_of(self, pairs: Mask, worked: Ints, wanted: Ints) -> Mask:
        if len(wanted) == 1:
            return np.asarray(pairs[wanted[0]].T[worked].any(axis=1))
        return np.asarray(pairs[worked[:, :, None], wanted[:, None, :]].any(axis=1))

    def most_minutes(self, worked: Ints, own_limit: Ints) -> Ints:
        """The limits of the worked shifts count too, or a new one would get those flagged."""
        return np.asarray(np.minimum(own_limit, self.max_minutes[worked].min(axis=1, initial=UNLIMITED)))

    def too_many_hours(self, worked: Ints, wanted: Ints, own_limit: Ints) -> Mask:
        limit = self.most_minutes(worked, own_limit)
        total = self.minutes[worked].sum(axis=1)[:, None] + self.minutes[wanted]
        return np.asarray((total > limit[:, None]) | (total > self.max_minutes[wanted]))

    def too_long_in_a_row(self, worked: Ints, wanted: Ints) -> Mask:
        """Shifts that touch make a run, which must be within the limit of each of them."""
        shape = (len(worked), wanted.shape[1])
        if not self.limits_runs:
            return np.zeros(shape, dtype=bool)
        starts, ends, limit = self.starts[wanted], self.ends[wanted], self.max_in_a_row[wanted]
        by_start = np.take_along_axis(worked, self.starts[worked].argsort(axis=1), axis=1)
        by_end = np.sort(worked, axis=1)
        for other in (*by_start.T[:, :, None], *by_end.T[::-1, :, None]):
            touches = (self.starts[other] <= ends) & (starts <= self.ends[other])
            starts = np.where(touches, np.minimum(starts, self.starts[other]), starts)
            ends = np.where(touches, np.maximum(ends, self.ends[other]), ends)
            limit = np.where(touches, np.minimum(limit, self.max_in_a_row[other]), limit)
        return np.broadcast_to(ends - starts > limit, shape)
