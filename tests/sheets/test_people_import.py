"""Who a row stands for, and what it changes."""

from pathlib import Path

import pytest

from app.jobs.execution import run_due_jobs
from tests.support.plans import column, logged
from tests.support.sheets import causes, counts

EXAMPLE = Path(__file__).parents[2] / "examples" / "people.csv"


def tags_of(festival):
    return {person["first_name"]: sorted(column(person["tags"], "name")) for person in festival.persons()}


def test_the_example_imports_and_a_second_import_changes_nothing(festival, send_people, crew):
    first = send_people(EXAMPLE.read_bytes())
    before = festival.persons()
    second = send_people(EXAMPLE.read_bytes())

    assert (counts(first), first["warnings"]) == ({"created": 6}, [])
    assert (counts(second), second["warnings"]) == ({"unchanged": 6}, [])
    assert festival.persons() == before
    assert crew("full_name", "status", "date_of_birth")[2:4] == [
        ("Rory McAllister", "approved", "1988-11-02"),
        ("Sanne van der Wal", "approved", "1994-03-21"),
    ]
    assert (before[4]["company"]["name"], before[4]["crowd_type"]["name"]) == ("Bos, Son & Daughter", "Supplier")
    assert tags_of(festival)["Sanne"] == ["Driving licence", "First aid"]
    assert column(festival.persons(search="zoe muller"), "first_name") == ["Zoë"]
    assert logged("event.people_imported") == [{"created": 6, "updated": 0}]


def test_a_dry_run_gives_the_same_reply_and_stores_nothing(festival, send_people):
    tried = send_people(EXAMPLE.read_bytes(), dry_run="true")

    assert (festival.persons(), festival.organiser.get(f"{festival.org_url}/person-tags")) == ([], [])
    assert send_people(EXAMPLE.read_bytes()) == tried


def test_a_bad_row_stops_everything_unless_it_is_skipped(send_people, crew):
    lines = ["name,email,status", "Noor,noor@example.org,", "", "Sam,sam@,maybe", ",x@example.org,"]

    assert causes(send_people(*lines, expect=422)) == {
        "row.4": "status: “maybe” is not one of: pending, approved, rejected, cancelled. "
        "email: Enter an e-mail address, like name@example.org.",
        "row.5": "It has no name.",
    }
    assert crew("id") == []
    result = send_people(*lines, skip_invalid="true")
    assert (counts(result), result["warnings"][-1]) == ({"created": 1, "skipped": 2}, "Row 5: It has no name.")


def test_a_family_shares_an_address_and_each_is_found_by_first_name(festival, send_people, crew):
    festival.person("Zoë Müller", email="family@example.org")

    result = send_people(
        "first_name,last_name,email", "Zoe,Schmidt,FAMILY@example.org", "Jonas,Müller,family@example.org"
    )

    assert counts(result) == {"created": 1, "updated": 1}
    assert crew("full_name") == ["Jonas Müller", "Zoe Schmidt"]


def test_without_an_address_the_name_and_birth_date_must_both_agree(festival, send_people, crew):
    festival.person("Jan Bos", email=None, date_of_birth="1990-01-20")

    result = send_people("name,dob,phone", "Jan Bos,1961-05-05,0611111111", "Jan Bos,1990-01-20,0622222222")

    assert counts(result) == {"created": 1, "updated": 1}
    assert sorted(crew("date_of_birth", "phone")) == [("1961-05-05", "0611111111"), ("1990-01-20", "0622222222")]
    assert "has the name of someone who is here, with another address or birth date: row 2." in result["warnings"][0]


def test_an_id_goes_first_and_one_of_another_event_is_passed_over(festival, cast, send_people, crew):
    noor, elsewhere = festival.person(), type(festival)(cast, "Winter")
    sam = elsewhere.person("Sam de Wit")

    result = send_people("id,name,email", f"{noor['id'].lower()},Nora Visser,nora@example.org", f"{sam['id']},Samuel,")

    assert counts(result) == {"created": 1, "updated": 1}
    assert crew("id", "full_name", "email")[0] == (noor["id"], "Nora Visser", "nora@example.org")
    assert crew("full_name", of=elsewhere) == ["Sam de Wit"]


