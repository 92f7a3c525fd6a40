from app.core.db import lock
from app.core.errors import NotFound
from app.events.family import hold_plan
from app.people.models import Person


def hold_person(person: Person) -> None:
    """Lock a person whose change may touch their shifts, their links or their waiting updates."""
    hold_plan(person.event)
    lock(person)
    if person.deleted_at:
        raise NotFound
