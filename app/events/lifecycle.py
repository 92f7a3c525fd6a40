"""Moving an event from one status to the next."""

from blinker import Signal

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock
from app.core.errors import InvalidTransition
from app.core.i18n import _
from app.core.permissions import Permission
from app.events.events import sub_events
from app.events.family import hold_plan
from app.events.models import Event, EventStatus
from app.events.sections import sections
from app.events.time_slots import time_slots

_CASCADING = (EventStatus.SHOWDAY, EventStatus.TEARDOWN, EventStatus.CLOSED)

finding_tickets = Signal()
"""Sent with `row` before registration opens. An event for which the answer is true needs no crew to open."""


def transition(actor: Actor, event: Event, status: EventStatus) -> Event:
    actor.require(Permission.PLAN, event.organisation_id)
    hold_plan(event, alone=True)
    lock(event)
    if reasons := _obstacles(event, status):
        raise InvalidTransition(
            " ".join(reasons),
            errors={"status": reasons},
            current_status=event.status,
            requested_status=status,
            allowed_transitions=event.allowed_transitions,
        )
    behind = [child for child in sub_events(event) if status in _CASCADING and child.status.is_before(status)]
    for moved in (event, *behind):
        audit.update(actor, moved, {"status": status}, "transitioned")
    db.session.flush()
    return event


def _obstacles(event: Event, status: EventStatus) -> list[str]:
    if status not in event.allowed_transitions:
        return [_("An event cannot go from “%(old)s” to “%(new)s”.", old=event.status.label, new=status.label)]
    reasons = []
    if status is EventStatus.PUBLISHED and not (event.start_date and event.end_date):
        reasons.append(_("Give the event a first and a last day."))
    if status is EventStatus.REGISTRATION_OPEN and not _has_tickets(event):
        if not time_slots.related(event, parent=True, children=True):
            reasons.append(_("Add at least one time slot."))
        if not sections.all(event) and not sections.in_family(event):
            reasons.append(_("Add at least one section."))
    return reasons


def _has_tickets(event: Event) -> bool:
    return any(answer for _receiver, answer in finding_tickets.send(Event, row=event))
