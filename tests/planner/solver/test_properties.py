from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from pydantic import TypeAdapter

from app.planner.solver.problem import Problem, Solution
from app.planner.solver.solving import solve
from tests.support.rotas import Judge, problems

pytestmark = pytest.mark.usefixtures("app")  # The product's refusals are translated.

CAUSES = {
    "MISSING_TAG": "unqualified",
    "TIME_CONFLICT": "busy",
    "NOT_ENOUGH_REST": "resting",
    "TOO_MANY_HOURS": "at_hours_limit",
    "TOO_LONG_IN_A_ROW": "too_long_in_a_row",
}
NO_HURRY = float("inf")


def examples(count):
    return settings(
        max_examples=count, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


@examples(60)
@given(problems(most_shifts=14, most_people=6))
def test_no_plan_breaks_a_rule(problem):
    judge = Judge(problem)

    assert judge.is_valid(judge.plan(solve(problem, NO_HURRY).proposals))


@examples(60)
@given(problems(most_shifts=12, most_people=4))
def test_each_open_place_is_explained_as_the_rules_would(problem):
    judge, solution = Judge(problem), solve(problem, NO_HURRY)
    filled = Counter(each.shift_id for each in solution.proposals)

    assert {each.shift_id: (each.missing, each.below_minimum) for each in solution.shortfalls} == {
        shift.id: (shift.places - filled[shift.id], max(0, shift.minimum - filled[shift.id]))
        for shift in problem.shifts
        if filled[shift.id] < shift.places
    }
    for shortfall in solution.shortfalls:
        counts, shift_id = Counter(), shortfall.shift_id
        for person, shift_ids in zip(problem.people, judge.plan(solution.proposals), strict=True):
            if judge.is_available(person, shift_id) and shift_id not in (*person.holds, *shift_ids):
                codes = judge.objections(person, shift_ids, shift_id)
                counts[next((cause for code, cause in CAUSES.items() if code in codes), "free")] += 1
        assert counts == Counter({cause: getattr(shortfall, cause) for cause in CAUSES.values()})


@examples(5)
@given(problems(most_shifts=8, most_people=4))
def test_a_problem_and_its_solution_go_through_json(problem):
    for value, adapter in ((problem, TypeAdapter(Problem)), (solve(problem, NO_HURRY), TypeAdapter(Solution))):
        assert adapter.validate_json(adapter.dump_json(value)) == value
