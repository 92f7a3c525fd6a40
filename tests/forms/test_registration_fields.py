"""The routes from before the form builder."""

from tests.support.forms import Form, when
from tests.support.plans import Festival, assert_has, column


def url_of(festival, *parts):
    return "/".join([f"{festival.url}/registration-fields", *parts])


def add(festival, label, field_type="text", *, expect=201, **settings):
    body = {"label": label, "field_type": field_type, **settings}
    return festival.organiser.post(url_of(festival), body, expect=expect)


def listed(festival, key="slug"):
    return column(festival.organiser.get(url_of(festival)), key)


def answer(festival, person, *, expect=200, **values):
    return festival.organiser.put(f"{festival.person_url(person)}/field-values", {"values": values}, expect=expect)


def answers_of(festival, person, reader=None):
    return (reader or festival.organiser).get(f"{festival.person_url(person)}/field-values")["values"]


def test_a_field_joins_the_last_step_of_the_sign_up_page(festival):
    assert listed(festival) == []

    field = add(festival, "Dieetwensen", "checkbox", options=["Vegetarisch", "Glutenvrij"])

    assert_has(field, {"slug": "dieetwensen", "field_type": "checkbox", "event_id": festival.id})
    form = Form.default_of(festival).read()
    last = {"id": field["id"], "field_type": "CHECKBOX_LIST", "form_schema_section_id": form["sections"][-1]["id"]}
    assert_has(form["fields"][-1], last)


def test_a_sub_event_has_its_festivals_fields(cast):
    festival = Festival(cast, event_type="festival")
    add(festival.sub_event("Friday"), "Nickname")

    assert listed(festival) == ["nickname"]


def test_bad_fields_are_refused_by_key(festival):
    assert festival.organiser.post(url_of(festival), {}, expect=422)["errors"].keys() == {"label", "field_type"}
    assert add(festival, "Size", "select", expect=422)["errors"].keys() == {"options"}
    assert add(festival, "Size", "slider", expect=422)["errors"].keys() == {"field_type"}


def test_the_standard_questions_cannot_be_reached(festival):
    first_name = Form.default_of(festival).read()["fields"][0]

    festival.organiser.delete(url_of(festival, first_name["id"]), expect=404)
    festival.organiser.post(url_of(festival, "reorder"), {"field_ids": [first_name["id"]]}, expect=422)


def test_a_tag_picker_offers_the_tags_of_its_category(festival):
    for name, category in (("EHBO", "Veiligheid"), ("Tapper", "Horeca")):
        festival.tag(name, category=category)
    field = add(festival, "Certificaten", "tag_picker", tag_category="Veiligheid", validation_rules={"max": 2})

    def offered_after(**changes):
        changed = festival.organiser.put(url_of(festival, field["id"]), changes)
        assert changed["validation_rules"]["max"] == 2
        return changed["tag_category"], sorted(column(changed["available_tags"], "name"))

    assert offered_after(label="Diploma's") == ("Veiligheid", ["EHBO"])
    assert offered_after(tag_category="Horeca") == ("Horeca", ["Tapper"])
    assert offered_after(tag_category=None) == (None, ["EHBO", "Tapper"])


def test_sending_a_reply_back_changes_nothing(festival):
    field = add(festival, "Skills", "tag_picker", validation_rules={"tag_categories": ["Safety", "Bar"]})

    again = festival.organiser.put(url_of(festival, field["id"]), field)

    assert again | {"updated_at": None} == field | {"updated_at": None}


def test_reordering_moves_the_added_fields_and_no_others(festival):
    form = Form.default_of(festival)
    standard = column(form.read()["fields"], "slug")
    a, _b, c = (add(festival, label)["id"] for label in "ABC")

    assert column(festival.organiser.post(url_of(festival, "reorder"), {"ids": [c, a]}), "slug") == ["c", "a", "b"]
    festival.organiser.post(url_of(festival, "reorder"), {"field_ids": [a]})

    assert column(form.read()["fields"], "slug") == [*standard, "a", "c", "b"]


def test_templates_are_the_field_library(festival):
    admin, url = festival.organiser, f"{festival.org_url}/registration-field-templates"
    ready_made = admin.get(url)[0]
    own = admin.post(url, {"label": "Certificaten", "field_type": "tag_picker", "tag_category": "Veiligheid"})

    changed = admin.put(f"{url}/{own['id']}", {"label": "Diploma's"})

    assert_has(changed, {"label": "Diploma's", "field_type": "tag_picker", "tag_category": "Veiligheid"})
    assert (ready_made["is_system"], own["is_system"]) == (True, False)
    assert admin.get(f"{festival.org_url}/forms/field-library")[-1]["name"] == "Diploma's"
    for template in (ready_made, own):
        admin.delete(f"{url}/{template['id']}")
        refusal = admin.post(url_of(festival, "from-template"), {"template_id": template["id"]}, expect=422)
        assert refusal["errors"].keys() == {"template_id"}
        assert template["id"] not in column(admin.get(url), "id")


