"""What the clients do. Each lane has rounds, in which rivals ask for the same thing at the same moment.

When a lane cannot make a new shift or ticket type, it goes on asking for the old one, so an outage stops no lane.
"""

import hashlib
import secrets
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial
from itertools import count, cycle

from benchmarks.drills.client import Client, Reply
from benchmarks.drills.festival import Festival
from benchmarks.drills.ledger import Answer, Kind, Ledger
from benchmarks.drills.sink import MAILING_SUBJECT

PLACES, RIVALS = 2, 3
FIRST_DAY = date(2037, 1, 1)
LOGO_BYTES = 20_000


class Lane(ABC):
    pause = 1.0

    def __init__(self, urls: Sequence[str], festival: Festival, ledger: Ledger) -> None:
        self.client, self.festival, self.ledger = Client(urls, ledger, festival.as_program), festival, ledger
        self.numbers = count(1)

    @abstractmethod
    def play_round(self) -> None: ...


class Contest(Lane):
    """The same prize is asked for until someone hears that it is gone."""

    prize: str | None = None
    is_decided = True
    _spare: str | None = None  # A refusal needs no write, so only a prize that is still to be had meets a full disk.

    @abstractmethod
    def next_prize(self) -> str | None: ...

    @abstractmethod
    def rivals(self, prize: str) -> list[Callable[[], Reply]]: ...

    def play_round(self) -> None:
        if self.is_decided and self._spare:
            self.prize, self._spare, self.is_decided = self._spare, None, False
        self._spare = self._spare or self.next_prize()
        if self.prize:
            with ThreadPoolExecutor(RIVALS) as pool:
                replies = list(pool.map(lambda ask: ask(), self.rivals(self.prize)))
            self.is_decided |= any(reply.answer is Answer.BEATEN for reply in replies)


class Claims(Contest):
    """Three people claim a shift with two places."""

    def __init__(self, urls: Sequence[str], festival: Festival, ledger: Ledger) -> None:
        super().__init__(urls, festival, ledger)
        self._crew, self._winners = cycle(festival.crew_ids), set[tuple[str, str]]()
        self._section: str | None = None

    def next_prize(self) -> str | None:
        event, day = self.festival.event, str(FIRST_DAY + timedelta(days=next(self.numbers)))
        bar = {"name": "Bar", "crew_auto_accepts": True}
        self._section = self._section or self.client.create("sections", f"{event}/sections", bar)
        evening = {"name": day, "date": day, "start_time": "18:00", "end_time": "20:00"}
        if not (self._section and (slot := self.client.create("time_slots", f"{event}/time-slots", evening))):
            return None
        shifts = f"{event}/sections/{self._section}/shifts"
        shift = self.client.create("shifts", shifts, {"title": "Tapper", "time_slot_id": slot, "slots_total": PLACES})
        return shift and f"{shifts}/{shift}"

    def rivals(self, prize: str) -> list[Callable[[], Reply]]:
        others = (person for person in self._crew if (prize, person) not in self._winners)
        return [partial(self._claim, prize, next(others)) for _rival in range(RIVALS)]

    def _claim(self, shift: str, person_id: str) -> Reply:
        reply = self.client.send(Kind.CLAIM, "POST", f"{shift}/claim", json={"person_id": person_id})
        if reply.is_done:
            self._winners.add((shift, person_id))
            self.ledger.rows.append(("shift_assignments", reply.data["id"]))
        return reply


class Orders(Contest):
    """Three strangers order a free ticket of which there are two."""

    pause = 1.5

    def next_prize(self) -> str | None:
        ticket_type = {"name": f"Batch {next(self.numbers)}", "price_cents": 0, "stock": PLACES}
        return self.client.create("ticket_types", f"{self.festival.event}/ticket-types", ticket_type)

    def rivals(self, prize: str) -> list[Callable[[], Reply]]:
        return [partial(self._order, prize, next(self.numbers)) for _rival in range(RIVALS)]

    def _order(self, ticket_type: str, number: int) -> Reply:
        email, headers = f"buyer{number}@example.org", {"X-Forwarded-For": f"2001:db8::{number % 2**16:x}"}
        order = {"first_name": "Noor", "email": email, "ticket_type_id": ticket_type}
        order["idempotency_key"] = secrets.token_hex(16)
        reply = self.client.send(Kind.ORDER, "POST", self.festival.orders, headers, json=order)
        if reply.is_done:
            self.ledger.rows.append(("registrations", reply.data["id"]))
            self.ledger.buyers.append(email)
        return reply


