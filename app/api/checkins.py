from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.door import log, scanning
from app.door.entrants import Entrants
from app.door.paying import payment_at_the_door
from app.door.replies import CheckinOutput, Counts, DoorPayment, EntrantOutput, ScanOutput
from app.door.schemas import CheckinInput, DoorPaymentInput, EntrantSearch, ScanFilter
from app.events.models import Event
from app.payments import by_hand, online, reconciling, terminal
from app.payments.schemas import TerminalInput
from app.registrations.models import Registration

PAYMENT = f"{EVENT}/door/persons/<ticket_holder>/payment"


@api.post(f"{EVENT}/checkins", Permission.CHECK_IN, status=201, workflow=True)
def check_in(actor: Actor, event: Event, body: CheckinInput) -> tuple[CheckinOutput, int]:
    """A refusal is 404 `UNKNOWN_PASS`, or a 422 with its reason as `code` and, where it is known, the `person`."""
    outcome = scanning.check_in(actor, event, body)
    if problem := outcome.problem():
        raise problem
    name = (outcome.person or outcome.scan).full_name
    return CheckinOutput.of(outcome.scan, person=outcome.person, full_name=name), 201 if outcome.is_new else 200


@api.get(f"{EVENT}/checkins", Permission.MANAGE_DOOR)
def list_checkins(event: Event, query: ScanFilter) -> Page[ScanOutput]:
    """Every scan here and at the sub-events, newest first, also those that do not count."""
    return log.list_scans(event, query).converted(ScanOutput.each)


@api.get(f"{EVENT}/door/counts", Permission.CHECK_IN)
def count_at_the_door(event: Event) -> Counts:
    return Entrants(event).counts()


@api.get(f"{EVENT}/door/persons", Permission.CHECK_IN)
def find_at_the_door(event: Event, query: EntrantSearch) -> list[EntrantOutput]:
    """Crew, guests and attendees alike: the first 20."""
    return Entrants(event).find(query.search)


@api.get(PAYMENT, Permission.TAKE_PAYMENT)
def show_door_payment(registration: Registration) -> DoorPayment:
    """Of the registration that this person's ticket belongs to."""
    return payment_at_the_door(registration)


@api.post(f"{PAYMENT}/manual", Permission.TAKE_PAYMENT)
def enter_door_payment(actor: Actor, registration: Registration, body: DoorPaymentInput) -> DoorPayment:
    by_hand.enter_payment(actor, registration, body)
    return show_door_payment(registration)


@api.post(f"{PAYMENT}/terminal", Permission.TAKE_PAYMENT, workflow=True)
def pay_on_door_reader(actor: Actor, registration: Registration, body: TerminalInput) -> DoorPayment:
    terminal.charge(actor, registration, body)
    return show_door_payment(registration)


@api.post(f"{PAYMENT}/online-fallback", Permission.TAKE_PAYMENT, workflow=True)
def pay_online_at_the_door(actor: Actor, registration: Registration) -> DoorPayment:
    """The address is the attempt's `checkout_url`."""
    online.fall_back(actor, registration)
    return show_door_payment(registration)


@api.post(f"{PAYMENT}/check", Permission.TAKE_PAYMENT, workflow=True)
def check_door_payment(actor: Actor, registration: Registration) -> DoorPayment:
    reconciling.ask_now(actor, registration)
    return show_door_payment(registration)


@api.post(f"{PAYMENT}/stop", Permission.TAKE_PAYMENT, workflow=True)
def stop_door_payment(actor: Actor, registration: Registration) -> DoorPayment:
    reconciling.stop(actor, registration)
    return show_door_payment(registration)
