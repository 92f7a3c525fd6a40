from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from tests.support.clients import at_once
from tests.support.plans import FRIDAY, SATURDAY

EXAMPLE = Path(__file__).parents[2] / "examples/shifts.csv"
HEADER = "section,title,date,start,end,places"
TAPPER = f"Bar,Tapper,{FRIDAY},18:00,22:00,2"


def counts(result):
    return {name: result[name] for name in ("created", "updated", "unchanged", "skipped") if result[name]}


def names(festival, kind):
    return [each["name"] for each in festival.organiser.get(f"{festival.url}/{kind}")]


def period(shift):
    return shift["starts_at"][5:16], shift["ends_at"][5:16]


def test_the_example_makes_a_whole_plan_and_a_second_import_changes_nothing(festival, send, stored):
    assert counts(send(EXAMPLE.read_bytes())) == {"created": 11}
    before = stored()

    assert counts(send(EXAMPLE.read_bytes())) == {"unchanged": 11}
    assert stored() == before
    assert festival.stats()["places_total"] == 54
    assert names(festival, "sections") == ["Build-up", "Gate", "Bar", "Kitchen", "Campsite"]
    assert len(names(festival, "locations")) == 5


@pytest.mark.parametrize(
    "lines",
    [
        ["Role,Venue,Start,End,Max", f"Bar,Tent,{FRIDAY} 22:00,{SATURDAY} 02:00,3"],
        ["Taak;Locatie;Datum;Van;Tot;Aantal", "Bar;Tent;vr 10 juli;22.00;2.00;3"],
        ["Bereich;Ort;Tag;Uhrzeit;Plätze", "Bar;Tent;10. Juli 2037;22:00 - 02:00;3"],
        ["template,location,day,start_time,end_time,nbr_volunteers", "Bar,Tent,0,10pm,2am,3"],
    ],
)
def test_sheets_in_three_languages_with_only_a_section_or_a_title(festival, send, stored, lines):
    send(*lines)

    [shift] = stored()
    assert (shift["title"], shift["slots_total"], period(shift)) == ("Bar", 3, ("07-10T20:00", "07-11T00:00"))
    assert (names(festival, "sections"), names(festival, "locations")) == (["Bar"], ["Tent"])


def test_date_and_time_cells_of_a_workbook(send, stored, workbook):
    def fill(book, sheet):
        clock, elapsed = (book.add_format({"num_format": each}) for each in ("h:mm", "[h]:mm"))
        sheet.write_row(0, 0, ["section", "date", "start", "end", "places"])
        sheet.write_row(1, 0, ["A", None, datetime(2037, 7, 10, 20), datetime(2037, 7, 11), 2])
        for row, (end, look) in enumerate([(1, clock), (timedelta(hours=24), elapsed), (time(0), clock)], 2):
            sheet.write_row(row, 0, [f"B{row}", date(2037, 7, 10), None, None, 2])
            sheet.write(row, 2, time(20), clock)
            sheet.write(row, 3, end, look)
        sheet.write_row(5, 0, ["C", 50231, 20 / 24, 1, 2])

    assert counts(send(workbook(fill))) == {"created": 5}
    assert {period(shift) for shift in stored()} == {("07-10T18:00", "07-10T22:00")}


def test_a_formulas_error_in_a_workbook_is_not_taken_for_an_empty_cell(send, workbook):
    def fill(_book, sheet):
        sheet.write_row(0, 0, HEADER.split(","))
        sheet.write_row(1, 0, TAPPER.split(","))
        sheet.write_formula("F2", "=1/0", None, "#DIV/0!")

    assert "#DIV/0!" in send(workbook(fill), expect=422)["errors"]["row.2"][0]


def test_a_shift_goes_into_its_exact_slot_else_into_the_quarter_of_the_day(festival, send, stored):
    exact = festival.slot("18:00-22:00")

    send(HEADER, TAPPER, f"Bar,Late,{FRIDAY},23:45,07:00,1", f"Bar,Later,{FRIDAY},24:00,01:00,1")

    tapper, late, later = stored()
    assert (tapper["time_slot_id"], tapper["actual_start_time"]) == (exact["id"], None)
    assert (period(late), period(later)) == (("07-10T21:45", "07-11T05:00"), ("07-10T22:00", "07-10T23:00"))
    assert names(festival, "time-slots") == [exact["name"], "Friday evening", "Saturday early hours"]


