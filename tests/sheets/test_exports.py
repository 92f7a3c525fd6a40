"""People, shifts and assignments as sheets, and those sheets imported again."""

import pytest

from tests.support.forms import Form
from tests.support.plans import FRIDAY, SATURDAY, Festival, column, logged
from tests.support.sheets import counts, exported, rows_in

FORMATS = pytest.mark.parametrize("format", ["csv", "xlsx"])
LANGUAGES = pytest.mark.parametrize("language", ["en", "nl", "de"])
AREAS = ["Bar, main stage", "Parking", "Bar"]
FORMULA = '=HYPERLINK("https://example.org")'


def ask_questions(festival):
    form, dutch = Form.default_of(festival), {"nl": {"label": "Waar?", "options": ["Tap; groot", "Parkeren", "Toog"]}}
    form.field("areas", "MULTISELECT", options=AREAS, translations=dutch)
    for slug, field_type in {"car": "BOOLEAN", "tents": "NUMBER", "arrival": "DATETIME", "privacy": "CONSENT"}.items():
        form.field(slug, field_type)
    for slug, label in {"parent": "Name", "parent_phone": "Phone", "one": "Remarks", "two": "Remarks"}.items():
        form.field(slug, label=label)
    return form


@pytest.fixture
def odd_crew(festival):
    """With everything that could get lost on the way."""
    ask_questions(festival)
    slot, values = festival.slot(), {"areas": AREAS[:2], "car": False, "tents": -2.5, "arrival": "2037-07-09T00:00"}
    values |= {"privacy": True, "parent": "@Mum", "parent_phone": "007", "one": "a\xa0 b", "two": "'=1"}
    wishes = {"availabilities": [{"time_slot_id": slot["id"], "preference_level": 5}]}
    wishes["section_preferences"] = [{"section_id": festival.bar["id"], "priority": 2}]
    festival.open_registration().sign_up(first_name="Sanne", last_name="van der Wal", values=values, **wishes)
    company = festival.organiser.post(f"{festival.org_url}/companies", {"name": "+Plus, Inc"})
    details = {
        "phone": "+31 6 12345678",
        "date_of_birth": "1900-02-03",
        "max_hours": 7.125,
        "notes": f"{FORMULA}\n-a;=b",
    }
    festival.person("Rory McAllister", company_id=company["id"], tag_ids=[festival.tag(AREAS[0])["id"]], **details)
    festival.person("-", first_name="Anne  Marie", last_name="de\u200bVries", email=None, status="rejected")
    for notes in ("The father", "The son"):
        festival.person("Jan Bos", notes=notes, crowd_type_id=festival.crowd_types["ARTIST"])


@pytest.fixture
def odd_shifts(festival):
    where = festival.location("=Tent")["id"]
    festival.shift(
        "22:00-02:00", title=FORMULA, location_id=where, description="One\xa0line\n- another", slots_minimum=1
    )
    festival.shift("08:00-08:00", SATURDAY, title="All  day", status="draft")
    festival.shift("00:00-06:00", SATURDAY, places=0, actual_start_time="00:30:15")
    twins = festival.slot("12:00-14:00")
    for places in (3, 4, 4):
        festival.shift(slot=twins, places=places)
    friday = festival.sub_event("Friday", start_date=FRIDAY, end_date=FRIDAY)
    friday.shift("09:00-10:00")


@FORMATS
@LANGUAGES
@pytest.mark.usefixtures("odd_crew")
def test_exported_people_import_back_unchanged(festival, send_people, format, language):
    festival.organiser.put("/me", {"locale": language})
    content = exported(festival, "persons", format=format)

    for reader in (language, "en"):
        festival.organiser.put("/me", {"locale": reader})
        result = send_people(content, clear_blanks="true")
        assert (counts(result), result["warnings"]) == ({"unchanged": 5}, [])


@FORMATS
@pytest.mark.usefixtures("odd_crew")
def test_exported_people_are_the_same_in_another_organisation(festival, cast, send_people, format):
    other = Festival(cast, "Winter", organiser=cast.outsider, organisation=cast.other_organisation)
    ask_questions(other), other.slot(), other.bar
    content = exported(festival, "persons", format=format)

    assert [counts(send_people(content, into=other)) for _time in range(2)] == [{"created": 5}, {"unchanged": 5}]
    here, there = (
        sorted((row | {"id": "", "Privacy (info)": ""} for row in rows_in(exported(each, "persons"))), key=str)
        for each in (festival, other)
    )
    here[0] |= {"first_name": "Anne Marie", "last_name": "deVries"}  # An import tidies what cannot be seen.
    here[4]["Remarks [one]"] = "a b"
    assert there == here
    sanne = other.persons(search="Sanne van der Wal")[0]
    assert other.organiser.get(f"{other.person_url(sanne)}/field-values")["values"]["areas"] == AREAS[:2]
    assert column(other.persons(search="Rory McAllister")[0]["tags"], "name") == AREAS[:1]


