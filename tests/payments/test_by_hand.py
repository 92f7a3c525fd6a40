import pytest

from tests.support.clients import Api, at_once
from tests.support.plans import assert_has
from tests.support.till import Till, timers_run

CASH = {"method": "cash"}


@pytest.fixture
def till(festival, sumup):
    """Without SumUp."""
    return Till(festival.open_registration(), sumup)


def test_without_sumup_a_ticket_is_paid_at_the_door_in_parts(till, sumup, unpaid):
    assert till.checkout(unpaid, expect=422)["code"] == "PAYMENTS_NOT_SET_UP"

    part = till.pay(unpaid, "manual", {"method": "transfer", "amount_cents": 2000, "note": "NL01 BANK"})
    assert_has(part, {"status": "reserved", "payment_status": "unpaid", "due_cents": 2500})
    whole = till.pay(unpaid, "manual", CASH)

    payments = [{"method": "transfer", "note": "NL01 BANK"}, {"method": "cash", "amount_cents": 2500}]
    assert_has(whole, {"status": "confirmed", "payment_status": "paid", "payments": payments})
    assert (till.refund(unpaid)["payment_status"], sumup.calls) == ("refunded", [])


@pytest.mark.parametrize(
    ("body", "paid", "statuses"),
    [(CASH, 4500, [200, 422, 422]), (CASH | {"amount_cents": 1000, "idempotency_key": "a"}, 1000, [200] * 3)],
)
def test_a_double_click_enters_it_once(app, cast, till, unpaid, body, paid, statuses):
    path = f"{till.url}/{unpaid['id']}/payment/manual"

    replies = at_once([lambda: Api(app, cast.admin.token).send("POST", path, body)] * 3)

    assert (sorted(reply.status_code for reply in replies), till.read(unpaid)["paid_cents"]) == (statuses, paid)


@pytest.mark.parametrize("odd", [{"method": "online"}, *({"amount_cents": cents} for cents in (0, -1, 1.5, 10**10))])
def test_an_impossible_payment_is_refused(till, unpaid, odd):
    assert list(till.pay(unpaid, "manual", CASH | odd, expect=422)["errors"]) == list(odd)


def test_a_transfer_that_comes_after_the_cancellation_is_entered_on_purpose_and_flagged(till, unpaid):
    till.do(unpaid, "cancel")
    late = {"method": "transfer", "amount_cents": 4500}

    assert till.pay(unpaid, "manual", late, expect=422)["code"] == "MORE_THAN_DUE"
    assert_has(till.pay(unpaid, "manual", late | {"force": True}), {"status": "cancelled", "refund_due_cents": 4500})


def test_a_payment_entered_by_mistake_is_taken_out_and_is_due_again(cast, till, unpaid):
    [payment] = till.pay(unpaid, "manual", CASH)["payments"]
    url = f"{till.url}/{unpaid['id']}/payments/{payment['id']}"

    cast.manager.delete(url)
    cast.manager.delete(url, expect=404)

    assert_has(till.read(unpaid), {"payment_status": "unpaid", "paid_cents": 0, "due_cents": 4500, "payments": []})


def test_cash_ends_the_open_checkout_and_what_sumup_took_cannot_be_taken_out(cast, till, sumup):
    paid = till.set_up().paid()
    cast.admin.delete(f"{till.url}/{paid['id']}/payments/{paid['payments'][0]['id']}", expect=422)
    receipt = till.buy(till.ticket_type(), "Sam")
    till.checkout(receipt)

    till.pay(receipt, "manual", CASH)
    timers_run()

    assert sumup.checkouts[1]["status"] == "EXPIRED"


def test_the_buyers_export_has_their_payments_without_the_desks_notes(cast, till, unpaid):
    till.pay(unpaid, "manual", CASH | {"note": "Counted twice"})

    export = cast.stranger.get(f"/public/self-service/{unpaid['manage_token']}/export")

    assert_has(export["payments"], [{"method": "cash", "amount_cents": 4500}])
    assert "Counted" not in str(export)


def test_a_cancellation_and_a_new_address_at_the_same_moment_both_go_through(app, cast, festival, till):
    weekend = till.ticket_type()
    for number in range(5):
        registration = till.read(till.buy(weekend, f"Buyer{number}"))
        calls = [
            ("PUT", f"{festival.url}/persons/{registration['person_id']}", {"email": f"new{number}@example.org"}),
            ("POST", f"{till.url}/{registration['id']}/cancel", {}),
        ]

        replies = at_once([lambda call=call: Api(app, cast.admin.token).send(*call) for call in calls])

        assert [reply.status_code for reply in replies] == [200, 200]
