"""A shop with a SumUp account, in few words."""

import secrets
from datetime import timedelta

import time_machine

from app.core.clock import now
from app.jobs.queue import Later
from app.payments.reconciling import reconcile
from app.registrations.progress import expire_overdue
from tests.support.shop import Shop
from tests.support.sumup.account import API_KEY, MERCHANT, PAIRING_CODE


class Till(Shop):
    def __init__(self, festival, sumup):
        super().__init__(festival)
        self.sumup, self.config = sumup, f"{festival.org_url}/payment-config"
        self.readers = f"{festival.org_url}/payment-readers"

    def set_up(self, **more):
        self.organiser.put(self.config, {"api_key": API_KEY, "merchant_code": MERCHANT, **more})
        return self

    def reader(self, name="Gate", code=PAIRING_CODE, **options):
        return self.organiser.post(self.readers, {"pairing_code": code, "name": name}, **options)

    def checkout(self, receipt, **options):
        return self.stranger.post(f"/public/payments/registrations/{receipt['id']}/online-checkout", **options)

    def call_back(self, about=None, **options):
        url, body = self.sumup.callback(about)
        return self.stranger.post(url.partition("/api/v1")[2], body, **options)

    def paid(self, *ordered, **more):
        receipt = self.buy(*ordered or [self.ticket_type()], **more)
        self.checkout(receipt)
        self.sumup.pay()
        self.call_back()
        return self.read(receipt)

    def pay(self, receipt, action, body=None, **options):
        return self.do(receipt, f"payment/{action}", body, **options)

    def refund(self, receipt, cents=None, *, expect=200, **more):
        body = {"amount_cents": cents, "idempotency_key": secrets.token_hex(8), **more}
        return self.pay(receipt, "refund", body, expect=expect)

    def attempts(self, receipt):
        return [[attempt["status"] for attempt in each["attempts"]] for each in self.read(receipt)["payments"]]


def timers_run(**later):
    """The expiry comes first, which is the worse order."""
    with time_machine.travel(now() + timedelta(**later)):
        expire_overdue()
        try:
            reconcile()
        except Later as pause:
            if pause.at <= now():
                timers_run()
        expire_overdue()