def test_a_repeated_row_is_skipped_and_a_contradicting_one_is_an_error(festival, send_people):
    noor = festival.person()["id"]
    lines = ["id,name,email,phone", f"{noor},Noor Jansen,noor@example.org,", ",Sam,sam@example.org,"]

    assert counts(send_people(*lines, lines[2], dry_run="true")) == {"created": 1, "unchanged": 1, "skipped": 1}
    others = [",Sam,sam@example.org,0612345678", f"{noor},Kim,,", ",Noor Visser,noor@example.org,"]
    assert causes(send_people(*lines, *others, expect=422)) == {
        "row.4": "It is the same person as row 3, with other details. Keep one.",
        "row.5": "It has the same id as row 2. Empty the id to add a person.",
        "row.6": "It is the same person as row 2, with other details. Keep one.",
    }


def test_a_row_that_fits_two_people_is_not_guessed(festival, send_people):
    festival.person("Jan Bos", email="jan@example.org")
    festival.person("Jan Bos", email="bos@example.org")

    assert "It fits several people" in causes(send_people("name,notes", "Jan Bos,Late", expect=422))["row.2"]


def test_namesakes_with_and_without_an_address_stay_two_people(send_people):
    lines = ["name,email", "Jan Bos,", "Jan Bos,jan@example.org"]

    assert [counts(send_people(*lines)) for _time in range(2)] == [{"created": 2}, {"unchanged": 2}]


def test_a_last_name_alone_makes_a_person(send_people, crew):
    lines = ["first_name,last_name,email", ",van der Wal,", ",White,white@example.org"]

    assert [counts(send_people(*lines)) for _time in range(2)] == [{"created": 2}, {"unchanged": 2}]
    assert crew("full_name") == ["van der Wal", "White"]


@pytest.mark.parametrize(
    "lines",
    [
        ["email,notes", "anne@example.org,Late"],
        ["surname,email,notes", "de Vries,anne@example.org,Late"],
        ["name,email,notes", "Anne Marie de Vries,anne@example.org,Late"],
    ],
)
def test_a_sheet_with_less_of_the_name_updates_without_renaming(festival, send_people, crew, lines):
    festival.person("Anne", first_name="Anne Marie", last_name="de Vries")

    assert counts(send_people(*lines)) == {"updated": 1}
    assert crew("first_name", "last_name", "notes") == [("Anne Marie", "de Vries", "Late")]


def test_an_empty_cell_erases_only_on_request(festival, send_people, crew):
    send_people(
        "name,email,phone,company,tags,status", "Noor Jansen,noor@example.org,0612345678,Acme,Bar; Gate,approved"
    )
    lines = ["first_name,last_name,email,phone,company,tags,status", "Noor,,noor@example.org,,,Gate,"]

    kept = send_people(*lines)
    assert counts(kept) == {"unchanged": 1}
    assert kept["warnings"] == [
        "An empty cell leaves what is known as it is: row 2.",
        "People keep the tags that their row lacks: row 2.",
    ]
    assert counts(send_people(*lines, clear_blanks="true")) == {"updated": 1}
    assert crew("full_name", "phone", "company", "status") == [("Noor", None, None, "approved")]
    assert tags_of(festival) == {"Noor": ["Gate"]}
    assert counts(send_people(*lines, clear_blanks="true")) == {"unchanged": 1}


def test_no_status_sends_mail_and_whoever_leaves_frees_their_place(festival, send_people, crew, mailbox):
    shift = festival.shift()
    festival.assign(festival.person("Noor Jansen"), shift)
    festival.person("Sam de Wit", status="pending")
    run_due_jobs()
    addresses = [f"{name}@example.org" for name in ("noor", "sam", "kim")]
    before = [len(mailbox.to(address)) for address in addresses]

    rows = [
        "Noor Jansen,noor@example.org,afgewezen",
        "Sam de Wit,sam@example.org,Approved",
        "Kim,kim@example.org,approved",
    ]
    result = send_people("name,email,status", *rows)

    assert crew("status") == ["approved", "rejected", "approved"]
    assert result["warnings"] == [
        "Whoever is rejected or cancelled loses their coming shifts, and gets no mail: row 2."
    ]
    assert (festival.roster(shift), festival.reread(shift)["slots_filled"]) == ({"Noor": "cancelled"}, 0)
    assert [len(mailbox.to(address)) for address in addresses] == before