class Scans(Contest):
    """A buyer's pass is shown at two gates: to Muster's own API at one server, and to pretix's at the other."""

    pause = 1.5

    def __init__(self, urls: Sequence[str], festival: Festival, ledger: Ledger) -> None:
        super().__init__(urls, festival, ledger)
        self._seen, self._queue, self._holders = 0, deque[str](), dict[str, str]()

    def next_prize(self) -> str | None:
        news, event = self.ledger.rows[self._seen :], self.festival.event
        self._seen += len(news)
        self._queue += [row_id for table, row_id in news if table == "registrations"]
        if not (self._queue and (registration := self.client.read(f"{event}/registrations/{self._queue[0]}"))):
            return None
        if not (shown := self.client.read(f"{event}/persons/{registration['person_id']}/pass")):
            return None
        self._queue.popleft()
        self._holders[shown["secret"]] = registration["person_id"]
        return str(shown["secret"])

    def rivals(self, prize: str) -> list[Callable[[], Reply]]:
        festival = self.festival
        return [
            partial(self._scan, prize, f"{festival.event}/checkins", festival.as_program),
            partial(self._scan, prize, festival.redeem, festival.as_pretix_client, lists=[festival.checkin_list]),
        ]

    def _scan(self, secret: str, path: str, headers: dict[str, str], **more: object) -> Reply:
        nonce = secrets.token_hex(16)
        reply = self.client.send(Kind.SCAN, "POST", path, headers, json={"secret": secret, "nonce": nonce, **more})
        if reply.is_done:
            self.ledger.admissions.append((self._holders[secret], nonce))
        return reply


class Uploads(Lane):
    """Each logo is for an event of its own, so that none that was acknowledged is replaced."""

    pause = 2.0
    _event: str | None = None

    def play_round(self) -> None:
        if event := self._event or self._new_event():
            content = b"\x89PNG\r\n\x1a\n" + secrets.token_bytes(LOGO_BYTES)
            self.ledger.files_sent.add(digest := hashlib.sha256(content).hexdigest())
            path, self._event = f"{self.festival.organisation}/events/{event}/logo", event
            if self.client.send(Kind.UPLOAD, "PUT", path, fields={"file": ("logo.png", content)}).is_done:
                self.ledger.logos[event] = digest
                self._event = self._new_event()

    def _new_event(self) -> str | None:
        body = {"name": f"Side stage {next(self.numbers)}"}
        return self.client.create("events", f"{self.festival.organisation}/events", body)


class Mailings(Lane):
    """As soon as one mailing to the crew is done, the next starts."""

    _under_way: str | None = None

    def play_round(self) -> None:
        path = f"{self.festival.event}/mailings"
        if self._under_way and (self.client.read(f"{path}/{self._under_way}") or {}).get("status") != "sent":
            return
        subject = f"{MAILING_SUBJECT} {next(self.numbers)}"
        mailing = {"audience": {"person_ids": self.festival.crew_ids}, "subject": subject, "body_text": "Gates at ten."}
        self._under_way = self.client.create("mailings", path, mailing)
        if self._under_way:
            self.ledger.mailings[subject] = self.festival.addresses


class Pages(Lane):
    """A stranger and an organiser who is signed in only look."""

    pause = 2.0

    def play_round(self) -> None:
        visits = [(self.festival.public_page, {}), (self.festival.dashboard, self.festival.as_browser)]
        for path, headers in visits if next(self.numbers) % 2 else reversed(visits):  # So both servers get both.
            self.client.send(Kind.PAGE, "GET", path, headers)


LANES: tuple[Callable[[Sequence[str], Festival, Ledger], Lane], ...] = (Claims, Orders, Scans, Uploads, Mailings, Pages)
