import pytest

from tests.support.plans import FRIDAY, SATURDAY, assert_has, column


def assignable(festival, shift):
    return festival.organiser.get(f"{festival.url}/shifts/{shift['id']}/assignable-persons")


def test_approved_crew_are_listed_free_first_then_in_conflict_then_on_the_shift(festival):
    shift = festival.shift("12:00-16:00")
    day = festival.slot("10:00-18:00", name="Friday day")
    festival.assign(festival.person("Ali"), shift)
    festival.claim(festival.person("Bo"), festival.shift(slot=day, section=festival.section("First aid"), title="Post"))
    zoe = festival.person("Zoe de Vries")
    festival.person("Pia", status="pending")
    festival.person("Ticket", crowd_type_id=festival.crowd_types["ATTENDEE"])

    conflict = {
        "section_name": "First aid",
        "shift_title": "Post",
        "time_slot_name": "Friday day",
        "time": "10:00–18:00",
    }
    assert_has(
        assignable(festival, shift),
        [
            {
                "id": zoe["id"],
                "first_name": "Zoe",
                "last_name": "de Vries",
                "full_name": "Zoe de Vries",
                "email": "zoe@example.org",
                "status": "approved",
                "crowd_type": {"id": zoe["crowd_type_id"], "name": "Volunteer", "system_type": "VOLUNTEER"},
                "is_available": True,
                "already_assigned": False,
                "conflict": None,
            },
            {"first_name": "Bo", "is_available": False, "already_assigned": False, "conflict": conflict},
            {"first_name": "Ali", "is_available": False, "already_assigned": True, "conflict": None},
        ],
    )


@pytest.mark.parametrize(
    ("offered", "is_covered"),
    [
        pytest.param([("18:00-24:00", FRIDAY), ("00:00-06:00", SATURDAY)], True, id="two slots together"),
        pytest.param([("18:00-24:00", FRIDAY), ("00:15-06:00", SATURDAY)], False, id="a gap between them"),
        pytest.param([("18:00-24:00", FRIDAY)], False, id="only the start"),
        pytest.param([], False, id="nothing"),
    ],
)
def test_listed_slots_must_cover_a_shift_from_eleven_to_one(festival, noor, offered, is_covered):
    festival.offer(noor, *(festival.slot(times, day) for times, day in offered))

    assert_has(
        assignable(festival, festival.shift("23:00-01:00")), [{"has_listed_time": is_covered, "is_available": True}]
    )


def test_a_shifts_own_slot_counts_even_when_the_shift_runs_past_it(festival, noor):
    evening = festival.slot("18:00-23:00")
    festival.offer(noor, evening)

    assert_has(assignable(festival, festival.shift(slot=evening, actual_end_time="02:00")), [{"has_listed_time": True}])


def test_among_the_free_those_who_fit_and_asked_for_it_come_first(festival):
    slot = festival.slot()
    shift = festival.shift(slot=slot)
    ali, _bo, cas, dex = festival.person("Ali", max_hours=1), *(festival.person(name) for name in ("Bo", "Cas", "Dex"))
    for person in (ali, cas, dex):
        festival.offer(person, slot)
    festival.prefer(dex, festival.bar)

    listed = assignable(festival, shift)

    assert column(listed, "first_name") == ["Dex", "Cas", "Bo", "Ali"]
    assert column(listed[-1]["warnings"], "code") == ["TOO_MANY_HOURS"]
