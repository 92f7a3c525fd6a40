import pytest

from tests.support.forms import Form, when
from tests.support.plans import assert_has, column


def slugs(form):
    return column(form.read()["fields"], "slug")


def test_a_slug_is_made_from_the_label_and_is_not_taken_twice(cast, form):
    made = [cast.admin.post(f"{form.url}/fields", {"label": "Dieët?", "field_type": "TEXT"}) for _ in range(2)]

    assert column(made, "slug") == ["dieet", "dieet_2"]
    assert list(form.field("dieet", expect=422)["errors"]) == ["slug"]


@pytest.mark.parametrize(
    ("field_type", "settings", "key"),
    [
        ("SLIDER", {}, "field_type"),
        ("SELECT", {}, "options"),
        ("SELECT", {"options": ["S", "s"]}, "options"),
        ("RADIO", {"options": ["S"], "translations": {"nl": {"options": ["K", "G"]}}}, "translations"),
        ("DATE", {"binding": "person.email"}, "binding"),
        ("TEXT", {"binding": "person.status"}, "binding"),
        ("BOOLEAN", {"validation_rules": {"regex": "a"}}, "validation_rules.regex"),
        ("TEXT", {"validation_rules": {"min": 5, "max": 2}}, "validation_rules.max"),
        ("DATE", {"validation_rules": {"min": "soon"}}, "validation_rules.min"),
        ("FILE_UPLOAD", {"validation_rules": {"max": 500}}, "validation_rules.max"),
        ("TEXT", {"conditional_logic": when("nothing", value=1)}, "conditional_logic"),
        ("TEXT", {"conditional_logic": when("question", value=1)}, "conditional_logic"),
        ("TEXT", {"role_restrictions": ["wizard"]}, "role_restrictions"),
    ],
)
def test_settings_that_do_not_fit_are_refused_by_name(form, field_type, settings, key):
    assert list(form.field("question", field_type, expect=422, **settings)["errors"]) == [key]
    assert_has(form.read(), {"fields": [], "version": 1})


@pytest.mark.parametrize("pattern", ["(", "a)|(b", r"(a)\1", "(?=a)a", "(a{100}){100}", r"\w{3000}"])
def test_a_pattern_that_cannot_be_read_or_would_be_slow_is_refused(form, pattern):
    refusal = form.field("code", validation_rules={"regex": pattern}, expect=422)

    assert list(refusal["errors"]) == ["validation_rules.regex"]


def test_a_pattern_that_would_keep_a_backtracking_engine_busy_for_ages_gives_an_answer(form):
    form.field("story", "TEXTAREA", validation_rules={"regex": "(a+)+b"})

    assert list(form.submit(story="a" * 4000, expect=422)["errors"]) == ["values.story"]


def test_conditions_cannot_go_round_in_a_circle(cast, form):
    first = form.field("first")
    form.field("second", conditional_logic=when("first", "not_empty"))
    form.field("third", conditional_logic=when("second", "not_empty"))

    refusal = cast.admin.put(form.field_url(first), {"conditional_logic": when("third", "empty")}, expect=422)

    assert refusal["errors"] == {"conditional_logic": ["These conditions go round in a circle."]}


def test_conditions_follow_a_renamed_question_and_keep_it_from_being_deleted(cast, form):
    car = form.field("car", "BOOLEAN")
    form.field("plate", conditional_logic=when("car", value=True))

    cast.admin.put(form.field_url(car), {"slug": "drives"})

    assert form.read()["fields"][1]["conditional_logic"] == when("drives", value=True)
    assert cast.admin.delete(form.field_url(car), expect=422)["code"] == "IN_USE"


def test_an_answered_question_keeps_its_type_and_changes_its_binding_only_by_force(cast, form):
    url = form.field_url(form.field("name", binding="person.first_name"))
    form.submit(name="Noor")

    assert list(cast.admin.put(url, {"field_type": "TEXTAREA"}, expect=422)["errors"]) == ["field_type"]
    assert list(cast.admin.put(url, {"binding": "person.last_name"}, expect=422)["errors"]) == ["binding"]
    cast.admin.put(url, {"binding": "person.last_name", "force_binding_change": True})


def test_an_answered_question_is_deleted_only_by_its_label_and_its_answers_stay(cast, form):
    url, sent = form.field_url(form.field("diet")), form.submit(diet="Vegan")

    cast.admin.delete(url, expect=422)
    cast.admin.delete(f"{url}?confirmed_name=Diet", expect=204)

    assert slugs(form) == []
    assert form.stored(sent) == {"diet": "Vegan"}


def test_reordering_puts_the_named_questions_first_and_moves_them_between_sections(cast, form):
    one, two, three = (form.field(slug) for slug in ("one", "two", "three"))
    last = form.section("Last")

    cast.admin.post(f"{form.url}/fields/reorder", {"field_ids": [three["id"], one["id"]]})
    assert slugs(form) == ["three", "one", "two"]
    cast.admin.post(f"{form.url}/fields/reorder", {"field_ids": [two["id"]], "section_ids": {two["id"]: last["id"]}})
    assert slugs(form) == ["three", "one", "two"]


def test_reordering_refuses_another_forms_question(cast, festival, form):
    theirs = Form(festival).field("theirs")

    assert list(cast.admin.post(f"{form.url}/fields/reorder", {"field_ids": [theirs["id"]]}, expect=422)["errors"]) == [
        "field_ids"
    ]


def test_the_questions_of_a_deleted_section_join_the_one_before(cast, form):
    first, second = form.section("First"), form.section("Second")
    form.field("late", form_schema_section_id=second["id"])
    form.field("early", form_schema_section_id=first["id"])

    cast.admin.delete(f"{form.url}/sections/{second['id']}")

    in_first = {"form_schema_section_id": first["id"]}
    assert_has(form.read()["fields"], [{"slug": "early", **in_first}, {"slug": "late", **in_first}])


def test_a_library_question_is_inserted_as_a_copy_with_overrides(cast, festival, form):
    library = f"{festival.org_url}/forms/field-library"
    size = cast.manager.post(library, {"label": "Boot size", "field_type": "NUMBER", "validation_rules": {"min": 30}})
    pick = {"library_field_id": size["id"], "overrides": {"is_required": True}}

    for _ in range(2):
        cast.manager.post(f"{form.url}/fields/insert-from-library", pick, expect=201)
    cast.manager.put(f"{library}/{size['id']}", {"label": "Shoe size"})

    copy = {"label": "Boot size", "is_required": True, "validation_rules": {"min": 30}}
    assert_has(form.read()["fields"], [{"slug": "boot_size", **copy}, {"slug": "boot_size_2", **copy}])


def test_a_translation_is_shown_on_request_and_its_options_are_stored_as_the_originals(cast, form):
    dutch = {"label": "Eten", "options": ["Vlees", "Vis"]}
    form.field("food", "RADIO", options=["Meat", "Fish"], translations={"nl": dutch})
    form.change(translations={"nl": {"name": "Vragen"}})

    assert_has(cast.stranger.get(f"{form.public}?locale=nl"), {"locales": ["en", "nl"], "fields": [dutch]})
    assert_has(cast.stranger.get(form.public)["fields"], [{"label": "Food", "options": ["Meat", "Fish"]}])
    assert form.stored(form.submit(form.draft(submitted_in_locale="nl"), food="Vis")) == {"food": "Fish"}
