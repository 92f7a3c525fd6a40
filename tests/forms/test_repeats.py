import pytest

from tests.support.forms import Form
from tests.support.plans import column


@pytest.fixture
def form(festival):
    form = Form(festival)
    form.field("meal", "RADIO", options=["Meat", "Fish"])
    return form


def meals(form):
    return column(form.organiser.get(f"{form.url}/submissions/totals")["questions"][0]["choices"], "count")


def test_only_the_latest_answers_of_an_address_count_and_the_reply_does_not_say_so(form):
    first, _other = form.sign_up(meal="Meat"), form.sign_up("Sam Okafor", meal="Fish")

    second = form.submit(form.draft(public_submitter_email="NOOR@example.org"), meal="Fish")

    assert meals(form) == [0, 2]
    assert form.stored(first) == {"meal": "Meat"}
    assert {key for key in first if first[key] != second[key] and not key.endswith(("_at", "_seconds"))} == {
        "id",
        "values",
    }


@pytest.mark.parametrize("is_deleted", [False, True])
def test_rejecting_or_deleting_the_latest_brings_back_the_one_before(form, is_deleted):
    form.sign_up(meal="Meat")
    url = form.submission_url(form.sign_up(meal="Fish"))

    if is_deleted:
        form.organiser.delete(url)
    else:
        form.organiser.post(f"{url}/review", {"status": "rejected"})

    assert meals(form) == [1, 0]


def test_all_count_without_an_address_and_on_a_form_that_can_be_sent_often(form):
    form.submit(meal="Meat"), form.submit(meal="Meat")
    form.change(submission_mode="multiple")
    form.sign_up(meal="Fish"), form.sign_up(meal="Fish")

    assert meals(form) == [2, 2]
