import json
from urllib.parse import parse_qs, urlsplit

from tests.support.databases import counted_queries
from tests.support.forms import Form
from tests.support.gates import secret_of
from tests.support.pretix_scan import PretixScan


def test_the_app_decides_offline_as_the_server_does_online(cast, shop, attendee):
    festival = shop.festival
    saturday, sunday = festival.sub_event("Saturday"), festival.sub_event("Sunday")
    cancelled, reissued = attendee("Cas"), attendee("Rae")
    shop.do(cancelled.registration, "cancel")
    cast.admin.post(f"{festival.url}/persons/{reissued.id}/pass/reissue")
    attendee("Sol", stock=1)
    crew = {status: festival.person(status, status=status)["id"] for status in ("approved", "pending")}
    expected = [
        (attendee("Noor").secret, "ok"),
        (attendee("Sat", valid_event_ids=[saturday.id]).secret, "ok"),
        (attendee("Sun", valid_event_ids=[sunday.id]).secret, "product"),
        (attendee("Una", 4500).secret, "unpaid"),
        (attendee("App", requires_approval=True).secret, "unapproved"),
        (cancelled.secret, "canceled"),
        (secret_of(festival, crew["approved"]), "ok"),
        (secret_of(festival, crew["pending"]), "unapproved"),
        ("junk", "invalid"),
    ]
    scanner = PretixScan(saturday, page_size=2)
    scanner.sync()

    assert [(secret, scanner.verdict(secret)) for secret, _verdict in expected] == expected
    assert [(secret, scanner.scan(secret)) for secret, _verdict in expected] == expected
    assert (scanner.verdict(reissued.secret), scanner.scan(reissued.secret)) == ("invalid", "revoked")


def test_each_change_reaches_the_app_in_a_delta_of_that_order_alone(cast, shop, attendee, scanner, later):
    festival, noor = shop.festival, attendee(price_cents=4500)
    attendee("Bystander")
    url = f"{shop.url}/{noor.registration['id']}"
    steps = [
        (lambda: cast.admin.put(url, {"last_name": "Smit"}), "unpaid"),
        (lambda: shop.pay(noor.registration, "manual", {"method": "cash"}), "ok"),
        (lambda: scanner.scan(noor.secret), "already_redeemed"),
        (lambda: cast.admin.post(f"{festival.url}/checkins", {"secret": noor.secret, "type": "undo"}), "ok"),
        (lambda: shop.do(noor.registration, "cancel"), "canceled"),
        (lambda: cast.admin.post(f"{festival.url}/persons/{noor.id}/pass/reissue"), "invalid"),
    ]
    scanner.sync()

    for change, verdict in steps:
        later(minutes=1)
        scanner.sync()
        assert scanner.sync() == []
        change()
        assert (scanner.sync(), scanner.verdict(noor.secret)) == ([noor.registration["code"]], verdict)
    assert scanner.orders[noor.registration["code"]]["positions"][0]["attendee_name"] == "Noor Smit"


def test_whoever_is_deleted_stays_as_a_cancelled_and_empty_order(cast, shop, scanner, script, noor):
    crew = shop.festival.person("Gone", email="gone@example.org")
    codes = scanner.sync()
    cast.admin.delete(f"{shop.url}/{noor.registration['id']}")
    cast.admin.delete(shop.festival.person_url(crew))
    cast.admin.delete(f"{shop.festival.url}/ticket-types/{noor.registration['tickets'][0]['ticket_type_id']}")

    assert sorted(scanner.sync()) == sorted(codes)
    assert [(each["status"], each["positions"], each["email"]) for each in script.all("orders/")] == [
        ("c", [], None)
    ] * 2
    assert scanner.scan(noor.secret) == "canceled"


