import pytest

from app.forms.rewording import reworded_choices
from tests.support.clients import text_of
from tests.support.forms import Form, when
from tests.support.plans import column


def languages(form):
    return form.stranger.get(form.public)["locales"]


def from_library(form, slug, **overrides):
    stock = next(
        each for each in form.organiser.get(f"{form.festival.org_url}/forms/field-library") if each["slug"] == slug
    )
    pick = {"library_field_id": stock["id"], "overrides": overrides}
    return form.organiser.post(f"{form.url}/fields/insert-from-library", pick)


@pytest.mark.parametrize(
    ("after", "reworded"),
    [("A x C", {"B": "x"}), ("x B C D", {"A": "x"}), ("x y C", {"A": "x", "B": "y"}), ("C B A", {}), ("A x", {})],
)
def test_a_choice_is_reworded_only_if_one_new_choice_took_its_place(after, reworded):
    assert reworded_choices(["A", "B", "C"], after.split()) == reworded


def test_conditions_follow_a_reworded_choice(form):
    travel = form.field("travel", "RADIO", options=["Car", "Train", "Van"])
    form.field("plate", conditional_logic=when("travel", value="car"))
    form.field("seats", conditional_logic=when("travel", "in", ["Car", "Van"]))

    form.organiser.put(form.field_url(travel), {"options": ["By car", "Train", "Van"]})

    assert column(form.read()["fields"][1:], "conditional_logic") == [
        when("travel", value="By car"),
        when("travel", "in", ["By car", "Van"]),
    ]


def test_a_sent_answer_outlives_a_later_condition_until_what_it_depends_on_changes(form):
    form.field("travel", "RADIO", options=["Car", "Train", "Van"])
    plate, _note = form.field("plate"), form.field("note")
    sent = form.submit(travel="Van", plate="AB-12")
    form.organiser.put(form.field_url(plate), {"conditional_logic": when("travel", value="Car")})

    form.organiser.post(f"{form.submission_url(sent)}/correct", {"values": {"note": "Late"}})
    assert form.stored(sent) == {"travel": "Van", "plate": "AB-12", "note": "Late"}

    form.organiser.post(f"{form.submission_url(sent)}/correct", {"values": {"travel": "Train"}})
    assert form.stored(sent) == {"travel": "Train", "note": "Late"}


def test_the_sign_up_page_is_offered_in_every_language_until_a_question_is_not_translated(cast, festival):
    form = Form.default_of(festival.open_registration())
    assert languages(form) == ["en", "nl", "de"]
    assert "Voornaam" in text_of(cast.visitor().get(f"{form.page}?locale=nl"))

    form.field("boots", translations={"de": {"label": "Stiefel"}})

    assert languages(form) == ["en", "de"]
    assert "Nederlands" not in text_of(cast.visitor().get(form.page))
    share = cast.admin.browser.get(f"/o/{festival.organisation['slug']}/forms/{form.id}/share")
    assert "Nederlands Still to translate: Boots Not offered yet Deutsch Offered" in text_of(share)


def test_a_copy_does_not_bear_the_translated_name_of_its_original(festival):
    copy = Form(festival, schema=festival.organiser.post(f"{Form.default_of(festival).url}/duplicate"))

    assert (copy.read()["translations"], languages(copy)) == (None, ["en"])


def test_a_ready_made_translation_goes_with_its_original_and_the_organisers_own_stays(form):
    consent = from_library(form, "privacy")
    own = {"nl": {"label": "Mijn eigen woorden"}}
    form.organiser.put(form.field_url(consent), {"translations": consent["translations"] | own})

    assert form.organiser.put(form.field_url(consent), {"label": "You may sell them."})["translations"] == own


def test_a_reworded_step_or_form_loses_its_ready_made_translations(festival):
    form = Form.default_of(festival)
    step = form.read()["sections"][0]

    assert step["translations"].keys() == {"nl", "de"}
    assert form.organiser.put(f"{form.url}/sections/{step['id']}", {"name": "Your van"})["translations"] is None
    assert form.change(name="Drivers")["translations"] is None


def test_translations_follow_what_is_overridden_in_a_question_from_the_library(form):
    field = from_library(form, "diet", label="Lunch", options=["Raw", "Vegan", "Vegetarian"])

    assert field["translations"]["nl"] == {"options": ["Raw", "Veganistisch", "Vegetarisch"]}
