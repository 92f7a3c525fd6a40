"""What must be true after a fault. Each check gives what is wrong.

They read the tables with plain SQL, the files and what the mail server got, and use no code of Muster's.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from benchmarks.drills.ledger import Ledger
from benchmarks.drills.sink import Arrival

_SHIFTS = """
    SELECT id, slots_total, slots_filled, (
        SELECT count(*) FROM shift_assignments
        WHERE shift_id = shifts.id AND status NOT IN ('rejected', 'cancelled')
    ) FROM shifts
"""
_TICKET_TYPES = """
    SELECT id, stock, taken, (
        SELECT count(*) FROM tickets JOIN registrations ON registrations.id = registration_id
        WHERE ticket_type_id = ticket_types.id AND cancelled_at IS NULL AND status IN ('reserved', 'confirmed')
    ) FROM ticket_types
"""
_ENTRIES = "SELECT person_id, nonce FROM scans WHERE type = 'entry' AND status = 'applied'"


def all_problems(database: Connection, ledger: Ledger, data_dir: Path, arrivals: Sequence[Arrival]) -> list[str]:
    return [
        *lost_writes(database, ledger),
        *bad_files(database, ledger, data_dir),
        *overselling(database),
        *double_admissions(database, ledger),
        *unsent_mail(database, ledger, arrivals),
        *(f"Job {name} is left: {error}" for name, error in jobs_left(database)),
    ]


def lost_writes(database: Connection, ledger: Ledger) -> Iterator[str]:
    tables = {table for table, _row_id in ledger.rows}
    stored = {table: set(database.scalars(text(f"SELECT id FROM {table}"))) for table in tables}  # noqa: S608
    for table, row_id in ledger.rows:
        if row_id not in stored[table]:
            yield f"{row_id} was acknowledged, and is not in {table}."
    for person_id, _nonce in set(ledger.admissions) - set(_rows(database, _ENTRIES)):
        yield f"The scan of {person_id} was acknowledged, and is not stored."


def bad_files(database: Connection, ledger: Ledger, data_dir: Path) -> Iterator[str]:
    files = [path for path in (data_dir / "uploads").rglob("*") if path.is_file()]
    digests = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    named = dict(_rows(database, "SELECT id, logo_file FROM events WHERE logo_file IS NOT NULL"))
    for event_id, digest in ledger.logos.items():
        if digests.get(named.get(event_id, "")) != digest:
            yield f"The logo of {event_id} was acknowledged, and is not there as it was sent."
    for name in set(named.values()) - digests.keys():
        yield f"A row names the file {name}, which is not there."
    for name, digest in digests.items():
        if digest not in ledger.files_sent:
            yield f"The file {name} is half written."


def overselling(database: Connection) -> Iterator[str]:
    for name, query in (("Shift", _SHIFTS), ("Ticket type", _TICKET_TYPES)):
        for row_id, places, counter, rows in _rows(database, query):
            if rows > places:
                yield f"{name} {row_id} is oversold: {rows} of {places}."
            elif rows != counter:
                yield f"{name} {row_id} counts {counter} taken, and has {rows}."


def double_admissions(database: Connection, ledger: Ledger) -> Iterator[str]:
    """The load scans nobody out. It counts as an admission if either the gate or the database says so."""
    entries = Counter(person_id for person_id, _nonce in {*ledger.admissions, *_rows(database, _ENTRIES)})
    for person_id, times in entries.items():
        if times > 1:
            yield f"{person_id} was admitted {times} times."
    inside = set(database.scalars(text("SELECT person_id FROM presences WHERE is_inside")))
    for person_id in inside ^ entries.keys():
        yield f"The scans and the presence of {person_id} disagree."


def unsent_mail(database: Connection, ledger: Ledger, arrivals: Sequence[Arrival]) -> Iterator[str]:
    arrived = {each.mail_id for each in arrivals}
    for mail_id, status in _rows(database, "SELECT id, status FROM mails"):
        if mail_id not in arrived:
            yield f"Mail {mail_id} never arrived, and is {status}."
        elif status != "sent":
            yield f"Mail {mail_id} arrived, and is {status}."
    for buyer in set(ledger.buyers) - {each.recipient for each in arrivals if each.has_pdf}:
        yield f"{buyer} got no ticket."
    read = {(each.subject, each.recipient) for each in arrivals}
    for subject, readers in ledger.mailings.items():
        if missed := [reader for reader in readers if (subject, reader) not in read]:
            yield f"“{subject}” did not reach {len(missed)} of its readers."


def repeated_mails(arrivals: Sequence[Arrival]) -> int:
    return len(arrivals) - len({each.mail_id for each in arrivals})


def jobs_left(database: Connection) -> list[tuple[Any, ...]]:
    """A periodic job always has a row, so it counts only if its last run went wrong."""
    return _rows(database, "SELECT name, error FROM jobs WHERE periodic_key IS NULL OR error IS NOT NULL")


def _rows(database: Connection, query: str) -> list[tuple[Any, ...]]:
    return [tuple(row) for row in database.execute(text(query))]
