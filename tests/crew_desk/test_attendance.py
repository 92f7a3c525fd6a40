from collections import Counter
from functools import partial

import pytest

from app.shifts.assignments import complete_finished
from tests.support.clients import Api, at_once
from tests.support.desks import Desk
from tests.support.gates import secret_of
from tests.support.people import merge
from tests.support.plans import FRIDAY, SATURDAY, Festival, assert_has, column, logged


def test_checking_out_completes_and_each_step_can_be_undone(desk, place, it_is):
    it_is("17:40")
    assert_has(desk.do("check-in", place), {"status": "approved", "hours_completed": None})
    it_is("21:00")
    assert_has(desk.do("check-out", place), {"status": "completed", "hours_completed": 3})

    assert desk.undo("check-in", place, expect=422)["code"] == "INVALID_TRANSITION"
    assert_has(desk.undo("check-out", place), {"status": "approved", "checked_out_at": None})
    assert desk.undo("check-in", place)["checked_in_at"] is None


@pytest.mark.parametrize(
    ("arrives", "leaves", "hours"),
    [(None, None, 4), ("17:00", None, 4), ("18:30", None, 3.5), ("18:00", "23:15", 5.25)],
)
def test_hours_are_those_planned_unless_the_times_say_otherwise(desk, place, it_is, arrives, leaves, hours):
    for clock, step in ((arrives, "check-in"), (leaves, "check-out")):
        if clock:
            it_is(clock)
            desk.do(step, place)
    it_is("23:30")
    complete_finished()

    assert desk.hours() == {"Noor": (4, hours)}


def test_steps_out_of_turn_are_refused(desk, festival, place, sam, shift, it_is):
    desk.do("check-in", festival.claim(sam, shift), expect=422)
    desk.do("check-out", place, expect=422)
    assert "not due yet" in desk.do("no-show", place, expect=422)["message"]
    it_is("22:30")
    assert "Correct the times" in desk.do("check-in", place, expect=422)["message"]
    desk.correct(place, checked_in_at=f"{FRIDAY}T18:00")
    assert "has checked in" in desk.do("no-show", place, expect=422)["message"]
    it_is("09:00", SATURDAY)
    assert "hours ago" in desk.do("check-out", place, expect=422)["message"]


def test_times_and_hours_are_corrected_afterwards(desk, place, it_is):
    it_is("09:00", SATURDAY)
    times = {"checked_in_at": f"{FRIDAY}T19:00", "checked_out_at": f"{SATURDAY}T00:30"}

    assert desk.correct(place, **times)["hours_completed"] == 5.5
    assert desk.correct(place, corrected_hours=0)["hours_completed"] == 0
    assert desk.correct(place, corrected_hours=None, checked_out_at=None)["hours_completed"] == 3


@pytest.mark.parametrize(
    "wrong",
    [
        {"checked_in_at": f"{FRIDAY}T20:00", "checked_out_at": f"{FRIDAY}T19:00"},
        {"checked_out_at": f"{SATURDAY}T10:00"},
        {"checked_in_at": "2036-07-10T18:00"},
        {"corrected_hours": -1},
        {"corrected_hours": "many"},
    ],
)
def test_a_wrong_correction_names_its_field(desk, place, it_is, wrong):
    it_is("09:00", SATURDAY)

    assert list(desk.correct(place, expect=422, **wrong)["errors"]) == list(wrong)[-1:]


def test_deleting_a_finished_shift_keeps_four_and_no_hours(desk, festival, place, sam, shift, it_is):
    absent = festival.assign(sam, shift)
    it_is("18:30")
    desk.do("no-show", absent)
    it_is("22:30")

    festival.organiser.delete(festival.shift_url(shift))

    assert desk.hours() == {"Noor": (4, 4), "Sam": (0, 0)}
    assert desk.correct(place, corrected_hours=3)["hours_completed"] == 3


def test_a_no_show_takes_no_place_and_no_hours(desk, festival, noor, shift, place, it_is):
    festival.change(max_hours_per_person=5)
    it_is("18:10")

    assert_has(desk.do("no-show", place), {"status": "approved", "is_no_show": True, "shift": {"slots_filled": 0}})
    assert festival.stats()["places_filled"] == 0
    assert set(column(festival.organiser.get(f"{festival.url}/coverage"), "filled")) == {0}
    assert festival.assign(noor, shift, expect=422)["code"] == "ALREADY_ASSIGNED"
    assert festival.assign(noor, festival.shift("19:00-23:00"))["warnings"] == []
    assert desk.undo("no-show", place, expect=422)["code"] == "TIME_CONFLICT"


