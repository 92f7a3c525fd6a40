from datetime import datetime

import pytest

from tests.support.plans import SATURDAY, Festival, assert_has, column


def test_a_claim_waits_for_approval_and_holds_a_place(cast, festival, noor):
    shift = festival.shift()

    claim = cast.member.post(f"{festival.shift_url(shift)}/claim", {"person_id": noor["id"]}, expect=201)

    assert_has(
        claim,
        {
            "shift_id": shift["id"],
            "person_id": noor["id"],
            "time_slot_id": shift["time_slot_id"],
            "status": "pending_approval",
            "auto_approved": False,
            "assigned_by": None,
            "assigned_at": claim["created_at"],
            "approved_by": None,
            "approved_at": None,
            "rejection_reason": None,
            "hours_expected": 5,
            "hours_completed": None,
            "checked_in_at": None,
            "checked_out_at": None,
            "is_cancellable": True,
            "is_approvable": True,
            "person": {"id": noor["id"], "full_name": "Noor Jansen"},
            "shift": {"id": shift["id"], "slots_filled": 1},
        },
    )
    assert datetime.fromisoformat(claim["assigned_at"]).strftime("%F %H %z") == "2037-07-01 10 +0000"


def test_a_section_that_accepts_by_itself_approves_a_claim_at_once(festival, noor):
    claim = festival.claim(noor, festival.shift(section=festival.section("Gate", crew_auto_accepts=True)))

    assert_has(claim, {"status": "approved", "auto_approved": True, "approved_by": None, "is_approvable": False})
    assert claim["approved_at"]


def test_an_organisers_assignment_is_approved_in_their_name(cast, festival, noor):
    url, body = f"{festival.shift_url(festival.shift())}/assign", {"person_id": noor["id"]}
    cast.member.post(url, body, expect=403)

    assignment = cast.manager.post(url, body, expect=201)

    by_max = {"assigned_by": cast.manager.id, "approved_by": cast.manager.id}
    assert_has(assignment, {"status": "approved", "auto_approved": False, "warnings": [], **by_max})


@pytest.mark.parametrize("way", [Festival.claim, Festival.assign])
def test_nobody_gets_onto_a_shift_that_is_not_open_is_full_or_is_theirs_already(festival, noor, way):
    for status in ("draft", "closed", "cancelled"):
        assert way(festival, noor, festival.shift(status=status), expect=422)["code"] == "SHIFT_NOT_OPEN"
    shift = festival.shift(places=2)
    festival.claim(noor, shift)
    assert way(festival, noor, shift, expect=422)["code"] == "ALREADY_ASSIGNED"
    festival.assign(festival.person("Sam"), shift)
    assert way(festival, festival.person("Pia"), shift, expect=422)["code"] == "SHIFT_FULL"
    assert festival.roster(shift) == {"Noor": "pending_approval", "Sam": "approved"}


def test_the_places_open_for_claiming_count_only_claims(festival):
    shift = festival.shift(places=3, slots_open_for_claiming=1)
    noor, sam, pia = (festival.person(name) for name in ("Noor", "Sam", "Pia"))

    festival.assign(noor, shift)
    festival.claim(sam, shift)

    assert festival.claim(pia, shift, expect=422)["code"] == "SHIFT_FULL"
    assert festival.assign(pia, shift)["shift"]["slots_filled"] == 3


def test_only_approved_people_claim_and_assigning_a_pending_one_warns(festival):
    shift = festival.shift()
    pia, rik = festival.person("Pia", status="pending"), festival.person("Rik", status="rejected")

    refusals = [festival.claim(pia, shift, expect=422), festival.assign(rik, shift, expect=422)]

    assert column(refusals, "code") == ["PERSON_NOT_APPROVED"] * 2
    assert column(festival.assign(pia, shift)["warnings"], "code") == ["PERSON_NOT_APPROVED"]


@pytest.mark.parametrize("way", [Festival.claim, Festival.assign])
def test_the_person_must_be_crew_of_this_festival(cast, festival, way):
    shift = festival.shift()
    attendee = festival.person(crowd_type_id=festival.crowd_types["ATTENDEE"])

    for person in (attendee, Festival(cast, "Seaside").person()):
        assert list(way(festival, person, shift, expect=422)["errors"]) == ["person_id"]


def test_claiming_works_in_every_event_status_but_closed(festival, noor):
    shift = festival.sub_event("Saturday").shift(day=SATURDAY)

    for status in ("published", "registration_open", "showday", "teardown"):
        festival.move_to(status).decide(festival.claim(noor, shift, expect=201), "cancel")

    assert festival.move_to("closed").claim(noor, shift, expect=422)["code"] == "SHIFT_NOT_OPEN"


def test_availability_never_blocks_a_claim(festival, noor):
    festival.offer(noor, festival.slot(day=SATURDAY))

    assert festival.claim(noor, festival.shift())["flags"] == []
