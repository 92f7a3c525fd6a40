"""The registration page, as a browser without JavaScript uses it."""

import pytest

from tests.support.clients import text_of
from tests.support.forms import DRAWING, Form, when
from tests.support.pages import inputs_of, send_form
from tests.support.plans import Festival, assert_has
from tests.support.shop import Shop

NOOR = {"first_name": "Noor", "last_name": "Jansen", "email": "noor@example.org"}


@pytest.fixture
def browser(cast):
    return cast.visitor()


@pytest.fixture
def open_page(festival, browser):
    return lambda **options: browser.get(f"/e/{festival.slug}/tickets", **options)


def test_a_group_is_put_together_step_by_step_and_lands_on_its_own_page(shop, browser, open_page):
    weekend, child, camping = shop.ticket_type(), shop.ticket_type("Child", 1050), shop.addon()
    page = open_page()
    assert "You pay at the door" in text_of(page)

    page = send_form(browser, page, NOOR | {"ticket_type_id": weekend["id"], "_step": "add"})
    page = send_form(browser, page, {"companions.1.first_name": "Sam", "_step": "add"})
    tim = {"companions.2.first_name": "Tim", "companions.2.ticket_type_id": child["id"]}
    page = send_form(browser, page, tim | {f"addon.{camping['id']}": "2", "_step": "remove 1"})
    assert ("Total €75.50" in text_of(page), shop.listed()) == (True, [])
    page = send_form(browser, page)

    assert page.history[0].status_code == 303
    assert "To be paid at the door €75.50" in text_of(page)
    holders = [{"person": {"full_name": "Noor Jansen"}}, {"person": {"full_name": "Tim"}, "price_cents": 1050}]
    assert_has(shop.listed(), [{"total_cents": 7550, "tickets": holders}])


def test_a_ticket_says_what_it_is_for_and_tells_its_stock_only_when_few_are_left(festival, shop, open_page):
    saturday = festival.sub_event("Saturday")
    shop.ticket_type("Day", 2500, stock=3, description="Until midnight", valid_event_ids=[saturday.id])
    (
        shop.ticket_type(stock=4321),
        shop.ticket_type("Early", stock=0),
        shop.ticket_type("Press", 0, requires_approval=True),
    )
    shop.ticket_type("Late", sales_start="2037-01-01T12:00"), shop.take_online_payments()

    page = open_page()

    for said in ("Day €25.00 Until midnight Saturday", "Only 3 left", "Early €45.00 Sold out", "You pay online"):
        assert said in text_of(page)
    assert "Press Free The organisers approve it first" in text_of(page)
    assert "On sale from 1 Jan 2037, 12:00" in text_of(page)
    assert "4321" not in page.text


def test_each_holder_has_their_own_questions_and_hears_of_all_mistakes_at_once(festival, shop, browser, open_page):
    form = Form(festival, "attendee_registration")
    form.field("name", binding="person.first_name", is_required=True), form.field("car", "BOOLEAN")
    form.field("plate", is_required=True, conditional_logic=when("car", value=True))
    form.field("diet", "CHECKBOX_LIST", options=["Vegan", "Halal"]), form.field("signed", "SIGNATURE")
    form.field("photo", "IMAGE_UPLOAD", is_required=True), form.field("remark", is_admin_only=True)
    shop.ticket_type()
    page = send_form(browser, open_page(), {"_step": "add"})
    assert not {"values.name", "values.photo", "values.remark"} & inputs_of(page).keys()
    own = {"values.car": "false", "values.diet": ["Vegan", "Halal"], "values.signed": [DRAWING, ""]}

    page = send_form(browser, page, NOOR | own | {"companions.1.values.car": "true"}, expect=422)

    assert text_of(page).count("Fill this in.") == 2
    page = send_form(browser, page, {"companions.1.first_name": "Sam"}, expect=422)
    assert 'aria-describedby="question-companions.1.plate-notes" aria-invalid="true"' in page.text
    page = send_form(browser, page, {"companions.1.values.plate": "AB-12"})
    assert "The organisers still need: Photo" in text_of(page)
    answers = {each["subject_name"]: form.stored(each) for each in form.submissions()}
    assert_has(answers["Noor Jansen"], {"car": False, "diet": ["Vegan", "Halal"], "signed": {"image": DRAWING}})
    assert answers["Sam"] == {"car": True, "plate": "AB-12"}


def test_a_sell_out_keeps_what_was_typed_and_offers_the_waiting_list(shop, browser, open_page):
    weekend = shop.ticket_type(stock=2)
    page = send_form(browser, open_page(), NOOR | {"_step": "add"})
    shop.buy(weekend, "Quick")

    page = send_form(browser, page, {"companions.1.first_name": "Sam"}, expect=422)

    assert "Only 1 is left of “Weekend”. Choose another ticket, or join the waiting list." in text_of(page)
    assert "You are on the waiting list" in text_of(send_form(browser, page, {"join_waitlist": "true"}))
    assert [len(each["tickets"]) for each in shop.listed(status="waitlisted")] == [2]


