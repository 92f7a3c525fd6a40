"""Buying tickets on a phone, and selling them at the desk."""

import pytest
from playwright.sync_api import expect

from tests.support.forms import Form, when
from tests.support.plans import assert_has
from tests.support.shop import Shop


@pytest.fixture
def shop(live_festival):
    return Shop(live_festival.open_registration())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def add_companion(page, name):
    press(page, "Add a companion")
    companion = page.locator(".companion").last
    companion.get_by_label("First name").fill(name)
    return companion


def introduce(page, name):
    page.get_by_label("First name").first.fill(name)
    page.get_by_label("E-mail address").fill(f"{name.lower()}@example.org")


def test_a_family_finds_the_event_orders_and_opens_its_tickets(live_festival, shop, open_browser, check):
    form = Form(live_festival, "attendee_registration")
    form.field("car", "BOOLEAN"), form.field("plate", is_required=True, conditional_logic=when("car", value=True))
    form.field("house_rules", "CONSENT", is_required=True), form.field("signed", "SIGNATURE")
    shop.ticket_type(), shop.ticket_type("Child", 1050), shop.addon()
    page = open_browser(phone=True)
    page.goto(f"/events/{live_festival.organisation['slug']}")
    check(page)
    page.get_by_role("link", name="Tickets").click()

    page.get_by_role("radio", name="Weekend").check()
    introduce(page, "Noor")
    page.get_by_label("House rules").check()
    add_companion(page, "Sam")
    tim = add_companion(page, "Tim")
    tim.get_by_label("Ticket").select_option(label="Child · €10.50")
    tim.get_by_role("radio", name="Yes").check()
    expect(page.locator("[data-slug=plate]:visible")).to_have_count(1)
    tim.get_by_label("House rules").check()
    tim.locator("canvas").click()
    press(page, "Remove Companion 1")
    page.get_by_label("Camping").select_option("2")
    expect(page.get_by_role("status")).to_have_text("Total €75.50")
    check(page)

    press(page, "Place the order")
    expect(tim.get_by_label("Plate")).to_be_focused()
    tim.get_by_label("Plate").fill("AB-12")
    press(page, "Nederlands")
    page.wait_for_url("**locale=nl")
    expect(page.get_by_role("status")).to_have_text("Totaal € 75,50")
    page.locator("[data-unless-short]").dblclick()

    expect(page.locator(".ticket img")).to_have_count(2)
    check(page)
    assert_has(shop.listed(), [{"total_cents": 7550, "waits_for": "payment_at_the_door"}])
    answers = {each["subject_name"]: form.stored(each) for each in form.submissions()}
    assert (answers["Noor"], answers["Tim"]["plate"]) == ({"house_rules": True}, "AB-12")
    assert answers["Tim"]["signed"]["image"].startswith("data:image/png")


def test_a_ticket_sells_out_while_someone_types(live_festival, shop, open_browser, check):
    last_one, page = shop.ticket_type(price_cents=0, stock=1), open_browser(phone=True, color_scheme="dark")
    page.goto(f"/e/{live_festival.slug}/tickets")
    introduce(page, "Noor")
    quicker = shop.buy(last_one, "Sam")

    press(page, "Register")

    expect(page.get_by_text("“Weekend” is sold out.")).to_be_visible()
    expect(page.get_by_label("E-mail address")).to_have_value("noor@example.org")
    expect(page.get_by_role("button", name="Register")).to_be_hidden()
    check(page)
    press(page, "Join the waiting list")
    expect(page.get_by_role("heading", name="You are on the waiting list")).to_be_visible()
    shop.do(quicker, "cancel")
    page.reload()
    press(page, "Take the offer")
    expect(page.get_by_role("img", name="The ticket of Noor")).to_be_visible()
    check(page)


@pytest.mark.parametrize("has_script", [True, False])
def test_going_back_after_an_order_places_another(live_festival, shop, open_browser, has_script):
    shop.ticket_type()
    page = open_browser(phone=True, java_script_enabled=has_script)
    page.goto(f"/e/{live_festival.slug}/tickets")
    add_companion(page, "Tim")

    for name in ("Noor", "Sam"):
        introduce(page, name)
        for companion in page.locator(".companion").all():
            companion.get_by_label("First name").fill("Tim")
        press(page, "Place the order")
        expect(page.get_by_role("img", name=f"The ticket of {name}")).to_be_visible()
        page.go_back()

    assert shop.states() == dict.fromkeys(["Noor", "Sam"], "payment_at_the_door")


def test_the_desk_sells_in_the_side_panel(live_festival, shop, open_browser, check):
    shop.buy(shop.ticket_type())
    page = live_festival.cast.sign_in(open_browser())
    page.goto(f"{live_festival.page}/attendees")
    page.evaluate("url => htmx.ajax('GET', url, {target: '#panel-body'})", f"{live_festival.page}/attendees/new")
    panel = page.locator("#panel")

    panel.get_by_label("First name").fill("Sam")
    expect(panel.locator("order-form:defined")).to_be_visible()
    add_companion(panel, "Tim")
    expect(panel.get_by_role("status")).to_have_text("Total €90.00")
    check(page)
    press(panel, "Add")

    expect(panel.get_by_text("Added Sam.")).to_be_visible()
    expect(page.locator("#list")).to_contain_text("Sam")
