from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from app.core.settings import settings
from tests.support.plans import FRIDAY


@pytest.fixture
def it_is(time_machine):
    """Set the festival's wall clock. It starts a few days ahead of the show, so that sign-ins last through it."""

    def move_to(clock, day=FRIDAY):
        local = datetime.fromisoformat(f"{day}T{clock}").replace(tzinfo=ZoneInfo("Europe/Amsterdam"))
        time_machine.move_to(local.timestamp())

    move_to("12:00", "2037-07-01")
    return move_to


@pytest.fixture
def news(mailbox, time_machine, it_is):
    """Lets the quiet time pass, and gives the mail that a person has had since it was last asked for them."""
    seen = set()

    def for_person(person):
        time_machine.shift(settings().news_quiet_seconds)
        fresh = [mail for mail in mailbox.to(person["email"]) if mail["Message-ID"] not in seen]
        seen.update(mail["Message-ID"] for mail in fresh)
        return fresh

    return for_person
