import pytest

from tests.support.till import Till


@pytest.fixture
def till(festival, sumup):
    return Till(festival.open_registration(), sumup).set_up()


@pytest.fixture
def unpaid(till):
    return till.buy(till.ticket_type(stock=5))
