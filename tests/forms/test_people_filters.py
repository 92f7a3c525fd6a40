"""The people list is filtered by answers, and the registry says by which."""

import pytest

from tests.support.clients import text_of
from tests.support.forms import DRAWING, Form
from tests.support.plans import assert_has, column


@pytest.fixture
def form(festival):
    festival.open_registration()
    form = Form(festival, "event_registration")
    form.field("size", "SELECT", options=["M", "L", "XL"], is_filterable=True)
    form.field("diet", "MULTISELECT", options=["Vegan", "No nuts, please"], is_filterable=True)
    form.field("city")
    form.field("allergy", is_pii=True, is_filterable=True)
    form.sign_up("Noor Jansen", size="L", diet=["Vegan", "No nuts, please"], city="Zürich", allergy="Wasps")
    form.sign_up("Sam de Wit", size="XL", diet=["Vegan"], city="Zürich Nord")
    festival.person("Ravi Patel")
    return form


def found(festival, **answers):
    return column(festival.persons(**{f"field[{slug}]": value for slug, value in answers.items()}), "first_name")


def registry(festival, reader=None, **options):
    listed = (reader or festival.organiser).get(f"{festival.org_url}/forms/filter-registry", **options)
    return {each["key"]: each for each in listed}


def test_an_answer_matches_as_a_whole_in_any_case_and_a_list_by_any_of_its_choices(festival, form):
    assert found(festival, size="l") == ["Noor"]
    assert found(festival, city="ZÜRICH") == ["Noor"]
    assert found(festival, diet="Vegan") == ["Noor", "Sam"]
    assert found(festival, diet="No nuts, please") == ["Noor"]
    assert found(festival, diet="Vegan", size="XL") == ["Sam"]
    assert found(festival, city="%") == []


def test_a_slug_is_looked_for_in_all_of_the_events_forms(festival, form):
    other = Form(festival, "event_registration", name="Late sign-up")
    other.field("size", "RADIO", options=["L", "XXL"], is_filterable=True)
    other.sign_up("Mei Chen", size="L")

    assert found(festival, size="L") == ["Mei", "Noor"]
    assert column(registry(festival)["size"]["options"], "value") == ["M", "L", "XL", "XXL"]


def test_what_is_bound_to_a_person_is_found_also_if_no_form_gave_it(festival):
    slot, person = festival.slot(), festival.person(tshirt_size="XL")
    festival.person("Sam de Wit", tshirt_size="M")
    festival.offer(person, slot)

    assert found(festival, tshirt_size="xl") == ["Noor"]
    assert found(festival, availability=slot["id"]) == ["Noor"]
    assert found(festival, date_of_birth="no date") == []


def test_each_option_of_a_consent_a_switch_and_a_signature_finds_its_people(festival, form):
    for slug, field_type in {"photos": "CONSENT", "car": "BOOLEAN", "signed": "SIGNATURE"}.items():
        form.field(slug, field_type, is_filterable=True)
    form.sign_up("Mei Chen", photos=True, car=False, signed=DRAWING)
    filters = registry(festival)

    def by_option(slug):
        return {each["label"]: found(festival, **{slug: each["value"]}) for each in filters[slug]["options"]}

    assert by_option("photos") == {"Agreed": ["Mei"], "Not agreed": ["Noor", "Ravi", "Sam"]}
    assert by_option("car") == {"Yes": [], "No": ["Mei"]}
    assert by_option("signed") == {"Given": ["Mei"]}


def test_an_unknown_question_is_bad_input_and_a_private_one_is_refused(cast, festival, form):
    assert "field.nope" in cast.admin.get(f"{festival.url}/persons?field[nope]=1", expect=422)["errors"]
    cast.member.get(f"{festival.url}/persons?field[allergy]=Wasps", expect=403)
    assert found(festival, allergy="Wasps") == ["Noor"]


def test_the_registry_has_columns_tags_and_the_filterable_questions_that_the_reader_may_see(cast, festival, form):
    tag = festival.tag("First aid")
    filters = registry(festival, query_string={"event_id": festival.id})

    assert_has(filters["status"], {"source": "entity_column", "parameter": "status"})
    assert_has(filters["tags"], {"source": "tags", "options": [{"value": tag["id"], "label": "First aid"}]})
    assert_has(filters["allergy"], {"source": "form_field", "parameter": "field[allergy]", "options": None})
    assert "city" not in filters
    assert {"size", "allergy"} & registry(festival, cast.member).keys() == {"size"}


def test_the_registry_of_an_event_leaves_out_other_events_questions(cast, festival, form):
    other = cast.admin.post(f"{festival.org_url}/events", {"name": "Winter"})

    assert "size" not in registry(festival, query_string={"event_id": other["id"]})


def test_the_page_offers_the_registrys_questions_and_names_the_filter_that_is_on(cast, festival, form):
    page = cast.member.browser.get(f"{festival.page}/people?field[size]=XL&field[city]=Zürich Nord")

    assert "Sam de Wit" in text_of(page)
    assert "Noor" not in text_of(page)
    assert "Remove the filter Size: XL" in text_of(page)
    assert '<option value="XL" selected>' in page.text
    assert '<input type="hidden" name="field[city]" value="Zürich Nord">' in page.text
    assert "field[allergy]" not in page.text
    assert "field[allergy]" in cast.admin.browser.get(f"{festival.page}/people").text
