import pytest


@pytest.fixture
def festival(it_is, festival):
    return festival.move_to("published")


@pytest.fixture
def noor(festival):
    return festival.person("Noor Jansen")


@pytest.fixture
def sam(festival):
    return festival.volunteer()
