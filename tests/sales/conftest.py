import pytest

from tests.support.shop import Shop


@pytest.fixture
def shop(festival):
    return Shop(festival.open_registration())
