import pytest

from tests.support.privacy import Office


@pytest.fixture
def office(festival):
    return Office(festival)
