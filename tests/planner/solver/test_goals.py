"""Each case sets a goal against those after it. The exact method and the search must both meet it."""

import pytest

from app.planner.solver import exact
from app.planner.solver.problem import Limits, Person, Problem, Shift
from app.planner.solver.solving import solve

pytestmark = pytest.mark.usefixtures("method")


@pytest.fixture(params=["exact", "search"])
def method(request, monkeypatch):
    if request.param == "search":
        monkeypatch.setattr(exact, "MOST_ROTAS", 0)


def shift(name, starts, ends, places=1, minimum=0, **limits):
    return Shift(name, round(starts * 60), round(ends * 60), places, minimum, period=name, limits=Limits(**limits))


def planned(shifts, *people):
    solution = solve(Problem(tuple(shifts), people), float("inf"))
    return {(each.person_id, each.shift_id) for each in solution.proposals}


def test_one_place_towards_a_minimum_beats_six_others():
    hourly = [shift(f"hour {hour}", hour, hour + 1) for hour in range(6)]
    noor = Person("noor", {"gate": 0} | {each.id: 10 for each in hourly})

    assert planned([shift("gate", 0, 6, minimum=1), *hourly], noor) == {("noor", "gate")}


def test_two_places_beat_one_with_more_points():
    shifts = [shift("day", 0, 8), shift("early", 0, 4), shift("late", 4, 8)]

    assert planned(shifts, Person("noor", {"day": 100, "early": 0, "late": 0})) == {("noor", "early"), ("noor", "late")}


def test_everyone_moves_down_a_chain_to_fill_one_more_place():
    shifts = [shift(f"s{number}", 0, 4) for number in range(9)]
    people = [Person(f"p{number}", {f"s{number}": 0, f"s{number + 1}": 10}) for number in range(9)]

    assert planned(shifts, *people) == {(f"p{number}", f"s{number}") for number in range(9)}


def test_one_point_beats_even_hours():
    noor, sam = Person("noor", {"early": 2, "late": 2}), Person("sam", {"early": 1, "late": 1})

    assert planned([shift("early", 0, 4), shift("late", 4, 8)], noor, sam) == {("noor", "early"), ("noor", "late")}


def test_at_equal_points_a_shift_goes_to_whoever_works_least():
    shifts = [shift("held", 0, 3, places=0), shift("short", 4, 6), shift("long", 6, 11)]
    keen = {"short": 1, "long": 1}

    plan = planned(shifts, Person("noor", keen, holds=("held",)), Person("sam", keen))

    assert plan == {("noor", "short"), ("sam", "long")}


def test_the_looser_hand_over_and_the_stricter_rest_decide():
    noor = Person("noor", {"bar": 2, "gate": 1})

    assert len(planned([shift("bar", 0, 2.25, handover_minutes=15), shift("gate", 2, 4)], noor)) == 2
    assert len(planned([shift("bar", 0, 2.25, handover_minutes=14), shift("gate", 2, 4)], noor)) == 1
    assert len(planned([shift("bar", 0, 2, rest_minutes=60), shift("gate", 3, 4)], noor)) == 2
    assert len(planned([shift("bar", 0, 2, rest_minutes=61), shift("gate", 3, 4)], noor)) == 1


def test_a_limit_on_hours_can_be_reached_to_the_minute():
    shifts, periods = [shift("bar", 0, 2.05), shift("gate", 3, 5.05)], {"bar": 2, "gate": 1}

    assert len(planned(shifts, Person("noor", periods, max_hours=4.1))) == 2
    assert len(planned(shifts, Person("noor", periods, max_hours=4.09))) == 1


def test_a_new_shift_does_not_take_a_held_one_past_its_own_limits():
    noor = Person("noor", {"next": 9, "later": 1, "long": 9}, holds=("held",))
    held = shift("held", 0, 3, places=0, max_hours=6, max_hours_in_a_row=4)

    assert planned([held, shift("next", 3, 5), shift("later", 6, 8), shift("long", 9, 13)], noor) == {("noor", "later")}