def test_bad_rows_are_named_and_nothing_is_stored_unless_they_are_skipped(festival, send, stored):
    bad = {
        f"Bar,A,{FRIDAY},18:00,18:00,2": "no length",
        f"Bar,B,{FRIDAY},18:00,,2": "end: Fill this in",
        f"Bar,C,{FRIDAY},18:00,{SATURDAY} 18:00,2": "24 hours or longer",
        f"Bar,D,{FRIDAY},18:00,{FRIDAY} 17:00,2": "ends before it starts",
        f"Bar,E,{FRIDAY},18:00,20:00,some": "places: “some” is not a whole number",
        "Bar,F,,18:00,20:00,2": "no date",
        "Bar,G,2,18:00,20:00,2": "Write day 2 as a date",
        f",,{FRIDAY},18:00,20:00,2": "neither a section nor a title",
        f"Bar,{'x' * 201},{FRIDAY},18:00,20:00,2": "at most 200 characters",
        f"Bar,#REF!,{FRIDAY},18:00,20:00,2": "error of a formula",
        f"Bar,Tapper,{FRIDAY},18:00,22:00,9": "same shift as row 2",
    }

    errors = send(HEADER, TAPPER, *bad, expect=422)["errors"]

    assert list(errors) == [f"row.{number}" for number in range(3, 3 + len(bad))]
    assert [cause for cause, [text] in zip(bad.values(), errors.values(), strict=True) if cause not in text] == []
    assert stored() == names(festival, "sections") == []
    result = send(HEADER, TAPPER, *bad, skip_invalid="true")
    assert counts(result) == {"created": 1, "skipped": len(bad)}
    assert result["warnings"][0] == "Row 3: It ends when it starts, so it has no length."


def test_a_dry_run_counts_and_stores_nothing(festival, send, stored):
    assert counts(send(HEADER, TAPPER, dry_run="true")) == {"created": 1}
    assert stored() == names(festival, "sections") == names(festival, "time-slots") == []


def test_no_places_closes_a_shift_and_places_open_it_again(send, stored):
    result = send(f"{HEADER},min", f"Bar,Tapper,{FRIDAY},18:00,22:00,0,2")

    assert [(each["status"], each["slots_minimum"]) for each in stored()] == [("closed", 0)]
    assert [warning.endswith("row 2.") for warning in result["warnings"]] == [True, True]
    send(f"{HEADER},min", f"Bar,Tapper,{FRIDAY},18:00,22:00,5,2")
    assert [(each["status"], each["slots_minimum"]) for each in stored()] == [("open", 2)]


def test_a_row_updates_its_shift_and_leaves_alone_what_the_sheet_has_no_column_for(festival, send, stored):
    tent = festival.location("Tent")
    shift = festival.shift("18:00-22:00", description="Pour", location_id=tent["id"], report_time="17:45")
    festival.shift("08:00-09:00")

    assert counts(send(HEADER, f"BAR,Tapper,{FRIDAY},18:00,23:00,4")) == {"updated": 1}

    _other, now = stored()
    kept = ("id", "description", "location_id", "report_at")
    assert [now[name] for name in kept] == [shift[name] for name in kept]
    assert (now["slots_total"], period(now)[1]) == (4, "07-10T21:00")


def test_an_id_matches_first_but_only_within_the_event(festival, send, stored):
    ours = festival.shift(report_time="17:45")
    theirs = festival.sub_event("Elsewhere")
    row = f"{ours['id']},Bar,Runner,{SATURDAY},09:00,12:00,2"

    assert counts(send(f"id,{HEADER}", row)) == {"updated": 1}
    assert [(each["id"], each["title"], each["report_time"]) for each in stored()] == [
        (ours["id"], "Runner", "08:45:00")
    ]
    assert counts(send(f"id,{HEADER}", row, into=theirs)) == {"created": 1}
    assert "same id as row 2" in send(f"id,{HEADER}", row, row, expect=422)["errors"]["row.3"][0]


