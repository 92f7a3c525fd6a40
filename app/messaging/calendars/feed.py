"""Writing the feed."""

from datetime import timedelta
from io import BytesIO
from typing import TYPE_CHECKING

from app.accounts.models import User
from app.core.actor import Actor
from app.core.i18n import _, speaking
from app.core.settings import absolute_url
from app.core.storage import Download
from app.messaging.describing import contact_of, details_of, title_of
from app.people.linking import portal_persons
from app.shifts.agenda import agendas_of
from app.shifts.changes import Whereabouts
from app.shifts.models import ShiftAssignment

if TYPE_CHECKING:
    from icalendar import Event

REFRESH_HOURS = 1


def feed_of(user: User) -> Download:
    """The places that they hold, at each event that their portal shows."""
    from icalendar import Calendar, vDuration  # Most servers run for days without being asked for a feed.

    persons = portal_persons(Actor(user_id=user.id))
    calendar = Calendar(version="2.0", prodid="-//Muster//Shifts//EN")
    with speaking(persons[0].language if persons else user.locale or "en"):
        # Each by the name that RFC 7986 gives it, and by the older one that Apple, Google and Outlook read.
        calendar.add("name", _("My shifts"))
        calendar.add("x-wr-calname", _("My shifts"))
        calendar.add("refresh-interval", vDuration(timedelta(hours=REFRESH_HOURS)), parameters={"value": "DURATION"})
        calendar.add("x-published-ttl", f"PT{REFRESH_HOURS}H")
        for agenda in agendas_of(persons):
            for assignment in agenda.past + agenda.upcoming:
                calendar.add_component(_entry(assignment))
    return Download("shifts.ics", "text/calendar", BytesIO(calendar.to_ical()))


def _entry(assignment: ShiftAssignment) -> "Event":
    from icalendar import Event

    shift, is_pending = assignment.shift, assignment.is_approvable
    summary = f"{shift.title} · {shift.event.name}"
    details = [title_of(shift), *details_of(shift, with_zone=True), *filter(None, [shift.description])]
    texts = {
        "summary": f"{summary} ({assignment.status.label})" if is_pending else summary,
        "description": "\n".join(details),
        "location": Whereabouts.of(shift).place,
        "contact": contact_of(shift),
    }
    entry = Event()
    entry.add("uid", f"{assignment.id}@muster")  # Without the host, so that it survives a move to another address.
    entry.add("sequence", shift.times_moved + (assignment.is_claimed and not is_pending))
    entry.add("dtstamp", max(assignment.updated_at, shift.updated_at))
    # In UTC, which no calendar can misread in the hour that a clock change repeats.
    entry.add("dtstart", shift.starts_at)
    entry.add("dtend", shift.ends_at)
    entry.add("status", "TENTATIVE" if is_pending else "CONFIRMED")
    entry.add("url", absolute_url("/portal"))
    for name, text in texts.items():
        if text:
            # The library turns a typed backslash and N into a line break. An invisible joiner keeps them apart.
            entry.add(name, text.replace("\\N", "\\\N{WORD JOINER}N"))
    return entry
