"""Copying an event to new dates: all that was set up, and none of its people, answers or sales."""

import json
import re
from datetime import datetime, timedelta
from typing import Any, TypeVar

from sqlalchemy import select, update

from app.audit import log as audit
from app.core import storage
from app.core.actor import Actor
from app.core.clock import to_wall_clock
from app.core.db import db
from app.core.errors import Invalid
from app.core.ids import ID_LENGTH
from app.core.inputs import Input
from app.core.models import Model, TenantModel
from app.core.permissions import Permission
from app.core.queries import all_of, live
from app.events.events import create_event, sub_events
from app.events.family import hold_plan
from app.events.locations import locations
from app.events.models import Event, TimeSlot
from app.events.schemas import EventCopyInput, EventInput
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.forms.definitions import definition_of
from app.forms.forms import default_form, make_form, publish
from app.forms.models import FormField, FormSchema
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import Definition, FormInput
from app.organisations.logos import LOGOS, replace_logo
from app.people.crowd_lists.lists import crowd_lists
from app.registrations.products import addons, ticket_types
from app.resources import Resource
from app.shifts.models import Shift, ShiftStatus
from app.shifts.multiplying import has_no_time, values_of
from app.shifts.parts import moved_slot
from app.shifts.schemas import ShiftInput
from app.shifts.shifts import create_shift, in_event, shifts_query

InputT = TypeVar("InputT", bound=Input)


def copy_event(actor: Actor, event: Event, data: EventCopyInput) -> Event:
    """The copy is a draft. That of a sub-event is another sub-event of the same festival."""
    actor.require(Permission.PLAN, event.organisation_id)
    hold_plan(event)
    slots = time_slots.related(event, children=True)
    first_day = event.start_date or min((slot.date for slot in slots), default=data.start_date)
    return _Copier(actor, data.start_date - first_day).copy(event, data)


class _Copier:
    def __init__(self, actor: Actor, later: timedelta) -> None:
        self._actor, self._later = actor, later
        self._copies: dict[str, Any] = {}  # By the id of the original.

    def copy(self, event: Event, data: EventCopyInput) -> Event:
        children = sub_events(event)
        copy = self._event(event, **dict(data))
        for child in children:
            self._event(child, slug=None, parent_event_id=copy.id)
        for shift in all_of(shifts_query(in_event(event), Shift.status != ShiftStatus.CANCELLED)):
            self._shift(shift, copy)
        if not event.parent_event_id:
            self._what_the_top_holds(event, copy)
        for schema in all_of(live(FormSchema, FormSchema.event_id.in_([each.id for each in (event, *children)]))):
            self._form(schema)
        audit.record(self._actor, "copied", copy, from_event_id=event.id)
        return copy

    def _event(self, event: Event, **changes: object) -> Event:
        dates = {name: day + self._later for name in ("start_date", "end_date") if (day := getattr(event, name))}
        data = _like(event, EventInput, **dates | changes)
        copy = self._copies[event.id] = create_event(self._actor, event.organisation, data)
        if event.logo_file and (path := storage.folder(LOGOS) / event.logo_file).exists():
            replace_logo(self._actor, copy, storage.Upload(path.name, path.read_bytes()))
        for location in locations.all(event):
            self._row(locations, location, copy)
        for section in all_of(sections.query(sections.under(event))):
            self._row(sections, section, copy)
        for slot in time_slots.all(event):
            self._slot(slot, copy)
        return copy

    def _slot(self, slot: TimeSlot, event: Event) -> None:
        try:
            self._copies[slot.id] = time_slots.create(self._actor, event, moved_slot(slot, self._later))
        except Invalid:
            raise has_no_time("start_date", slot.name) from None

    def _shift(self, shift: Shift, event: Event) -> None:
        if shift.time_slot_id not in self._copies:  # The festival's own, which is on the old date.
            self._slot(shift.time_slot, event)
        values = values_of(shift) | {"claim_opens_at": self._moved(shift.claim_opens_at, shift.time_slot.event)}
        values["time_slot_id"] = self._id(shift.time_slot_id)
        values["location_id"] = shift.location_id and self._id(shift.location_id)
        try:
            create_shift(self._actor, self._copies[shift.section_id], ShiftInput.parse(values))
        except Invalid:
            raise has_no_time("start_date", shift.label) from None

    def _what_the_top_holds(self, event: Event, copy: Event) -> None:
        for crowd_list in crowd_lists.all(event):
            self._row(crowd_lists, crowd_list, copy)
        for addon in addons.all(event):
            self._row(addons, addon, copy)
        for kind in ticket_types.all(event):
            sales = {name: self._moved(getattr(kind, name), event) for name in ("sales_start", "sales_end")}
            valid = [self._id(key) for key in kind.valid_event_ids if key in self._copies]
            self._row(ticket_types, kind, copy, valid_event_ids=valid, **sales)

    def _form(self, schema: FormSchema) -> None:
        event = self._copies[schema.event_id or ""]
        if schema.is_default:
            audit.delete(self._actor, default_form(event))  # The standard one that each new event gets.
            db.session.flush()
        deadline = self._moved(schema.submission_deadline, event)
        data = _like(schema, FormInput, event_id=event.id, submission_deadline=deadline)
        # A condition may name a section or a time slot.
        text = json.dumps(definition_of(Questionnaire(schema)))
        text = re.sub(rf'(?<=")[0-9A-Z]{{{ID_LENGTH}}}(?=")', lambda match: self._id(match[0]), text)
        copy = make_form(self._actor, schema.organisation, data, Definition.parse(json.loads(text)))
        if schema.is_default:
            standard = select(FormField.slug).filter_by(form_schema_id=schema.id, is_standard=True, deleted_at=None)
            theirs = update(FormField).filter_by(form_schema_id=copy.id).where(FormField.slug.in_(all_of(standard)))
            db.session.execute(theirs.values(is_standard=True))
            publish(self._actor, copy)

    def _row(self, resource: Resource[Event, Any], row: TenantModel, event: Event, **changes: object) -> None:
        self._copies[row.id] = resource.create(self._actor, event, _like(row, resource.input, **changes))

    def _id(self, original_id: str) -> str:
        return str(self._copies[original_id].id) if original_id in self._copies else original_id

    def _moved(self, instant: datetime | None, event: Event) -> datetime | None:
        """On the wall clock, which a clock change between the two dates does not shift."""
        return instant and to_wall_clock(instant, event.timezone) + self._later


def _like(row: Model, model: type[InputT], **changes: object) -> InputT:
    values = {name: getattr(row, name) for name, field in model.model_fields.items() if not field.exclude}
    return model.parse(values | changes)
