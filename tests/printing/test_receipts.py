import re
from decimal import Decimal

from tests.support.pdfs import Pdf
from tests.support.receipts import pay, refund


def receipt_of(shop, bought):
    return Pdf.of(shop.stranger.send("GET", f"/public/self-service/{bought['manage_token']}/receipt.pdf"))


def sums_on(pdf):
    """The column of amounts, in cents."""
    found = re.findall(r"(-?)€([\d,]+\.\d\d)(?! each)", pdf.text)
    return [int(Decimal(sign + digits.replace(",", "")) * 100) for sign, digits in found]


def test_a_receipt_adds_up_from_the_order_to_what_is_left(it_is, shop):
    addons = [{"addon_id": shop.addon(price_cents=333)["id"], "quantity": 3}]
    bought = shop.buy(shop.ticket_type(), companions=["Kim", "Lou"], addons=addons)
    pay(bought, 499, "cash")
    card = pay(bought, 14000, "online", transaction_code="TEENSK4W2K")
    shop.do(bought, f"tickets/{shop.read(bought)['tickets'][2]['id']}/cancel")
    refund(card, 4000)
    refund(card, 500, fails=True)

    pdf = receipt_of(shop, bought)

    assert sums_on(pdf) == [4500, 4500, 4500, -4500, 999, 9999, -499, -14000, 4000, 500]
    for expected in (
        "Seller Riverside Events Buyer Noor Jansen noor@example.org",
        "Returned: Weekend",
        "1 Jul 2037 · Cash",
        "1 Jul 2037 · Online · SumUp transaction TEENSK4W2K",
        "To be paid back to you €5.00",
        "not a tax invoice",
    ):
        assert expected in pdf.text


def test_a_refund_as_a_gesture_is_not_asked_for_again(shop):
    bought = shop.buy(shop.ticket_type())
    shop.do(bought, "payment/manual", {"method": "cash"})
    shop.do(bought, "payment/refund", {"amount_cents": 1000, "idempotency_key": "a-gesture"})

    pdf = receipt_of(shop, bought)

    assert sums_on(pdf) == [4500, 4500, -1000, -4500, 1000, 0]
    assert "No longer charged" in pdf.text


def test_a_cancelled_registration_owes_nothing_and_shows_what_is_to_come_back(shop):
    bought = shop.buy(shop.ticket_type())
    pay(bought, 2000)
    assert "Still to pay €25.00" in receipt_of(shop, bought).text

    shop.do(bought, "cancel")

    assert sums_on(receipt_of(shop, bought)) == [4500, 4500, -4500, -2000, 2000]


def test_a_long_receipt_goes_on_over_pages_and_is_the_same_behind_each_door(cast, festival, shop):
    bought = shop.buy(shop.ticket_type("Weekend " * 24), companions=["Kim " * 50] * 9)
    for _ in range(20):
        pay(bought, 100)

    pdf = receipt_of(shop, bought)

    assert len(pdf.texts) > 1
    assert pdf.stays_within_the_margins
    assert sums_on(pdf) == [*[4500] * 10, 45000, *[-100] * 20, 43000]
    for response in (
        cast.manager.send("GET", f"{shop.url}/{bought['id']}/receipt.pdf"),
        cast.manager.browser.get(f"{festival.page}/attendees/{bought['id']}/receipt.pdf"),
        cast.visitor().get(f"/tickets/{bought['manage_token']}/receipt.pdf"),
    ):
        assert Pdf.of(response).texts == pdf.texts
