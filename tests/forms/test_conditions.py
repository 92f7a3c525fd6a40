import pytest

from tests.support import conditions
from tests.support.forms import when


def test_each_operator_gives_the_right_verdict(cast, form):
    for field in conditions.fields():
        cast.admin.post(f"{form.url}/fields", field)

    missing = form.submit(**conditions.ANSWERS, expect=422)["errors"]

    assert {key.removeprefix("values.") for key in missing} == conditions.SHOWN


@pytest.mark.parametrize(("join", "status"), [("all", 200), ("any", 422)])
def test_conditions_are_joined_by_all_or_any(form, join, status):
    form.field("car"), form.field("van")
    either = [{"field_slug": slug, "operator": "not_empty"} for slug in ("car", "van")]
    form.field("plate", is_required=True, conditional_logic={"show_when": {join: either}})

    form.submit(car="Yes", expect=status)


def test_a_hidden_answer_is_kept_in_the_draft_and_dropped_on_sending_with_what_depends_on_it(form):
    form.field("car", "BOOLEAN")
    form.field("plate", conditional_logic=when("car", value=True))
    form.field("country", is_required=True, conditional_logic=when("plate", "not_empty"))
    draft = form.draft(values={"car": True, "plate": "AB-12", "country": "NL"})

    form.save(draft, car=False)
    assert form.stored(draft)["plate"] == "AB-12"

    assert form.stored(form.submit(draft)) == {"car": False}


def test_a_mistake_in_a_hidden_question_stops_nobody(form):
    form.field("contact", "BOOLEAN")
    form.field("email", "EMAIL", conditional_logic=when("contact", value=True))

    assert form.stored(form.submit(contact=False, email="half@")) == {"contact": False}
