"""A festival of any size, stored in bulk, with ways to sign in. It needs an app context."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from itertools import product
from random import Random

from flask import current_app
from itsdangerous import URLSafeTimedSerializer
from sqlalchemy import func, insert, select, update

from app.accounts.logins import open_login
from app.accounts.models import Login, User
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import decrypt, digest, new_token
from app.core.db import db, writing
from app.core.grouping import in_batches
from app.core.ids import new_id
from app.core.models import Base
from app.core.standing_links import new_stored_token
from app.core.text import folded
from app.door import devices, tokens, versions
from app.door.models import Client
from app.door.pretix import catalogue, naming, pairing
from app.door.pretix.schemas import Initialisation
from app.door.schemas import DeviceInput, PairingInput
from app.events.models import EventStatus
from app.events.schemas import SectionInput, TimeSlotInput
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.organisations.actors import actor_for
from app.organisations.models import SystemType
from app.organisations.resources import crowd_types
from app.passes.models import Pass
from app.payments.models import Method, Payment
from app.people.models import Person, PersonStatus
from app.registrations.models import PaymentStatus, Registration, RegistrationStatus, Ticket
from app.registrations.products import ticket_types
from app.registrations.schemas import TicketTypeInput
from app.shifts.models import AssignmentStatus, Shift, ShiftAssignment, ShiftStatus
from benchmarks.founding import found_festival, session_cookie

DAYS, PLACES, MOST_TAKEN, HOURS = 10, 40, 10, 4
MOST_SIGNED_IN, MOST_SECRETS, FREE_TICKETS, PRICE_CENTS = 4000, 10_000, 50_000, 5000
STEMS = ["".join(parts) for parts in product(("an", "bel", "cor", "du", "ek", "fa", "gil", "ho", "is", "jo"), repeat=3)]
"""A thousand surnames, so that among 10,000 people each is that of ten."""
FIRST_NAMES = ("Aiko", "Bas", "Carmen", "Dario", "Ebba", "Farah", "Gaël", "Hugo", "Imani", "Jelena")

Row = dict[str, object]


@dataclass(frozen=True)
class Size:
    attendees: int = 10_000
    crew: int = 2000
    shifts: int = 100
    places: int = PLACES
    most_taken: int = MOST_TAKEN
    """In each shift. At most half of the crew hold a place, and nobody holds two."""


@dataclass(frozen=True)
class Volunteer:
    person_id: str
    headers: dict[str, str]
    shift: int | None  # The one that they hold, as an index of `shift_ids`.


def surname(number: int) -> str:
    return f"{STEMS[number % len(STEMS)].title()}berg"


class Festival:
    """Each attendee has paid for one ticket. The shifts are spread evenly over ten days, in the order of time."""

    def __init__(self, size: Size) -> None:
        self.size = size
        with writing():
            host, self._event, token = found_festival()
            self._actor, self._event.status = actor_for(host), EventStatus.REGISTRATION_OPEN
            self._ours = {"organisation_id": self._event.organisation_id}
            self._here = self._ours | {"event_id": self._event.id}
            self._sell_tickets()
            self.shift_ids = self._plan_shifts()
            self.volunteers = self._recruit()
            self.as_organiser = _browser(open_login(Actor(), host))
            self.as_program = {"Authorization": f"Bearer {token}"}
            self.as_pretix_client = {"Authorization": f"Token {token}"}
            self._pair_devices()
        event, organiser = self._event, self._event.organisation.slug
        versions.catch_up(event)  # As after a device's first download.
        self.checkin_list = catalogue.list_number(event)
        catalogue.items_of(event)
        passes = select(Pass.sealed_secret, Pass.person_id).join(Pass.person).where(Person.is_attendee)
        shuffled = db.session.execute(passes.order_by(Pass.secret_hash).limit(MOST_SECRETS))
        self.secrets = {decrypt(sealed): holder_id for sealed, holder_id in shuffled}
        self.api = f"/api/v1/organisations/{event.organisation_id}/events/{event.id}"
        self.pretix = f"/api/v1/organizers/{organiser}"
        self.pretix_event = f"{self.pretix}/events/{naming.slug_of(event)}"
        self.orders = f"/api/v1/public/events/{event.slug}/registrations"
        self.pages, self.portal = f"/o/{organiser}/events/{event.id}", f"/portal/events/{event.id}"

    def _person(self, number: int, kind: str, crowd_type_id: str) -> Row:
        first, last = FIRST_NAMES[number // len(STEMS) % len(FIRST_NAMES)], surname(number)
        name = {"first_name": first, "last_name": last if kind == "guest" else f"Crewe{number}"}
        row = {"id": new_id(), **self._here, **name, "email": f"{kind}{number}@example.org"}
        found_by = folded(Person(**row).found_by)
        state = {"status": PersonStatus.APPROVED, "is_attendee": kind == "guest", "user_id": None}
        return {**row, **state, "crowd_type_id": crowd_type_id, "search_text": found_by}

    def _sell_tickets(self) -> None:
        paid, free = (
            ticket_types.create(self._actor, self._event, TicketTypeInput.parse(each))
            for each in (
                {"name": "Weekend", "price_cents": PRICE_CENTS},
                {"name": "Open day", "price_cents": 0, "stock": FREE_TICKETS},
            )
        )
        paid.taken, self.free_ticket = self.size.attendees, free.id
        crowd_type = crowd_types.usual(self._event.organisation_id, SystemType.ATTENDEE)
        names = _in_no_order(self.size.attendees)
        for numbers in in_batches(range(self.size.attendees), 2000):
            persons = _store(Person, (self._person(names[number], "guest", crowd_type.id) for number in numbers))
            orders = _store(Registration, map(self._order, numbers, persons))
            ticket = {**self._ours, "ticket_type_id": paid.id, "position": 1, "price_cents": PRICE_CENTS}
            _store(
                Ticket, (ticket | {"registration_id": each["id"], "person_id": each["person_id"]} for each in orders)
            )
            payment = {**self._here, "method": Method.TRANSFER, "amount_cents": PRICE_CENTS, "paid_at": now()}
            _store(
                Payment, (payment | {"registration_id": each["id"], "currency": each["currency"]} for each in orders)
            )

    def _order(self, number: int, buyer: Row) -> Row:
        (token_hash, sealed_token), when = new_stored_token(), now() - timedelta(minutes=self.size.attendees - number)
        return {
            "id": new_id(),
            **self._here,
            "person_id": buyer["id"],
            "code": f"T{number:07}".replace("0", "X"),
            "status": RegistrationStatus.CONFIRMED,
            "created_at": when,
            "confirmed_at": when,
            "is_from_desk": False,
            "currency": self._event.currency,
            "payment_status": PaymentStatus.PAID,
            "total_cents": PRICE_CENTS,
            "paid_cents": PRICE_CENTS,
            "manage_token_hash": token_hash,
            "sealed_manage_token": sealed_token,
        }

    def _plan_shifts(self) -> list[str]:
        actor, event, size = self._actor, self._event, self.size
        a_day = -(-size.shifts // DAYS)
        slots_a_day = min(5, -(-a_day // 10))
        event.start_date = (now() + timedelta(days=100)).date()
        event.end_date = event.start_date + timedelta(days=DAYS - 1)
        teams = [
            sections.create(actor, event, SectionInput(name=f"Team {number + 1}", crew_auto_accepts=True))
            for number in range(-(-a_day // slots_a_day))
        ]
        slots = []
        for day, block in product(range(DAYS), range(slots_a_day)):
            start = 3 + block * HOURS
            times = {"start_time": f"{start:02}:00", "end_time": f"{start + HOURS:02}:00"}
            slot = {"name": f"Day {day + 1}, {start} h", "date": event.start_date + timedelta(days=day), **times}
            slots.append(time_slots.create(actor, event, TimeSlotInput.parse(slot)))
        same: Row = {**self._here, "title": "Steward", "search_text": "steward", "status": ShiftStatus.OPEN}
        same |= dict.fromkeys(("slots_total", "slots_minimum", "slots_open_for_claiming"), size.places)
        shifts: list[Row] = [
            {"id": new_id(), **same, "section_id": team.id, "time_slot_id": slot.id, "required_tag_ids": []}
            | {"starts_at": slot.starts_at, "ends_at": slot.ends_at}
            for slot, team in product(slots, teams)
        ]
        return [str(each["id"]) for each in _store(Shift, shifts[: size.shifts])]

    def _recruit(self) -> list[Volunteer]:
        size, crowd_type = self.size, crowd_types.for_volunteers(self._event.organisation_id)
        crew = [self._person(number, "crew", crowd_type.id) for number in _in_no_order(size.crew)]
        logins = {str(person["id"]): new_token() for person in crew[:MOST_SIGNED_IN]}
        users = _store(User, map(_account_for, crew[:MOST_SIGNED_IN]))
        pairs = zip(users, logins.values(), strict=True)
        _store(Login, ({"user_id": user["id"], "token_hash": digest(token)} for user, token in pairs))
        _store(Person, crew)
        holders = crew[: 2 * size.most_taken * size.shifts : 2]
        held = {person["id"]: number % size.shifts for number, person in enumerate(holders)}
        place = {**self._ours, "status": AssignmentStatus.APPROVED, "is_claimed": True, "approved_at": now()}
        _store(
            ShiftAssignment, (place | {"person_id": key, "shift_id": self.shift_ids[at]} for key, at in held.items())
        )
        taken = select(func.count()).where(ShiftAssignment.shift_id == Shift.id).scalar_subquery()
        db.session.execute(update(Shift).values(slots_filled=taken, slots_claimed=taken))
        return [Volunteer(person_id, _browser(token), held.get(person_id)) for person_id, token in logins.items()]

    def _pair_devices(self) -> None:
        own, pretix = (
            devices.add_device(self._actor, self._event, DeviceInput(name="Gate", client=client))[1]
            for client in (Client.MUSTER, Client.PRETIXSCAN)
        )
        self._refresh_token = tokens.pair(Actor(), PairingInput(pairing_token=own, fingerprint="bench")).refresh
        token = pairing.initialise(Actor(), Initialisation(token=pretix))["api_token"]
        self.as_pretixscan = {"Authorization": f"Device {token}"}

    def as_scanner(self) -> dict[str, str]:
        """An access token lasts a quarter of an hour, so each copy of the data asks for its own."""
        return {"Authorization": f"Bearer {tokens.refresh(Actor(), self._refresh_token).access}"}


def _in_no_order(count: int) -> list[int]:
    """People do not sign up by name, and reading them by name is several times quicker if they had."""
    return Random(count).sample(range(count), count)  # noqa: S311  # The same order every time.


def _store(model: type[Base], rows: Iterable[Row]) -> list[Row]:
    if stored := list(rows):
        db.session.execute(insert(model).execution_options(render_nulls=True), stored)
    return stored


def _account_for(person: Row) -> Row:
    person["user_id"] = new_id()
    details = {name: person[name] for name in ("first_name", "last_name", "email")}
    return {"id": person["user_id"], "password_hash": "", **details}


def _browser(login: str) -> dict[str, str]:
    """The headers of one that is signed in, and has seen a form."""
    csrf = secrets.token_hex(20)
    signed = URLSafeTimedSerializer(current_app.config["SETTINGS"].secret_key, salt="wtf-csrf-token").dumps(csrf)
    return {"Cookie": session_cookie(current_app, login, csrf_token=csrf), "X-CSRFToken": signed}
