from io import BytesIO

import pytest

from app.core.actor import Actor
from app.core.db import db, writing
from app.registrations import progress
from app.registrations.models import Registration
from tests.support.clients import text_of
from tests.support.forms import PDF, Form
from tests.support.mailbox import link_in
from tests.support.pages import send_form
from tests.support.plans import Festival, assert_has, column
from tests.support.shop import Shop


def own(receipt):
    return f"/public/self-service/{receipt['manage_token']}"


def test_a_buyer_sees_their_passes_and_nothing_that_is_for_organisers(cast, festival, shop):
    receipt = shop.buy(shop.ticket_type(price_cents=0), companions=["Sam"])
    noted = cast.admin.put(f"{shop.url}/{receipt['id']}", {"notes": "Trouble last year"})

    seen = cast.stranger.get(own(receipt))

    passes = [cast.admin.get(f"{festival.person_url(each['person'])}/pass") for each in noted["tickets"]]
    assert column(seen["tickets"], "secret") == column(passes, "secret")
    assert "Trouble" not in str([seen, cast.stranger.get(f"{own(receipt)}/export")])
    cast.stranger.get(f"/public/self-service/{receipt['id']}", expect=404)


def test_a_buyer_corrects_names_and_answers_but_not_the_address_or_the_ticket(cast, festival, shop):
    Form(festival, "attendee_registration").field("diet")
    receipt = shop.buy(shop.ticket_type(), companions=["Sam"])
    beyond = {"email": "else@example.org", "ticket_type_id": shop.ticket_type("Free", 0)["id"]}

    seen = cast.stranger.put(own(receipt), {"last_name": "Smit", "values": {"diet": "Vegan"}, **beyond})
    seen = cast.stranger.put(f"{own(receipt)}/tickets/{seen['tickets'][1]['id']}", {"first_name": "Samir"})

    tickets = [{"values": {"diet": "Vegan"}}, {"person": {"first_name": "Samir"}}]
    assert_has(seen, {"last_name": "Smit", "email": "noor@example.org", "total_cents": 9000, "tickets": tickets})


def test_whoever_waits_has_no_pass_until_they_take_the_place_that_another_gave_up(cast, shop):
    free, browser = shop.ticket_type(price_cents=0, stock=1), cast.visitor()
    first, second = shop.buy(free), shop.buy(free, "Sam", join_waitlist=True)
    [ticket] = cast.stranger.get(own(second))["tickets"]
    page = f"/tickets/{second['manage_token']}"
    assert ticket["secret"] is None
    browser.get(f"{page}/{ticket['id']}/pass.svg", expect=404)
    cast.stranger.post(f"{own(second)}/accept", expect=422)

    assert "is cancelled" in text_of(browser.post(f"/tickets/{first['manage_token']}/cancel"))

    assert "Take the offer" in text_of(browser.get(page))
    assert "You are coming" in text_of(browser.post(f"{page}/accept"))
    assert browser.get(f"{page}/{ticket['id']}/pass.svg").mimetype == "image/svg+xml"
    assert cast.stranger.get(own(first))["tickets"][0]["secret"] is None


def page_of(receipt):
    return f"/tickets/{receipt['manage_token']}"


def note_payment(receipt, cents):
    with writing():
        progress.note_payment(Actor(), db.session.get_one(Registration, receipt["id"]), cents)


def test_the_page_shows_a_returned_ticket_without_its_code_and_what_is_owed_back(cast, shop):
    receipt = shop.buy(shop.ticket_type(), companions=["Sam"], addons=[{"addon_id": shop.addon()["id"], "quantity": 2}])
    note_payment(receipt, 11000)
    sam = shop.read(receipt)["tickets"][1]
    shop.do(receipt, f"tickets/{sam['id']}/cancel")

    page = cast.visitor().get(page_of(receipt))

    assert "Sam Weekend This ticket was returned." in text_of(page)
    assert "2 × Camping €20.00 Total €65.00 Paid €110.00 Owed to you €45.00" in text_of(page)
    assert page.text.count("pass.svg") == 1
    cast.stranger.put(f"{own(receipt)}/tickets/{sam['id']}", {"first_name": "Tim"}, expect=422)


def test_a_buyer_corrects_each_ticket_on_its_page_and_a_mistake_loses_nothing(cast, festival, shop):
    Form(festival, "attendee_registration").field("age", "NUMBER", validation_rules={"min": 16})
    receipt, browser = shop.buy(shop.ticket_type(), companions=["Sam"], values={"age": 30}), cast.visitor()
    noor, sam = (browser.get(f"{page_of(receipt)}/{each['id']}/details") for each in shop.read(receipt)["tickets"])

    send_form(browser, noor, {"phone": "0612345678"})
    refused = send_form(browser, sam, {"first_name": "Samir", "values.age": "15"}, expect=422)
    assert "Enter 16 or more." in text_of(refused)
    send_form(browser, refused, {"values.age": "17"})

    tickets = [
        {"person": {"phone": "0612345678", "full_name": "Noor Jansen"}, "values": {"age": 30}},
        {"person": {"full_name": "Samir"}, "values": {"age": 17}},
    ]
    assert_has(cast.stranger.get(own(receipt)), {"tickets": tickets})