def test_a_repeated_row_is_skipped_but_another_end_is_another_shift(send):
    lines = [HEADER, TAPPER, TAPPER, f"Bar,Tapper,{FRIDAY},18:00,20:00,1"]

    assert counts(send(*lines)) == {"created": 2, "skipped": 1}
    assert counts(send(*lines)) == {"unchanged": 2, "skipped": 1}


def test_a_row_that_would_cost_someone_their_place_names_them(festival, send, stored, mailbox):
    early, late = festival.shift("12:00-16:00"), festival.shift("18:00-22:00")
    noor, kim = festival.person(), festival.person("Kim Bos")
    for person, shift in [(noor, early), (noor, late), (kim, late)]:
        festival.assign(person, shift)
    before = stored()
    lines = [HEADER, f"Bar,Tapper,{FRIDAY},12:00,19:00,2"]

    assert send(*lines, dry_run="true", expect=422)["errors"] == {"row.2": ["It would double-book Noor Jansen."]}
    result = send(*lines, f"Bar,Tapper,{FRIDAY},18:00,22:00,1", skip_invalid="true")

    assert counts(result) == {"skipped": 2}
    assert "Row 3: It leaves no place for Kim Bos." in result["warnings"]
    assert stored() == before


def test_shifts_with_people_on_them_can_move_together(festival, send, stored):
    first, second = festival.shift("12:00-16:00"), festival.shift("16:00-20:00")
    noor = festival.person()
    festival.assign(noor, first), festival.assign(noor, second)

    send(
        f"id,{HEADER}",
        f"{first['id']},Bar,Tapper,{FRIDAY},13:00,17:00,2",
        f"{second['id']},Bar,Tapper,{FRIDAY},17:00,21:00,2",
    )

    assert [(each["slots_filled"], period(each)[0]) for each in stored()] == [(1, "07-10T11:00"), (1, "07-10T15:00")]


def test_a_festivals_row_goes_to_the_section_of_that_days_sub_event(festival, send, stored):
    days = [festival.sub_event(day, start_date=day, end_date=day) for day in (FRIDAY, SATURDAY)]
    bars = [day.bar["id"] for day in days]

    send(f"{HEADER},location", f"{TAPPER},Tent", f"Bar,Tapper,{SATURDAY},18:00,22:00,2,Tent")

    assert [each["section_id"] for each in stored()] == bars
    assert names(festival, "locations") == ["Tent"]


def test_dates_outside_the_event_and_overlaps_are_pointed_out(festival, send):
    lines = [HEADER, TAPPER, f"Bar,Tapper,{FRIDAY},21:45,23:00,2", "Bar,Tapper,2037-07-01,9:00,10:00,2"]

    outside, overlap = send(*lines)["warnings"]

    assert outside == "1 shift lies outside the event’s dates, 10 Jul 2037 to 12 Jul 2037: row 4."
    assert "by 15 minutes" in overlap
    assert send(*lines, set_handover="true")["warnings"] == send(*lines)["warnings"] == [outside]
    assert festival.organiser.get(festival.url)["handover_minutes"] == 15


def test_an_unclear_date_is_asked_about_even_when_bad_rows_are_skipped(send, stored):
    lines = [HEADER, "Bar,Tapper,07/10/2037,18:00,22:00,2"]

    assert set(send(*lines, skip_invalid="true", expect=422)["errors"]) == {"date_order", "row.2"}
    send(*lines, date_order="mdy")
    assert period(stored()[0])[0] == "07-10T16:00"


def test_a_missing_column_is_named_and_a_mapping_supplies_it(send):
    lines = [HEADER.replace("places", "bodies"), TAPPER]

    assert "“Places”" in send(*lines, expect=422)["message"]
    assert counts(send(*lines, mapping='{"bodies": "places"}')) == {"created": 1}
    for mapping in ("{", "[]", '{"bodies": 1}'):
        assert next(iter(send(*lines, mapping=mapping, expect=422)["errors"])).startswith("mapping")


def test_the_same_sheet_sent_twice_at_once_is_stored_once(festival, send, stored):
    results = at_once([lambda: send(HEADER, TAPPER)] * 2)

    assert sorted(result["created"] for result in results) == [0, 1]
    assert len(stored()) == len(names(festival, "sections")) == 1
