"""What a pass means at the crew desk: which shift, and whether in or out."""

import re
from dataclasses import dataclass
from datetime import timedelta

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.core.errors import Refused
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.crew_desk.finding import find_places
from app.crew_desk.schemas import DeskSearch, Result
from app.door.models import Reason
from app.door.scanning import UnknownPass, holder_of
from app.events.models import Event
from app.people.holding import hold_person
from app.people.models import Person
from app.shifts.attendance import check_in, check_out
from app.shifts.models import ShiftAssignment

EARLIEST = timedelta(hours=3)
HANDOVER = timedelta(minutes=30)
SAME_SCAN = timedelta(minutes=2)


class PassRevoked(Refused):
    code = Reason.PASS_REVOKED.value
    default_message = _l("This pass has been revoked. Find them by name instead.")


class NotValidHere(Refused):
    code = Reason.NOT_VALID_HERE.value


class NoShift(Refused):
    code = "NO_SHIFT"


@dataclass(frozen=True)
class Scanned:
    result: Result
    assignment: ShiftAssignment


def looks_like_a_pass(text: str) -> bool:
    return bool(re.fullmatch(r"[a-z0-9]{24,}", text.strip(), re.IGNORECASE))


def scan(actor: Actor, event: Event, text: str) -> Scanned:
    actor.require(Permission.ASSIGN, event.organisation_id, event.part)
    person = _holder(event, text)
    hold_person(person)  # Before their shifts are read, so that the second of two desks sees what the first did.
    places = find_places(actor, event, DeskSearch(person_id=person.id))
    scanned = _meaning([each for each in places if not each.shift.deleted_at])
    if scanned is None:
        raise NoShift(_("%(name)s has no shift here, now or later.", name=person.full_name))
    if step := {Result.CHECKED_IN: check_in, Result.CHECKED_OUT: check_out}.get(scanned.result):
        step(actor, scanned.assignment)
    return scanned


def _holder(event: Event, text: str) -> Person:
    shown = holder_of(event, text)
    if shown.person_id is None:
        raise UnknownPass(_("This is not a pass that we know."))
    person = db.session.get_one(Person, shown.person_id)
    if person.event_id != event.top_id:
        raise NotValidHere(_("This pass is for another event."))
    if shown.is_revoked or person.deleted_at:
        raise PassRevoked
    if person.is_attendee:
        raise NotValidHere(_("This is an attendee’s ticket, not a crew pass."))
    return person


def _meaning(places: list[ShiftAssignment]) -> Scanned | None:
    places = sorted(places, key=lambda each: each.shift.starts_at)
    last = next((each for each in reversed(places) if each.has_turned_up), None)
    if last and (moment := last.checked_out_at or last.checked_in_at) and now() - moment < SAME_SCAN:
        return _as_it_is(last)
    working = last if last and last.can_check_out else None
    # A shift that they missed comes second to one that they were given instead.
    coming = sorted((each for each in places if each.can_check_in), key=lambda each: each.is_no_show)
    for each in coming:
        if each.shift.expected_at - now() <= (HANDOVER if working else EARLIEST):
            return Scanned(Result.CHECKED_IN, each)
    if working:
        return Scanned(Result.CHECKED_OUT, working) if _is_past_halfway(working) else _as_it_is(working)
    if last and now() < last.shift.ends_at:
        return _as_it_is(last)
    ahead = (each for each in places if now() < each.shift.ends_at and not each.has_turned_up)
    if upcoming := next(ahead, None):
        return Scanned(Result.TOO_EARLY if upcoming.is_confirmed else Result.NOT_CONFIRMED, upcoming)
    return None


def _as_it_is(assignment: ShiftAssignment) -> Scanned:
    return Scanned(Result.ALREADY_CHECKED_OUT if assignment.checked_out_at else Result.ALREADY_CHECKED_IN, assignment)


def _is_past_halfway(assignment: ShiftAssignment) -> bool:
    """Before that, a second scan is more likely a second desk than someone who leaves."""
    shift = assignment.shift
    began = max(shift.starts_at, assignment.checked_in_at or shift.starts_at)
    return now() - began >= shift.ends_at - now()
