from collections import Counter
from itertools import count

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from numpy.random import default_rng
from pydantic import TypeAdapter

from app.planner.solver.exchanging import exchange
from app.planner.solver.market import Market
from app.planner.solver.problem import Problem, Solution
from app.planner.solver.rota import Rota
from app.planner.solver.solving import proposals, solve
from app.planner.solver.tables import Tables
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


def examples(number):
    return settings(
        max_examples=number, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


@examples(30)
@given(problems(most_shifts=24, most_people=10), st.integers(0, 80))
def test_no_plan_breaks_a_rule_whenever_time_runs_out(problem, ticks):
    judge, solution = Judge(problem), solve(problem, ticks, clock=count().__next__)

    assert judge.is_valid(judge.plan(solution.proposals))


@examples(40)
@given(problems(most_shifts=16, most_people=6))
def test_the_market_breaks_no_rule_at_any_stage(problem):
    judge, tables = Judge(problem), Tables(problem)
    assume(tables.shifts)
    market = Market(tables, default_rng(0))

    for stage in (0, 0.5, 1):
        market.trade(stage, must_stop=lambda: False)
        assert judge.is_valid(judge.plan(proposals(market.plan())))


@examples(40)
@given(problems(most_shifts=16, most_people=6))
def test_an_exchange_breaks_no_rule_and_never_makes_a_plan_worse(problem):
    judge, rota, rng = Judge(problem), Rota(Tables(problem)), default_rng(0)
    assume(rota.tables.shifts)
    scores = []

    for _ in range(12):
        exchange(rota, rng)
        scores.append(judge.score(judge.plan(proposals(rota))))

    assert scores == sorted(scores)
    assert rota.score() == scores[-1]
    assert judge.is_valid(judge.plan(proposals(rota)))


@examples(25)
@given(problems(most_shifts=6, most_people=4))
def test_a_small_problem_gets_the_best_of_all_plans(problem):
    judge, solution = Judge(problem), solve(problem, NO_HURRY)
    plan = judge.plan(solution.proposals)

    assert judge.is_valid(plan)
    assert judge.score(plan) == judge.best_score()
    assert sum(each.points for each in solution.proposals) == judge.score(plan)[2]


@examples(50)
@given(problems(most_shifts=14, most_people=4))
def test_each_open_place_is_explained_as_the_rules_would(problem):
    judge, solution = Judge(problem), solve(problem, 0)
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
        offered = [each for each in problem.people if judge.shifts[shift_id].period in each.periods]
        assert shortfall.barred == sum(shift_id in {*each.barred_from} - {*each.holds} for each in offered)


@examples(5)
@given(problems(most_shifts=8, most_people=4))
def test_a_problem_and_its_solution_go_through_json(problem):
    for value, adapter in ((problem, TypeAdapter(Problem)), (solve(problem, NO_HURRY), TypeAdapter(Solution))):
        assert adapter.validate_json(adapter.dump_json(value)) == value
