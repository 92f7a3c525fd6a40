import pytest

from tests.support.clients import Api, at_once
from tests.support.mailbox import body_of
from tests.support.plans import assert_has, column
from tests.support.sumup.server import DROPPED, LOST
from tests.support.till import timers_run


def refunds_of(registration):
    return [(each["amount_cents"], each["status"]) for paid in registration["payments"] for each in paid["refunds"]]


def test_a_part_goes_back_and_then_the_rest_which_frees_the_place(till, sumup, mailbox):
    paid = till.paid()
    sumup.fail("refund", 204)

    assert_has(till.refund(paid, 1999), {"status": "confirmed", "payment_status": "partially_refunded", "due_cents": 0})
    assert "refunded €19.99" in body_of(mailbox.to("noor@example.org")[-1])
    assert list(till.refund(paid, 2502, expect=422)["errors"]) == ["amount_cents"]
    assert_has(till.refund(paid), {"status": "cancelled", "payment_status": "refunded", "refunded_cents": 4500})

    assert (sumup.refunds, till.taken()) == ([19.99, 25.01], {"Weekend": 0})
    assert till.refund(paid, expect=422)["code"] == "NOTHING_TO_REFUND"


def test_returning_one_of_three_tickets_gives_45_back_keeps_two_passes_and_frees_one_place(cast, till, sumup):
    receipt = till.buy(till.ticket_type(stock=3), companions=["Sam", "Tim"])
    till.checkout(receipt), sumup.pay(), till.call_back()
    action = f"tickets/{till.read(receipt)['tickets'][1]['id']}/cancel"

    returned = till.do(receipt, action)
    till.do(receipt, action, expect=422)

    assert_has(returned, {"status": "confirmed", "refunded_cents": 4500, "refund_due_cents": 0})
    own = cast.stranger.get(f"/public/self-service/{receipt['manage_token']}")
    assert [bool(each["secret"]) for each in own["tickets"]] == [True, False, True]
    assert (sumup.refunds, till.taken()) == ([45], {"Weekend": 2})


def test_a_ticket_is_returned_also_if_its_refund_fails_and_the_money_stays_flagged(till, sumup):
    paid = till.paid(till.ticket_type(), companions=["Sam"])
    sumup.fail("refund", 409)

    returned = till.do(paid, f"tickets/{paid['tickets'][1]['id']}/cancel")

    assert (returned["refund_due_cents"], refunds_of(returned)) == (4500, [(4500, "failed")])
    assert_has(till.refund(paid), {"status": "confirmed", "refunded_cents": 4500})


@pytest.mark.parametrize(("body", "refunds", "owed"), [({}, [], 4500), ({"refund": True}, [45], 0)])
def test_cancelling_refunds_only_when_asked(till, sumup, body, refunds, owed):
    cancelled = till.do(till.paid(), "cancel", body)

    assert (sumup.refunds, cancelled["refund_due_cents"]) == (refunds, owed)


def test_the_same_key_refunds_once(app, cast, till, sumup):
    paid, body = till.paid(), {"amount_cents": 1000, "idempotency_key": "once"}

    path = f"{till.url}/{paid['id']}/payment/refund"
    replies = at_once([lambda: Api(app, cast.admin.token).send("POST", path, body)] * 4)

    assert {reply.status_code for reply in replies} <= {200, 202}
    assert (till.refund(paid, **body | {"expect": 200})["refunded_cents"], sumup.refunds) == (1000, [10])
    assert till.refund(paid, 2000, idempotency_key="once", expect=422)["code"] == "IDEMPOTENCY_KEY_REUSED"


def test_simultaneous_refunds_cannot_give_back_more_than_was_paid(app, cast, till, sumup):
    path = f"{till.url}/{till.paid()['id']}/payment/refund"
    bodies = [{"amount_cents": 3000, "idempotency_key": key} for key in "abcd"]

    replies = at_once([lambda body=body: Api(app, cast.admin.token).send("POST", path, body) for body in bodies])

    assert (sorted(reply.status_code for reply in replies), sumup.refunds) == ([200, 422, 422, 422], [30])


def test_a_refund_whose_reply_was_lost_is_looked_up_and_not_repeated(till, sumup):
    paid = till.paid()
    till.refund(paid, 1000)
    sumup.fail("refund", LOST)

    assert refunds_of(till.refund(paid, 1000)) == [(1000, "succeeded")] * 2
    assert (sumup.refunds, sumup.calls.count("refund")) == ([10, 10], 2)


