from collections import Counter

import pytest

from tests.support.clients import Api, at_once
from tests.support.gates import Gate, secret_of
from tests.support.people import merge
from tests.support.plans import Festival, assert_has, column
from tests.support.till import Till


def test_an_attendee_gets_in_once_until_they_are_scanned_out(festival, gate, noor):
    first = gate.api.post(f"{festival.url}/checkins", {"secret": f" {noor.secret.upper()}\r\n"}, expect=201)
    again = gate.api.post(f"{festival.url}/checkins", {"secret": noor.secret}, expect=422)

    assert_has(first, {"type": "entry", "person": {"full_name": "Noor Jansen", "category": "Weekend"}})
    assert_has(again, {"code": "ALREADY_CHECKED_IN", "person": {"entered_at": first["occurred_at"]}})
    assert (gate.scan(noor.secret, type="exit"), gate.counts()) == (201, (1, 1, 0))
    assert (gate.scan(noor.secret), gate.counts()) == (201, (1, 1, 1))


def test_crew_get_in_any_number_of_times_once_they_are_approved(cast, festival, gate):
    sam = festival.person("Sam", status="pending")
    secret = secret_of(festival, sam["id"])
    assert gate.scan(secret) == "NOT_APPROVED"

    cast.admin.post(f"{festival.person_url(sam)}/approve")

    assert [gate.scan(secret), gate.scan(secret), gate.scan(None, person_id=sam["id"])] == [201] * 3
    assert gate.counts() == (1, 1, 1)


def test_16_simultaneous_scans_of_one_ticket_admit_one(app, festival, gate, noor):
    def scan():
        return Api(app, gate.session["access_token"]).send("POST", f"{festival.url}/checkins", {"secret": noor.secret})

    outcomes = Counter(reply.json.get("code", reply.status_code) for reply in at_once([scan] * 16))

    assert outcomes == {201: 1, "ALREADY_CHECKED_IN": 15}


def test_the_same_nonce_is_one_scan_unless_it_was_refused(cast, festival, shop, gate, attendee):
    unpaid = attendee(price_cents=4500)
    assert gate.scan(unpaid.secret, nonce="a") == "UNPAID"
    shop.pay(unpaid.registration, "manual", {"method": "cash"})

    assert [gate.scan(unpaid.secret, nonce="a") for _again in range(2)] == [201, 200]
    assert column(cast.manager.get(f"{festival.url}/checkins"), "status") == ["applied", "refused"]


@pytest.mark.parametrize("text", ["x", "https://example.org/?a=b", "\x00\x1d'%", "é" * 9000, "<b>"])
def test_any_other_text_is_an_unknown_pass(festival, gate, text):
    refusal = gate.api.post(f"{festival.url}/checkins", {"secret": text, "force": True}, expect=404)

    assert (refusal["code"], refusal["message"]) == ("UNKNOWN_PASS", "This is not a pass of ours.")


def test_a_pass_of_another_event_names_nobody(cast, festival, gate):
    ours = Festival(cast, "Seaside")
    theirs = Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation)
    people = [(each, each.person()["id"]) for each in (ours, theirs)]

    replies = [gate.api.send("POST", f"{festival.url}/checkins", {"secret": secret_of(*each)}) for each in people]

    assert [(each.json["code"], "Noor" in each.text) for each in replies] == [
        ("NOT_VALID_HERE", False),
        ("UNKNOWN_PASS", False),
    ]
    assert gate.scan(None, person_id=people[0][1]) == "VALIDATION_FAILED"


def test_a_replaced_pass_lets_nobody_in_or_out(cast, festival, gate, noor):
    new = cast.admin.post(f"{festival.url}/persons/{noor.id}/pass/reissue")["secret"]

    assert [gate.scan(noor.secret), gate.scan(new)] == ["PASS_REVOKED", 201]
    assert gate.scan(noor.secret, type="exit") == "PASS_REVOKED"


def test_each_state_of_a_ticket_has_its_answer(cast, shop, gate, attendee):
    cancelled, deleted = attendee("Cancelled"), attendee("Deleted")
    shop.do(cancelled.registration, "cancel"), cast.admin.delete(f"{shop.url}/{deleted.registration['id']}")
    screened, at_the_door = attendee("Screened", requires_approval=True), attendee("Door", 4500)
    shop.set_up()
    online = attendee("Online", 4500)

    answers = [gate.scan(each.secret) for each in (cancelled, deleted, screened, at_the_door, online)]

    assert answers == ["NOT_APPROVED", "PASS_REVOKED", "NOT_APPROVED", "UNPAID", "UNPAID"]
    assert gate.scan(deleted.secret, force=True) == "PASS_REVOKED"


def test_a_steward_may_overrule_and_the_scan_says_what(festival, gate, attendee):
    forced = gate.api.post(f"{festival.url}/checkins", {"secret": attendee(price_cents=4500).secret, "force": True})

    assert_has(forced, {"is_forced": True, "reason": "UNPAID", "person": {"checked_in": True, "due_cents": 4500}})