def test_a_group_is_one_order_from_which_a_returned_ticket_goes(shop, scanner):
    camping = [{"addon_id": shop.addon(price_cents=0)["id"], "quantity": 2}]
    group = shop.read(shop.buy(shop.ticket_type(price_cents=0), companions=["Sam", "Kim"], addons=camping))
    sam = secret_of(shop.festival, group["tickets"][1]["person_id"])
    scanner.sync()
    shop.do(group, f"tickets/{group['tickets'][1]['id']}/cancel")

    assert scanner.sync() == [group["code"]]
    order = scanner.orders[group["code"]]
    assert ([each["positionid"] for each in order["positions"]], order["checkin_text"]) == ([1, 3], "2 × Camping")
    assert (scanner.verdict(sam), scanner.scan(sam)) == ("invalid", "canceled")


def test_crew_get_in_again_after_a_sync(festival, scanner, script, later):
    secret = secret_of(festival, festival.person("Sam")["id"])
    assert [scanner.scan(secret), scanner.scan(secret)] == ["ok", "ok"]
    scanner.sync()
    later(minutes=1)

    assert [scanner.scan_offline(secret), scanner.scan_offline(secret)] == ["ok", "already_redeemed"]
    scanner.sync()
    assert scanner.verdict(secret) == "ok"
    assert [each["type"] for each in script.all("orderpositions/")[0]["checkins"]] == ["entry"] * 3


def test_a_closed_door_refuses_everyone_also_offline(festival, scanner, noor):
    festival.move_to("showday", "teardown", "closed")
    scanner.sync()

    assert (scanner.verdict(noor.secret), scanner.scan(noor.secret)) == ("product", "invalid_time")


def test_a_device_gets_no_address_and_no_private_answer(festival, shop, scanner):
    form = Form(festival, "attendee_registration")
    form.field("diet"), form.field("health", is_pii=True)
    bought = shop.read(shop.buy(shop.ticket_type(price_cents=0), values={"diet": "Vegan", "health": "Asthma"}))
    scanner.sync()
    reply = scanner.redeem(secret_of(festival, bought["person_id"]))

    [question], [answer] = scanner.questions, reply["position"]["answers"]
    assert (answer["question"]["id"], answer["answer"]) == (question["id"], "Vegan")
    everything = json.dumps([scanner.orders, reply, scanner.all("orderpositions/")])
    assert ("@" in everything, "Asthma" in everything) == (False, False)
    assert scanner.all("orders/?email=noor@example.org") == []


def test_next_keeps_every_parameter_and_uses_the_public_address(festival, scanner, configure):
    festival.person("Sam"), festival.person("Kim")
    configure(base_url="https://muster.example.org")

    following = urlsplit(scanner.call("orders/?exclude=fees&exclude=refunds&page_size=1")["next"])

    assert following[:3] == ("https", "muster.example.org", f"{scanner.event}/orders/")
    assert parse_qs(following.query) == {"exclude": ["fees", "refunds"], "page_size": ["1"], "page": ["2"]}


def test_a_first_download_resumes_where_it_stopped(attendee, scanner):
    codes = [attendee(name).registration["code"] for name in ("One", "Two", "Three")]
    second = scanner.all("orders/")[1]

    resumed = scanner.all(f"orders/?ordering=datetime&created_since={second['datetime']}")

    assert [each["code"] for each in resumed] == codes[1:]


def test_a_download_costs_the_same_at_any_size_and_writes_nothing(festival, attendee, scanner):
    def queries_after(newcomers):
        for number in range(newcomers):
            scanner.scan(attendee(f"Guest{number}").secret), festival.person(f"Crew{newcomers}{number}")
            festival.sub_event(f"Day {newcomers}{number}")
        scanner.sync()
        with counted_queries() as statements:
            for path in ("orders/", "items/", "checkinlists/", "questions/", "orderpositions/"):
                scanner.all(path)
        assert all(each == "BEGIN" or each.startswith("SELECT") for each in statements)
        return len(statements)

    assert queries_after(1) == queries_after(4)
