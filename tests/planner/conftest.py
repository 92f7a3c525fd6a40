import pytest

from app.jobs.execution import run_due_jobs
from app.planner import running
from app.planner.solver.solving import solve


@pytest.fixture
def cast(it_is, cast):
    """They sign in after the clock is set."""
    return cast


class Planner:
    def __init__(self, festival):
        self.api, self.url = festival.organiser, f"{festival.url}/plans"

    def make(self, **options):
        started = self.api.post(self.url, options, expect=202)
        run_due_jobs()
        return self.read(started)

    def read(self, plan):
        return self.api.get(f"{self.url}/{plan['id']}")

    def do(self, verb, plan, *proposals, **options):
        body = {"proposal_ids": [each["id"] for each in proposals]} if proposals else None
        return self.api.post(f"{self.url}/{plan['id']}/{verb}", body, **options)


@pytest.fixture
def real_planner(festival):
    return Planner(festival)


@pytest.fixture
def planner(real_planner, monkeypatch):
    """With the solver in this process, which saves a second for each plan."""
    monkeypatch.setattr(running, "solve_apart", solve)
    return real_planner