def test_a_double_tap_buys_once_and_another_order_from_the_same_page_buys_again(shop, browser, open_page):
    shop.ticket_type()
    page = open_page()

    first, again = (send_form(browser, page, NOOR).request.path for _tap in range(2))
    other = send_form(browser, page, NOOR | {"first_name": "Sam"}).request.path
    afresh = send_form(browser, open_page(), NOOR).request.path

    assert (first == again, len({first, other, afresh}), shop.taken()) == (True, 3, {"Weekend": 3})


def test_nobody_pays_a_price_that_they_have_not_seen(cast, festival, shop, browser, open_page):
    weekend, page = shop.ticket_type(), open_page()
    cast.admin.put(f"{festival.url}/ticket-types/{weekend['id']}", {"price_cents": 5500})

    page = send_form(browser, page, NOOR, expect=422)

    assert all(said in text_of(page) for said in ("have just been changed", "Total €55.00"))
    assert "Total €55.00" in text_of(send_form(browser, page))


def test_any_refusal_keeps_what_was_typed_and_stores_nothing(cast, festival, shop, browser, open_page):
    shop.ticket_type()
    camping, foreign = f"addon.{shop.addon(stock=1)['id']}", Shop(Festival(cast, "Seaside")).ticket_type()
    page = open_page()
    bad = [
        ({"email": "noor@"}, "Enter an e-mail address"),
        ({"ticket_type_id": foreign["id"]}, "Choose a ticket."),
        ({camping: "2"}, "Only 1 is left of “Camping”."),
        ({camping: "21"}, "Enter 20 or less."),
        ({camping: "many"}, "Enter a whole number."),
        ({"companion": [str(number) for number in range(40)]}, "Choose at most 19."),
        ({"_leave_empty": "http://spam.example.org"}, "the way a robot would"),
    ]

    for changes, reason in bad:
        refused = send_form(browser, page, NOOR | changes, expect=422)
        assert (reason in text_of(refused), inputs_of(refused)["last_name"]) == (True, ["Jansen"]), changes
    festival.change(ticket_sales_open=False)
    refused = send_form(browser, page, NOOR, expect=422)

    assert ("not on sale just now" in text_of(refused), inputs_of(refused)["last_name"]) == (True, ["Jansen"])
    assert shop.listed() == []


def test_with_turnstile_an_order_needs_its_token_and_a_step_does_not(shop, browser, open_page, turnstile):
    shop.ticket_type()
    page = open_page()
    assert page.headers["Content-Security-Policy"].count("frame-src") == 1

    page = send_form(browser, page, NOOR | {"_step": "count"})
    assert "not a robot" in text_of(send_form(browser, page, {"cf-turnstile-response": "robot"}, expect=422))
    for _tap in range(2):
        send_form(browser, page, {"cf-turnstile-response": "human"})

    assert ([each["response"] for each in turnstile], len(shop.listed())) == ([["robot"], ["human"]], 1)


def test_orders_count_towards_the_limit_and_steps_do_not(shop, browser, open_page):
    weekend, page = shop.ticket_type(), open_page()
    for _step in range(25):
        send_form(browser, page, NOOR | {"_step": "add"})
    for _order in range(19):
        shop.buy(weekend)

    send_form(browser, page, NOOR)
    refused = send_form(browser, page, NOOR | {"last_name": "Smit"}, expect=429)

    assert 'value="Smit"' in refused.text


def test_the_language_is_the_browsers_until_another_is_chosen_and_stays_with_the_buyer(shop, browser, open_page):
    shop.ticket_type()
    page = open_page(headers={"Accept-Language": "de"})
    assert "45,00 €" in text_of(page)

    page = browser.post(f"{page.request.path}?locale=nl", inputs_of(page) | NOOR | {"_step": "translate"})

    assert all(said in text_of(page) for said in ("Voornaam", "€ 45,00"))
    assert '<html lang="nl">' in send_form(browser, page).text


def test_the_page_says_why_there_is_nothing_to_buy(festival, open_page):
    def says(reason):
        page = open_page()
        return reason in text_of(page) and "<form" not in page.text

    open_page(expect=404)
    festival.shift(), festival.move_to("published")
    assert says("offer no tickets")
    Shop(festival).ticket_type()
    assert says("have not started yet. Come back later. Weekend €45.00")
    festival.move_to("showday").change(ticket_sales_open=False)
    assert says("Sales are closed")
    festival.move_to("teardown")
    assert says("This event is over")
