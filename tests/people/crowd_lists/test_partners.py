from collections import Counter
from functools import partial

import pytest

from app.core.db import db, writing
from app.people.crowd_lists.entries import move_entries
from app.people.models import Person
from tests.support.clients import Api, at_once
from tests.support.lists import GuestList, Partner, Portal
from tests.support.plans import assert_has, column


@pytest.fixture
def guests(festival):
    company = festival.organiser.post(f"{festival.org_url}/companies", {"name": "Brewery"})
    return GuestList(festival, type="external", recipient_company_id=company["id"], max_persons=3, auto_approve=True)


@pytest.fixture
def partner(guests):
    return Partner(guests)


def test_a_link_can_be_shown_again_replaced_and_revoked(cast, guests, partner):
    partner.add("Ann Bos")
    assert cast.manager.get(f"{guests.url}/link") == {"token": partner.token, "url": f"http://localhost{partner.page}"}

    successor = Partner(guests)
    assert (partner.read(expect=404)["code"], successor.names()) == ("LINK_NOT_FOUND", ["Ann Bos"])

    cast.manager.delete(f"{guests.url}/link")
    successor.add("Bob", expect=404)
    cast.manager.get(f"{guests.url}/link", expect=404)
    assert guests.names() == ["Ann Bos"]


def test_only_an_external_list_has_a_link(guests, partner):
    assert not guests.change(type="internal")["has_link"]

    partner.read(expect=404)
    assert guests.organiser.post(f"{guests.url}/link", expect=422)["code"] == "LIST_NOT_EXTERNAL"


def test_the_next_company_gets_neither_the_link_nor_the_names(festival, guests, partner):
    partner.add("Ann Bos")
    bakery = festival.organiser.post(f"{festival.org_url}/companies", {"name": "Bakery"})

    guests.change(recipient_company_id=bakery["id"])

    partner.read(expect=404)
    assert Partner(guests).names() == []


def test_a_guest_gets_the_lists_crowd_type_and_company_and_no_mail(guests, partner, mailbox):
    partner.add("Ann van der Wal", email="Ann@example.org", status="rejected", notes="Let her in backstage")

    expected = {"crowd_type": {"system_type": "GUEST"}, "company": {"name": "Brewery"}, "status": "approved"}
    assert_has(guests.persons(), [expected | {"notes": None, "crowd_list_pivot": {"added_by_partner": True}}])
    assert_has(partner.read(), {"company_name": "Brewery", "places_left": 2, "event": {"name": "Riverside"}})
    assert mailbox.to("ann@example.org") == []


def test_a_partner_cannot_undo_a_rejection_by_entering_the_name_again(festival, partner):
    ann, bob = partner.add("Ann Bos"), partner.add("Bob")
    festival.organiser.post(f"{festival.person_url(ann)}/reject", {"reason": "Barred"}, expect=200)
    festival.person("Cas", status="rejected")

    partner.remove(ann)

    assert festival.organiser.get(festival.person_url(ann))["status"] == "rejected"
    assert partner.add("ann bos", email="other@example.org")["status"] == "pending"
    assert partner.correct(bob, first_name="Ann", last_name="Bos")["status"] == "pending"
    assert partner.add("Cas")["status"] == "approved"  # Whom else the organisers rejected is not theirs to learn.


def test_a_partner_learns_nothing_of_the_people_whom_others_added(festival, guests, partner):
    noor = festival.person("Noor Jansen", phone="+31 6 12345678")
    guests.add(noor)
    others = Partner(GuestList(festival, "Bakery", type="external")).add("Bob")

    known = partner.add("Noor Jansen", email="noor@example.org")
    unknown = partner.add("Noor Jansen", email="nobody@example.org")

    assert known | {"id": "", "email": ""} == unknown | {"id": "", "email": ""}
    assert (known["id"] != noor["id"], partner.names()) == (True, ["Noor Jansen"] * 2)
    for stranger in (noor, others):
        partner.correct(stranger, first_name="Mine", expect=404)
        partner.remove(stranger, expect=404)


def test_a_double_tap_adds_someone_once(partner):
    partner.add("Zoë Bos"), (other := partner.add("Ann Bos"))

    assert partner.add("zoe bos", expect=422)["code"] == "ALREADY_ON_LIST"
    assert partner.correct(other, first_name="Zoë", expect=422)["code"] == "ALREADY_ON_LIST"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Sanne van der Wal", ("Sanne", "van der Wal", None)),
        ("  Cher ", ("Cher", "", None)),
        ("Ann Bos, Ann@example.org", ("Ann", "Bos", "ann@example.org")),
        ('"Ann Bos" <ann@example.org>;', ("Ann", "Bos", "ann@example.org")),
        ("Ann Bos (ann@example.org)", ("Ann", "Bos", "ann@example.org")),
        ("ann@example.org - Ann Bos", ("Ann", "Bos", "ann@example.org")),
        ("Mary Ann\tO'Brien\tma@example.org", ("Mary Ann", "O'Brien", "ma@example.org")),
        ("12. Ann Bos", ("Ann", "Bos", None)),
        ("• 50 Cent", ("50", "Cent", None)),
    ],
)
def test_pasted_lines_are_read_as_people_write_them(guests, partner, line, expected):
    partner.paste("", line, " ")

    assert [(each["first_name"], each["last_name"], each["email"]) for each in guests.persons()] == [expected]


