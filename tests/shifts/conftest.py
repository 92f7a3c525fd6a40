from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from tests.support.plans import FRIDAY


@pytest.fixture(autouse=True)
def it_is(time_machine):
    """Set the festival's wall clock. It starts a few days ahead of the show, so that sign-ins last through it."""

    def move_to(clock, day=FRIDAY):
        local = datetime.fromisoformat(f"{day}T{clock}").replace(tzinfo=ZoneInfo("Europe/Amsterdam"))
        time_machine.move_to(local.timestamp())

    move_to("12:00", "2037-07-01")
    return move_to


@pytest.fixture
def noor(festival):
    return festival.person("Noor Jansen")
