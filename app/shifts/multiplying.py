"""Making many shifts at once: a series, or copies of a day. Doing either twice adds nothing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from app.core.actor import Actor
from app.core.clock import to_instant, to_wall_clock
from app.core.errors import Invalid
from app.core.i18n import _, number
from app.core.permissions import Permission
from app.core.queries import all_of
from app.events.family import hold_plan
from app.events.models import Event, Section, TimeSlot
from app.events.sections import sections
from app.events.time_slots import next_time
from app.shifts.models import Shift, ShiftStatus
from app.shifts.parts import Part, Parts, own_times
from app.shifts.schemas import DayCopyInput, SeriesInput, ShiftDetails, ShiftInput
from app.shifts.shifts import create_shift, in_event, on_day, shifts_query

MOST_AT_ONCE = 2000
DAY = timedelta(days=1)


@dataclass(frozen=True)
class Made:
    shifts: list[Shift]
    skipped: int

    @property
    def created(self) -> int:
        return len(self.shifts)


class _Maker:
    """Leaves out a shift that is there already, and makes no time slot for it."""

    def __init__(self, actor: Actor, event: Event) -> None:
        actor.require(Permission.PLAN, event.organisation_id)
        hold_plan(event, alone=True)
        self._actor, self.parts = actor, Parts(event)
        self._there: Counter[tuple[object, ...]] = Counter(
            (each.section_id, each.title, each.location_id, each.starts, each.ends)
            for each in all_of(shifts_query(in_event(event)))
        )
        self._shifts: list[Shift] = []
        self._skipped = 0

    def add(
        self, section: Section, slot: Part[TimeSlot], starts: datetime, ends: datetime, values: dict[str, Any]
    ) -> None:
        zone = slot.event.timezone
        starts_at, ends_at = to_instant(starts, zone), to_instant(ends, zone)
        key = (
            section.id,
            values["title"],
            values["location_id"],
            *(to_wall_clock(at, zone) for at in (starts_at, ends_at)),
        )
        if self._there[key] > 0 or ends_at <= starts_at:
            self._there[key] -= 1
            self._skipped += 1
        else:
            data = ShiftInput.parse(values | {"time_slot_id": slot.stored(self._actor).id})
            self._shifts.append(create_shift(self._actor, section, data))

    @property
    def made(self) -> Made:
        return Made(self._shifts, self._skipped)


def add_series(actor: Actor, section: Section, data: SeriesInput) -> Made:
    """It goes by the wall clock, so the hours stay the same across a clock change."""
    maker, home = _Maker(actor, section.event), Part(section.name, section.event, section)
    details = {name: getattr(data, name) for name in ShiftDetails.model_fields}
    for times in times_of(data):
        starts, ends = (_on_the_clock(each, section.event.timezone) for each in times)
        slot, is_exact = maker.parts.slot(starts, ends, home)
        maker.add(section, slot, starts, ends, details | own_times(starts, ends, None, is_exact=is_exact))
    return maker.made


def times_of(data: SeriesInput) -> list[tuple[datetime, datetime]]:
    step, overlap = timedelta(minutes=round(data.every_hours * 60)), timedelta(minutes=data.overlap_minutes)
    if data.last_day < data.first_day:
        raise Invalid.field("last_day", _("The last day cannot be before the first day."))
    if overlap >= step or step + overlap > DAY:
        raise Invalid.field("overlap_minutes", _("Keep the overlap shorter than a shift, and a shift within 24 hours."))
    times = []
    for opens, closes in _runs(data):
        for count in range(-((opens - closes) // step)):
            starts = opens + count * step
            times.append((starts, min(starts + step + overlap, closes)))
            require_few_enough(len(times), "last_day")
    return times


def copy_day(actor: Actor, event: Event, data: DayCopyInput) -> Made:
    """Nobody comes along, and neither does a cancelled shift."""
    maker, days = _Maker(actor, event.top), list(dict.fromkeys(data.to_days))
    query = shifts_query(in_event(event), on_day(event, data.from_day), Shift.status != ShiftStatus.CANCELLED)
    if sections.all_chosen(event, data.section_ids):
        query = query.where(Shift.section_id.in_(data.section_ids))
    if not (originals := all_of(query)):
        raise Invalid.field("from_day", _("No shift starts on this day."))
    if data.from_day in days:
        raise Invalid.field("to_days", _("Choose another day than the one that you copy."))
    require_few_enough(len(originals) * len(days), "to_days")
    for later in (day - data.from_day for day in days):
        for shift in originals:
            section = maker.parts.section_like(shift.section, shift.starts + later)
            values = values_of(shift) | {"claim_opens_at": _opening_of_a_copy(shift, later)}
            if shift.location and section.row is not shift.section:
                values["location_id"] = maker.parts.location(shift.location.name, section).stored(actor).id
            slot = maker.parts.slot_like(shift.time_slot, later, section)
            try:
                maker.add(section.stored(actor), slot, shift.starts + later, shift.ends + later, values)
            except Invalid:
                raise has_no_time("to_days", shift.label) from None
    return maker.made


def has_no_time(field: str, name: str) -> Invalid:
    return Invalid.field(field, _("“%(name)s” has no time on its new date, as when the clocks skip it.", name=name))


def _opening_of_a_copy(shift: Shift, later: timedelta) -> datetime | None:
    """Claiming usually opens for all days at once, so it moves only where it would come too late."""
    opens = shift.claim_opens_at
    if opens and shift.on_wall_clock(opens) >= shift.starts + later:
        return shift.on_wall_clock(opens) + later
    return opens


def values_of(shift: Shift) -> dict[str, Any]:
    return {name: getattr(shift, name) for name in ShiftInput.model_fields}


def _on_the_clock(wall_clock: datetime, zone: str) -> datetime:
    """A time that the clocks skip becomes the first one after it, so that a series never runs into itself."""
    while to_wall_clock(to_instant(wall_clock, zone), zone) != wall_clock:
        wall_clock = wall_clock.replace(second=0, microsecond=0) + timedelta(minutes=1)
    return wall_clock


def _runs(data: SeriesInput) -> Iterator[tuple[datetime, datetime]]:
    if data.through_the_night:
        opens, closes = datetime.combine(data.first_day, data.start_time), _end_of(data.last_day, data)
        if closes <= opens:
            raise Invalid.field("end_time", _("The series would end before it starts."))
        yield opens, closes
        return
    for count in range((data.last_day - data.first_day).days + 1):
        opens = datetime.combine(data.first_day + count * DAY, data.start_time)
        yield opens, next_time(data.end_time, after=opens)


def _end_of(day: date, data: SeriesInput) -> datetime:
    """Midnight is the one at the day's end."""
    return next_time(data.end_time, after=datetime.combine(day, time()))


def require_few_enough(count: int, field: str) -> None:
    if count > MOST_AT_ONCE:
        raise Invalid.field(
            field, _("This makes more than %(most)s shifts. Do it in parts.", most=number(MOST_AT_ONCE))
        )
