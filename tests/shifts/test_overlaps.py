import pytest

from tests.support.plans import SATURDAY, Festival, column


def test_a_clash_across_midnight_slots_and_sub_events_is_refused_by_name(festival, noor):
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")
    held, wanted = friday.shift("22:00-02:00", title="Late bar"), saturday.shift("01:00-05:00", SATURDAY)
    festival.claim(noor, held)

    for way in (festival.claim, festival.assign):
        refusal = way(noor, wanted, expect=422)
        assert refusal["code"] == "TIME_CONFLICT"
        assert "Late bar" in refusal["message"]
        assert "22:00–02:00" in refusal["message"]
    assert column(festival.assignments(), "shift_id") == [held["id"]]
    assert festival.reread(wanted)["slots_filled"] == 0


@pytest.mark.parametrize(
    ("handover", "times", "code"),
    [
        pytest.param(0, "16:00-20:00", None, id="touching its end"),
        pytest.param(0, "08:00-12:00", None, id="touching its start"),
        pytest.param(0, "15:59-20:00", "TIME_CONFLICT", id="one minute"),
        pytest.param(0, "10:00-18:00", "TIME_CONFLICT", id="around it"),
        pytest.param(15, "15:45-20:00", None, id="a hand-over after"),
        pytest.param(15, "08:00-12:15", None, id="a hand-over before"),
        pytest.param(15, "15:44-20:00", "TIME_CONFLICT", id="more than a hand-over"),
        pytest.param(15, "13:00-13:10", "TIME_CONFLICT", id="short but inside it"),
    ],
)
def test_only_a_real_overlap_with_noon_to_four_is_a_conflict(cast, handover, times, code):
    festival = Festival(cast, handover_minutes=handover)
    noor = festival.person()
    festival.claim(noor, festival.shift("12:00-16:00"))

    assert festival.claim(noor, festival.shift(times), expect=422 if code else 201).get("code") == code


def test_two_shifts_in_one_slot_can_be_held_when_their_own_times_do_not_overlap(festival, noor):
    day = festival.slot("08:00-20:00")

    festival.claim(noor, festival.shift(slot=day, actual_end_time="12:00"))
    festival.claim(noor, festival.shift(slot=day, actual_start_time="16:00"))

    assert festival.claim(noor, festival.shift(slot=day), expect=422)["code"] == "TIME_CONFLICT"


@pytest.mark.parametrize("verb", ["cancel", "reject"])
def test_a_place_that_was_given_up_is_no_conflict(festival, noor, verb):
    festival.decide(festival.claim(noor, festival.shift()), verb)

    assert festival.claim(noor, festival.shift())["status"] == "pending_approval"