@pytest.mark.usefixtures("odd_crew")
def test_an_event_without_those_questions_and_slots_still_takes_the_people(festival, cast, send_people, crew):
    other = Festival(cast, "Winter")

    result = send_people(exported(festival, "persons"), into=other)

    assert (counts(result), len(result["warnings"])) == ({"created": 5}, 3)
    assert crew("full_name", "phone", of=other)[3:] == [
        ("Rory McAllister", "+31 6 12345678"),
        ("Sanne van der Wal", None),
    ]


def test_an_answer_that_the_form_no_longer_offers_is_unchanged(festival, sign_up_form, send_people):
    field = sign_up_form.field("area", "SELECT", options=AREAS)
    send_people("name,Area", "Kim,Parking")
    festival.organiser.put(sign_up_form.field_url(field), {"options": ["Bar"]})

    assert counts(send_people(exported(festival, "persons"))) == {"unchanged": 1}


@FORMATS
@LANGUAGES
@pytest.mark.usefixtures("odd_shifts")
def test_exported_shifts_import_back_unchanged(festival, send, format, language):
    festival.organiser.put("/me", {"locale": language})

    assert counts(send(exported(festival, "shifts", format=format))) == {"unchanged": 7}


@FORMATS
@pytest.mark.usefixtures("odd_shifts")
def test_exported_shifts_are_the_same_in_another_event(festival, cast, send, format):
    other, content = Festival(cast, "Winter"), exported(festival, "shifts", format=format)

    assert [counts(send(content, into=other)) for _time in range(2)] == [{"created": 7}, {"unchanged": 7}]
    here, there = (
        sorted([row[key] for key in ("date", "start", "end", "places", "minimum", "location")] for row in rows)
        for rows in (rows_in(exported(each, "shifts")) for each in (festival, other))
    )
    assert there == here


@pytest.mark.parametrize("what", ["persons", "shifts", "shift-assignments"])
def test_users_text_is_never_a_formula(festival, what):
    festival.assign(festival.person(first_name=FORMULA), festival.shift(title=FORMULA))

    assert f"'{FORMULA}" in rows_in(exported(festival, what))[0].values()
    assert FORMULA in rows_in(exported(festival, what, format="xlsx"))[0].values()


def test_an_export_has_the_list_s_filters_and_all_its_pages(festival, sign_up_form, send_people):
    sign_up_form.field("area", "SELECT", options=AREAS)
    send_people(
        "name,Area,status", *(f"P{number:03},Parking,approved" for number in range(520)), "Kim,Bar,", "Sam,Parking,"
    )

    rows = rows_in(exported(festival, "persons", status="approved", per_page=1, **{"field[area]": "Parking"}))

    assert [(row["first_name"], row["Area"]) for row in rows] == [(f"P{each:03}", "Parking") for each in range(520)]
    assert logged("event.people_exported") == [{"format": "csv"}]


def test_a_member_gets_no_column_that_they_may_not_read(festival, cast, sign_up_form, send_people):
    sign_up_form.field("allergies", is_pii=True)
    sign_up_form.field("camping")
    send_people("name,Allergies,Camping", "Kim,Nuts,Tent")

    content = exported(festival, "persons", by=cast.member)

    assert (rows_in(content)[0]["Camping"], b"Nuts" in content, b"Allergies" in content) == ("Tent", False, False)


def test_a_lead_gets_the_rota_of_their_own_section(festival, cast):
    lead, gate = cast.account("Lee Lead").join(festival.organisation, "section_lead"), festival.section("Gate")
    festival.organiser.post(
        f"{festival.org_url}/members/{lead.id}/grants", {"role": "section_lead", "section_id": gate["id"]}
    )
    festival.assign(festival.person("Sam de Wit"), festival.shift())
    noor, shift = festival.person(), festival.shift("22:00-02:00", section=gate)
    assignment = festival.assign(noor, shift)

    assert column(rows_in(exported(festival, "shifts", by=lead)), "id") == [shift["id"]]
    [row] = rows_in(exported(festival, "shift-assignments", by=lead))
    assert [*row.values()] == [
        *(assignment["id"], "Gate", "Tapper", FRIDAY, "22:00", "02:00", ""),
        *("Noor", "Jansen", "noor@example.org", "", "approved", "4.0", "", "", "", noor["id"], shift["id"]),
    ]


def test_the_buttons_on_a_list_keep_its_filters(festival):
    shift = festival.shift()
    festival.assign(festival.person(), shift), festival.assign(festival.person("Sam"), festival.shift(title="Gate"))
    browser = festival.organiser.browser

    for path, search in (("people", "noor"), ("shifts", "tapper"), ("assignments", "noor")):
        link = f"{festival.page}/{path}/export?search={search}&format=csv"
        assert link.replace("&", "&amp;") in browser.get(f"{festival.page}/{path}?search={search}").text
        with browser.get(link) as response:
            assert len(rows_in(response.data)) == 1
