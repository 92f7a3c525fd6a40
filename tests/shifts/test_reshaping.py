"""Edits and deletes in a plan that has people in it."""

import pytest

from app.core.clock import now
from app.core.db import db, writing
from app.shifts.assignments import complete_finished
from app.shifts.models import AssignmentStatus, ShiftAssignment
from tests.support.mailbox import body_of
from tests.support.plans import SATURDAY, assert_has, column

DELETES = {
    "shift": lambda festival, shift, person: festival.shift_url(shift),
    "section": lambda festival, shift, person: f"{festival.url}/sections/{shift['section_id']}",
    "time slot": lambda festival, shift, person: f"{festival.url}/time-slots/{shift['time_slot_id']}",
    "person": lambda festival, shift, person: festival.person_url(person),
}


@pytest.fixture
def festival(festival):
    return festival.move_to("published")


def assert_names(refusal, code, *names):
    assert refusal["code"] == code
    assert sorted(column(refusal["affected"], "full_name")) == sorted(names)
    assert all(name in refusal["message"] for name in names)


def check_out(assignment):
    with writing():
        row = db.session.get_one(ShiftAssignment, assignment["id"])
        row.status, row.checked_out_at = AssignmentStatus.COMPLETED, now()


def test_fewer_places_need_force_and_cost_the_waiting_and_then_the_latest_their_place(festival, news):
    shift = festival.shift(places=4)
    festival.claim(festival.person("Ali"), shift)
    for name in ("Bo", "Cas"):
        festival.assign(festival.person(name), shift)
    before = festival.edit(shift, slots_total=3)
    crew = festival.persons()
    assert [len(news(person)) for person in crew] == [0, 1, 1]

    assert_names(festival.edit(shift, slots_total=1, expect=422), "SHIFT_FULL", "Ali", "Cas")
    assert festival.reread(shift) == before

    assert_has(festival.edit(shift, slots_total=1, force=True), {"slots_filled": 1, "slots_claimed": 0})
    assert festival.roster(shift) == {"Ali": "cancelled", "Bo": "approved", "Cas": "cancelled"}
    assert [len(news(person)) for person in crew] == [1, 0, 1]


@pytest.mark.parametrize("edited", ["shift", "time slot"])
def test_a_move_that_double_books_needs_force_and_takes_only_that_person_off(cast, festival, news, noor, edited):
    early, late = festival.shift("12:00-16:00", title="Early bar"), festival.shift("16:00-20:00")
    festival.assign(noor, early), festival.assign(noor, late), festival.assign(sam := festival.person("Sam"), early)
    news(noor), news(sam)
    url, body = DELETES[edited](festival, early, noor), {"actual_end_time": "17:00", "end_time": "17:00"}

    assert_names(cast.admin.put(url, body, expect=422), "TIME_CONFLICT", "Noor Jansen")
    assert festival.reread(early)["ends_at"] == early["ends_at"]
    assert news(noor) == []

    cast.admin.put(f"{url}?force=true", body)
    assert festival.roster(early) == {"Noor": "cancelled", "Sam": "approved"}
    assert festival.roster(late) == {"Noor": "approved"}
    assert_has(festival.reread(early), {"ends_at": "2037-07-10T15:00:00+00:00", "slots_filled": 1})
    [mail] = news(noor)
    assert mail["Subject"] == "Your shift is cancelled: Early bar"
    assert "12:00–16:00" in body_of(mail)
    assert [mail["Subject"] for mail in news(sam)] == ["Your shift has changed: Early bar"]


def test_a_shorter_hand_over_that_double_books_needs_force_and_cancels_one_of_the_two(cast, festival, noor):
    festival.change(handover_minutes=15)
    for times in ("12:00-16:15", "16:00-20:00"):
        festival.assign(noor, festival.shift(times))

    assert_names(cast.admin.put(festival.url, {"handover_minutes": 0}, expect=422), "TIME_CONFLICT", "Noor Jansen")

    cast.admin.put(f"{festival.url}?force=true", {"handover_minutes": 0})
    assert column(festival.assignments(), "status") == ["approved", "cancelled"]