def test_a_day_ticket_works_on_its_day_and_a_whole_one_once_on_each(cast, sumup):
    festival = Festival(cast, event_type="festival")
    friday, saturday = festival.sub_event("Friday"), festival.sub_event("Saturday")
    shop, gate = Till(festival.open_registration(), sumup), Gate(festival)
    types = shop.ticket_type("Friday", 0, valid_event_ids=[friday.id]), shop.ticket_type("All", 0)
    day, whole = (secret_of(festival, shop.read(shop.buy(each))["person_id"]) for each in types)

    assert [gate.scan(day, at) for at in (friday, saturday, festival)] == [201, "NOT_VALID_HERE", "NOT_VALID_HERE"]
    assert [gate.scan(whole, at) for at in (friday, saturday, saturday)] == [201, 201, "ALREADY_CHECKED_IN"]
    assert [Gate(friday).scan(whole, at) for at in (saturday, festival)] == ["NOT_FOUND"] * 2


def test_passes_work_in_every_status_but_draft_and_closed(festival):
    festival.shift()
    gate, secret = Gate(festival), secret_of(festival, festival.person()["id"])
    answers = [gate.scan(secret)]

    for status in ("published", "showday", "teardown", "closed"):
        festival.move_to(status)
        answers.append(gate.scan(secret))

    assert answers == ["NOT_VALID_HERE", 201, 201, 201, "NOT_VALID_HERE"]


def test_undo_takes_back_one_scan_at_a_time(gate, noor):
    gate.scan(noor.secret), gate.scan(noor.secret, type="exit")
    seen = []

    for _step in range(3):
        seen.append((gate.scan(noor.secret, type="undo"), gate.counts()))

    assert seen == [(201, (1, 1, 1)), (201, (1, 0, 0)), ("NOTHING_TO_UNDO", (1, 0, 0))]


def test_the_door_finds_everyone_by_name_or_code_but_not_by_address(festival, gate, noor):
    festival.person("Zoë Jansen", email=None)

    def find(words):
        return column(gate.api.get(f"{festival.url}/door/persons", query_string={"search": words}), "full_name")

    assert (find("jans"), find("zoe")) == (["Noor Jansen", "Zoë Jansen"], ["Zoë Jansen"])
    assert (find(noor.registration["code"].lower()), find("example.org"), find("j")) == (["Noor Jansen"], [], [])


def test_the_door_takes_what_is_due_and_learns_nothing_of_the_buyer(festival, shop, gate, attendee, sumup):
    in_cash, by_card = attendee("Noor", 4500), attendee("Sam", 2000)
    reader = shop.set_up().reader()
    cash, card = (f"{festival.url}/door/persons/{each.id}/payment" for each in (in_cash, by_card))
    offered = gate.api.get(cash)
    assert_has(offered, {"due_cents": 4500, "readers": [{"name": "Gate"}]})

    for beyond in ({"method": "transfer"}, {"method": "cash", "amount_cents": 9000, "force": True}):
        gate.api.post(f"{cash}/manual", beyond, expect=422)
    gate.api.post(f"{cash}/manual", {"method": "cash"})
    gate.api.post(f"{card}/terminal", {"reader_id": reader["id"]}), sumup.tap()

    assert_has(gate.api.post(f"{card}/check"), {"due_cents": 0, "attempt": {"status": "paid"}})
    assert ([gate.scan(each.secret) for each in (in_cash, by_card)], "@" in str(offered)) == ([201, 201], False)


def test_merging_two_records_keeps_their_scans(cast, festival, gate):
    kept, other = festival.person("Noor"), festival.person("Nora")
    gate.scan(None, person_id=kept["id"], nonce="a"), gate.scan(None, person_id=kept["id"], type="exit")
    gate.scan(None, person_id=other["id"], nonce="a")
    checkpoint = gate.download()["checkpoint"]

    merge(festival, kept, other)

    assert [len(each["revoked_hashes"]) for each in gate.download(checkpoint)["persons"]] == [1]
    assert column(cast.admin.get(f"{festival.url}/checkins"), "person_id") == [kept["id"]] * 3
    assert gate.counts() == (1, 1, 1)


def test_a_buyer_cannot_cancel_or_rename_a_ticket_that_has_been_used(cast, shop, gate):
    receipt = shop.buy(shop.ticket_type(price_cents=0), companions=["Sam"])
    own, sam = f"/public/self-service/{receipt['manage_token']}", shop.read(receipt)["tickets"][1]
    gate.scan(None, person_id=sam["person_id"]), gate.scan(None, person_id=sam["person_id"], type="exit")

    assert cast.stranger.post(f"{own}/cancel", expect=422)["code"] == "TICKET_USED"
    assert cast.stranger.put(f"{own}/tickets/{sam['id']}", {"first_name": "Tim"}, expect=422)["code"] == "TICKET_USED"
    assert cast.stranger.put(own, {"last_name": "Smit"})["last_name"] == "Smit"