@pytest.mark.parametrize(
    "line", ["Bos, Ann", "ann@example.org", "Ann ann@nowhere", "A a@example.org b@example.org", "A\tB\tC", "x" * 201]
)
def test_a_line_that_cannot_be_read_is_named_and_nobody_is_added(partner, line):
    [fault] = partner.paste("Bob de Wit", "", line, expect=422)["errors"]["names"]

    assert (fault.startswith("Line 3, "), partner.names()) == (True, [])


def test_a_paste_that_does_not_fit_adds_nobody_and_doubles_take_no_place(partner):
    partner.add("Ann")

    assert_has(partner.paste("Bob", "Cas", "Dee", expect=422), {"code": "LIST_FULL", "places_left": 2})
    assert partner.paste("Ann", "Bob", "Cas", "Cas") == {"added": 2, "already_on_it": 2}
    assert "at most 200" in partner.paste(*["Eve"] * 201, expect=422)["errors"]["names"][0]


def test_without_auto_approve_another_name_needs_another_approval(festival, guests, partner):
    guests.change(auto_approve=False)
    ann = partner.add("Ann Bos", email="ann@example.org")
    assert ann["status"] == "pending"
    festival.organiser.post(f"{festival.person_url(ann)}/approve")

    assert partner.correct(ann, last_name="BOS")["status"] == "approved"
    assert_has(partner.correct(ann, first_name="Eve"), {"status": "pending", "email": "ann@example.org"})


def test_a_removed_guest_leaves_the_event(festival, partner):
    partner.remove(partner.add("Ann Bos"))

    assert (festival.persons(), partner.read()["places_left"]) == ([], 3)


@pytest.mark.parametrize("tie", ["another list", "a portal token", "a shift"])
def test_someone_whom_the_organisers_need_only_leaves_the_list(festival, guests, partner, tie):
    ann = partner.add("Ann Bos")
    if tie == "a shift":
        festival.assign(ann, festival.shift())
    else:
        GuestList(festival, "VIP").add(ann) if tie == "another list" else Portal(festival, ann)
        assert partner.correct(ann, email="eve@example.org", expect=422)["code"] == "KEPT_BY_ORGANISERS"

    partner.remove(ann)

    assert (guests.names(), column(festival.persons(), "full_name")) == ([], ["Ann Bos"])
    assert column(festival.assignments(), "status") == ["approved"] * (tie == "a shift")


def test_a_merge_does_not_show_the_partner_someone_elses_record(cast, festival, guests, partner):
    pair = (partner.add("N. Jansen"), festival.person("Noor Jansen"))

    with writing():
        move_entries(cast.admin.actor, *(db.session.get_one(Person, each["id"]) for each in pair))

    assert (guests.names(), partner.names()) == (["Noor Jansen"], [])


def test_the_link_closes_with_the_event_and_with_a_suspended_organisation(cast, festival, partner):
    festival.shift()
    festival.move_to("published", "showday", "teardown", "closed")
    assert partner.add("Ann", expect=410)["code"] == "LIST_CLOSED"
    festival.move_to("teardown")
    partner.add("Ann")

    cast.host.put(f"/admin/organisations/{festival.organisation['id']}", {"billing_status": "suspended"})

    partner.read(expect=404)


def test_simultaneous_pastes_never_overfill_the_list(cast, festival, guests, partner):
    guests.change(max_persons=5)
    bodies = [{"names": f"Ann {number}\nBob {number}"} for number in range(6)]

    replies = at_once([partial(Api(cast.app).send, "POST", f"{partner.url}/names", body) for body in bodies])

    assert Counter(reply.json.get("code") for reply in replies) == {None: 2, "LIST_FULL": 4}
    assert guests.read()["persons_count"] == len(festival.persons()) == 4


def test_one_link_is_slowed_down_without_stopping_another(festival, partner):
    for _ in range(300):
        partner.add("", expect=422)

    assert partner.add("Ann", expect=429)["code"] == "RATE_LIMITED"
    Partner(GuestList(festival, "Bakery", type="external")).add("Bob")
