"""Columns that are questions of the sign-up form."""

import pytest

from tests.support.forms import Form, when
from tests.support.plans import SATURDAY, column
from tests.support.sheets import causes, counts, exported, rows_in

AREAS = ["Bar, main stage", "Parking", "Bar"]


@pytest.fixture
def answers(festival):
    def of_each(reader=festival.organiser):
        urls = (f"{festival.person_url(person)}/field-values" for person in festival.persons())
        return [reader.get(url)["values"] for url in urls]

    return of_each


@pytest.mark.parametrize(
    ("field_type", "cell", "expected"),
    [
        ("TEXT", '"Two\nlines"', "Two lines"),
        ("TEXTAREA", '"Two\nlines"', "Two\nlines"),
        ("NUMBER", '"1.234,5"', 1234.5),
        ("NUMBER", "0", 0),
        ("BOOLEAN", "Nee", False),
        ("BOOLEAN", "WAHR", True),
        ("DATE", "10 July", "2037-07-10"),
        ("DATETIME", "25/7/2037 18u30", "2037-07-25T18:30:00"),
        ("URL", "example.org", "https://example.org"),
        ("SELECT", '"bar, MAIN stage"', "Bar, main stage"),
        ("MULTISELECT", '"Bar, main stage; Parking"', ["Bar, main stage", "Parking"]),
        ("MULTISELECT", '"Bar, main stage, Parking"', ["Bar, main stage", "Parking"]),
        ("CHECKBOX_LIST", '"Bar, Parking"', ["Bar", "Parking"]),
    ],
)
def test_a_cell_becomes_an_answer_of_its_question_s_type(
    sign_up_form, send_people, answers, field_type, cell, expected
):
    has_options = field_type in ("SELECT", "MULTISELECT", "CHECKBOX_LIST")
    sign_up_form.field("asked", field_type, label="What, then?", options=AREAS if has_options else None)
    lines = ['name,"What, then?"', f"Kim,{cell}"]

    assert counts(send_people(*lines)) == {"created": 1}
    assert answers() == [{"asked": expected}]
    assert counts(send_people(*lines)) == {"unchanged": 1}


def test_answers_are_held_to_the_form_s_rules(sign_up_form, send_people):
    sign_up_form.field("area", "SELECT", options=AREAS)
    sign_up_form.field("tents", "NUMBER", validation_rules={"max": 3})

    assert causes(send_people("name,Area,Tents", "Kim,Gate,", "Sam,,4", "Bo,,1.234", expect=422)) == {
        "row.2": "Area: “Gate” is not one of: “Bar, main stage”, “Parking”, “Bar”.",
        "row.3": "Tents: Enter 3 or less.",
        "row.4": "Tents: “1.234” can be thousands or decimals. Leave out the mark, or add a 0 at the end.",
    }


def test_an_answer_changes_in_the_form_that_was_sent_and_the_others_stay(festival, sign_up_form, send_people, answers):
    sign_up_form.field("area", "SELECT", options=AREAS)
    sign_up_form.field("allergies")
    festival.open_registration().sign_up(values={"area": "Bar", "allergies": "Nuts"})
    lines = ["email,Area,Allergies", "noor@example.org,Parking,"]

    assert counts(send_people(*lines)) == {"updated": 1}
    assert (answers(), len(sign_up_form.submissions())) == ([{"area": "Parking", "allergies": "Nuts"}], 1)
    assert column(festival.persons(**{"field[area]": "Parking"}), "first_name") == ["Noor"]
    send_people(*lines, clear_blanks="true")
    assert answers() == [{"area": "Parking"}]


def test_a_question_of_another_sign_up_form_is_a_column_too(festival, send_people, answers):
    Form(festival, "event_registration").field("rigging", "BOOLEAN")
    Form(festival, "feedback").field("verdict")

    result = send_people("name,Rigging,Verdict", "Kim,yes,Good")

    assert (answers(), result["warnings"]) == ([{"rigging": True}], ["The column “Verdict” is not read."])


def test_labels_and_options_are_known_in_each_translation(sign_up_form, send_people, answers, crew):
    dutch = {"nl": {"label": "Waar?", "options": ["Tap", "Parkeren", "Toog"]}}
    sign_up_form.field("area", "SELECT", options=AREAS, translations=dutch)

    send_people("naam,waar,Anything the organisers should know?", "Kim,parkeren,Tall")

    assert (answers(), crew("motivation")) == ([{"area": "Parking"}], ["Tall"])


