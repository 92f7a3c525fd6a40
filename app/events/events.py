"""Finding, making, changing and deleting events."""

from datetime import date

from blinker import Signal

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock
from app.core.errors import Invalid, NotFound
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of, chosen, live, with_id
from app.core.slugs import free_slug
from app.core.storage import Upload
from app.events.family import hold_plan, retimed
from app.events.models import Event, EventStatus, EventType
from app.events.schemas import EventDeletion, EventInput
from app.events.time_slots import time_slots
from app.organisations.logos import replace_logo
from app.organisations.models import Organisation
from app.resources import added, remove

_BY_DATE = (Event.start_date.asc().nulls_last(), Event.name, Event.id)
_TIMING = {"timezone", "handover_minutes", "min_rest_minutes", "max_hours_per_person", "max_consecutive_hours"}

changing_currency = Signal()
"""Sent with `row` before an event gets another currency. Whoever has amounts in the old one refuses."""


def get_event(organisation: Organisation, event_id: str) -> Event:
    if (event := with_id(Event, event_id)) and event.organisation_id == organisation.id:
        return event
    raise NotFound


def list_events(actor: Actor, organisation: Organisation, event_type: EventType | None = None) -> list[Event]:
    query = live(Event, Event.organisation_id == organisation.id, Event.parent_event_id.is_(None))
    listed = all_of((query.where(Event.event_type == event_type) if event_type else query).order_by(*_BY_DATE))
    return [event for event in listed if actor.can(Permission.SEE_EVENT, organisation.id, event.part)]


def sub_events(event: Event) -> list[Event]:
    return sub_events_by_parent([event])[event.id]


def sub_events_by_parent(events: list[Event]) -> dict[str | None, list[Event]]:
    children = live(Event, Event.parent_event_id.in_([event.id for event in events])).order_by(*_BY_DATE)
    return grouped(all_of(children), lambda child: child.parent_event_id)


def create_event(actor: Actor, organisation: Organisation, data: EventInput) -> Event:
    actor.require(Permission.PLAN, organisation.id)
    _check_dates(data.start_date, data.end_date, EventStatus.DRAFT)
    parent = _adopting(actor, organisation, data.parent_event_id) if data.parent_event_id else None
    _check_retention(data, parent)
    values = data.model_dump() | {
        "slug": free_slug(Event.slug, data.slug, data.name),
        "timezone": data.timezone or (parent or actor).timezone,
    }
    event = audit.create(actor, Event(organisation=organisation, parent=parent, **values))
    added.send(Event, actor=actor, row=event)
    return event


def update_event(actor: Actor, event: Event, data: EventInput, *, force: bool = False) -> Event:
    actor.require(Permission.PLAN, event.organisation_id)
    hold_plan(event, alone=True)
    lock(event)
    values = data.given(without=("slug",))
    values["timezone"] = data.timezone or event.timezone
    if values.get("parent_event_id", event.parent_event_id) != event.parent_event_id:
        raise Invalid.field("parent_event_id", _("An event cannot be moved into or out of a festival."))
    if values.get("event_type") is EventType.EVENT and sub_events(event):
        raise Invalid.field("event_type", _("An event with sub-events is a festival or a series."))
    _check_dates(values.get("start_date", event.start_date), values.get("end_date", event.end_date), event.status)
    _check_retention(data, event.parent)
    if values.get("currency", event.currency) != event.currency:
        changing_currency.send(Event, row=event)
    if data.slug not in (None, event.slug):
        values["slug"] = free_slug(Event.slug, data.slug, event.name)
    former_zone = event.timezone
    changed = audit.update(actor, event, values)
    if "timezone" in changed:
        time_slots.follow_zone(event)
    if changed & _TIMING:
        retimed.send(Event, actor=actor, row=event, force=force, former_zone=former_zone)
    db.session.flush()
    return event


def set_event_logo(actor: Actor, event: Event, upload: Upload | None) -> None:
    actor.require(Permission.PLAN, event.organisation_id)
    replace_logo(actor, event, upload)


def delete_event(actor: Actor, event: Event, data: EventDeletion) -> None:
    actor.require(Permission.PLAN, event.organisation_id)
    if data.confirmed_name != event.name:
        raise Invalid.field("confirmed_name", _("Type the name of the event to delete it."))
    hold_plan(event, alone=True)
    children = sub_events(event)
    remove(actor, event, force=True)  # Typing the name is the stronger confirmation.
    for child in children:
        audit.delete(actor, child)


def _adopting(actor: Actor, organisation: Organisation, parent_id: str) -> Event:
    parent = chosen("parent_event_id", Event, parent_id, Event.organisation_id == organisation.id)
    hold_plan(parent)
    if parent.parent_event_id:
        raise Invalid.field("parent_event_id", _("A sub-event cannot have sub-events of its own."))
    if parent.event_type is EventType.EVENT:
        audit.update(actor, parent, {"event_type": EventType.FESTIVAL})
    return parent


def _check_retention(data: EventInput, parent: Event | None) -> None:
    if parent and data.retention_days:
        raise Invalid.field("retention_days", _("Set this on the festival, which holds the people."))


def _check_dates(start: date | None, end: date | None, status: EventStatus) -> None:
    if start and end and end < start:
        raise Invalid.field("end_date", _("The last day cannot be before the first day."))
    if status in (EventStatus.PUBLISHED, EventStatus.REGISTRATION_OPEN) and not (start and end):
        raise Invalid.field("end_date" if start else "start_date", _("A published event needs its dates."))