def test_closing_a_shift_keeps_its_people_and_cancelling_it_needs_force(festival, news, noor):
    shift = festival.shift()
    festival.claim(noor, shift)

    assert festival.edit(shift, status="closed", slots_open_for_claiming=0)["slots_filled"] == 1
    assert_names(festival.edit(shift, status="cancelled", expect=422), "IN_USE", "Noor Jansen")

    assert festival.edit(shift, status="cancelled", force=True)["slots_filled"] == 0
    assert len(news(noor)) == 1


@pytest.mark.parametrize("deleted", DELETES)
def test_a_delete_that_drops_assignments_needs_force_and_tells_the_person(cast, festival, news, noor, deleted):
    shift = festival.shift(title="Late bar")
    festival.assign(noor, shift)
    news(noor)
    url = DELETES[deleted](festival, shift, noor)

    assert_names(cast.admin.delete(url, expect=422), "IN_USE", "Noor Jansen")
    assert festival.roster(shift) == {"Noor": "approved"}

    cast.admin.delete(f"{url}?force=true", expect=204)
    assert festival.assignments() == []
    assert_has(festival.stats(), {"shifts_total": int(deleted == "person"), "places_filled": 0})
    [mail] = news(noor)
    assert "Late bar" in body_of(mail)


@pytest.mark.parametrize("deleted", DELETES)
def test_a_cancelled_assignment_stands_in_the_way_of_no_delete(cast, festival, noor, deleted):
    shift = festival.shift()
    festival.decide(festival.claim(noor, shift), "cancel")

    cast.admin.delete(DELETES[deleted](festival, shift, noor), expect=204)


def test_deleting_a_sub_event_frees_people_from_its_shifts_and_from_those_in_its_slots(cast, festival, news, noor):
    saturday, first_aid = festival.sub_event("Saturday"), festival.section("First aid", type="cross_event")
    festival.assign(noor, saturday.shift("08:00-12:00", SATURDAY))
    festival.assign(noor, festival.shift(section=first_aid, slot=saturday.slot("12:00-16:00", SATURDAY)))
    news(noor)

    cast.admin.delete(f"{saturday.url}?confirmed_name=Saturday")

    assert_has(festival.stats(), {"shifts_total": 0, "persons_approved_without_shift": 1})
    assert len(news(noor)) == 1


@pytest.mark.parametrize("deleted", ["shift", "person", "event"])
def test_the_mail_points_to_the_portal_only_while_there_is_one(cast, festival, news, deleted):
    sam, shift = festival.volunteer(), festival.shift()
    festival.assign(sam.person, shift)
    news(sam.person)
    url = festival.url if deleted == "event" else DELETES[deleted](festival, shift, sam.person)

    cast.admin.delete(f"{url}?force=true&confirmed_name=Riverside")

    [mail] = news(sam.person)
    assert (festival.portal in body_of(mail)) is (deleted == "shift")


@pytest.mark.parametrize("job_has_run", [True, False])
@pytest.mark.parametrize("method", ["DELETE", "PUT"])
def test_deleting_or_cancelling_a_finished_shift_keeps_the_hours_worked(cast, festival, it_is, method, job_has_run):
    sam, shift = festival.volunteer(), festival.shift("18:00-22:00")
    festival.assign(sam.person, shift)
    it_is("23:00")
    if job_has_run:
        complete_finished()

    cast.admin.call(method, festival.shift_url(shift), {"status": "cancelled"})

    assert_has(festival.assignments(), [{"status": "completed", "hours_completed": 4}])
    assert sam.get(f"{festival.portal}/my-shifts")["hours"] == 4


def test_a_finished_shift_that_moves_to_the_future_is_still_to_be_worked(festival, noor):
    shift = festival.shift(day="2036-07-10")
    festival.assign(noor, shift)
    complete_finished()

    festival.edit(shift, time_slot_id=festival.slot()["id"])

    assert festival.roster(shift) == {"Noor": "approved"}


def test_someone_who_checked_out_early_stays_completed_through_an_edit_and_a_rejection(cast, festival, noor, it_is):
    shift = festival.shift("18:00-22:00")
    it_is("21:00")
    check_out(festival.assign(noor, shift))

    festival.edit(shift, title="Late bar")
    cast.admin.post(f"{festival.person_url(noor)}/reject")

    assert festival.roster(shift) == {"Noor": "completed"}
