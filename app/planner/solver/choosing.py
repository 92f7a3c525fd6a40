"""The most valuable windows that one person can work, by dynamic programming, for a batch of people at once.

This only suggests. It counts hours in steps, and sees neither held shifts nor every mix of limits.
"""

import numpy as np
from numpy.typing import NDArray

from app.planner.solver.arrays import Floats, Ints
from app.planner.solver.windows import UNLIMITED, Windows

MOST_STEPS = 96
MOST_CELLS = 10**7


class Chooser:
    def __init__(self, windows: Windows, offered: Ints) -> None:
        self.limits_runs = windows.limits_runs
        # The best way to a window may be a run that can go no further. So each has a twin, which always starts one.
        self.copies = 2 if self.limits_runs else 1
        offered = offered.repeat(self.copies)
        self.minutes = windows.minutes[offered]
        starts, ends = windows.starts[offered], windows.ends[offered]
        self.starts = (starts - starts.min()).astype(np.int32)
        self.earliest_run = (ends - starts.min() - windows.max_in_a_row[offered]).astype(np.int32)
        """For each window, the earliest that a run may start if it is to end with that one."""

        # These tables are by a window, then by one that comes before it.
        self.joins = (starts[:, None] <= ends) & self.limits_runs
        barred = self.joins & (self.starts < self.earliest_run[:, None])
        barred[:: self.copies] |= self.joins[:: self.copies]
        self.follows = np.tri(len(offered), k=-1, dtype=bool) & ~windows.clash[np.ix_(offered, offered)] & ~barred
        self.clear = np.argmin(self.follows & ~self.joins, axis=1)
        """Each window can follow all of this many first ones. Those few that it can follow besides are `near`."""
        self.near = [clear + np.flatnonzero(row[clear:]) for clear, row in zip(self.clear, self.follows, strict=True)]

    @property
    def most_people(self) -> int:
        """In one batch, to keep its tables within about 100 MB."""
        return max(1, MOST_CELLS // (len(self.minutes) * MOST_STEPS))

    def choose(self, values: Floats, minutes_left: Ints) -> Ints:
        """From values by person and offered window, a row for each person of places in `offered`, padded with -1."""
        lengths, left = self._in_steps(minutes_left)
        best, run_starts = self._tabulate(values.T.repeat(self.copies, axis=0), lengths, int(left.max()) + 1)
        people, chosen = np.arange(len(left)), []
        candidates = best[:, left, people].T
        while (going := candidates.max(axis=1) > 0).any():
            window = candidates.argmax(axis=1)
            chosen.append(np.where(going, window // self.copies, -1))
            left = np.where(going, left - lengths[window], 0)
            allowed = self.follows[window] & going[:, None]
            if self.limits_runs:
                allowed &= ~self.joins[window] | (self.earliest_run[window, None] <= run_starts[:, left, people].T)
            candidates = np.where(allowed, best[:, left, people].T, 0)
        return np.array(chosen, dtype=np.int64).reshape(len(chosen), len(people)).T

    def _in_steps(self, minutes_left: Ints) -> tuple[Ints, Ints]:
        """The lengths of the windows, rounded up, and the time that each person has, in the step that wastes least."""
        if minutes_left.min() >= UNLIMITED:
            return np.zeros_like(self.minutes), np.zeros_like(minutes_left)
        finest = int(minutes_left.max()) // MOST_STEPS + 1
        steps = np.arange(finest, max(2 * finest, 61))[::-1]
        waste = (-self.minutes % steps[:, None]).mean(axis=1) + (minutes_left % steps[:, None]).mean(axis=1) / 4
        step = steps[waste.argmin()]
        return -(-self.minutes // step), minutes_left // step

    def _tabulate(self, values: Floats, lengths: Ints, steps: int) -> tuple[Floats, NDArray[np.int32]]:
        """By last window, most steps and person: the best value, and when the run that it ends on started."""
        shape = (len(values), steps, values.shape[1])
        best = np.zeros(shape, dtype=np.float32)
        best_of_first = np.zeros((len(values) + 1, *shape[1:]), dtype=np.float32)
        run_starts = np.zeros(shape if self.limits_runs else 0, dtype=np.int32)
        for window, (length, clear, near) in enumerate(zip(lengths.tolist(), self.clear, self.near, strict=True)):
            room = max(0, steps - length)
            before = best_of_first[clear, :room]
            if self.limits_runs:
                run_starts[window] = self.starts[window]
            if len(near):
                options = best[near, :room]
                if self.limits_runs:
                    began = np.where(self.joins[window, near, None, None], run_starts[near, :room], self.starts[window])
                    options *= began >= self.earliest_run[window]
                    top = options.max(axis=0)
                    np.copyto(run_starts[window, length:], (began * (options == top)).max(axis=0), where=top > before)
                before = np.maximum(before, options.max(axis=0))
            np.add(before, values[window], out=best[window, length:])
            np.maximum(best_of_first[window], best[window], out=best_of_first[window + 1])
        return best, run_starts
