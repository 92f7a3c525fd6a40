"""Which events count when a festival or one of its sub-events is asked about."""

from blinker import Signal
from sqlalchemy import Select, or_, select

from app.core.db import lock_name
from app.events.models import Event

retimed = Signal()
"""Sent with `Event` or `TimeSlot`, and `actor`, `row` and `force`, after its times or its rules on hours changed."""


def with_sub_events(event_id: str) -> Select[str]:
    """The ids of an event and of the events under it."""
    return select(Event.id).where(
        or_(Event.id == event_id, Event.parent_event_id == event_id), Event.deleted_at.is_(None)
    )


def hold_plan(event: Event, *, alone: bool = False) -> None:
    """Take this before any row lock. Claims share it; a change of times or places has the plan alone."""
    lock_name(f"plan {event.top_id}", shared=not alone)