def test_a_required_file_does_not_hold_up_the_order_and_is_added_afterwards(cast, festival, shop):
    form = Form(festival, "attendee_registration")
    form.field("permit", "FILE_UPLOAD", is_required=True), form.field("secret", "FILE_UPLOAD", is_admin_only=True)
    receipt, browser = shop.buy(shop.ticket_type(), companions=["Sam"]), cast.visitor()
    noor, sam = cast.stranger.get(own(receipt))["tickets"]
    assert noor["missing"] == ["permit"]

    def upload(slug, **options):
        data = {"field": slug, "file": (BytesIO(PDF), "sam.pdf")}
        return cast.stranger.post(f"{own(receipt)}/tickets/{sam['id']}/files", data=data, **options)

    page = browser.get(f"{page_of(receipt)}/{noor['id']}/details")
    send_form(browser, page, {"values.permit": (BytesIO(PDF), "noor.pdf")})
    upload("secret", expect=422)

    sent = [{"missing": [], "values": {"permit": {"filename": name}}} for name in ("noor.pdf", "sam.pdf")]
    assert_has(upload("permit"), {"tickets": sent})


def test_cancelling_says_what_happens_to_the_money(cast, shop):
    receipt, browser = shop.buy(shop.ticket_type()), cast.visitor()
    note_payment(receipt, 4500)

    assert "The €45.00 that you paid is then owed to you" in text_of(browser.get(f"{page_of(receipt)}/cancel"))

    for _tap in range(2):
        assert "You are owed €45.00" in text_of(browser.post(f"{page_of(receipt)}/cancel"))
    assert shop.taken() == {"Weekend": 0}


def test_once_the_event_is_over_a_buyer_can_only_look_and_export(cast, festival, shop):
    receipt, browser = shop.buy(shop.ticket_type()), cast.visitor()
    festival.move_to("showday", "teardown")

    refusals = [cast.stranger.put(own(receipt), {"first_name": "Sam"}, expect=422)]
    refusals += [cast.stranger.post(f"{own(receipt)}/{action}", expect=422) for action in ("cancel", "accept")]
    page, export = browser.post(f"{page_of(receipt)}/cancel"), browser.get(f"{page_of(receipt)}/export")

    assert column(refusals, "code") == ["EVENT_OVER"] * 3
    assert ("This event is over" in text_of(page), "/cancel" in page.text) == (True, False)
    assert export.headers["Content-Disposition"] == f"attachment; filename=registration-{receipt['code']}.json"
    assert_has(export.json["registration"], {"status": "reserved", "first_name": "Noor", "can_be_changed": False})


def test_a_lost_link_goes_only_to_its_address_and_the_reply_tells_nothing(cast, festival, shop, mailbox):
    weekend, url = shop.ticket_type(), f"/public/events/{festival.slug}/self-service-link"
    receipt = shop.buy(weekend)
    shop.do(shop.buy(weekend), "cancel"), shop.buy(weekend, "Sam")
    elsewhere = Shop(Festival(cast, "Seaside").open_registration())
    elsewhere.buy(elsewhere.ticket_type())
    before = len(mailbox.to("noor@example.org"))

    known, unknown = (str(cast.stranger.post(url, {"email": f"{name}@example.org"})) for name in ("NOOR", "nobody"))
    page = cast.visitor().post(f"/e/{festival.slug}/tickets/link", {"email": "noor@example.org"})

    assert known.replace("noor", "nobody") == unknown
    assert "the link is on its way" in text_of(page)
    assert [link_in(each) for each in mailbox.to("noor@example.org")[before:]] == [receipt["manage_url"]] * 2
    assert (mailbox.to("nobody@example.org"), len(mailbox.to("sam@example.org"))) == ([], 1)
    for status in (200, 200, 200, 429):
        cast.stranger.post(url, {"email": "noor@example.org"}, expect=status)


@pytest.mark.parametrize("through", ["registrations/{id}", "persons/{person_id}"])
def test_correcting_the_address_ends_the_link_that_went_to_the_wrong_one(cast, festival, shop, mailbox, through):
    order = shop.order(shop.ticket_type(), email="nor@example.org")
    receipt = cast.stranger.post(shop.public, order)

    cast.admin.put(f"{festival.url}/{through.format(**shop.read(receipt))}", {"email": "noor@example.org"})

    cast.stranger.get(own(receipt), expect=404), cast.stranger.post(shop.public, order, expect=422)
    assert cast.stranger.get(own({"manage_token": mailbox.token_for("noor@example.org")}))["id"] == receipt["id"]
