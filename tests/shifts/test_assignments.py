import pytest

from app.shifts.assignments import complete_finished
from tests.support.plans import SATURDAY, Festival, assert_has, column


def test_approving_records_who_did_it(cast, festival, noor):
    approved = festival.decide(festival.claim(noor, festival.shift()), "approve", expect=200)

    expected = {"status": "approved", "approved_by": cast.admin.id, "is_approvable": False, "is_cancellable": True}
    assert_has(approved, {**expected, "auto_approved": False, "shift": {"slots_filled": 1}})
    assert approved["approved_at"]


@pytest.mark.parametrize(
    ("verb", "status", "reason"), [("reject", "rejected", "Too new"), ("cancel", "cancelled", None)]
)
def test_a_place_that_is_given_up_can_be_claimed_again(festival, noor, verb, status, reason):
    shift = festival.shift(places=1)

    ended = festival.decide(festival.claim(noor, shift), verb, {"reason": "Too new"})

    assert_has(ended, {"status": status, "rejection_reason": reason, "is_cancellable": False, "is_approvable": False})
    assert ended["shift"]["slots_filled"] == 0
    assert festival.claim(noor, shift)["id"] != ended["id"]


def test_an_approved_assignment_can_only_be_cancelled_and_the_other_statuses_are_final(festival, noor):
    shift = festival.shift()
    rejected, cancelled = (festival.decide(festival.claim(noor, shift), verb) for verb in ("reject", "cancel"))
    approved, completed = festival.assign(noor, shift), festival.assign(noor, festival.shift(day="2037-06-01"))
    complete_finished()
    before = festival.assignments()
    refused = [(each, verb) for each in (rejected, cancelled, completed) for verb in ("approve", "reject", "cancel")]

    for assignment, verb in [*refused, (approved, "approve"), (approved, "reject")]:
        assert festival.decide(assignment, verb, expect=422)["code"] == "INVALID_TRANSITION"

    assert festival.assignments() == before
    assert festival.decide(approved, "cancel")["status"] == "cancelled"


def test_the_end_of_a_shift_completes_its_approved_assignments_which_still_hold_their_time(festival, noor, it_is):
    shift = festival.shift("18:00-22:00")
    festival.assign(noor, shift), festival.claim(festival.person("Sam"), shift)

    it_is("21:59")
    complete_finished()
    assert festival.roster(shift) == {"Noor": "approved", "Sam": "pending_approval"}

    it_is("22:00")
    complete_finished()
    assert festival.roster(shift) == {"Noor": "completed", "Sam": "pending_approval"}
    assert festival.roster(shift, "hours_completed") == {"Noor": 4, "Sam": None}
    assert festival.assign(noor, festival.shift("21:00-23:00"), expect=422)["code"] == "TIME_CONFLICT"


def test_bulk_approval_answers_for_each_assignment_in_the_order_given(cast, festival):
    shift = festival.sub_event("Friday").shift(places=3)
    noor, sam, pia = (festival.claim(festival.person(name), shift) for name in ("Noor", "Sam", "Pia"))
    festival.decide(sam, "cancel")
    ids = column([pia, sam, noor], "id")

    results = cast.manager.post(f"{festival.url}/shift-assignments/bulk-approve", {"assignment_ids": ids})

    assert column(results, "assignment_id") == ids
    assert column(results, "status") == ["approved", "skipped", "approved"]
    assert "Cancelled" in results[1]["reason"]
    assert festival.roster(shift) == {"Noor": "approved", "Sam": "cancelled", "Pia": "approved"}


def test_another_events_assignment_is_not_found_and_spoils_a_bulk_approval(cast, festival, noor):
    seaside = Festival(cast, "Seaside")
    ours, foreign = festival.claim(noor, festival.shift()), seaside.claim(seaside.person(), seaside.shift())
    body = {"assignment_ids": [ours["id"], foreign["id"]]}

    festival.decide(foreign, "approve", expect=404)
    refusal = cast.admin.post(f"{festival.url}/shift-assignments/bulk-approve", body, expect=422)

    assert list(refusal["errors"]) == ["assignment_ids"]
    assert column(festival.assignments() + seaside.assignments(), "status") == ["pending_approval"] * 2


def test_besides_organisers_only_the_volunteer_may_cancel(cast, festival):
    sam, pia = festival.volunteer("Sam"), festival.volunteer("Pia")
    url = f"{festival.url}/shift-assignments/{festival.claim(sam.person, festival.shift())['id']}"

    for caller, status in [(cast.stranger, 401), (cast.outsider, 404), (pia, 404), (cast.member, 403)]:
        caller.post(f"{url}/cancel", expect=status)
    sam.post(f"{url}/approve", expect=404)

    assert sam.post(f"{url}/cancel")["status"] == "cancelled"


def test_the_list_filters_by_status_shift_person_section_and_sub_event(festival, noor):
    saturday, sam = festival.sub_event("Saturday"), festival.person("Sam")
    early, late = festival.shift(), saturday.shift(day=SATURDAY)
    first, second, third = column(
        [festival.assign(noor, early), festival.claim(sam, early), festival.claim(noor, late)], "id"
    )

    def listed(event=festival, **filters):
        return column(event.assignments(**filters), "id")

    assert listed(status="pending_approval") == [second, third]
    assert listed(shift_id=early["id"]) == [first, second]
    assert listed(person_id=noor["id"]) == [first, third]
    assert listed(section_id=saturday.bar["id"]) == listed(saturday) == [third]
