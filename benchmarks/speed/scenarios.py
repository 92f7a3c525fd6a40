"""What is asked of the server, how a right reply looks, and which rows each success must leave."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, cycle
from typing import Any

from sqlalchemy import Select, select, update

from app.accounts.models import Login
from app.audit.models import Activity
from app.core.clock import now
from app.core.db import db, writing
from app.core.queries import all_of
from app.door.models import Presence, Scan, ScanStatus
from app.people.listing import BY_NAME, NAMES_SHOWN
from app.people.models import Person
from app.registrations.models import Registration, RegistrationStatus
from app.shifts.models import ShiftAssignment
from benchmarks.speed.festival import DAYS, STEMS, Festival, Volunteer, surname
from benchmarks.speed.load import Reply, Request

PER_PAGE, MOST_PAGES = 50, 200
_BY_HTMX = {"HX-Request": "true", "HX-Request-Type": "partial"}


@dataclass(frozen=True)
class Scenario:
    requests: Callable[[Festival], Iterator[Request]]
    """It runs in an app context, on the data that the server has."""
    writes: tuple[Select[Any], ...] = ()
    """Each of these gains one row for each request."""


def _scans(festival: Festival) -> Iterator[Request]:
    def is_let_in(secret: str, reply: Reply) -> bool:
        person = reply.json["data"]["person"] if reply.status == 201 else {}
        return (person.get("id"), person.get("checked_in")) == (festival.secrets[secret], True)

    scanner = festival.as_scanner()
    for number, secret in enumerate(festival.secrets):
        body = {"secret": secret, "nonce": f"scan-{number:08}"}
        yield Request("POST", f"{festival.api}/checkins", scanner, partial(is_let_in, secret), body)


def _pretix_scans(festival: Festival) -> Iterator[Request]:
    def is_redeemed(secret: str, reply: Reply) -> bool:
        return reply.status == 201 and reply.json["position"]["secret"] == secret

    for number, secret in enumerate(festival.secrets):
        body = {"secret": secret, "lists": [festival.checkin_list], "nonce": f"scan-{number:08}"}
        path = f"{festival.pretix}/checkinrpc/redeem/"
        yield Request("POST", path, festival.as_pretixscan, partial(is_redeemed, secret), body)


def _pages(
    festival: Festival, path: str, headers: dict[str, str], keys: tuple[str, str], order: Select[Any]
) -> Iterator[Request]:
    """`order` gives each row's value for the second key, in the order of the list."""
    expected = all_of(order)

    def has_its_rows(page: int, reply: Reply) -> bool:
        found = [each[keys[1]] for each in reply.json[keys[0]]] if reply.status == 200 else []
        return found == expected[page * PER_PAGE : (page + 1) * PER_PAGE]

    pages = min(MOST_PAGES, festival.size.attendees // PER_PAGE)
    for page in (step % pages for step in count(0, 7)):
        yield Request("GET", f"{path}?page={page + 1}", headers, partial(has_its_rows, page))


def _attendees(festival: Festival) -> Iterator[Request]:
    newest_first = select(Registration.id).order_by(Registration.created_at.desc())
    return _pages(festival, f"{festival.api}/registrations", festival.as_program, ("data", "id"), newest_first)


def _positions(festival: Festival) -> Iterator[Request]:
    path, by_name = f"{festival.pretix_event}/orderpositions/", select(Person.email).order_by(*BY_NAME)
    return _pages(festival, path, festival.as_pretix_client, ("results", "attendee_email"), by_name)


def _searches(festival: Festival, path: str, headers: dict[str, str], keys: tuple[str, str]) -> Iterator[Request]:
    """For most of a surname."""

    def finds_them(number: int, reply: Reply) -> bool:
        names = [each[keys[1]] for each in reply.json[keys[0]]] if reply.status == 200 else []
        namesakes = len(range(number, festival.size.attendees, len(STEMS)))
        return sum(name.endswith(f" {surname(number)}") for name in names) >= min(namesakes, NAMES_SHOWN)

    for number in cycle(range(min(len(STEMS), festival.size.attendees))):
        yield Request("GET", f"{path}search={surname(number)[:-2].lower()}", headers, partial(finds_them, number))


def _door_searches(festival: Festival) -> Iterator[Request]:
    return _searches(festival, f"{festival.api}/door/persons?", festival.as_scanner(), ("data", "full_name"))


def _pretix_searches(festival: Festival) -> Iterator[Request]:
    path = f"{festival.pretix}/checkinrpc/search/?list={festival.checkin_list}&"
    return _searches(festival, path, festival.as_pretixscan, ("results", "attendee_name"))


def _orders(festival: Festival) -> Iterator[Request]:
    def is_confirmed(reply: Reply) -> bool:
        return reply.status == 201 and reply.json["data"]["status"] == RegistrationStatus.CONFIRMED

    for number in count(1):
        order = {"first_name": "New", "last_name": f"Guest{number}", "email": f"new{number}@example.org"}
        order |= {"ticket_type_id": festival.free_ticket, "idempotency_key": f"order-{number:026}"}
        own_address = {"X-Forwarded-For": f"2001:db8::{number:x}"}  # Rate limits stay on.
        yield Request("POST", festival.orders, own_address, is_confirmed, order)


def claim(festival: Festival, volunteer: Volunteer, shift: int, is_right: Callable[[Reply], bool]) -> Request:
    path = f"{festival.portal}/shifts/{festival.shift_ids[shift]}/claim"
    return Request("POST", path, volunteer.headers | _BY_HTMX, is_right)


def has_the_place(reply: Reply) -> bool:
    return reply.status == 200 and ">Confirmed<" in reply.text


def note_page_views() -> None:
    """Whoever taps has just loaded the page, which is when a login's last use is stamped."""
    with writing():
        db.session.execute(update(Login).values(last_seen_at=now()))


def _claims(festival: Festival) -> Iterator[Request]:
    """One for each volunteer, days away from the shift that they hold."""
    note_page_views()
    size = festival.size
    for number, volunteer in enumerate(festival.volunteers[: size.shifts * (size.places - size.most_taken)]):
        yield claim(festival, volunteer, (number // 2 + size.shifts // 2) % size.shifts, has_the_place)


def _portal_pages(festival: Festival) -> Iterator[Request]:
    """The first day's shifts, with the ones that they cannot take."""

    def has_the_day(reply: Reply) -> bool:
        return reply.status == 200 and reply.text.count('class="offer"') >= festival.size.shifts // DAYS

    for volunteer in cycle(festival.volunteers):
        yield Request("GET", f"{festival.portal}/shifts?everything=true", volunteer.headers, has_the_day)


def _logged(event: str) -> Select[Any]:
    return select(Activity.id).filter_by(event=event)


_ENTRIES = (select(Scan.id).filter_by(status=ScanStatus.APPLIED), select(Presence.id).filter_by(is_inside=True))
_ORDERS = (select(Registration.id).filter_by(status=RegistrationStatus.CONFIRMED), _logged("registration.created"))
PLACES_TAKEN = (select(ShiftAssignment.id), _logged("shift_assignment.claimed"))

SCENARIOS = {
    "scan": Scenario(_scans, _ENTRIES),
    "scan-pretix": Scenario(_pretix_scans, _ENTRIES),
    "list": Scenario(_attendees),
    "list-pretix": Scenario(_positions),
    "search": Scenario(_door_searches),
    "search-pretix": Scenario(_pretix_searches),
    "register": Scenario(_orders, _ORDERS),
    "claim": Scenario(_claims, PLACES_TAKEN),
    "portal": Scenario(_portal_pages),
}
