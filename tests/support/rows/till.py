"""The newest registration gets an attempt on a reader, and a part of its price in cash, of which some goes back."""

from app.payments.attempts import WAY_BACK, token_for
from tests.support.till import Till


def grow(world, name):
    till = Till(world.festival, sumup=None).set_up()
    reader, registration = till.reader(name), till.listed(search=name)[0]
    till.pay(registration, "terminal", {"reader_id": reader["id"]})
    till.pay(registration, "stop")
    till.pay(registration, "manual", {"method": "cash", "amount_cents": 1000, "note": name})
    in_cash, on_reader = till.refund(registration, 100)["payments"]
    [attempt] = on_reader["attempts"]
    way_back = {"id": token_for(WAY_BACK, attempt["id"])}
    return {
        "ticket_holder": {"id": registration["person_id"]},
        "reader": reader,
        "payment": in_cash,
        "attempt": attempt,
        "way_back": way_back,
    }
