import pytest

from app.core.db import writing
from tests.support.plans import FRIDAY, SATURDAY, Festival, assert_has, column


def test_a_new_shift_is_open_with_all_places_needed_and_claimable(festival):
    slot = festival.slot("18:00-23:00")

    assert_has(
        festival.shift(slot=slot, places=4),
        {
            "time_slot_id": slot["id"],
            "title": "Tapper",
            "status": "open",
            "slots_total": 4,
            "slots_minimum": 4,
            "slots_open_for_claiming": 4,
            "slots_filled": 0,
            "starts_at": "2037-07-10T16:00:00+00:00",
            "ends_at": "2037-07-10T21:00:00+00:00",
            "report_at": None,
            "required_tag_ids": [],
        },
    )


def test_a_shifts_own_times_land_within_or_nearest_to_its_slot(festival):
    night = festival.slot("20:00-04:00")
    utc_times = {
        ("22:00", None): ("10T20:00", "11T02:00"),
        (None, "01:00"): ("10T18:00", "10T23:00"),
        ("01:00", "03:00"): ("10T23:00", "11T01:00"),
        ("20:00", "20:00"): ("10T18:00", "11T18:00"),
        ("19:00", "21:00"): ("10T17:00", "10T19:00"),
        ("05:00", "07:00"): ("11T03:00", "11T05:00"),
    }

    for (start, end), expected in utc_times.items():
        shift = festival.shift(slot=night, actual_start_time=start, actual_end_time=end)
        assert (shift["starts_at"][8:16], shift["ends_at"][8:16]) == expected


@pytest.mark.parametrize(
    ("day", "times", "report_time", "report_at"),
    [
        pytest.param(FRIDAY, "18:00-23:00", "17:30", "07-10T15:30", id="before"),
        pytest.param(FRIDAY, "18:00-23:00", "18:00", "07-10T16:00", id="at the start"),
        pytest.param(FRIDAY, "00:00-04:00", "23:45", "07-09T21:45", id="the evening before"),
        pytest.param("2037-03-29", "03:00-07:00", "02:45", "03-29T01:00", id="in the skipped hour"),
    ],
)
def test_reporting_is_never_after_the_start(festival, day, times, report_time, report_at):
    assert festival.shift(times, day, report_time=report_time)["report_at"] == f"2037-{report_at}:00+00:00"


def test_saving_a_july_shift_in_january_from_los_angeles_keeps_its_time(cast, it_is):
    it_is("12:00", "2037-01-15")
    festival = Festival(cast)
    shift = festival.shift("06:00-12:00", actual_start_time="07:30", claim_opens_at="2037-06-01T09:00")
    abroad = cast.account("Lou Angeles").join(cast.organisation, "event_manager")
    with writing():
        abroad.user.timezone = "America/Los_Angeles"

    saved = abroad.put(festival.shift_url(shift), abroad.get(festival.shift_url(shift)))

    assert saved == shift
    assert_has(saved, {"actual_start_time": "07:30:00", "starts_at": "2037-07-10T05:30:00+00:00"})
    assert saved["claim_opens_at"] == "2037-06-01T07:00:00+00:00"
    assert "07:30" in abroad.browser.get(f"{festival.page}/shifts/{shift['id']}").text


def test_a_section_uses_its_own_and_its_festivals_slots_and_a_cross_event_one_all(cast, festival):
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")
    slots = [event.slot() for event in (festival, friday, saturday, Festival(cast, "Seaside"))]

    def statuses(section):
        url = f"{festival.org_url}/events/{section['event_id']}/sections/{section['id']}/shifts"
        bodies = [{"title": "Tapper", "slots_total": 1, "time_slot_id": slot["id"]} for slot in slots]
        return [cast.admin.send("POST", url, body).status_code for body in bodies]

    assert statuses(friday.bar) == [201, 201, 422, 422]
    assert statuses(festival.section("First aid", type="cross_event")) == [201, 201, 201, 422]
    assert statuses(festival.section("Build-up")) == [201, 422, 422, 422]


def test_values_that_do_not_fit_the_shift_or_its_event_are_field_errors(cast, festival):
    theirs = Festival(cast, organiser=cast.outsider, organisation=cast.other_organisation)
    shift = festival.shift(places=2)
    bad = {
        "slots_total": -1,
        "slots_minimum": 3,
        "slots_open_for_claiming": 3,
        "time_slot_id": theirs.slot()["id"],
        "location_id": theirs.location("Tent")["id"],
        "required_tag_ids": [theirs.tag("First aid")["id"]],
    }

    for field, value in bad.items():
        assert list(festival.edit(shift, **{field: value}, expect=422)["errors"]) == [field]
    assert list(festival.edit(shift, actual_start_time="23:30", expect=422)["errors"]) == ["actual_end_time"]
    assert festival.reread(shift) == shift


def test_a_share_of_all_places_follows_the_total_and_a_smaller_one_stays_within_it(festival):
    shift = festival.shift(places=4, slots_minimum=2)

    assert_has(festival.edit(shift, slots_total=6), {"slots_minimum": 2, "slots_open_for_claiming": 6})
    assert_has(festival.edit(shift, slots_total=1), {"slots_minimum": 1, "slots_open_for_claiming": 1})


def test_a_shift_moves_to_another_slot_and_location(festival):
    shift, slot, tent = festival.shift(), festival.slot(day=SATURDAY), festival.location("Tent")

    moved = festival.edit(shift, time_slot_id=slot["id"], location_id=tent["id"])

    assert_has(moved, {"starts_at": slot["starts_at"], "time_slot": {"id": slot["id"]}, "location": {"name": "Tent"}})


def test_a_shift_exists_only_under_its_own_section(cast, festival):
    shift, gate = festival.shift(), festival.section("Gate")

    cast.admin.delete(festival.shift_url(shift | {"section_id": gate["id"]}), expect=404)

    assert cast.member.get(f"{festival.url}/sections/{gate['id']}/shifts") == []
    assert cast.member.get(f"{festival.url}/sections/{festival.bar['id']}/shifts") == [shift]


def test_the_festivals_shift_list_filters_by_local_day_section_words_and_staffing(cast, festival, noor):
    saturday = festival.sub_event("Saturday")
    cafe = saturday.section("Café")
    festival.assign(noor, festival.shift(title="Evening", places=1))
    saturday.shift("00:30-04:00", SATURDAY, title="Night", section=cafe)

    def titles(query):
        return column(cast.member.get(f"{festival.url}/shifts?{query}"), "title")

    assert titles("") == ["Evening", "Night"]
    assert titles(f"day={FRIDAY}") == ["Evening"]
    assert titles(f"section_id={cafe['id']}") == titles("search=CAFE+night") == titles("understaffed=true") == ["Night"]
