"""Selling tickets through the API, in few words."""

import secrets

from app.core.db import db, writing
from app.organisations.models import Organisation


class Shop:
    def __init__(self, festival):
        self.festival, self.organiser, self.stranger = festival, festival.organiser, festival.cast.stranger
        self.public, self.url = f"/public/events/{festival.slug}/registrations", f"{festival.url}/registrations"

    def take_online_payments(self):
        with writing():
            db.session.get_one(Organisation, self.festival.organisation["id"]).takes_online_payments = True

    def ticket_type(self, name="Weekend", price_cents=4500, **fields):
        body = {"name": name, "price_cents": price_cents, **fields}
        return self.organiser.post(f"{self.festival.url}/ticket-types", body)

    def addon(self, name="Camping", price_cents=1000, **fields):
        return self.organiser.post(f"{self.festival.url}/addons", {"name": name, "price_cents": price_cents, **fields})

    def order(self, ticket_type, name="Noor Jansen", *, companions=(), **fields):
        """The body. A companion is a name, for the same type, or a whole entry."""
        first_name, _, last_name = name.partition(" ")
        same = {"ticket_type_id": ticket_type["id"]}
        others = [same | ({"first_name": each} if isinstance(each, str) else each) for each in companions]
        buyer = {"first_name": first_name, "last_name": last_name, "email": f"{first_name.lower()}@example.org"}
        return {"idempotency_key": secrets.token_hex(8), **buyer, **same, "companions": others, **fields}

    def buy(self, ticket_type, name="Noor Jansen", *, expect=201, **fields):
        return self.stranger.post(self.public, self.order(ticket_type, name, **fields), expect=expect)

    def read(self, registration):
        return self.organiser.get(f"{self.url}/{registration['id']}")

    def do(self, registration, action, body=None, **options):
        return self.organiser.post(f"{self.url}/{registration['id']}/{action}", body, **options)

    def listed(self, **filters):
        return self.organiser.get(self.url, query_string=filters)

    def states(self):
        """By the buyer's first name, what each waits for, or else its status."""
        return {each["first_name"]: each["waits_for"] or each["status"] for each in self.listed()}

    def taken(self):
        products = [self.organiser.get(f"{self.festival.url}/{kind}") for kind in ("ticket-types", "addons")]
        return {each["name"]: each["taken"] for listed in products for each in listed}
