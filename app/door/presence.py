"""Storing a scan, and what one that counts does to a person. Each function needs that person held with `hold`."""

from datetime import datetime

from sqlalchemy import Select, func, select, text, update

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock_name
from app.core.errors import Refused
from app.core.i18n import _l
from app.core.prepared import Prepared
from app.core.queries import all_of, any_of, first_of
from app.door.models import NOT_REFUSED, DoorChange, Presence, Scan, ScanStatus, ScanType
from app.events.models import Event
from app.people.models import Person
from app.people.signals import merging
from app.registrations.models import Ticket
from app.registrations.self_service import giving_up


class TicketUsed(Refused):
    code = "TICKET_USED"
    default_message = _l("This ticket has been used at the door, so only the organisers can change that.")


def hold(person_id: str | None) -> None:
    """A name and not the row, so that a queue at the gate never waits for someone's shifts, and cannot deadlock."""
    lock_name(f"door {person_id}")


def new_scan(actor: Actor, event: Event, status: ScanStatus, **columns: object) -> Scan:
    source = {"device_id": actor.device and actor.device.id, "user_id": actor.user_id, "occurred_at": now()}
    scan = Scan(organisation_id=event.organisation_id, event_id=event.id, status=status, **source | columns)
    db.session.add(scan)
    return scan


def note_conflict(scan: Scan) -> None:
    """It leaves their presence alone, but pretixSCAN lists it, and must hear when it comes or goes."""
    if scan.person_id:
        db.session.add(DoorChange(organisation_id=scan.organisation_id, subject_id=scan.person_id))


def sent_before(event: Event, person_id: str | None, kind: ScanType | None, nonce: str | None) -> Scan | None:
    """A refusal does not count: they may have paid since."""
    return _with_nonce.first(event.id, nonce, person_id, kind) if nonce else None


@Prepared
def _with_nonce(event_id: str, nonce: str, person_id: str | None, kind: ScanType | None) -> Select[Scan]:
    is_same = Scan.person_id.is_not_distinct_from(person_id), Scan.type.is_not_distinct_from(kind)
    return select(Scan).filter_by(event_id=event_id, nonce=nonce).where(*is_same, text(NOT_REFUSED))


def presence_of(event_id: str, person_id: str) -> Presence | None:
    return _presence.first(event_id, person_id)


@Prepared
def _presence(event_id: str, person_id: str) -> Select[Presence]:
    return select(Presence).filter_by(event_id=event_id, person_id=person_id)


def to_undo(event: Event, person_id: str, nonce: str | None) -> Scan | None:
    """With a nonce also one in conflict, so that taking that back leaves the other gate's scan alone."""
    made = _standing_scans(event.id, person_id)
    return first_of(made.filter_by(nonce=nonce) if nonce else made.filter_by(status=ScanStatus.APPLIED))


def latest_entry(event: Event, person_id: str) -> Scan | None:
    return first_of(_standing_scans(event.id, person_id).filter_by(status=ScanStatus.APPLIED, type=ScanType.ENTRY))


def count(scan: Scan, decided_at: datetime | None, undone: Scan | None = None, *, is_first: bool = False) -> Presence:
    """`decided_at` is None for a scan whose time cannot be trusted, which then puts no other out of date.

    `is_first` says that they are known to have no presence here yet.
    """
    person_id = str(scan.person_id)
    presence = None if is_first else presence_of(scan.event_id, person_id)
    if presence is None:
        where = {"organisation_id": scan.organisation_id, "event_id": scan.event_id, "person_id": person_id}
        db.session.add(presence := Presence(**where, is_inside=False))
    if undone:
        undone.undone_at = now()
        if undone.status is ScanStatus.REJECTED:
            undone.resolved_at = undone.resolved_at or now()
            note_conflict(undone)
            return presence
        _replay(presence)
    else:
        presence.is_inside = scan.type is ScanType.ENTRY
        presence.entered_at = scan.occurred_at if presence.is_inside else presence.entered_at
    presence.decided_at = decided_at or presence.decided_at
    return presence


def _standing_scans(event_id: str, person_id: str) -> Select[Scan]:
    """Newest first, in the order in which they came to count."""
    query = select(Scan).filter_by(event_id=event_id, person_id=person_id, undone_at=None)
    query = query.where(Scan.type != ScanType.UNDO, Scan.status != ScanStatus.REFUSED)
    return query.order_by(func.coalesce(Scan.resolved_at, Scan.created_at).desc())


def _replay(presence: Presence) -> None:
    scans = all_of(_standing_scans(presence.event_id, presence.person_id).filter_by(status=ScanStatus.APPLIED))
    presence.is_inside = bool(scans) and scans[0].type is ScanType.ENTRY
    presence.entered_at = next((each.occurred_at for each in scans if each.type is ScanType.ENTRY), None)


@giving_up.connect
def _keep_a_used_ticket(_sender: None, *, tickets: list[Ticket]) -> None:
    theirs = select(Presence.id).where(Presence.person_id.in_([ticket.person_id for ticket in tickets]))
    if any_of(theirs.where(Presence.entered_at.is_not(None))):
        raise TicketUsed


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    for person_id in sorted([kept.id, other.id]):
        hold(person_id)
    db.session.add(DoorChange(organisation_id=kept.organisation_id, subject_id=kept.id))  # It gains the other's passes.
    # A nonce is told apart by its person, so the two records may have one in common.
    clashes = Scan.nonce.in_(select(Scan.nonce).filter_by(person_id=kept.id).scalar_subquery())
    db.session.execute(update(Scan).filter_by(person_id=other.id).where(clashes).values(nonce=None))
    db.session.execute(update(Scan).filter_by(person_id=other.id).values(person_id=kept.id))
    for theirs in all_of(select(Presence).filter_by(person_id=other.id)):
        if own := presence_of(theirs.event_id, kept.id):
            db.session.delete(theirs)
            _replay(own)
        else:
            theirs.person_id = kept.id
