"""Anyone can type an address, so a second sign-up with it changes nothing until someone accepts it."""

import pytest

from tests.support.plans import assert_has, column
from tests.support.races import overtaken


@pytest.fixture
def noor(festival):
    return festival.open_registration().person(phone="0611111111", tshirt_size="S")


def update_url(festival, person):
    updates = f"{festival.person_url(person)}/updates"
    return f"{updates}/{festival.organiser.get(updates)[0]['id']}"


@pytest.mark.parametrize("status", ["pending", "approved"])
def test_a_second_sign_up_changes_nothing_and_is_answered_like_a_first(festival, status):
    noor = festival.open_registration().person(status=status, phone="0611111111")
    typed = {"first_name": "Mallory", "last_name": "", "phone": "0699999999"}

    known, new = festival.sign_up(**typed), festival.sign_up(**typed, email="new@example.org")

    assert known == new | {"id": known["id"], "email": "noor@example.org"}
    assert known["id"] != noor["id"]
    assert festival.persons(has_update=True) == [noor]


def test_accepting_an_update_applies_what_was_filled_in_and_keeps_the_rest(cast, festival, noor):
    early, late = festival.slot("08:00-12:00"), festival.slot("12:00-16:00")
    festival.offer(noor, early)
    festival.sign_up(phone="0622222222", tshirt_size="", availabilities=[{"time_slot_id": late["id"]}])

    accepted = cast.manager.post(f"{update_url(festival, noor)}/accept")

    assert accepted == noor | {"phone": "0622222222"}
    assert column(cast.admin.get(f"{festival.person_url(noor)}/availabilities"), "time_slot_id") == [late["id"]]
    assert festival.persons(has_update=True) == []


def test_a_discarded_update_leaves_no_trace(cast, festival, noor):
    festival.sign_up(phone="0622222222")

    cast.manager.delete(update_url(festival, noor), expect=204)

    assert festival.persons(has_update=False) == [noor]


def test_a_relative_who_shares_the_address_can_become_a_person_of_their_own(cast, festival, noor):
    festival.sign_up(first_name="Tim")

    tim = cast.manager.post(f"{update_url(festival, noor)}/split", expect=201)

    assert_has(tim, {"full_name": "Tim Jansen", "email": noor["email"], "status": "pending", "phone": None})
    festival.sign_up(first_name="tim", phone="0633333333")
    assert column(festival.persons(has_update=True), "id") == [tim["id"]]


@pytest.mark.parametrize(("method", "action"), [("POST", "/accept"), ("POST", "/split"), ("DELETE", "")])
def test_an_update_is_handled_once_when_two_organisers_are_at_it(cast, festival, noor, method, action):
    festival.sign_up(first_name="Tim")
    url, manager = update_url(festival, noor), cast.manager

    overtaken(lambda: manager.call(method, url + action, expect=404), by=lambda: cast.admin.post(f"{url}/split"))

    assert column(festival.persons(), "first_name") == ["Noor", "Tim"]


def test_a_volunteer_accepts_their_own_update_and_nobody_elses(festival, noor):
    sam = festival.volunteer()
    noors = festival.sign_up(phone="0622222222")
    festival.sign_up(first_name="Sam", last_name="de Wit", email=sam.email, phone="0633333333")
    [own] = sam.get(f"{festival.portal}/updates")

    sam.post(f"{festival.portal}/updates/{noors['id']}/accept", expect=404)

    assert sam.post(f"{festival.portal}/updates/{own['id']}/accept")["phone"] == "0633333333"


@pytest.mark.parametrize(("address_by_then", "is_linked"), [("noor@example.org", True), ("other@example.org", False)])
def test_a_signed_in_sender_is_linked_on_acceptance_only_while_the_address_is_still_theirs(
    cast, festival, noor, address_by_then, is_linked
):
    festival.sign_up(cast.account("Noor Jansen"))
    assert not cast.admin.put(festival.person_url(noor), {"email": address_by_then})["has_user_account"]

    accepted = cast.admin.post(f"{update_url(festival, noor)}/accept")

    assert accepted["has_user_account"] is is_linked
