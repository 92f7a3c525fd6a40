from datetime import timedelta

import pytest

from app.core.clock import now
from tests.support.pretix_scan import PretixScan, Script


@pytest.fixture
def scanner(shop):
    return PretixScan(shop.festival)


@pytest.fixture
def script(shop):
    return Script(shop.festival)


@pytest.fixture
def later(time_machine):
    return lambda **span: time_machine.move_to(now() + timedelta(**span))