def test_a_no_show_who_turns_up_gets_their_place_back_while_it_is_open(desk, festival, noor, sam, it_is):
    shift = festival.shift(places=1)
    place = festival.assign(noor, shift)
    it_is("18:10")
    desk.do("no-show", place)
    stand_in = festival.assign(sam, shift)

    assert desk.do("check-in", place, expect=422)["code"] == "SHIFT_FULL"
    festival.decide(stand_in, "cancel")
    assert_has(desk.do("check-in", place), {"is_no_show": False, "shift": {"slots_filled": 1}})


def test_a_replaced_no_show_is_not_counted_when_things_change(desk, festival, noor, sam, it_is):
    shift = festival.shift(places=1)
    place = festival.assign(noor, shift)
    it_is("18:10")
    desk.put_on(sam, shift, replaces=place["id"])

    assert festival.edit(shift, title="Taps")["slots_filled"] == 1
    festival.decide(place, "cancel")
    assert festival.reread(shift)["slots_filled"] == 1


def test_merging_a_no_show_with_their_double_keeps_the_record_that_worked(desk, festival, noor, shift, place, it_is):
    double = festival.person("Noortje Jansen")
    worked = festival.assign(double, shift)
    it_is("18:00")
    desk.do("no-show", place)
    desk.do("check-in", worked)

    merge(festival, noor, double)

    assert desk.board()["on_now"] == ["Noor"]
    assert festival.reread(shift)["slots_filled"] == 1


def test_a_pass_checks_in_and_from_halfway_out(desk, noor, place, it_is):
    results = []
    for clock in ("12:00", "17:30", "17:31", "19:00", "21:55", "21:56"):
        it_is(clock)
        results.append(desk.scan(noor)["result"])

    expected = "too_early checked_in already_checked_in already_checked_in checked_out already_checked_out"
    assert results == expected.split()
    it_is("22:30")
    assert desk.scan(noor, expect=422)["code"] == "NO_SHIFT"


def test_a_pass_goes_on_to_the_shift_that_follows(desk, festival, noor, place, it_is):
    night = festival.assign(noor, festival.shift("22:00-23:30"))
    it_is("17:50")
    assert desk.scan(noor)["assignment"]["id"] == place["id"]

    it_is("21:55")
    assert_has(desk.scan(noor), {"result": "checked_in", "assignment": {"id": night["id"]}})
    it_is("23:30")
    assert_has(desk.scan(noor), {"result": "checked_out", "assignment": {"id": night["id"]}})
    complete_finished()
    assert desk.hours() == {"Noor": (5.5, 5.5)}


def test_a_pass_that_cannot_be_used_says_why(cast, desk, festival, noor, sam, shift):
    elsewhere, old = Festival(cast, "Winter"), secret_of(festival, noor["id"])
    festival.organiser.post(f"{festival.person_url(noor)}/pass/reissue")
    festival.claim(sam, shift)

    assert desk.scan("https://example.org/\x00?", expect=404)["code"] == "UNKNOWN_PASS"
    assert desk.scan(old, expect=422)["code"] == "PASS_REVOKED"
    assert desk.scan(secret_of(elsewhere, elsewhere.person()["id"]), expect=422)["code"] == "NOT_VALID_HERE"
    assert desk.scan(sam)["result"] == "not_confirmed"


def test_many_desks_at_once_take_each_step_once(app, cast, desk, festival, noor, sam, shift, place, it_is):
    absent, secret = festival.assign(sam, shift), secret_of(festival, noor["id"])
    it_is("18:10")
    desks = [Desk(festival, Api(app, cast.admin.token)) for _ in range(6)]

    scans = at_once([partial(each.scan, secret) for each in desks])
    at_once([partial(each.do, "no-show", absent) for each in desks])

    assert Counter(column(scans, "result")) == {"checked_in": 1, "already_checked_in": 5}
    assert festival.reread(shift)["slots_filled"] == 1
    assert len(logged("shift_assignment.no_show")) == 1
