from dataclasses import replace
from itertools import count
from random import Random

import pytest

from app.planner.solver.problem import Limits, Person, Problem, Reason, Shift
from app.planner.solver.solving import solve
from tests.support.rotas import Judge

BAR = Shift("bar", 0, 120, places=1, period="friday")
NOOR = Person("noor", {"friday": 1})


@pytest.fixture(scope="module")
def weekend():
    """Too large for the exact method, and made from a plan that fills every place with everyone at their limit."""
    rng, limits = Random(1), Limits(handover_minutes=15, max_hours_in_a_row=5)
    times = [(120 * number, 120 * number + rng.choice([75, 105, 135])) for number in range(16)]
    places, people = [0] * len(times), []
    for number in range(60):
        works = rng.sample(range(number % 2, len(times), 2), 3)
        for each in works:
            places[each] += 1
        periods = {f"t{each}": rng.randint(1, 5) for each in (*works, *rng.sample(range(len(times)), 4))}
        people.append(Person(f"p{number}", periods, max_hours=sum(times[at][1] - times[at][0] for at in works) / 60))
    shifts = [
        Shift(f"s{at}", *times[at], places[at], places[at] // 2, f"t{at}", limits=limits) for at in range(len(times))
    ]
    return Problem(tuple(shifts), tuple(people))


@pytest.fixture(scope="module")
def unhurried(weekend):
    reports = []
    return solve(weekend, float("inf"), reports.append), reports


def test_the_search_fills_what_a_first_plan_leaves_open(app, weekend, unhurried):
    (solution, _), judge = unhurried, Judge(weekend)

    assert len(solve(weekend, 0).proposals) < 175
    assert len(solution.proposals) >= 179
    assert judge.is_valid(judge.plan(solution.proposals))


def test_a_plan_that_is_not_cut_short_does_not_depend_on_the_clock(weekend, unhurried):
    solution, _ = unhurried

    assert not solution.cut_short
    assert solve(weekend, 5000, clock=count().__next__) == solution


def test_a_search_in_a_hurry_keeps_its_time_and_still_gains(weekend):
    clock = count()

    solution = solve(weekend, 300, clock=clock.__next__)

    assert solution.cut_short
    assert next(clock) <= 305
    assert len(solution.proposals) > len(solve(weekend, 0).proposals)


def test_progress_goes_from_nothing_to_the_plan_and_never_back(unhurried):
    solution, reports = unhurried
    done, filled = [each.done for each in reports], [each.filled for each in reports]

    assert (done[0], done[-1], filled[-1]) == (0, 1, len(solution.proposals))
    assert done == sorted(done)
    assert filled == sorted(filled)
    assert len(set(done)) > 50


def test_the_plan_is_never_worse_than_one_that_was_reported(weekend):
    without_minimums = replace(weekend, shifts=tuple(replace(shift, minimum=0) for shift in weekend.shifts))

    for ticks in range(10, 80, 10):
        reports = []
        solution = solve(without_minimums, ticks, reports.append, clock=count().__next__)

        filled = [each.filled for each in reports]
        assert filled == sorted(filled)
        assert filled[-1] == len(solution.proposals)


def test_a_listener_can_stop_the_search(weekend):
    def stop(progress):
        if progress.done:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(weekend, float("inf"), stop)


@pytest.mark.parametrize(("shifts", "people"), [((), ()), ((), (NOOR,)), ((replace(BAR, places=0),), (NOOR,))])
def test_without_open_places_there_is_nothing_to_say(shifts, people):
    solution = solve(Problem(shifts, people), 30)

    assert (solution.proposals, solution.shortfalls, solution.cut_short) == ((), (), False)


@pytest.mark.parametrize(
    ("bar", "people", "reason"),
    [
        (BAR, (), Reason.NOBODY_AVAILABLE),
        (replace(BAR, period="sunday"), (NOOR,), Reason.NOBODY_AVAILABLE),
        (replace(BAR, places=2), (NOOR,), Reason.NOBODY_AVAILABLE),
        (BAR, (replace(NOOR, barred_from=("bar",)),), Reason.NOBODY_AVAILABLE),
        (replace(BAR, requires=("adult", "driver")), (replace(NOOR, has=("adult",)),), Reason.NOBODY_QUALIFIED),
        (BAR, (replace(NOOR, max_hours=1),), Reason.ALL_OCCUPIED),
    ],
)
def test_an_open_place_has_a_reason(bar, people, reason):
    [shortfall] = solve(Problem((bar,), people), float("inf")).shortfalls

    assert (shortfall.missing, shortfall.reason) == (1, reason)


@pytest.mark.parametrize(
    ("shifts", "people", "message"),
    [
        ((BAR, BAR), (), "same id"),
        ((), (NOOR, NOOR), "same id"),
        ((replace(BAR, ends=0),), (), "must end after it starts"),
        ((replace(BAR, minimum=2),), (), "minimum of shift bar"),
        ((replace(BAR, minimum=-1),), (), "minimum of shift bar"),
        ((BAR,), (replace(NOOR, holds=("gate",)),), "names shift gate"),
        ((BAR,), (replace(NOOR, sections={"bar": -1}),), "points of person noor"),
    ],
)
def test_a_problem_that_makes_no_sense_is_refused(shifts, people, message):
    with pytest.raises(ValueError, match=message):
        Problem(shifts, people)
