"""What a form's event and organisation give people to choose from. Each list is loaded once, and only if asked for."""

from dataclasses import dataclass
from datetime import time
from functools import cached_property

from app.events.models import Section, TimeSlot
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.forms.models import FormSchema
from app.organisations.models import PersonTag, SystemType
from app.organisations.resources import person_tags
from app.people.models import Person
from app.people.wishes import preferences_of
from app.shifts.overview import overrunning_slots


@dataclass
class Offer:
    schema: FormSchema
    person: Person | None = None

    @cached_property
    def slots(self) -> list[TimeSlot]:
        crowd_type = (self.person or self.schema).crowd_type
        kind = crowd_type.system_type if crowd_type else SystemType.VOLUNTEER
        return time_slots.offered_to(self.schema.event, kind) if self.schema.event else []

    @cached_property
    def overruns(self) -> dict[str, time]:
        """By slot id, until when its shifts run, where that is past its own end."""
        ends = overrunning_slots(self.schema.event) if self.schema.event else {}
        return {slot_id: moment.time() for slot_id, moment in ends.items()}

    @cached_property
    def sections(self) -> list[Section]:
        """Someone keeps a choice that the form no longer offers to others."""
        if self.schema.event is None:
            return []
        preferred = preferences_of([self.person])[self.person.id] if self.person else []
        return list(dict.fromkeys([*sections.for_signup(self.schema.event), *(each.section for each in preferred)]))

    @cached_property
    def all_slots(self) -> list[TimeSlot]:
        return time_slots.related(self.schema.event.top, children=True) if self.schema.event else []

    @cached_property
    def all_sections(self) -> list[Section]:
        return sections.in_family(self.schema.event.top) if self.schema.event else []

    @cached_property
    def all_tags(self) -> list[PersonTag]:
        return person_tags.with_retired(self.schema.organisation_id)
