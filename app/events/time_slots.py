"""Time slots, and how wall-clock times become instants."""

from datetime import date, datetime, time, timedelta
from typing import Any

from sqlalchemy import ColumnElement, or_
from sqlalchemy.orm import selectinload

from app.core.actor import Actor
from app.core.clock import to_instant
from app.core.db import lock
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.queries import all_of
from app.events.family import hold_plan, retimed, with_sub_events
from app.events.models import Event, Section, SectionType, TimeSlot
from app.events.schemas import TimeSlotInput
from app.organisations.models import SystemType
from app.resources import Resource


class TimeSlots(Resource[Event, TimeSlot]):
    model, input = TimeSlot, TimeSlotInput
    permission = Permission.PLAN
    parent_key = "event_id"
    order = ("starts_at", "ends_at", "name")

    def related(self, event: Event, *, parent: bool = False, children: bool = False) -> list[TimeSlot]:
        """An event's slots, and if asked those of its festival or of its sub-events."""
        own = TimeSlot.event_id.in_(with_sub_events(event.id)) if children else self.under(event)
        return self._where(or_(own, TimeSlot.event_id == event.top_id) if parent else own)

    def offered_to(self, event: Event, person_type: SystemType) -> list[TimeSlot]:
        """The whole festival's slots for one kind of person."""
        return self._where(TimeSlot.event_id.in_(with_sub_events(event.top_id)), TimeSlot.person_type == person_type)

    def usable_in(self, section: Section) -> ColumnElement[bool]:
        if section.type is SectionType.CROSS_EVENT:
            return TimeSlot.event_id.in_(with_sub_events(section.event_id))
        return TimeSlot.event_id.in_({section.event_id, section.event.top_id})

    def usable(self, section: Section) -> list[TimeSlot]:
        return self._where(self.usable_in(section))

    def completed(self, parent: Event, row: TimeSlot | None, values: dict[str, Any]) -> dict[str, Any]:
        times = {name: getattr(row, name) for name in ("date", "start_time", "end_time") if row} | values
        starts_at, ends_at = _instants(times["date"], times["start_time"], times["end_time"], parent.timezone)
        return values | {"starts_at": starts_at, "ends_at": ends_at}

    def create(self, actor: Actor, parent: Event, data: Input) -> TimeSlot:
        hold_plan(parent)  # Its instants follow from the event's zone.
        return super().create(actor, parent, data)

    def update(self, actor: Actor, parent: Event, row: TimeSlot, data: Input, *, force: bool = False) -> TimeSlot:
        hold_plan(parent, alone=True)
        lock(row)
        before = row.starts_at, row.ends_at
        super().update(actor, parent, row, data)
        if (row.starts_at, row.ends_at) != before:
            retimed.send(TimeSlot, actor=actor, row=row, force=force)
        return row

    def follow_zone(self, event: Event) -> None:
        """Keep the wall-clock times after the event's zone changed."""
        for slot in self.all(event):
            slot.starts_at, slot.ends_at = _instants(slot.date, slot.start_time, slot.end_time, event.timezone)

    def _where(self, *conditions: ColumnElement[bool]) -> list[TimeSlot]:
        return all_of(self.query(*conditions).options(selectinload(TimeSlot.event)))


def next_time(clock: time, *, after: datetime) -> datetime:
    """When the wall clock next shows this time: an end at or before its start is on the following day."""
    same_day = datetime.combine(after.date(), clock)
    return same_day if same_day > after else same_day + timedelta(days=1)


def _instants(day: date, start: time, end: time, zone: str) -> tuple[datetime, datetime]:
    starts = datetime.combine(day, start)
    starts_at, ends_at = to_instant(starts, zone), to_instant(next_time(end, after=starts), zone)
    if ends_at <= starts_at:
        raise Invalid.field("end_time", _("The clocks skip this hour, which leaves no time between start and end."))
    return starts_at, ends_at


time_slots = TimeSlots()