def test_a_field_from_a_template_is_a_copy_of_its_own(festival):
    admin, url = festival.organiser, f"{festival.org_url}/registration-field-templates"
    template = admin.post(url, {"label": "Shirtmaat", "field_type": "select", "options": ["M", "L"]})

    copy = admin.post(url_of(festival, "from-template"), {"template_id": template["id"]}, expect=201)
    admin.post(url_of(festival), {"template_id": template["id"], "is_required": True}, expect=201)
    admin.put(url_of(festival, copy["id"]), {"options": ["XL"]})

    assert listed(festival) == ["shirtmaat", "shirtmaat_2"]
    assert (listed(festival, "options"), listed(festival, "is_required")) == ([["XL"], ["M", "L"]], [False, True])
    assert admin.get(url)[-1]["options"] == ["M", "L"]


def test_importing_keeps_what_is_there_and_conditions_follow_a_slug_that_was_taken(cast, festival):
    last_year = Festival(cast, "Last year")
    add(last_year, "Camping", "boolean")
    add(last_year, "Tent", conditional_logic=when("camping", value=True), sort_order=0)
    add(festival, "Camping")

    copies = cast.admin.post(url_of(festival, "import-from-event"), {"source_event_id": last_year.id}, expect=201)

    assert listed(festival) == ["camping", "tent", "camping_2"]
    assert copies[0]["conditional_logic"] == when("camping_2", value=True)
    assert listed(last_year) == ["tent", "camping"]


def test_importing_does_not_fill_in_a_detail_twice_or_copy_what_the_caller_may_not_see(cast, festival):
    last_year = Festival(cast, "Last year")
    form = Form.default_of(last_year)
    for field in form.read()["fields"]:
        if field["slug"] in ("tshirt_size", "availability"):
            cast.admin.delete(form.field_url(field))
    add(last_year, "Shirtmaat", binding="person.tshirt_size")
    add(last_year, "Wanneer", "availability_picker")
    add(last_year, "Passport", role_restrictions=["org_admin"])

    cast.manager.post(url_of(festival, "import-from-event"), {"source_event_id": last_year.id})

    assert (listed(festival), listed(festival, "binding")) == (["shirtmaat"], [None])


def test_the_source_is_another_event_of_the_same_organisation(cast, festival):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    for source in (theirs, festival):
        refusal = cast.admin.post(url_of(festival, "import-from-event"), {"source_event_id": source.id}, expect=422)

        assert refusal["errors"].keys() == {"source_event_id"}


def test_values_are_stored_by_slug_and_filter_the_people(festival):
    add(festival, "Shirtmaat", "select", options=["M", "L"])
    add(festival, "Dieetwensen", "multiselect", options=["Vegetarisch", "Glutenvrij"])
    noor, sam = festival.person(), festival.person("Sam de Wit")

    answer(festival, noor, shirtmaat="M", dieetwensen=["Vegetarisch", "Glutenvrij"])

    assert answer(festival, noor, shirtmaat="L")["values"] == {
        "shirtmaat": "L",
        "dieetwensen": ["Vegetarisch", "Glutenvrij"],
    }
    assert answers_of(festival, sam) == {}
    assert column(festival.persons(**{"field[dieetwensen]": "Glutenvrij"}), "id") == [noor["id"]]
    assert answer(festival, noor, dieetwensen=None)["values"] == {"shirtmaat": "L"}


def test_one_bad_value_stores_none(festival):
    add(festival, "Shirtmaat", "select", options=["M", "L"])
    add(festival, "Nickname")
    noor = festival.person()

    refusal = answer(festival, noor, nickname="No", shirtmaat="XXS", shoe="38", expect=422)

    assert refusal["errors"].keys() == {"values.shirtmaat", "values.shoe"}
    assert answers_of(festival, noor) == {}


def test_picked_tags_become_the_persons(festival):
    tag, sam = festival.tag("EHBO"), festival.volunteer().person
    add(festival, "Certificaten", "tag_picker")

    answer(festival, sam, certificaten=[tag["id"]])
    assert column(festival.persons(tags=tag["id"]), "id") == [sam["id"]]

    answer(festival, sam, certificaten=[])
    assert festival.persons(tags=tag["id"]) == []


def test_deleting_a_field_keeps_its_answers(festival):
    field, noor = add(festival, "Nickname"), festival.person()
    answer(festival, noor, nickname="No")

    festival.organiser.delete(url_of(festival, field["id"]), expect=204)

    assert (listed(festival), answers_of(festival, noor)) == ([], {"nickname": "No"})


def test_a_member_sees_no_private_field_or_answer(cast, festival):
    add(festival, "Nickname")
    add(festival, "Allergy", is_pii=True)
    add(festival, "Verdict", is_admin_only=True)
    noor = festival.person()
    answer(festival, noor, nickname="No", allergy="Nuts", verdict="Keen")

    assert answers_of(festival, noor, cast.member) == {"nickname": "No"}
    assert column(cast.member.get(url_of(festival)), "slug") == ["nickname"]