def test_while_it_cannot_be_looked_up_no_other_refund_starts(till, sumup):
    paid = till.paid()
    sumup.fail("refund", LOST), sumup.fail("show_transaction", None, 503, 503)

    assert refunds_of(till.refund(paid, 1000, idempotency_key="a", expect=202)) == [(1000, "pending")]
    till.refund(paid, 1000, idempotency_key="a", expect=202)
    assert till.refund(paid, 1000, expect=422)["code"] == "REFUND_PENDING"
    timers_run(hours=2)
    assert till.read(paid)["refunded_cents"] == 0
    timers_run(hours=3)

    assert (till.refund(paid, 1000, idempotency_key="a")["refunded_cents"], sumup.refunds) == (1000, [10])


@pytest.mark.parametrize("way", [DROPPED, 502])
def test_an_earlier_refund_of_the_same_amount_is_not_taken_for_one_that_never_arrived(till, sumup, way):
    paid = till.paid()
    till.refund(paid, 1000)
    sumup.fail("refund", way)
    till.refund(paid, 1000, expect=202)

    timers_run(minutes=30)
    assert refunds_of(till.read(paid))[1] == (1000, "pending")
    timers_run(minutes=61)

    assert refunds_of(till.refund(paid, 1000)) == [(1000, "succeeded"), (1000, "failed"), (1000, "succeeded")]
    assert sumup.refunds == [10, 10]


@pytest.mark.parametrize(("action", "way"), [("refund", 422), ("refund", 429), ("show_transaction", 500)])
def test_a_refusal_counts_nothing_and_says_why(till, sumup, action, way):
    paid = till.paid()
    sumup.fail(action, way)

    refusal = till.refund(paid, expect=422)

    assert (refusal["code"], f"({way})" in refusal["message"]) == ("REFUND_FAILED", True)
    assert_has(till.read(paid), {"status": "confirmed", "refunded_cents": 0})


def test_a_refund_in_sumups_own_app_is_counted_instead_of_made_again(till, sumup):
    paid = till.paid()
    sumup.refund(sumup.transactions[0]["id"], 10)

    till.refund(paid, 1000, expect=422)
    assert (till.read(paid)["refunded_cents"], sumup.refunds) == (1000, [10])
    sumup.refund(sumup.transactions[0]["id"], 5)

    assert [till.pay(paid, "check")["refunded_cents"] for _again in range(2)] == [1500, 1500]


def test_one_refund_spans_payments_newest_first_and_cash_is_only_recorded(till, sumup, unpaid):
    till.pay(unpaid, "manual", {"method": "cash", "amount_cents": 2000})
    till.checkout(unpaid), sumup.pay(), till.call_back()

    refunded = till.refund(unpaid, 3000)

    assert (column(refunded["payments"], "refunded_cents"), sumup.refunds) == ([500, 2500], [25])


def test_a_card_payment_can_be_given_back_by_hand(till, sumup):
    paid = till.paid()

    till.refund(paid, 1000, by_hand=True)
    sumup.fail("refund", LOST)

    assert (till.refund(paid, 500)["refunded_cents"], sumup.refunds) == (1500, [5])
    assert list(till.refund(paid, payment_id=paid["id"], expect=422)["errors"]) == ["payment_id"]


@pytest.mark.parametrize(("first", "refunds"), [(4500, [45]), (4000, [40, 5])])
def test_a_ticket_that_was_refunded_before_it_is_returned_is_not_refunded_again(till, sumup, mailbox, first, refunds):
    paid = till.paid(till.ticket_type(), companions=["Sam"])
    till.refund(paid, first)

    returned = till.do(paid, f"tickets/{paid['tickets'][1]['id']}/cancel")

    assert_has(returned, {"status": "confirmed", "refund_due_cents": 0, "due_cents": 0})
    assert sumup.refunds == refunds
    assert any("ticket of Sam was returned" in body_of(each) for each in mailbox.to("noor@example.org"))


@pytest.mark.parametrize("found_by", ["the timer", "the next refund"])
def test_a_refund_that_fails_after_sumup_accepted_it_is_owed_again(till, sumup, found_by):
    paid = till.paid()
    till.refund(paid, 1000)
    sumup.transactions[0]["events"][0]["status"] = "FAILED"

    timers_run(hours=25) if found_by == "the timer" else till.refund(paid, 500, expect=422)

    assert_has(till.read(paid), {"status": "confirmed", "refunded_cents": 0, "refund_due_cents": 1000})
    sumup.fail("refund", LOST)
    assert_has(till.refund(paid), {"refunded_cents": 1000, "refund_due_cents": 0})


def test_a_refund_that_can_never_be_looked_up_blocks_others_for_a_day_and_is_not_sent_again(till, sumup):
    paid = till.paid()
    sumup.fail("refund", LOST), sumup.fail("show_transaction", None, *[404] * 4)
    till.refund(paid, 1000, expect=202)

    timers_run(hours=25)

    assert "cannot be checked" in till.refund(paid, 1000, expect=422)["message"]
    assert (till.refund(paid, 500, by_hand=True)["refunded_cents"], sumup.refunds) == (500, [10])
