"""Whose shifts a desk deals with, and finding them by name."""

from sqlalchemy import ColumnElement, true

from app.core.actor import Actor
from app.core.clock import now
from app.core.permissions import Permission
from app.core.queries import all_of
from app.crew_desk.schemas import DeskSearch
from app.events.models import Event, Section
from app.events.sections import sections
from app.people.listing import BY_NAME, NAMES_SHOWN, matching
from app.people.models import Person
from app.shifts.assignments import in_event
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.workers import IS_ACTIVE, joined_assignments


def desk_sections(actor: Actor, event: Event) -> list[Section]:
    return [each for each in sections.in_family(event) if actor.can(Permission.ASSIGN, each.organisation_id, each.part)]


def at_their_desk(actor: Actor, event: Event) -> ColumnElement[bool]:
    """A section lead works their own sections, also if they may read the others."""
    actor.require(Permission.ASSIGN, event.organisation_id, event.part)
    if actor.can(Permission.ASSIGN, event.organisation_id):
        return true()
    return Shift.section_id.in_([each.id for each in desk_sections(actor, event)])


def find_places(actor: Actor, event: Event, wanted: DeskSearch) -> list[ShiftAssignment]:
    """Of the first people that match: by name, and then what is still to come before what is over."""
    if not (wanted.search or wanted.person_id):
        return []
    who = matching(wanted.search) if wanted.search else [Person.id == wanted.person_id]
    query = joined_assignments(IS_ACTIVE, in_event(event), at_their_desk(actor, event), *who)
    first = query.with_only_columns(Person.id).group_by(*BY_NAME).order_by(None).order_by(*BY_NAME).limit(NAMES_SHOWN)
    query = query.where(Person.id.in_(all_of(first))).order_by(None)
    return all_of(query.order_by(*BY_NAME, Shift.ends_at <= now(), Shift.starts_at))
