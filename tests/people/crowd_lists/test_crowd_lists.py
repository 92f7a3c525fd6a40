from collections import Counter
from functools import partial

import pytest

from app.core.db import db, writing
from app.core.queries import all_of, live
from app.people.crowd_lists.entries import Tally, add_people, is_on_list, lists_of, move_entries
from app.people.crowd_lists.models import CrowdList
from app.people.models import Person
from tests.support.clients import Api, at_once
from tests.support.databases import counted_queries
from tests.support.lists import GuestList
from tests.support.plans import Festival, assert_has, column
from tests.support.races import overtaken


def stored(person):
    return db.session.get_one(Person, person["id"])


def test_a_list_counts_its_people_and_says_when_it_is_full(cast, festival):
    guests = GuestList(festival, "VIP", max_persons=2)
    assert_has(guests.read(), {"type": "internal", "auto_approve": False, "persons_count": 0, "is_full": False})

    guests.add(festival.person("Zoë Bos", email=None)), guests.add(festival.person("Ann Bos"))

    [listed] = cast.member.get(f"{festival.url}/crowd-lists")
    assert_has(listed, {"name": "VIP", "event_id": festival.id, "persons_count": 2, "is_full": True})
    assert guests.names() == ["Ann Bos", "Zoë Bos"]
    [zoe] = guests.persons(search="zoe")
    assert_has(zoe["crowd_list_pivot"], {"added_by_user_id": cast.admin.id, "added_by_partner": False})
    assert zoe["crowd_list_pivot"]["added_at"].endswith("+00:00")


def test_a_full_list_and_a_duplicate_each_have_their_own_code(festival):
    guests, noor = GuestList(festival, max_persons=1), festival.person()
    guests.add(noor)

    assert guests.add(noor, expect=422)["code"] == "ALREADY_ON_LIST"
    assert guests.add(festival.person("Sam"), expect=422)["code"] == "LIST_FULL"


def test_ids_from_elsewhere_are_bad_input(cast, festival):
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    company = cast.outsider.post(f"{theirs.org_url}/companies", {"name": "Theirs"})
    guests = GuestList(festival)

    assert list(guests.add(Festival(cast, "Next year").person(), expect=422)["errors"]) == ["person_id"]
    for key, value in [
        ("crowd_type_id", theirs.crowd_types["GUEST"]),
        ("crowd_type_id", festival.crowd_types["ATTENDEE"]),
        ("recipient_company_id", company["id"]),
        ("max_persons", 0),
        ("type", "secret"),
    ]:
        assert list(guests.change(**{key: value}, expect=422)["errors"]) == [key]


def test_a_cap_cannot_go_below_the_count_but_can_be_lifted(festival):
    guests = GuestList(festival, max_persons=5)
    guests.add(festival.person("Ann")), guests.add(festival.person("Bob"))

    assert "2 people are on this list" in guests.change(max_persons=1, expect=422)["errors"]["max_persons"][0]
    assert guests.change(max_persons=2)["is_full"]
    assert_has(guests.change(max_persons=None), {"is_full": False, "places_left": None, "persons_count": 2})


@pytest.mark.parametrize(
    ("auto_approve", "before", "after"),
    [(True, "pending", "approved"), (True, "rejected", "rejected"), (False, "pending", "pending")],
)
def test_auto_approve_approves_only_those_who_wait(festival, mailbox, auto_approve, before, after):
    added = GuestList(festival, auto_approve=auto_approve).add(festival.person(status=before))

    assert added["status"] == after
    assert len(mailbox.to("noor@example.org")) == (after == "approved")


def test_approving_a_list_welcomes_only_its_crew_to_the_crew(festival, mailbox):
    guests, _elsewhere = GuestList(festival), festival.person("Eve", status="pending")
    guests.add(festival.person("Noor", status="pending")), guests.add(festival.person("Rex", status="rejected"))
    festival.organiser.post(f"{guests.url}/names", {"names": "Ann, ann@example.org"})

    assert festival.organiser.post(f"{guests.url}/approve") == {"approved": 2}

    assert column(festival.persons(status="approved"), "first_name") == ["Ann", "Noor"]
    assert [len(mailbox.to(f"{name}@example.org")) for name in ("ann", "noor")] == [0, 1]


def test_someone_who_does_not_fit_is_not_approved(festival):
    guests = GuestList(festival, auto_approve=True, max_persons=1)
    guests.add(festival.person("Ann"))

    guests.add(festival.person("Bob", status="pending"), expect=422)

    assert column(festival.persons(status="pending"), "first_name") == ["Bob"]


