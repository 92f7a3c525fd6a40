from tests.support.clients import text_of
from tests.support.forms import Form
from tests.support.plans import assert_has, column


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
