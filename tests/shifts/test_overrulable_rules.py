"""The rules that stop a claim, and that an organiser may overrule."""

import pytest

from app.core.db import db, writing
from app.people.models import TagAssignment, TagSource
from tests.support.plans import SATURDAY, Festival, column, logged


def assert_stops_a_claim_and_warns_an_organiser(festival, person, shift, code):
    refusal = festival.claim(person, shift, expect=422)
    assert refusal["code"] == code
    assert festival.assign(person, shift)["warnings"] == [{"code": code, "message": refusal["message"]}]
    assert logged("shift_assignment.assigned")[-1]["overruled"] == [code]
    return refusal["message"]


def test_claiming_opens_at_a_time_on_the_events_clock(festival, noor, it_is):
    shift = festival.shift(claim_opens_at="2037-07-05T09:00")

    it_is("08:59", "2037-07-05")
    assert "09:00" in assert_stops_a_claim_and_warns_an_organiser(festival, noor, shift, "CLAIMING_NOT_OPEN")

    it_is("09:00", "2037-07-05")
    festival.claim(festival.person("Sam"), shift, expect=201)


def test_a_shift_needs_all_its_tags_even_a_deactivated_one(cast, festival):
    aid, driver = festival.tag("First aid")["id"], festival.tag("Driver")["id"]
    shift = festival.shift(required_tag_ids=[aid, driver])
    noor, sam = festival.person("Noor", tag_ids=[aid]), festival.person("Sam", tag_ids=[aid, driver])
    cast.admin.delete(f"{festival.org_url}/person-tags/{driver}")

    assert assert_stops_a_claim_and_warns_an_organiser(festival, noor, shift, "MISSING_TAG") == "It requires Driver."
    festival.claim(sam, shift, expect=201)


def test_a_self_reported_tag_does_not_meet_a_requirement(festival):
    aid = festival.tag("First aid")["id"]
    noor = festival.person(tag_ids=[aid])
    with writing():
        db.session.query(TagAssignment).one().source = TagSource.SELF_REPORTED

    assert festival.claim(noor, festival.shift(required_tag_ids=[aid]), expect=422)["code"] == "MISSING_TAG"


@pytest.mark.parametrize("born", ["2019-07-12", None])
def test_age_counts_on_the_local_day_of_the_shift_and_must_be_known(festival, born):
    shift = festival.shift("00:30-04:00", SATURDAY, min_age=18)

    festival.claim(festival.person("Sam", date_of_birth="2019-07-11"), shift, expect=201)

    assert_stops_a_claim_and_warns_an_organiser(festival, festival.person(date_of_birth=born), shift, "TOO_YOUNG")


@pytest.mark.parametrize("times", ["16:00-18:00", "16:59-18:00", "08:00-11:01"])
def test_rest_applies_on_both_sides_and_to_touching_shifts(festival, noor, times):
    festival.change(min_rest_minutes=60)
    festival.claim(noor, festival.shift("12:00-16:00"))

    assert_stops_a_claim_and_warns_an_organiser(festival, noor, festival.shift(times), "NOT_ENOUGH_REST")
    assert column(festival.assignments(), "flags") == [["NOT_ENOUGH_REST"]] * 2


def test_exactly_the_minimum_rest_is_enough(festival, noor):
    festival.change(min_rest_minutes=60)
    festival.claim(noor, festival.shift("12:00-16:00"))

    festival.claim(noor, festival.shift("17:00-20:00"), expect=201)


@pytest.mark.parametrize("order", [list, reversed])
def test_a_sub_events_rest_holds_whichever_shift_is_claimed_first(festival, noor, order):
    night = festival.sub_event("Friday", min_rest_minutes=480).shift("22:00-04:00")
    first, second = order([night, festival.sub_event("Saturday").shift("08:00-12:00", SATURDAY)])
    festival.claim(noor, first)

    assert festival.claim(noor, second, expect=422)["code"] == "NOT_ENOUGH_REST"


@pytest.mark.parametrize(("events", "own"), [(8, None), (None, 8), (8, 20), (20, 8)])
def test_the_lower_of_the_events_and_the_persons_limit_caps_their_hours(cast, events, own):
    festival = Festival(cast, max_hours_per_person=events)
    noor, saturday = festival.person(max_hours=own), festival.sub_event("Saturday")
    festival.claim(noor, festival.shift("08:00-12:00"))
    festival.claim(noor, saturday.shift("08:00-12:00", SATURDAY))

    assert_stops_a_claim_and_warns_an_organiser(festival, noor, saturday.shift("18:00-18:30"), "TOO_MANY_HOURS")


def test_hours_are_elapsed_hours_in_the_night_that_the_clocks_go_back(festival):
    night = festival.shift("22:00-06:00", "2037-10-24")

    assert festival.claim(festival.person(max_hours=8), night, expect=422)["code"] == "TOO_MANY_HOURS"


def test_a_shift_that_joins_two_others_into_too_long_a_run_is_refused(festival, noor):
    festival.change(max_consecutive_hours=8)
    festival.claim(noor, festival.shift("08:00-12:00"))
    festival.claim(noor, festival.shift("16:00-20:00"))

    bridge = festival.shift("12:00-16:00")

    assert "12 hours" in assert_stops_a_claim_and_warns_an_organiser(festival, noor, bridge, "TOO_LONG_IN_A_ROW")


def test_a_run_may_reach_the_limit_counts_a_hand_over_once_and_ends_at_any_break(festival, noor):
    festival.change(max_consecutive_hours=8, handover_minutes=15)

    for times in ("08:00-12:15", "12:00-16:00", "16:01-20:00"):
        festival.claim(noor, festival.shift(times), expect=201)

    assert festival.claim(noor, festival.shift("07:00-08:00"), expect=422)["code"] == "TOO_LONG_IN_A_ROW"
