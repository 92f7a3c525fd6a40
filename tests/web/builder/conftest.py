import pytest

from tests.support.builder import Builder
from tests.support.forms import Form


@pytest.fixture
def form(festival):
    return Form(festival)


@pytest.fixture
def builder(cast, form):
    return Builder(form, cast.admin)
