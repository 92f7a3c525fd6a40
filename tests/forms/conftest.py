import pytest

from tests.support.forms import Form


@pytest.fixture
def form(festival):
    return Form(festival)


@pytest.fixture
def sign_up(festival):
    """A crew sign-up without questions, at an event that takes them."""
    return Form(festival.open_registration(), "event_registration")
