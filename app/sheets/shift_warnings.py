"""What is worth a second look in a shift sheet, though it can be imported."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise

from app.core.grouping import grouped
from app.core.i18n import _, full_date, ngettext
from app.core.text import name_key
from app.sheets.findings import in_rows, repeats_warning
from app.sheets.shift_plan import Plan
from app.shifts.rules import Limits

# Shifts that overlap by more are staggered on purpose, and nobody is meant to do both.
LONGEST_HANDOVER_MINUTES = 60
# 9:00 to 5:00 without am and pm is twenty hours.
SUSPICIOUS_HOURS = 16
_MINUTE = timedelta(minutes=1)


def warnings_for(plan: Plan) -> Iterator[str]:
    rows, event = [step.row for step in plan.steps], plan.event
    yield from repeats_warning(plan.repeats)
    if found := [row.number for row in rows if not row.places]:
        yield _("A shift without places is closed: %(rows)s.", rows=in_rows(found))
    if found := [row.number for row in rows if (row.minimum or 0) > row.places]:
        yield _("A minimum above the number of places is lowered to it: %(rows)s.", rows=in_rows(found))
    if found := [row.number for row in rows if row.ends - row.starts >= timedelta(hours=SUSPICIOUS_HOURS)]:
        yield _("Check the shifts of %(hours)s hours or more: %(rows)s.", hours=SUSPICIOUS_HOURS, rows=in_rows(found))
    first = event.start_date
    if first and (found := [row.number for row in rows if not event.is_on(row.starts.date())]):
        yield ngettext(
            "%(num)s shift lies outside the event’s dates, %(first)s to %(last)s: %(rows)s.",
            "%(num)s shifts lie outside the event’s dates, %(first)s to %(last)s: %(rows)s.",
            len(found),
            first=full_date(first),
            last=full_date(event.end_date or first),
            rows=in_rows(found),
        )


def handover_warning(plan: Plan) -> list[str]:
    allowed = _handover(plan)
    too_long = Counter(minutes for minutes in _overlaps(plan) if minutes > allowed)
    if not too_long:
        return []
    warning = ngettext(
        "%(num)s shift overlaps the next one in its section, by %(minutes)s minutes. "
        "With a hand-over of %(allowed)s minutes, nobody can take both.",
        "%(num)s shifts overlap the next one in their section, mostly by %(minutes)s minutes. "
        "With a hand-over of %(allowed)s minutes, nobody can take both.",
        too_long.total(),
        minutes=too_long.most_common(1)[0][0],
        allowed=allowed,
    )
    return [warning]


def suggested_handover(plan: Plan) -> int | None:
    """The sheet's usual overlap in minutes, if the event allows less."""
    overlaps = Counter(minutes for minutes in _overlaps(plan) if minutes <= LONGEST_HANDOVER_MINUTES)
    usual = max(overlaps, key=lambda minutes: (overlaps[minutes], minutes), default=0)
    return usual if usual > _handover(plan) else None


def _handover(plan: Plan) -> int:
    return Limits.of(plan.event).handover // _MINUTE


def _overlaps(plan: Plan) -> Iterator[int]:
    rows = sorted((step.row for step in plan.steps), key=lambda row: (row.starts, row.ends))
    for post in grouped(rows, lambda row: (name_key(row.section_name), name_key(row.location))).values():
        for earlier, later in pairwise(post):
            if earlier.starts < later.starts < earlier.ends < later.ends:
                yield -((later.starts - earlier.ends) // _MINUTE)