def test_a_new_tag_or_birth_date_lifts_the_flags_on_their_shifts(festival, send_people):
    shift = festival.shift(required_tag_ids=[festival.tag("First aid")["id"]], min_age=18)
    festival.assign(festival.person("Noor Jansen"), shift)
    festival.assign(festival.volunteer("Sam de Wit").person, shift)

    send_people("email,tags,dob", "noor@example.org,,1990-01-20", "sam@example.org,first AID,")

    assert festival.roster(shift, "flags") == {"Noor": ["MISSING_TAG"], "Sam": ["TOO_YOUNG"]}


def test_a_new_address_kills_the_link_that_went_to_the_old_one(festival, send_people, crew):
    noor = festival.person()
    festival.organiser.post(f"{festival.url}/persons/invite", {"person_ids": [noor["id"]]})
    assert crew("invited_at") != [None]

    send_people("id,email", f"{noor['id']},nora@example.org")

    assert crew("invited_at") == [None]


def test_new_and_changed_people_get_suggestions_and_no_link(festival, cast, send_people):
    sam, member, admin = festival.person("Sam de Wit"), cast.member, cast.admin

    send_people("id,name,email", f"{sam['id']},Sam de Wit,{member.email}", ",Ada Admim,", ",Nobody Alike,")

    matches = [each["pending_identity_match"] for each in festival.persons()]
    assert [each and each["matched_user"]["id"] for each in matches] == [admin.id, None, member.id]
    assert column(festival.persons(), "user_id") == [None] * 3


def test_the_options_are_for_new_people_whose_row_does_not_say(festival, send_people):
    festival.person(status="pending")
    lines = ["name,email,type", "Noor Jansen,noor@example.org,", "Kim,,", "Sam,,Künstler"]

    send_people(*lines, crowd_type_id=festival.crowd_types["CREW"], status="approved")

    assert [(each["crowd_type"]["name"], each["status"]) for each in festival.persons()] == [
        ("Crew", "approved"),
        ("Volunteer", "pending"),
        ("Artist", "approved"),
    ]


def test_only_the_organisation_s_own_crew_types_can_be_given(festival, cast, send_people):
    theirs = cast.outsider.get(f"/organisations/{cast.other_organisation['id']}/crowd-types")[0]["id"]

    for crowd_type_id in (theirs, festival.crowd_types["ATTENDEE"]):
        assert list(send_people("name", "Kim", crowd_type_id=crowd_type_id, expect=422)["errors"]) == ["crowd_type_id"]
    assert (
        "“Attendee” is not one of: Volunteer" in causes(send_people("name,type", "Kim,Attendee", expect=422))["row.2"]
    )


def test_a_sub_event_s_import_goes_to_the_festival(festival, send_people, crew):
    send_people("name", "Kim", into=festival.sub_event("Friday"))

    assert crew("first_name", "event_id") == [("Kim", festival.id)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (['"First aid, Forklift"'], [["First aid", "Forklift"]]),
        (['"Bar, main stage, Parking"'], [["Bar, main stage", "Parking"]]),
        (['"Gate, north"', "A; B", '"A, B"'], [["Gate, north"], ["A", "B"], ["A, B"]]),
        (['"Gate\nBar"', "gate; GATE"], [["Bar", "GATE"], ["GATE"]]),
    ],
)
def test_tags_stand_between_semicolons_lines_or_commas(festival, send_people, cells, expected):
    festival.tag("Bar, main stage")
    if "gate; GATE" in cells:
        festival.tag("GATE")
    lines = ["name,tags", *(f"P{number},{cell}" for number, cell in enumerate(cells))]

    send_people(*lines)

    assert list(tags_of(festival).values()) == expected
    assert counts(send_people(*lines)) == {"unchanged": len(cells)}


def test_a_column_that_would_make_hundreds_of_tags_is_refused(send_people):
    refusal = send_people("name,tags", *(f"P{number},T{number}" for number in range(201)), expect=422)

    assert causes(refusal) == {"mapping": "This would make 201 new tags. Check which column is read as tags."}
