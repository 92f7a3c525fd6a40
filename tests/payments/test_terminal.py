import pytest

from tests.support.clients import Api, at_once
from tests.support.plans import Festival, assert_has, column
from tests.support.sumup.server import DROPPED, LOST
from tests.support.till import Till, timers_run

AFFILIATE = {"affiliate_app_id": "org.example.muster", "affiliate_key": "sup_afk_1"}


@pytest.fixture
def charge(till, unpaid):
    reader = till.reader()
    return lambda receipt=unpaid, **options: till.pay(receipt, "terminal", {"reader_id": reader["id"]}, **options)


@pytest.fixture
def under_https(configure):
    configure(base_url="https://localhost")


def test_a_reader_is_asked_in_minor_units_and_polling_finds_the_payment(till, sumup, unpaid, charge):
    assert charge()["payments"][0]["status"] == "pending"
    [request] = sumup.at_readers
    assert request["total_amount"] == {"value": 4500, "currency": "EUR", "minor_unit": 2}
    assert till.pay(unpaid, "check")["payment_status"] == "unpaid"

    sumup.tap()

    assert_has(till.pay(unpaid, "check"), {"status": "confirmed", "payments": [{"method": "terminal"}]})
    assert (till.refund(unpaid, 500)["refunded_cents"], sumup.refunds) == (500, [5])


def test_under_https_the_readers_callback_is_enough(till, sumup, charge, under_https):
    charge()
    sumup.tap()

    till.call_back(sumup.at_readers[0])

    assert till.states() == {"Noor": "confirmed"}


def test_the_timer_finds_it_too_but_not_for_another_amount(till, sumup, unpaid, charge):
    charge()
    sumup.tap(amount=4.5)
    timers_run(seconds=6)
    charge()
    sumup.tap()

    timers_run(seconds=6)

    assert (till.attempts(unpaid), till.read(unpaid)["paid_cents"]) == ([["mismatch", "paid"]], 4500)


def test_a_double_click_asks_the_reader_once(app, cast, till, sumup, unpaid):
    path, body = f"{till.url}/{unpaid['id']}/payment/terminal", {"reader_id": till.reader()["id"]}

    at_once([lambda: Api(app, cast.admin.token).post(path, body)] * 3)

    assert (sumup.calls.count("charge_on_reader"), till.attempts(unpaid)) == (1, [["pending"]])


def test_a_declined_card_and_a_cancel_on_the_reader_are_kept_as_attempts(till, sumup, unpaid, charge):
    charge()
    sumup.tap("FAILED")
    charge()
    sumup.at_readers[-1]["status"] = "cancelled"

    assert till.pay(unpaid, "check")["payments"][0]["status"] == "failed"
    assert till.attempts(unpaid) == [["failed", "failed"]]


def test_an_offline_or_busy_reader_says_so_and_online_is_the_way_out(till, sumup, unpaid, charge):
    charge(till.buy(till.ticket_type(), "Sam"))
    assert charge(expect=422)["code"] == "READER_BUSY"
    sumup.is_reader_online = False
    assert charge(expect=422)["code"] == "READER_OFFLINE"

    url = till.pay(unpaid, "online-fallback")["checkout_url"]
    sumup.pay()
    till.call_back()

    assert (url, "terminate" in sumup.calls) == (sumup.checkouts[0]["hosted_checkout_url"], False)
    assert till.attempts(unpaid) == [["failed", "failed", "paid"]]
    assert column(till.read(unpaid)["payments"], "method") == ["online"]


def test_the_fallback_stops_the_reader(till, sumup, unpaid, charge):
    charge()

    till.pay(unpaid, "online-fallback")

    assert (sumup.at_readers[0]["status"], till.attempts(unpaid)) == ("cancelled", [["expired", "pending"]])


def test_a_card_that_goes_through_after_the_fallback_is_flagged_as_a_second_payment(till, sumup, unpaid, charge):
    charge()
    sumup.is_reader_online = False
    till.pay(unpaid, "online-fallback")
    sumup.pay()
    till.call_back()

    sumup.tap()
    timers_run(minutes=1)

    assert_has(till.read(unpaid), {"status": "confirmed", "paid_cents": 9000, "refund_due_cents": 4500})


def test_stopping_never_ends_the_next_customers_payment(till, sumup, unpaid, charge):
    charge()
    sumup.at_readers[0]["status"] = "successful"  # Its transaction has not appeared yet.
    charge(till.buy(till.ticket_type(), "Sam"))

    till.pay(unpaid, "stop")

    assert (sumup.at_readers[1]["status"], "terminate" in sumup.calls) == ("pending", False)


def test_a_lost_reply_is_looked_up_with_the_affiliate_key_and_never_sent_again(till, sumup, unpaid, charge):
    till.set_up(**AFFILIATE)
    sumup.fail("charge_on_reader", LOST)
    charge(), charge()
    sumup.tap()

    timers_run(seconds=6)

    assert (till.states(), len(sumup.at_readers)) == ({"Noor": "confirmed"}, 1)


def test_without_that_key_the_callback_names_it(till, sumup, charge, under_https):
    sumup.fail("charge_on_reader", LOST)
    charge()
    sumup.tap()
    timers_run(minutes=6)

    till.call_back(sumup.at_readers[0])

    assert till.states() == {"Noor": "confirmed"}


def test_with_neither_it_is_flagged_for_someone_to_look_at(till, sumup, unpaid, charge):
    sumup.fail("charge_on_reader", DROPPED)
    charge()

    timers_run(minutes=6)

    assert_has(till.read(unpaid)["payments"][0], {"attempts": [{"status": "unknown", "needs_review": True}]})


def test_forints_go_to_a_reader_as_whole_units(cast, sumup):
    till = Till(Festival(cast, currency="HUF").open_registration(), sumup).set_up()
    body = {"reader_id": till.reader()["id"]}
    assert (
        till.pay(till.buy(till.ticket_type(price_cents=150)), "terminal", body, expect=422)["code"] == "SUMUP_REFUSED"
    )
    receipt = till.buy(till.ticket_type(price_cents=1_200_000))

    till.pay(receipt, "terminal", body)
    sumup.tap()

    assert sumup.at_readers[0]["total_amount"] == {"value": 12000, "currency": "HUF", "minor_unit": 0}
    assert till.pay(receipt, "check")["paid_cents"] == 1_200_000


def test_another_organisations_reader_cannot_be_used(cast, till, sumup, unpaid):
    theirs = Till(Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation), sumup)

    refusal = till.pay(unpaid, "terminal", {"reader_id": theirs.set_up().reader()["id"]}, expect=422)

    assert list(refusal["errors"]) == ["reader_id"]