def test_removing_or_deleting_someone_frees_their_place(festival):
    guests, ann, bob = GuestList(festival, max_persons=2), festival.person("Ann"), festival.person("Bob")
    guests.add(ann), guests.add(bob)

    festival.organiser.delete(f"{guests.url}/persons/{ann['id']}", expect=204)
    festival.organiser.delete(festival.person_url(bob))

    assert (guests.read()["places_left"], column(festival.persons(), "first_name")) == (2, ["Ann"])
    festival.organiser.delete(f"{guests.url}/persons/{ann['id']}", expect=404)


def test_deleting_a_list_keeps_its_people(festival):
    guests = GuestList(festival)
    guests.add(festival.person())

    festival.organiser.delete(guests.url, expect=204)

    assert (festival.organiser.get(f"{festival.url}/crowd-lists"), len(festival.persons())) == ([], 1)


def test_a_lists_crowd_type_and_company_stay_until_its_event_goes(cast, festival):
    company = cast.admin.post(f"{festival.org_url}/companies", {"name": "Brewery"})
    GuestList(festival, recipient_company_id=company["id"])
    paths = [f"crowd-types/{festival.crowd_types['GUEST']}", f"companies/{company['id']}"]

    for path in paths:
        refusal = cast.admin.delete(f"{festival.org_url}/{path}", expect=422)
        assert (refusal["code"], "“Guests” of Riverside" in refusal["message"]) == ("IN_USE", True)
    cast.admin.delete(f"{festival.url}?confirmed_name=Riverside")
    for path in paths:
        cast.admin.delete(f"{festival.org_url}/{path}", expect=204)


def test_a_sub_events_url_finds_the_festivals_lists(festival):
    friday = festival.sub_event("Friday")
    guests = GuestList(friday)

    guests.add(festival.person())

    assert_has(festival.organiser.get(f"{festival.url}/crowd-lists"), [{"event_id": festival.id, "persons_count": 1}])


def test_adding_many_takes_those_who_fit_in_the_order_given(cast, festival):
    guests, people = GuestList(festival, max_persons=3), [festival.person(name) for name in "EDCBA"]
    guests.add(people[2])

    with writing():
        tally = add_people(cast.admin.actor, db.session.get_one(CrowdList, guests.id), column(people * 2, "id"))

    assert (tally, guests.names()) == (Tally(added=2, already_on_it=1, did_not_fit=2), ["C", "D", "E"])
    assert sorted(each.first_name for each in all_of(live(Person, is_on_list(guests.id)))) == ["C", "D", "E"]


def test_peoples_lists_are_read_in_one_query(festival):
    ann, bob, cas = (festival.person(name) for name in ("Ann", "Bob", "Cas"))
    vip, press = GuestList(festival, "VIP"), GuestList(festival, "Press")
    vip.add(ann), press.add(ann), vip.add(bob)
    persons = [*map(stored, (ann, bob, cas))]

    with counted_queries() as statements:
        names = [[each.name for each in lists] for lists in lists_of(persons).values()]

    assert (names, len(statements)) == ([["Press", "VIP"], ["VIP"], []], 1)


def test_moving_entries_leaves_one_place_on_each_list(cast, festival):
    double, kept = festival.person("Double"), festival.person("Kept")
    both, one = GuestList(festival, "Both"), GuestList(festival, "One", max_persons=1)
    both.add(double), both.add(kept), one.add(double)

    with writing():
        move_entries(cast.admin.actor, stored(double), stored(kept))

    assert (both.names(), one.names()) == (["Kept"], ["Kept"])


def adding(cast, guests, person):
    return partial(Api(cast.app, cast.admin.token).send, "POST", f"{guests.url}/persons", {"person_id": person["id"]})


def test_simultaneous_adds_fill_exactly_the_places_that_there_are(cast, festival):
    guests = GuestList(festival, max_persons=3, auto_approve=True)
    calls = [adding(cast, guests, festival.person(f"Guest{number}", status="pending")) for number in range(10)]

    codes = Counter(reply.json.get("code") for reply in at_once(calls))

    assert codes == {None: 3, "LIST_FULL": 7}
    assert guests.read()["persons_count"] == len(festival.persons(status="approved")) == 3


def test_an_add_sees_what_happened_while_it_waited(cast, festival):
    guests, ann, bob = GuestList(festival, max_persons=2), festival.person("Ann"), festival.person("Bob")
    guests.add(ann)

    assert overtaken(adding(cast, guests, bob), by=lambda: guests.change(max_persons=1)).json["code"] == "LIST_FULL"
    guests.change(max_persons=None)
    gone = overtaken(adding(cast, guests, bob), by=lambda: cast.admin.delete(festival.person_url(bob)))
    assert (gone.status_code, guests.names()) == (422, ["Ann"])
    assert overtaken(adding(cast, guests, ann), by=lambda: cast.admin.delete(guests.url)).status_code == 404
