from datetime import timedelta
from random import Random

import pytest

from app.registrations import progress
from tests.support.books import assert_it_adds_up, pay, refund, sales
from tests.support.clients import text_of
from tests.support.plans import Festival, assert_has
from tests.support.shop import Shop


def test_an_event_without_orders_has_only_noughts(shop):
    shop.ticket_type(stock=10)

    figures = assert_it_adds_up(shop)

    assert set(figures["revenue"].values()) == {0}
    assert (figures["days"], figures["methods"], figures["ticket_types"][0]["left"]) == ([], [], 10)


def test_each_kind_of_order_lands_on_its_own_line(shop, cast):
    weekend, camping = shop.ticket_type(stock=4), shop.addon()
    paid = shop.buy(weekend, "Paid", companions=["Sam"], addons=[{"addon_id": camping["id"], "quantity": 2}])
    goodwill, cancelled = shop.buy(weekend, "Goodwill"), shop.buy(weekend, "Cancelled")
    pay(shop, paid, "transfer"), pay(shop, goodwill), pay(shop, cancelled)
    refund(shop, goodwill, amount_cents=501), shop.do(cancelled, "cancel")
    shop.buy(weekend, "Unpaid"), shop.buy(weekend, "Waiting", companions=["Too"], join_waitlist=True)
    shop.buy(shop.ticket_type("Student", 1999, requires_approval=True), "Student")
    elsewhere = Shop(Festival(cast, "Elsewhere").open_registration())
    pay(elsewhere, elsewhere.buy(elsewhere.ticket_type()))

    figures = assert_it_adds_up(shop)

    assert figures["revenue"] == {
        "ordered_cents": 21999,
        "waived_cents": 501,
        "due_cents": 4500,
        "due_later_cents": 1999,
        "refund_due_cents": 4500,
        "received_cents": 20000,
        "refunded_cents": 501,
        "net_cents": 19499,
    }
    assert_has(figures["ticket_types"][0], {"sold": 3, "reserved": 1, "waiting": 2, "left": 0, "ordered_cents": 18000})
    assert_has(figures["addons"][0], {"sold": 2, "left": None, "ordered_cents": 2000})
    assert [(each["method"], each["payments"], each["net_cents"]) for each in figures["methods"]] == [
        ("cash", 2, 8499),
        ("transfer", 1, 11000),
    ]
    assert_has(figures["needs"], {"to_approve": 1, "to_be_paid": 1, "to_refund": 1, "waitlisted": 1, "to_review": 0})
    page = text_of(cast.member.browser.get(f"{shop.festival.page}/sales"))
    assert "All that is ordered €219.99 Still to be paid -€45.00" in page
    assert "Net received €194.99" in page


def test_no_more_is_waived_than_is_left_after_a_return(shop):
    free = shop.ticket_type("Child", 0)
    order = shop.buy(free, companions=[{"first_name": "Sam", "ticket_type_id": shop.ticket_type()["id"]}])
    pay(shop, order), refund(shop, order, amount_cents=1000)

    shop.do(order, f"tickets/{shop.read(order)['tickets'][1]['id']}/cancel")

    assert_has(assert_it_adds_up(shop)["revenue"], {"ordered_cents": 0, "waived_cents": 0, "refund_due_cents": 3500})


def test_days_follow_the_clock_of_the_event_and_have_no_gaps(it_is, shop):
    weekend = shop.ticket_type()
    for clock, day in (("23:59", "2037-07-01"), ("00:00", "2037-07-02"), ("01:30", "2037-07-04")):
        it_is(clock, day)
        shop.buy(weekend)

    days = [(each["day"], each["tickets"]) for each in sales(shop)["days"]]

    assert days == [("2037-07-01", 1), ("2037-07-02", 1), ("2037-07-03", 0), ("2037-07-04", 1)]


