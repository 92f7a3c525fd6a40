"""Reading what happened at the doors of an event and its sub-events."""

from sqlalchemy import and_, select
from sqlalchemy.orm import selectinload

from app.core.queries import Page, find, page_of
from app.door.models import Scan, ScanStatus
from app.door.schemas import ScanFilter
from app.events.family import with_sub_events
from app.events.models import Event
from app.people.listing import matching

NEEDS_REVIEW = and_(Scan.status == ScanStatus.REJECTED, Scan.resolved_at.is_(None))


def get_scan(event: Event, scan_id: str) -> Scan:
    return find(Scan, scan_id, Scan.event_id.in_(with_sub_events(event.id)))


def list_scans(event: Event, wanted: ScanFilter, *, only_offline: bool = False) -> Page[Scan]:
    """Newest first."""
    given = wanted.model_dump(include={"status", "person_id", "device_id"}, exclude_none=True)
    query = select(Scan).filter_by(**given).where(Scan.event_id.in_(with_sub_events(event.id)))
    query = query.where(*(Scan.person.has(word) for word in matching(wanted.search)))
    if wanted.needs_review is not None:
        query = query.where(NEEDS_REVIEW if wanted.needs_review else ~NEEDS_REVIEW)
    if only_offline:
        query = query.where(Scan.is_offline)
    related = map(selectinload, (Scan.person, Scan.device, Scan.event, Scan.user))
    return page_of(query.options(*related).order_by(Scan.occurred_at.desc(), Scan.id), wanted)