def test_labels_that_differ_only_in_brackets_are_told_apart(sign_up_form, send_people, answers):
    sign_up_form.field("friday", label="Meal (Friday)")
    sign_up_form.field("saturday", label="Meal (Saturday)")

    result = send_people("name,Meal,Meal (Saturday),Meal (Friday)", "Kim,Any,Soup,Curry")

    assert (answers(), result["warnings"]) == (
        [{"friday": "Curry", "saturday": "Soup"}],
        ["The column “Meal” is not read."],
    )


def test_a_question_that_a_role_may_not_answer_is_not_read(cast, sign_up_form, send_people, answers):
    sign_up_form.field("fee", "NUMBER", role_restrictions={"write": ["org_admin"]})
    lines = ["name,Fee", "Kim,300"]

    assert send_people(*lines, by=cast.manager)["warnings"] == ["The column “Fee” is not read."]
    assert list(send_people(*lines, by=cast.manager, mapping='{"Fee": "values.fee"}', expect=422)["errors"]) == [
        "mapping"
    ]
    assert answers() == [{}]
    send_people(*lines)
    assert answers() == [{"fee": 300}]


def test_nobody_agrees_through_a_sheet(sign_up_form, send_people, answers):
    sign_up_form.field("privacy", "CONSENT")

    assert send_people("name,Privacy", "Kim,yes")["warnings"] == ["The column “Privacy” is not read."]
    assert answers() == [{}]


def test_an_answer_to_a_skipped_question_is_left_out_each_time(sign_up_form, send_people, answers):
    sign_up_form.field("car", "BOOLEAN")
    sign_up_form.field("plate", conditional_logic=when("car", value=True))
    sign_up_form.field("guardian", conditional_logic=when("date_of_birth", "greater_than", "2008-01-01"))
    lines = ["name,dob,Car,Plate,Guardian", "Kim,1990-01-20,no,AB-12,Mum", "Sam,2010-01-20,yes,CD-34,Dad"]

    assert "the form’s conditions skip its question: row 2." in send_people(*lines)["warnings"][0]
    assert answers() == [{"car": False}, {"car": True, "plate": "CD-34", "guardian": "Dad"}]
    assert counts(send_people(*lines)) == {"unchanged": 2}


def test_a_unique_answer_is_unique_in_the_sheet_and_in_the_event(sign_up_form, send_people):
    sign_up_form.field("badge", validation_rules={"unique": True})
    send_people("name,Badge", "Kim,A1")

    refusal = send_people("name,Badge", "Kim,a1", "Sam,A1", "Bo,B2", "Jo,B2", expect=422)

    assert causes(refusal) == dict.fromkeys(["row.3", "row.5"], "Badge: Someone has given this answer already.")


def test_a_frozen_form_keeps_what_was_sent(festival, sign_up_form, send_people):
    sign_up_form.field("allergies")
    sign_up_form.change(freeze_on_submit=True)
    festival.open_registration().sign_up(values={"allergies": "Nuts"})

    assert list(send_people("email,Allergies", "noor@example.org,None", expect=422)["errors"]) == ["row.2"]


def test_skills_from_the_form_are_self_reported_and_stay_so(festival, sign_up_form, send_people):
    festival.tag("First aid")
    sign_up_form.field("skills", "TAG_PICKER")

    send_people("name,Skills", "Kim,first aid")

    assert counts(send_people(exported(festival, "persons"))) == {"unchanged": 1}
    assert [(tag["name"], tag["source"]) for tag in festival.persons()[0]["tags"]] == [("First aid", "self_reported")]


def test_availability_and_preferences_go_by_name(festival, send_people):
    festival.slot(name="Friday night"), festival.slot(day=SATURDAY, name="Saturday night")
    festival.section("Bar, main stage"), festival.section("Gate")
    header = "name,When can you work?,Where would you like to work?"

    send_people(header, 'Kim,"friday night, Saturday night","Gate; Bar, main stage"')
    mistyped = send_people(header, "Kim,Friday night; Saterday night,Gate; Baar")

    assert (counts(mistyped), len(mistyped["warnings"])) == ({"unchanged": 1}, 2)
    send_people(header, "Kim,Saturday night,")
    [row] = rows_in(exported(festival, "persons"))
    assert row["When can you work?"] == "Saturday night (2037-07-11 18:00-23:00)"
    assert row["Where would you like to work?"] == "Gate; Bar, main stage"
