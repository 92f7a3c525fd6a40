"""Paying and refunding by hand, and what must always be true of an event's figures."""

import secrets
from decimal import Decimal

from tests.support.sheets import exported, rows_in


def pay(shop, registration, method="cash", **body):
    return shop.do(registration, "payment/manual", {"method": method, **body})


def refund(shop, registration, **body):
    return shop.do(registration, "payment/refund", {"idempotency_key": secrets.token_hex(8), **body})


def sales(shop):
    return shop.organiser.get(f"{shop.festival.url}/sales")


def cents_in(rows, heading):
    return int(sum(Decimal(str(row[heading] or 0)) for row in rows) * 100)


def total(rows, key):
    return sum(row[key] for row in rows)


def assert_it_adds_up(shop):
    """Each figure against the others, against the registrations one by one, and against both exports."""
    figures, listed = sales(shop), shop.listed(per_page=200)
    money, products = figures["revenue"], figures["ticket_types"] + figures["addons"]
    ordered, net, due = money["ordered_cents"], money["net_cents"], money["due_cents"] + money["due_later_cents"]
    standing = [each for each in listed if each["status"] in ("reserved", "confirmed")]
    tickets, movements = (rows_in(exported(shop.festival, what)) for what in ("registrations", "payments"))

    assert ordered - money["waived_cents"] - due + money["refund_due_cents"] == net
    assert net == money["received_cents"] - money["refunded_cents"] == cents_in(movements, "amount")
    assert ordered == total(products, "ordered_cents") == total(figures["days"], "ordered_cents")
    assert ordered == total(standing, "total_cents") == cents_in(tickets, "total")
    assert ordered == cents_in(tickets, "price") + cents_in(tickets, "addons_price")
    assert money["received_cents"] == total(listed, "paid_cents") == cents_in(tickets, "paid")
    assert money["refunded_cents"] == total(listed, "refunded_cents") == cents_in(tickets, "refunded")
    assert money["refund_due_cents"] == total(listed, "refund_due_cents") == cents_in(tickets, "refund_due")
    assert due == total(listed, "due_cents") == cents_in(tickets, "due")
    assert money["due_cents"] == cents_in(rows_in(exported(shop.festival, "registrations", needs_payment=True)), "due")
    assert {each["name"]: each["sold"] + each["reserved"] for each in products} == shop.taken()
    assert total(figures["days"], "tickets") == sum(each["sold"] + each["reserved"] for each in figures["ticket_types"])
    return figures
