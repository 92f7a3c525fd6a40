import pytest

from tests.support.plans import Festival, assert_has, column

ALLOWED = {
    "draft": {"published"},
    "published": {"draft", "registration_open", "showday"},
    "registration_open": {"published", "showday"},
    "showday": {"teardown"},
    "teardown": {"closed"},
    "closed": {"teardown"},
}


def transition(festival, status, expect=200):
    return festival.organiser.post(f"{festival.url}/transition", {"status": status}, expect=expect)


def test_every_status_offers_its_next_steps_and_refuses_all_others(festival):
    festival.shift()
    there_and_back = ["published", "registration_open", "published", "draft", "published", "registration_open"]

    for status in [*there_and_back, "showday", "teardown", "closed", "teardown"]:
        event = transition(festival, status)
        assert (event["status"], set(event["allowed_transitions"])) == (status, ALLOWED[status])
        for other in ALLOWED.keys() - ALLOWED[status]:
            refusal = transition(festival, other, expect=422)
            assert_has(refusal, {"current_status": status, "requested_status": other})
            assert set(refusal["allowed_transitions"]) == ALLOWED[status]
            assert refusal["errors"]


@pytest.mark.parametrize("missing", ["start_date", "end_date"])
def test_publishing_needs_both_dates(cast, missing):
    refusal = transition(Festival(cast, **{missing: None}), "published", expect=422)

    assert_has(refusal, {"current_status": "draft", "requested_status": "published"})
    assert "day" in refusal["errors"]["status"][0]


def test_a_published_event_cannot_lose_its_dates(cast, festival):
    festival.move_to("published")

    assert list(cast.admin.put(festival.url, {"end_date": None}, expect=422)["errors"]) == ["end_date"]


def test_opening_registration_needs_a_time_slot_and_a_section(festival):
    festival.move_to("published")

    def obstacles():
        return transition(festival, "registration_open", expect=422)["errors"]["status"]

    assert obstacles() == ["Add at least one time slot.", "Add at least one section."]
    slot = festival.slot()
    assert obstacles() == ["Add at least one section."]
    festival.section("Bar")
    festival.organiser.delete(f"{festival.url}/time-slots/{slot['id']}")
    assert obstacles() == ["Add at least one time slot."]


def test_a_festival_can_open_registration_on_the_plan_of_its_sub_events(festival):
    festival.sub_event("Friday").shift()

    assert transition(festival.move_to("published"), "registration_open")["status"] == "registration_open"


def test_from_show_day_on_a_festival_pulls_along_the_sub_events_that_are_behind(cast, festival):
    festival.sub_event("Early").move_to("published", "showday", "teardown")
    festival.sub_event("Late")

    def statuses_after(status):
        return column(transition(festival, status)["children"], "status")

    assert statuses_after("published") == ["teardown", "draft"]
    assert statuses_after("showday") == ["teardown", "showday"]
    assert statuses_after("teardown") == ["teardown", "teardown"]
    assert statuses_after("closed") == ["closed", "closed"]
    assert statuses_after("teardown") == ["closed", "closed"]
