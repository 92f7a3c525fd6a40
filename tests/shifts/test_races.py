"""Requests on connections of their own: all at once, or with one overtaking another at the worst moment."""

from collections import Counter
from functools import partial

import pytest

from tests.support.clients import Api, at_once
from tests.support.plans import assert_has, column
from tests.support.races import overtaken


@pytest.fixture
def send(app, cast):
    """A request by the admin that is not sent until it is called."""
    return lambda *request: partial(Api(app, cast.admin.token).send, *request)


@pytest.fixture
def placing(festival, send):
    return lambda person, shift, way="claim": send(
        "POST", f"{festival.shift_url(shift)}/{way}", {"person_id": person["id"]}
    )


def crowd(festival, size):
    return [festival.person(f"Volunteer{number}") for number in range(size)]


def outcome(reply):
    return reply.json["code"] if reply.status_code >= 400 else "done"


def outcomes(requests):
    return Counter(map(outcome, at_once(requests)))


def holding(festival):
    return [each for each in festival.assignments() if each["status"] in ("pending_approval", "approved")]


def test_forty_claims_on_ten_places_give_ten_and_the_rest_hear_that_it_is_full(festival, placing):
    shift = festival.shift(places=10)

    assert outcomes([placing(person, shift) for person in crowd(festival, 40)]) == {"done": 10, "SHIFT_FULL": 30}
    assert len(holding(festival)) == festival.reread(shift)["slots_filled"] == 10


def test_one_person_gets_one_of_many_overlapping_shifts(festival, noor, placing):
    days = [festival.sub_event(name) for name in ("Friday", "Saturday")]
    shifts = [day.shift(f"{hour}:00-23:00") for day in days for hour in (18, 19, 20, 21)]

    requests = [placing(noor, shift, way) for shift, way in zip(shifts, ["claim", "assign"] * 4, strict=True)]

    assert outcomes(requests) == {"done": 1, "TIME_CONFLICT": 7}
    assert len(holding(festival)) == festival.stats()["places_filled"] == 1


def test_a_double_tap_takes_one_place_and_a_double_cancel_frees_one(festival, noor, placing, send):
    shift = festival.shift(places=5)
    festival.claim(festival.person("Sam"), shift)

    assert outcomes([placing(noor, shift) for _ in range(4)]) == {"done": 1, "ALREADY_ASSIGNED": 3}

    url = f"{festival.url}/shift-assignments/{festival.assignments(person_id=noor['id'])[0]['id']}"
    assert outcomes([send("POST", f"{url}/{verb}") for verb in ("cancel", "reject") * 2]) == {
        "done": 1,
        "INVALID_TRANSITION": 3,
    }
    assert festival.reread(shift)["slots_filled"] == 1


@pytest.mark.parametrize(
    "change", [{"slots_total": 2}, {"status": "cancelled"}, None], ids=["shrink", "cancel", "delete"]
)
def test_the_count_stays_true_while_everything_happens_to_a_shift_at_once(festival, placing, send, change):
    shift, people = festival.shift(places=6), crowd(festival, 12)
    held = [festival.claim(person, shift) for person in people[:4]]
    assignments = f"{festival.url}/shift-assignments"

    heard = outcomes(
        [
            *(placing(person, shift) for person in people[4:]),
            send("PUT" if change else "DELETE", f"{festival.shift_url(shift)}?force=true", change),
            send("POST", f"{assignments}/{held[0]['id']}/cancel"),
            send("POST", f"{assignments}/bulk-approve", {"assignment_ids": column(held, "id")}),
            send("POST", f"{festival.person_url(people[1])}/reject"),
            send("DELETE", f"{festival.person_url(people[2])}?force=true"),
        ]
    )

    refusals = {"SHIFT_FULL", "SHIFT_NOT_OPEN", "NOT_FOUND", "INVALID_TRANSITION", "VALIDATION_FAILED"}
    assert set(heard) <= {"done", *refusals}
    active = len(holding(festival))
    assert active == len(festival.persons(has_shift=True)) <= (change or {}).get("slots_total", 0)
    if change:
        assert_has(festival.reread(shift), {**change, "slots_filled": active, "slots_claimed": active})


