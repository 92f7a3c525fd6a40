"""A problem as arrays, in which people and shifts are numbers."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from app.planner.solver.arrays import Ints, Mask, ints, padded
from app.planner.solver.problem import Problem
from app.planner.solver.windows import Window, Windows, minutes_within

INELIGIBLE = -1


class Tables:
    """Only shifts with open places get a number, in the order of their windows. One more, `blank`, pads a row."""

    def __init__(self, problem: Problem) -> None:
        self.windows = windows = Windows(problem.shifts)
        window_of = {shift.id: windows.number[Window.of(shift)] for shift in problem.shifts}
        self.people = people = problem.people
        self.shifts = shifts = sorted((each for each in problem.shifts if each.places), key=lambda s: window_of[s.id])
        self.blank = len(shifts)
        self.window = ints([*(window_of[shift.id] for shift in shifts), windows.blank])
        self.minutes = windows.minutes[self.window]
        self.places = ints([shift.places for shift in shifts])
        self.minimum = ints([shift.minimum for shift in shifts])
        self.held = padded([[window_of[held] for held in set(person.holds)] for person in people], windows.blank)
        self.own_limit = ints([minutes_within(person.max_hours) for person in people])

        points = _spread([person.periods for person in people], [shift.period for shift in shifts], INELIGIBLE)
        self.available: Mask = points != INELIGIBLE
        number = {shift.id: number for number, shift in enumerate(shifts)}
        self.barred = np.zeros(len(shifts), dtype=int)
        for row, person in zip(self.available, people, strict=True):
            barred = [number[each] for each in set(person.barred_from).difference(person.holds) if each in number]
            self.barred[barred] += row[barred]
            row[[number[each] for each in (*person.holds, *person.barred_from) if each in number]] = False
        points += _spread([person.sections for person in people], [shift.section for shift in shifts], 0)
        points[~(self.available & self._qualified())] = INELIGIBLE
        self.points = np.pad(points, ((0, 0), (0, 1)))
        """By person and shift. Two bytes a pair make 40 MB for 10,000 people and 2,000 shifts."""

    def worked(self, people: Ints, shifts: Ints) -> Ints:
        """The windows of these people, if each takes their row of shifts beside what they hold."""
        return np.hstack([self.held[people], self.window[shifts]])

    def fit(self, people: Ints, shifts: Ints, wanted_windows: Ints) -> Mask:
        return self.windows.fit(self.worked(people, shifts), wanted_windows, self.own_limit[people])

    def _qualified(self) -> Mask:
        kinds = {requires: number for number, requires in enumerate({shift.requires for shift in self.shifts})}
        table = np.zeros((len(self.people), len(kinds)), dtype=bool)
        for row, person in zip(table, self.people, strict=True):
            row[:] = list(map(set(person.has).issuperset, kinds))
        return table.take(ints([kinds[shift.requires] for shift in self.shifts]), axis=1)


def _spread(points: Sequence[Mapping[str, int]], groups: Sequence[str], default: int) -> NDArray[np.int16]:
    """From each person's points by group, and the group of each shift, to points by person and shift."""
    column = {group: number for number, group in enumerate(dict.fromkeys(groups))}
    table = np.full((len(points), len(column) + 1), default, dtype=np.int16)
    for row, by_group in zip(table, points, strict=True):
        row[[column.get(group, -1) for group in by_group]] = list(by_group.values())
    return table.take(ints([column[group] for group in groups]), axis=1)
