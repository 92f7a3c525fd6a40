"""What a door may know of a ticket's payment: the amount and the ways to take it, and nothing about the buyer."""

import segno

from app.core.currencies import decimals_of
from app.core.errors import NotFound
from app.core.queries import first_of, live
from app.door.replies import DoorAttempt, DoorPayment
from app.payments.finding import attempts_of
from app.payments.models import PaymentAttempt
from app.payments.readers import readers_of
from app.people.models import Person
from app.registrations.models import Registration, Ticket
from app.registrations.money import is_paid_online


def registration_of(person: Person) -> Registration:
    registration = first_of(live(Registration, Registration.tickets.any(Ticket.person_id == person.id)))
    if registration is None:
        raise NotFound
    return registration


def payment_at_the_door(registration: Registration) -> DoorPayment:
    has_sumup = is_paid_online(registration.event)
    latest = next(reversed(attempts_of(registration)), None)
    return DoorPayment.of(
        registration,
        currency_decimals=decimals_of(registration.currency),
        has_sumup=has_sumup,
        readers=readers_of(registration.organisation_id) if has_sumup else [],
        attempt=latest and _described(latest),
    )


def _described(attempt: PaymentAttempt) -> DoorAttempt:
    url = attempt.checkout_url
    return DoorAttempt.of(attempt, checkout_qr=url and segno.make_qr(url).svg_data_uri(omitsize=True, light="#fff"))
