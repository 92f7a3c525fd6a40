import pytest

from tests.support.plans import FRIDAY, SATURDAY, assert_has


@pytest.mark.parametrize(
    ("day", "times", "starts_at", "ends_at", "hours"),
    [
        pytest.param(FRIDAY, "18:00-23:30", "07-10T16:00", "07-10T21:30", 5.5, id="evening"),
        pytest.param(FRIDAY, "18:00-02:00", "07-10T16:00", "07-11T00:00", 8, id="past midnight"),
        pytest.param(FRIDAY, "18:00-24:00", "07-10T16:00", "07-10T22:00", 6, id="until midnight"),
        pytest.param(FRIDAY, "08:00-08:00", "07-10T06:00", "07-11T06:00", 24, id="round the clock"),
        pytest.param("2037-03-28", "22:00-06:00", "03-28T21:00", "03-29T04:00", 7, id="clocks go forward"),
        pytest.param("2037-10-24", "22:00-06:00", "10-24T20:00", "10-25T05:00", 9, id="clocks go back"),
    ],
)
def test_a_slot_lasts_as_long_as_the_time_that_passes(festival, day, times, starts_at, ends_at, hours):
    expected = {"starts_at": f"2037-{starts_at}:00+00:00", "ends_at": f"2037-{ends_at}:00+00:00"}

    assert_has(festival.slot(times, day), {**expected, "date": day, "duration_hours": hours})


def test_a_slot_is_for_volunteers_and_answers_in_wall_clock_times(festival):
    expected = {"person_type": "VOLUNTEER", "start_time": "18:00:00", "end_time": "02:00:00"}

    assert_has(festival.slot("18:00-02:00"), expected)


def test_a_slot_that_the_clock_change_swallows_is_refused(cast, festival):
    body = {"name": "Never", "date": "2037-03-29", "start_time": "02:00", "end_time": "03:00"}

    assert list(cast.admin.post(f"{festival.url}/time-slots", body, expect=422)["errors"]) == ["end_time"]


def test_moving_a_slot_moves_its_shifts(cast, festival):
    slot = festival.slot("18:00-02:00")
    whole, late = festival.shift(slot=slot), festival.shift(slot=slot, actual_start_time="00:30")

    moved = cast.admin.put(f"{festival.url}/time-slots/{slot['id']}", {"date": SATURDAY})

    assert_has(moved, {"name": slot["name"], "start_time": "18:00:00", "duration_hours": 8})
    assert festival.reread(whole)["starts_at"] == "2037-07-11T16:00:00+00:00"
    assert festival.reread(late)["starts_at"] == "2037-07-11T22:30:00+00:00"


def test_a_slot_cannot_shrink_so_that_a_shift_would_end_before_it_starts(cast, festival):
    slot = festival.slot("18:00-23:00")
    shift = festival.shift(slot=slot, actual_start_time="22:00")

    refusal = cast.admin.put(f"{festival.url}/time-slots/{slot['id']}", {"end_time": "21:00"}, expect=422)

    assert list(refusal["errors"]) == ["end_time"]
    assert festival.reread(shift) == shift


def test_a_new_time_zone_keeps_the_wall_clock_times(festival):
    shift = festival.shift("18:00-23:00", report_time="17:45")

    festival.change(timezone="Europe/London")

    assert_has(
        festival.reread(shift),
        {
            "starts_at": "2037-07-10T17:00:00+00:00",
            "report_at": "2037-07-10T16:45:00+00:00",
            "time_slot": {"start_time": "18:00:00", "starts_at": "2037-07-10T17:00:00+00:00"},
        },
    )


def test_the_list_reaches_up_or_down_the_festival_only_when_asked(cast, festival):
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")
    festival.slot("08:00-12:00"), friday.slot(), saturday.slot(day=SATURDAY)

    def listed(event, query=""):
        return [(slot["event_name"], slot["source"]) for slot in cast.member.get(f"{event.url}/time-slots?{query}")]

    assert listed(festival) == listed(festival, "include_parent=true") == [("Riverside", "own")]
    assert listed(friday) == listed(friday, "include_children=true") == [("Friday", "sub_event")]
    assert listed(friday, "include_parent=true") == [("Riverside", "festival"), ("Friday", "sub_event")]
    everything = [("Riverside", "own"), ("Friday", friday.id), ("Saturday", saturday.id)]
    assert listed(festival, "include_children=true") == everything
