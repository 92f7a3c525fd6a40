from app.core.db import lock
from app.core.errors import NotFound
from app.events.family import hold_plan
from app.people.models import Person
from app.people.signals import holding_attendee


def hold_person(person: Person) -> None:
    """Lock a person whose change may touch their shifts, their links or their waiting updates."""
    if person.is_attendee:
        holding_attendee.send(person=person)
    hold_plan(person.event)
    lock(person)
    if person.deleted_at:
        raise NotFound