CHANGES = {
    "the shift shrinks": ("PUT", "{shift}", {"slots_total": 0}, "SHIFT_FULL"),
    "the shift moves onto another": ("PUT", "{shift}", {"actual_start_time": "15:00"}, "TIME_CONFLICT"),
    "its slot moves onto another": ("PUT", "{slot}", {"start_time": "15:00"}, "TIME_CONFLICT"),
    "the other shift moves onto it": ("PUT", "{held}", {"actual_end_time": "19:00"}, "TIME_CONFLICT"),
    "the shift is deleted": ("DELETE", "{shift}", None, "NOT_FOUND"),
    "the person is rejected": ("POST", "{person}/reject", None, "PERSON_NOT_APPROVED"),
    "the rest gets longer": ("PUT", "{event}", {"min_rest_minutes": 480}, "NOT_ENOUGH_REST"),
    "the event closes": ("POST", "{event}/transition", {"status": "closed"}, "SHIFT_NOT_OPEN"),
}


@pytest.mark.parametrize(("method", "url", "body", "code"), CHANGES.values(), ids=CHANGES)
def test_a_claim_obeys_a_change_that_overtakes_it(cast, festival, noor, placing, method, url, body, code):
    held, shift = festival.shift("12:00-16:00"), festival.shift("18:00-23:00")
    festival.move_to("published", "showday", "teardown").claim(noor, held)
    url = url.format(
        event=festival.url,
        shift=festival.shift_url(shift),
        held=festival.shift_url(held),
        slot=f"{festival.url}/time-slots/{shift['time_slot_id']}",
        person=festival.person_url(noor),
    )

    reply = overtaken(placing(noor, shift), by=lambda: cast.admin.call(method, url, body))

    assert outcome(reply) == code


@pytest.mark.parametrize(("method", "code"), [("PUT", "SHIFT_FULL"), ("DELETE", "IN_USE")])
def test_an_edit_or_delete_sees_a_claim_that_overtakes_it(festival, noor, send, method, code):
    shift = festival.shift()

    reply = overtaken(
        send(method, festival.shift_url(shift), {"slots_total": 0}), by=lambda: festival.claim(noor, shift)
    )

    assert outcome(reply) == code


def test_no_shift_is_added_to_a_section_that_was_just_deleted(cast, festival, send):
    section = f"{festival.url}/sections/{festival.bar['id']}"
    body = {"title": "Tapper", "time_slot_id": festival.slot()["id"], "slots_total": 1}

    reply = overtaken(send("POST", f"{section}/shifts", body), by=lambda: cast.admin.delete(section))

    assert (outcome(reply), festival.stats()["shifts_total"]) == ("NOT_FOUND", 0)


def test_no_sub_event_is_added_to_a_festival_that_was_just_deleted(cast, festival, send):
    request = send("POST", f"{festival.org_url}/events", {"name": "Friday", "parent_event_id": festival.id})

    reply = overtaken(request, by=lambda: cast.admin.delete(f"{festival.url}?confirmed_name=Riverside"))

    assert reply.status_code in (404, 422)


def test_a_location_is_in_use_by_a_shift_that_overtakes_its_deletion(festival, send):
    tent = festival.location("Tent")

    reply = overtaken(
        send("DELETE", f"{festival.url}/locations/{tent['id']}"), by=lambda: festival.shift(location_id=tent["id"])
    )

    assert outcome(reply) == "IN_USE"


def test_a_new_slot_is_in_the_zone_that_the_event_has_just_been_given(festival, send):
    body = {"name": "Evening", "date": "2037-07-10", "start_time": "18:00", "end_time": "23:00"}

    reply = overtaken(send("POST", f"{festival.url}/time-slots", body), by=lambda: festival.change(timezone="UTC"))

    assert reply.json["data"]["starts_at"] == "2037-07-10T18:00:00+00:00"
