import pytest


@pytest.fixture(autouse=True)
def _before_the_show(it_is):
    pass


@pytest.fixture
def noor(festival):
    return festival.person("Noor Jansen")