class Trader:
    """Does whatever it likes. The app refuses what is not possible, and that must leave no trace either."""

    def __init__(self, shop, seed, time_machine):
        self.shop, self.pick, self.clock, self.orders = shop, Random(seed), time_machine, []
        self.types = [
            shop.ticket_type("Weekend", 4501, stock=5),
            shop.ticket_type("Day", 1999),
            shop.ticket_type("Child", 0),
            shop.ticket_type("Student", 3333, requires_approval=True),
        ]
        self.addons = [shop.addon("Camping", 1250, stock=6), shop.addon("Locker", 7)]

    def step(self):
        odds = {self.order: 5, self.pay: 5, self.refund: 3, self.discount: 3, self.give_back: 2, self.change: 3}
        odds |= {self.decide: 3, self.reprice: 1, self.wait: 1}
        [move] = self.pick.choices([*odds], [*odds.values()]) if self.orders else [self.order]
        move()

    def order(self):
        others = [{"first_name": "Sam", "ticket_type_id": each["id"]} for each in self._some(self.types)]
        body = self.shop.order(self.pick.choice(self.types), companions=others, addons=self._addons())
        url = self.pick.choice([self.shop.public, self.shop.url])
        if receipt := self._try("POST", url, body | {"join_waitlist": True}):
            self.orders.append(self.shop.read(receipt))

    def pay(self):
        body = {"method": self.pick.choice(["cash", "transfer"]), "amount_cents": self._cents(), "force": True}
        self._try("POST", self._url("/payment/manual"), body)

    def refund(self):
        body = {"amount_cents": self._cents(), "idempotency_key": str(self.pick.random())}
        self._try("POST", self._url("/payment/refund"), body)

    def discount(self):
        """Chance alone seldom refunds a part of an order that still stands."""
        url = f"{self.shop.url}/{self.orders[-1]['id']}/payment"
        self._try("POST", f"{url}/manual", {"method": "card"})
        self._try("POST", f"{url}/refund", {"amount_cents": 999, "idempotency_key": str(self.pick.random())})

    def give_back(self):
        self._try("POST", f"{self._ticket_url()}/cancel")

    def change(self):
        self._try("PUT", self._ticket_url(), {"ticket_type_id": self.pick.choice(self.types)["id"]})
        self._try("PUT", self._url(""), {"addons": self._addons()})

    def decide(self):
        method, action = self.pick.choice([("POST", "/approve"), ("POST", "/cancel"), ("DELETE", "")])
        self._try(method, self._url(action))

    def reprice(self):
        url = f"{self.shop.festival.url}/ticket-types/{self.pick.choice(self.types)['id']}"
        self._try("PUT", url, {"price_cents": self.pick.randint(0, 9000)})

    def wait(self):
        self.clock.shift(timedelta(hours=self.pick.choice([1, 25])))
        progress.expire_overdue()

    def _try(self, method, url, body=None):
        response = self.shop.organiser.send(method, url, body)
        assert response.status_code in (200, 201, 204, 404, 422), response.text
        return response.json["data"] if response.status_code == 201 else None

    def _url(self, rest):
        return f"{self.shop.url}/{self.pick.choice(self.orders[-5:])['id']}{rest}"

    def _ticket_url(self):
        order = self.pick.choice(self.orders[-5:])
        return f"{self.shop.url}/{order['id']}/tickets/{self.pick.choice(order['tickets'])['id']}"

    def _some(self, products):
        return self.pick.sample(products, self.pick.randint(0, 2))

    def _addons(self):
        return [{"addon_id": each["id"], "quantity": self.pick.randint(1, 3)} for each in self._some(self.addons)]

    def _cents(self):
        return self.pick.choice([None, self.pick.randint(1, 5000)])


@pytest.mark.parametrize("seed", range(4))
def test_the_figures_add_up_whatever_happens_in_whatever_order(it_is, shop, time_machine, seed):
    if seed % 2:
        shop.take_online_payments()  # So that reservations expire.
    trader, seen = Trader(shop, seed, time_machine), set()

    for _ in range(12):
        for _ in range(5):
            trader.step()
        seen |= {name for name, cents in assert_it_adds_up(shop)["revenue"].items() if cents}

    assert len(seen) == len(sales(shop)["revenue"]), "This run left a figure at nought throughout."
