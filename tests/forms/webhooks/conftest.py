import pytest

from tests.support.forms import Form
from tests.support.webhooks import Hook


@pytest.fixture
def form(festival):
    form = Form(festival, name="Catering")
    form.field("diet", "MULTISELECT", options=["Vegan", "Halal"])
    return form


@pytest.fixture
def hook(form, receiver):
    return Hook(form, receiver.url, secret="hidden-secret")
