from io import BytesIO

import pytest

from tests.support.clients import text_of
from tests.support.forms import PDF, Form
from tests.support.pages import inputs_of, send_form
from tests.support.plans import assert_has


@pytest.fixture
def browser(cast):
    return cast.manager.browser


def test_the_desk_sells_outside_sales_times_without_an_address_or_all_answers(festival, shop, browser):
    form = Form(festival, "attendee_registration")
    form.field("diet", is_required=True), form.field("remark", is_admin_only=True)
    shop.ticket_type(requires_approval=True, sales_end="2020-01-01T12:00")
    festival.change(ticket_sales_open=False)
    page = send_form(browser, browser.get(f"{festival.page}/attendees/new"), {"first_name": "Noor", "_step": "add"})
    typed = {"companions.1.first_name": "Sam", "values.remark": "Wheelchair", "notes": "By phone"}

    shown, _second_tap = (send_form(browser, page, typed) for _tap in range(2))

    [registration] = shop.listed()
    assert_has(
        registration, {"email": None, "notes": "By phone", "total_cents": 9000, "waits_for": "payment_at_the_door"}
    )
    assert shown.request.path.endswith(registration["id"])
    assert {each["subject_name"]: form.stored(each) for each in form.submissions()}["Noor"] == {"remark": "Wheelchair"}


def test_without_a_ticket_type_the_desk_is_told_what_to_do(festival, browser):
    assert "Add a ticket type first" in text_of(browser.get(f"{festival.page}/attendees/new"))


def test_the_desk_changes_the_address_and_the_add_ons_within_their_stock(festival, shop, browser):
    camping, locker = shop.addon(stock=2), shop.addon("Locker", 500)
    receipt = shop.buy(shop.ticket_type(), phone="0612345678", addons=[{"addon_id": locker["id"]}])
    page = browser.get(f"{festival.page}/attendees/{receipt['id']}/edit")
    changes = {"email": "nora@example.org", f"addon.{camping['id']}": "3", f"addon.{locker['id']}": "0"}

    refused = send_form(browser, page, changes, expect=422)
    assert ("Only 2 are left" in text_of(refused), shop.read(receipt)["email"]) == (True, "noor@example.org")
    send_form(browser, refused, {f"addon.{camping['id']}": "2"})

    buyer = {"person": {"email": "nora@example.org", "phone": "0612345678", "full_name": "Noor Jansen"}}
    assert_has(shop.read(receipt), {"total_cents": 6500, "tickets": [buyer]})
    assert shop.taken() == {"Weekend": 1, "Camping": 2, "Locker": 0}


def test_the_desk_changes_a_tickets_name_type_and_answers(festival, shop, browser):
    form, child = Form(festival, "attendee_registration"), shop.ticket_type("Child", 1000)
    form.field("diet"), form.field("permit", "FILE_UPLOAD")
    receipt = shop.buy(shop.ticket_type(), companions=[{"first_name": "Sam", "values": {"diet": "Halal"}}])
    sam = shop.read(receipt)["tickets"][1]
    page = browser.get(f"{festival.page}/attendees/{receipt['id']}/tickets/{sam['id']}/edit")

    changes = {"first_name": "Samir", "ticket_type_id": child["id"], "values.permit": (BytesIO(PDF), "permit.pdf")}
    send_form(browser, page, changes)

    assert_has(shop.read(receipt), {"total_cents": 5500, "tickets": [{}, {"person": {"first_name": "Samir"}}]})
    answers = {each["subject_name"]: form.stored(each) for each in form.submissions()}
    assert_has(answers["Samir"], {"diet": "Halal", "permit": {"filename": "permit.pdf"}})


def test_a_cancelled_registration_still_takes_notes_and_names_but_nothing_that_is_sold(festival, shop, browser):
    receipt = shop.buy(shop.ticket_type(), addons=[{"addon_id": shop.addon()["id"]}])
    [ticket] = shop.do(receipt, "cancel")["tickets"]
    url = f"{festival.page}/attendees/{receipt['id']}"
    whole, one = browser.get(f"{url}/edit"), browser.get(f"{url}/tickets/{ticket['id']}/edit")

    send_form(browser, whole, {"notes": "Ill"}), send_form(browser, one, {"last_name": "Smit"})

    assert {*inputs_of(whole), *inputs_of(one)} == {"csrf_token", "email", "phone", "notes", "first_name", "last_name"}
    assert_has(shop.read(receipt), {"notes": "Ill", "last_name": "Smit", "status": "cancelled"})
