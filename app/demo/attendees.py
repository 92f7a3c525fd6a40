"""The sample festival's shop, and the weeks in which it has been selling.

Orders are stored as they would stand by now. Placing each would queue its mails, and date it today.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from math import ceil
from random import Random

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.core.grouping import in_batches
from app.core.standing_links import new_stored_token
from app.core.text import slugified
from app.demo.filing import BATCH, Filing
from app.demo.sign_up import DIETS
from app.events.models import Event
from app.forms.forms import publish
from app.organisations.models import SystemType
from app.organisations.resources import crowd_types
from app.payments.models import Method, Payment, PaymentRefund, RefundStatus, RefundWay
from app.people.models import Person
from app.registrations import money
from app.registrations.models import AddonLine, Product, Registration, RegistrationStatus, Ticket, TicketType, Wait
from app.registrations.ordering import new_code
from app.registrations.products import addons, ticket_types
from app.registrations.progress import follow_with_persons
from app.registrations.schemas import AddonInput, TicketTypeInput
from app.sales.questions import start_form

TICKET_TYPES = {
    "Early bird": (6900, "All three days, for those who trust us before the line-up."),
    "Weekend": (8900, "All three days."),
    "Saturday": (4250, "From noon until the last band."),
    "Student weekend": (5900, "We check that you study before you pay."),
    "Backstage": (14900, "All three days, with a tour behind the River Stage."),
}
ADDONS = {
    "Camping pitch": (2500, "For one tent, from Thursday to Monday."),
    "Parking": (1250, "In the meadow, ten minutes from the gate."),
    "Festival T-shirt": (2200, "Pick your size at the info point."),
}
FIRST_NAMES = (
    "Aiko Alba Anouk Arjun Bas Beatriz Bilal Carmen Daan Dario Ebba Emeka Esme Farah Felix Gaël Gwen Hugo Ida Imani "
    "Jasper Jelena Kai Katja Lars Lena Malik Marta Nadia Niamh Omar Paula Quinn Renée Sven Tess Umut Vera Wout Yara"
)
LAST_NAMES = (
    "Adeyemi,Andersen,Becker,Bianchi,Costa,de Groot,Dubois,El Amrani,Eriksson,Fernández,Gallagher,Hoffmann,Horvat,"
    "Ivanova,Kaya,Kim,Lambert,Martens,Meijer,Nguyen,Nowak,Öztürk,Peeters,Popescu,Reyes,Schäfer,Singh,Smit,van Dijk,Weiß"
)
NEEDS = {"": 94, "Step-free access": 3, "A seat near the stage": 2, "I bring an assistance dog": 1}
SIZES = {1: 50, 2: 34, 3: 9, 4: 7}
METHODS = {Method.TRANSFER: 75, Method.CASH: 15, Method.CARD: 10}
DAYS_OPEN, DAYS_EARLY, LINE_UP_DAY, DAYS_SOLD_OUT = 56, 14, 31, 9


def sell_tickets(actor: Actor, event: Event, attendees: int) -> None:
    """`attendees` counts every ticket, also those that wait or were cancelled."""
    office = _BoxOffice(actor, event)
    for sizes in in_batches(office.party_sizes(attendees), BATCH):
        office.store([office.order(size) for size in sizes])
    office.settle_stock()


class _BoxOffice:
    def __init__(self, actor: Actor, event: Event) -> None:
        self._event, self._now = event, now()
        self._random = Random(13)  # noqa: S311  # The same orders every time.
        self._crowd_type = crowd_types.usual(event.organisation_id, SystemType.ATTENDEE)
        self._filing = Filing(publish(actor, start_form(actor, event)))
        self._types = [ticket_types.create(actor, event, TicketTypeInput.parse(each)) for each in _offer(TICKET_TYPES)]
        self._addons = [addons.create(actor, event, AddonInput.parse(each)) for each in _offer(ADDONS)]
        self._early, self._weekend, self._saturday, self._student, self._backstage = self._types
        self._early.sales_end = self._on(DAYS_EARLY + 1).replace(hour=9, minute=0, second=0, microsecond=0)
        self._student.requires_approval = True
        self._taken = Counter[Product]()
        self._payments: list[Payment] = []

    def party_sizes(self, attendees: int) -> Iterator[int]:
        while attendees:
            size = min(attendees, *self._random.choices([*SIZES], [*SIZES.values()]))
            attendees -= size
            yield size

    def order(self, size: int) -> Registration:
        pick, day = self._random, self._day_of_sales()
        later_types = pick.choices(self._types[1:], weights=[60, 22, 9, 9])
        ticket_type, ordered_at = (self._early if day < DAYS_EARLY else later_types[0]), self._on(day)
        registration = self._registration(ordered_at)
        registration.tickets = [self._ticket(ticket_type, position, ordered_at) for position in range(1, size + 1)]
        buyer = registration.person = registration.tickets[0].person
        buyer.email = f"{slugified(buyer.full_name)}{pick.randint(1, 999)}@example.org"
        registration.addons = [
            AddonLine(**self._ours, addon=addon, quantity=ceil(size / per), price_cents=addon.price_cents)
            for addon, odds, per in zip(self._addons, (0.4, 0.25, 0.1), (2, 4, 1), strict=True)
            if pick.random() < odds
        ]
        self._bring_up_to_today(registration, ticket_type, days_ago=DAYS_OPEN - day)
        money.recount(registration)
        follow_with_persons(registration)
        if registration.holds_places:
            self._taken += registration.products
        return registration

    def store(self, registrations: list[Registration]) -> None:
        db.session.add_all([*registrations, *self._payments])
        db.session.flush()
        self._payments.clear()
        for ticket in (ticket for registration in registrations for ticket in registration.tickets):
            [diet], [needs] = (self._random.choices([*odds], [*odds.values()]) for odds in (DIETS, NEEDS))
            said = {"diet": diet and diet.split(","), "access_needs": needs}
            self._filing.file(ticket.person, said, ticket.created_at, timedelta(minutes=1))
        self._filing.store()

    def settle_stock(self) -> None:
        """The stock follows from the sales, so that any size of festival has one thing sold out and the rest not."""
        for product in (*self._types, *self._addons):
            product.taken = self._taken[product]
        for product in (self._weekend, self._saturday, self._addons[0]):
            product.stock = ceil((product.taken * 1.4 + 1) / 50) * 50
        self._backstage.stock = self._backstage.taken

    @property
    def _ours(self) -> dict[str, str]:
        return {"organisation_id": self._event.organisation_id}

    def _day_of_sales(self) -> float:
        """A rush when sales open, another when the line-up is out, and a slow rise in between."""
        pick = self._random
        days = [pick.expovariate(0.4), LINE_UP_DAY + pick.expovariate(0.5), pick.triangular(0, DAYS_OPEN, DAYS_OPEN)]
        return min(pick.choices(days, weights=[22, 18, 60])[0], DAYS_OPEN)

    def _on(self, day: float) -> datetime:
        return self._now - timedelta(days=DAYS_OPEN - day)

    def _after(self, instant: datetime) -> datetime:
        return instant + min(timedelta(days=3), self._now - instant) * self._random.uniform(0.1, 0.9)

    def _registration(self, ordered_at: datetime) -> Registration:
        token_hash, sealed_token = new_stored_token()
        return Registration(
            **self._ours,
            **dict.fromkeys(["total_cents", "paid_cents", "refunded_cents", "waived_cents"], 0),
            event_id=self._event.id,
            created_at=ordered_at,
            code=new_code(self._random),
            is_from_desk=False,
            currency=self._event.currency,
            manage_token_hash=token_hash,
            sealed_manage_token=sealed_token,
        )

    def _ticket(self, ticket_type: TicketType, position: int, ordered_at: datetime) -> Ticket:
        pick, common = self._random, self._ours | {"created_at": ordered_at}
        name = {"first_name": pick.choice(FIRST_NAMES.split()), "last_name": pick.choice(LAST_NAMES.split(","))}
        person = Person(**common, **name, event_id=self._event.id, crowd_type_id=self._crowd_type.id, is_attendee=True)
        price = ticket_type.price_cents
        return Ticket(**common, person=person, ticket_type=ticket_type, price_cents=price, position=position)

    def _bring_up_to_today(self, registration: Registration, ticket_type: TicketType, days_ago: float) -> None:
        if ticket_type is self._backstage and days_ago < DAYS_SOLD_OUT:
            registration.status = RegistrationStatus.WAITLISTED
            return
        registration.status, registration.waits_for = RegistrationStatus.RESERVED, Wait.PAYMENT_AT_THE_DOOR
        if ticket_type.requires_approval:
            if days_ago < 7:
                registration.waits_for = Wait.APPROVAL
                return
            registration.approved_at = self._after(registration.created_at)
        if self._random.random() < 0.88:
            payment = self._pay(registration)
            if (luck := self._random.random()) < 0.05:
                self._drop_out(registration, payment, is_refunded=luck < 0.04)

    def _pay(self, registration: Registration) -> Payment:
        [method] = self._random.choices([*METHODS], [*METHODS.values()])
        registration.status, registration.waits_for = RegistrationStatus.CONFIRMED, None
        registration.confirmed_at = self._after(registration.approved_at or registration.created_at)
        money.add_payment(registration, money.balance_with_places(registration))
        payment = Payment(**self._ours, event_id=self._event.id, registration=registration, method=method)
        payment.amount_cents, payment.currency = registration.paid_cents, registration.currency
        payment.created_at = registration.confirmed_at
        payment.paid_at, payment.refunded_cents = registration.confirmed_at, 0
        self._payments.append(payment)
        return payment

    def _drop_out(self, registration: Registration, payment: Payment, *, is_refunded: bool) -> None:
        """A companion, or else the only one."""
        when = self._after(payment.created_at)
        if len(registration.tickets) > 1:
            registration.tickets[-1].cancelled_at = when
        else:
            registration.status, registration.ended_at = RegistrationStatus.CANCELLED, when
        money.recount(registration)
        if is_refunded:
            cents = payment.refunded_cents = registration.refund_due_cents
            money.add_refund(registration, cents)
            how = {"way": RefundWay.BY_HAND, "status": RefundStatus.SUCCEEDED, "created_at": when, "refunded_at": when}
            payment.refunds = [PaymentRefund(**self._ours, event_id=self._event.id, amount_cents=cents, **how)]


def _offer(products: dict[str, tuple[int, str]]) -> Iterator[dict[str, object]]:
    for place, (name, (price_cents, description)) in enumerate(products.items()):
        yield {"name": name, "price_cents": price_cents, "description": description, "sort_order": place}
