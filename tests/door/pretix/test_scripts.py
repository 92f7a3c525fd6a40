from tests.support.plans import assert_has, column
from tests.support.pretix_scan import Script

KEY = {"X-Idempotency-Key": "once"}


def test_a_script_finds_its_way_from_the_organiser_to_an_order(script, attendee):
    code = attendee(price_cents=4550).registration["code"]
    [organiser] = script.all("/api/v1/organizers/")
    [event] = script.all(f"/api/v1/organizers/{organiser['slug']}/events/")

    order = script.call(f"/api/v1/organizers/{organiser['slug']}/events/{event['slug']}/orders/{code}/")

    assert_has(event, {"date_from": "2037-07-09T22:00:00Z", "date_to": "2037-07-12T21:59:59Z", "live": True})
    assert_has(order, {"status": "n", "total": "45.50", "email": "noor@example.org"})
    assert order["positions"][0]["item"] == script.all("items/")[0]["id"]


def test_a_members_key_gets_no_pass_and_cannot_look_for_one(festival, noor):
    script = Script(festival, "org_member")

    assert "secret" not in script.all("orders/")[0]["positions"][0]
    assert script.all(f"orderpositions/?secret={noor.secret}") == script.search(noor.secret) == []


def test_orders_and_positions_are_filtered(script, attendee):
    noor, una = attendee(), attendee("Una", 4500)
    script.scan(noor.secret)
    code, item = una.registration["code"], script.all("items/")[1]["id"]

    for query in ("status=n", f"code={code}", "email=UNA@example.org", "ordering=-datetime&page_size=1"):
        assert column(script.call(f"orders/?{query}")["results"], "code") == [code]
    for query in (f"secret={una.secret}", f"order={code}", f"item={item}", "order__status=n", "has_checkin=false"):
        assert column(script.all(f"orderpositions/?{query}"), "order") == [code]
    assert script.all("orders/?testmode=true") == []
    assert list(script.call("orders/?modified_since=yesterday", expect=400)) == ["modified_since"]


def test_marking_paid_books_one_payment_however_often_it_is_sent(shop, script, attendee):
    registration = attendee(price_cents=4500).registration
    path = f"orders/{registration['code']}/mark_paid/"

    assert [script.call(path, {}, **KEY)["status"] for _ in range(2)] == ["p", "p"]
    assert "detail" in script.call(path, {}, expect=400)
    assert column(shop.read(registration)["payments"], "amount_cents") == [4500]


def test_cancelling_frees_the_place(shop, script, noor):
    path = f"orders/{noor.registration['code']}/mark_canceled/"

    assert [script.call(path, {}, **KEY)["status"] for _ in range(2)] == ["c", "c"]
    assert "detail" in script.call(path, {}, expect=400)
    assert shop.taken() == {"Weekend": 0}


def test_crew_cannot_be_cancelled_as_an_order(festival, script):
    festival.person("Sam")
    [order] = script.all("orders/")

    assert "detail" in script.call(f"orders/{order['code']}/mark_canceled/", {}, expect=400)
    script.call("orders/NOSUCH/mark_canceled/", {}, expect=404)


def test_a_key_stands_in_for_a_nonce(script, noor):
    body = {"secret": noor.secret, "lists": [script.list_id]}

    replies = [script.call(f"{script.org}/checkinrpc/redeem/", body, expect=201, **KEY) for _ in range(2)]

    assert len(replies[1]["position"]["checkins"]) == 1
