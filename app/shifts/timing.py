"""When a shift really starts and ends, from its slot and its own wall-clock times."""

from datetime import datetime, time, timedelta

from app.core.clock import to_instant
from app.core.errors import Invalid
from app.core.i18n import _
from app.events.models import TimeSlot
from app.events.time_slots import next_time


def instants(slot: TimeSlot, start: time | None, end: time | None, report: time | None) -> dict[str, datetime | None]:
    """A shift's `starts_at`, `ends_at` and `report_at`."""
    slot_starts = datetime.combine(slot.date, slot.start_time)
    slot_ends = next_time(slot.end_time, after=slot_starts)
    starts = slot_starts if start is None else _nearest(start, slot_starts, slot_ends)
    ends = slot_ends if end is None else next_time(end, after=starts)
    zone = slot.event.timezone
    starts_at, ends_at = to_instant(starts, zone), to_instant(ends, zone)
    if ends_at <= starts_at:
        raise Invalid.field("actual_end_time", _("The shift would end before it starts. Give it an end time."))
    reports = None if report is None else next_time(report, after=starts) - timedelta(days=1)
    # A time that the clocks skip moves forward, which could be past the start.
    report_at = reports and min(to_instant(reports, zone), starts_at)
    return {"starts_at": starts_at, "ends_at": ends_at, "report_at": report_at}


def _nearest(clock: time, slot_starts: datetime, slot_ends: datetime) -> datetime:
    """That time within the slot, else the one nearest to it."""
    later = next_time(clock, after=slot_starts)
    earlier = later - timedelta(days=1)
    if earlier == slot_starts:
        return earlier
    return later if later - slot_ends <= slot_starts - earlier else earlier
