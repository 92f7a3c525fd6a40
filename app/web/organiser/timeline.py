"""Where things go on the board. Positions are percentages in SVG, because the page may have no inline style."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from app.core.clock import to_instant, to_wall_clock
from app.core.grouping import grouped
from app.events.models import Location, Section, TimeSlot
from app.shifts.board import Day, Span
from app.shifts.models import Shift
from app.shifts.rules import HOUR, Limits

INTO_THE_NIGHT = timedelta(hours=4)
FEWEST_HOURS = 6
NARROWEST_BAR, WIDEST_HOUR = 34, 180  # In pixels. "7/10" fits in the first.


class Box(NamedTuple):
    x: str
    width: str


class Bar(NamedTuple):
    shift: Shift
    box: Box


@dataclass(frozen=True)
class Row:
    section: Section
    location: Location | None
    lanes: list[list[Bar]]


@dataclass(frozen=True)
class Axis:
    zone: str
    starts_at: datetime
    hours: int
    pixels: int  # The least that it takes to read most bars. A wider screen stretches it.

    @classmethod
    def around(cls, day: Day, things: Sequence[Shift | TimeSlot]) -> "Axis":
        midnight, next_midnight = day.span
        first = max(midnight, min((each.starts_at for each in things), default=midnight))
        last = min(next_midnight + INTO_THE_NIGHT, max((each.ends_at for each in things), default=next_midnight))
        starts_at = midnight + (first - midnight) // HOUR * HOUR
        hours = max(FEWEST_HOURS, -((starts_at - last) // HOUR))
        lengths = sorted((each.ends_at - each.starts_at) / HOUR for each in things) or [1]
        short = min(1, lengths[len(lengths) // 10])
        return cls(day.zone, starts_at, hours, round(hours * min(NARROWEST_BAR / short, WIDEST_HOUR)))

    def box(self, thing: Shift | TimeSlot | Span) -> Box:
        left, right = self._percent(thing.starts_at), self._percent(thing.ends_at)
        return Box(f"{left:.3f}%", f"{right - left:.3f}%")

    def hour_at(self, wall_clock: datetime) -> Box | None:
        starts_at = to_instant(wall_clock, self.zone)
        return self.box(Span(starts_at, starts_at + HOUR)) if self.shows(starts_at) else None

    def shows(self, instant: datetime) -> bool:
        return timedelta() <= instant - self.starts_at < self.hours * HOUR

    def x(self, instant: datetime) -> str:
        return f"{self._percent(instant):.3f}%"

    @property
    def ticks(self) -> list[tuple[str, datetime]]:
        instants = (self.starts_at + hour * HOUR for hour in range(self.hours))
        return [(self.x(instant), to_wall_clock(instant, self.zone)) for instant in instants]

    def _percent(self, instant: datetime) -> float:
        return min(100, max(0, 100 * ((instant - self.starts_at) / HOUR) / self.hours))


def rows_of(shifts: list[Shift], axis: Axis) -> list[Row]:
    """One for each location of each section."""
    rows = [
        Row(section, location, list(_lanes(here, axis)))
        for (section, location), here in grouped(shifts, lambda shift: (shift.section, shift.location)).items()
    ]
    return sorted(rows, key=_order)


def _order(row: Row) -> tuple[object, ...]:
    section, place = row.section, row.location.name.casefold() if row.location else ""
    return bool(section.event.parent_event_id), section.event_id, section.sort_order, section.id, place


def _lanes(shifts: list[Shift], axis: Axis) -> Iterator[list[Bar]]:
    """A bar ends where the next takes over, or every hand-over would cost a second lane."""
    handover, lanes = Limits.of(shifts[0].event).handover, list[list[Shift]]()
    for shift in shifts:
        free = (lane for lane in lanes if _takes_over(lane[-1], shift, handover))
        if (lane := next(free, None)) is None:
            lanes.append(lane := [])
        lane.append(shift)
    for lane in lanes:
        limits = [*(each.starts_at for each in lane[1:]), lane[-1].ends_at]
        yield [
            Bar(shift, axis.box(Span(shift.starts_at, min(shift.ends_at, limit))))
            for shift, limit in zip(lane, limits, strict=True)
        ]


def _takes_over(earlier: Shift, later: Shift, handover: timedelta) -> bool:
    return earlier.ends_at - later.starts_at <= min(handover, (earlier.ends_at - earlier.starts_at) / 2)
