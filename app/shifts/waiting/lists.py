"""Joining and leaving the waiting list of a full shift."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import contains_eager

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.core.errors import Refused
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of, find, first_of
from app.people.models import Person
from app.people.signals import merging, person_changed
from app.resources import removing
from app.shifts.models import Shift, ShiftStatus
from app.shifts.offers import require_own, takes_waiters
from app.shifts.places import hold_place, room_changed
from app.shifts.waiting.models import WaitingEntry
from app.shifts.waiting.turns import IN_TURN, look_again, strike, why_not_in_line
from app.shifts.workers import SHIFT_DETAILS


class NoWaitingList(Refused):
    code = "NO_WAITING_LIST"


def get_entry(shift: Shift, entry_id: str) -> WaitingEntry:
    return find(WaitingEntry, entry_id, WaitingEntry.shift_id == shift.id)


def entry_of(person: Person, shift: Shift) -> WaitingEntry | None:
    theirs = select(WaitingEntry).filter_by(person_id=person.id, shift_id=shift.id)
    return first_of(theirs.execution_options(populate_existing=True)) if shift.people_waiting else None


def waiting_for(persons: Sequence[Person]) -> dict[str, list[tuple[WaitingEntry, int]]]:
    """By person id: each list that they are on, with their position."""
    theirs = WaitingEntry.person_id.in_([person.id for person in persons])
    position = func.row_number().over(partition_by=WaitingEntry.shift_id, order_by=IN_TURN).label("position")
    their_shifts = select(WaitingEntry.shift_id).where(theirs)
    lines = select(WaitingEntry.id, position).where(WaitingEntry.shift_id.in_(their_shifts)).subquery()
    query = select(WaitingEntry, lines.c.position).join(lines, lines.c.id == WaitingEntry.id).join(WaitingEntry.shift)
    query = query.where(theirs, Shift.deleted_at.is_(None), Shift.status == ShiftStatus.OPEN, Shift.starts_at > now())
    query = query.order_by(Shift.starts_at).options(contains_eager(WaitingEntry.shift).options(*SHIFT_DETAILS))
    return grouped(((entry, place) for entry, place in db.session.execute(query)), lambda row: row[0].person_id)


def join(actor: Actor, person: Person, shift: Shift) -> WaitingEntry:
    """A second tap keeps their position."""
    require_own(actor, person)
    hold_place(person, shift)
    if entry := entry_of(person, shift):
        return entry
    if refusal := why_not_in_line(person, shift):
        raise refusal
    if shift.places_to_claim:
        raise NoWaitingList(_("A place is free, so you can claim it."))
    if not takes_waiters(shift):
        raise NoWaitingList(_("This shift has no waiting list."))
    shift.people_waiting += 1
    return audit.create(actor, WaitingEntry(organisation_id=shift.organisation_id, person=person, shift=shift))


def leave(actor: Actor, person: Person, shift: Shift) -> None:
    """This is also how an offer is declined, and how an organiser takes someone off the list."""
    if not actor.can(Permission.ASSIGN, shift.organisation_id, shift.part):
        require_own(actor, person)
    hold_place(person, shift)
    if entry := entry_of(person, shift):
        strike(actor, entry, "left")
        look_again(shift.id)


@room_changed.connect
def _follow_places(_sender: None, *, shift: Shift, taken_by: Person | None = None) -> None:
    if taken_by and (entry := entry_of(taken_by, shift)):
        strike(Actor(), entry, "served")
    look_again(shift.id)


@person_changed.connect
def _follow_person(_sender: None, *, actor: Actor, person: Person) -> None:
    if not person.is_taking_part:
        _look_at_lists_of(person)


@removing.connect_via(Person)
def _follow_deletion(_kind: type, *, actor: Actor, row: Person, force: bool) -> None:
    _look_at_lists_of(row)


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    """On a list that both records are on, the earlier turn stays."""
    both = all_of(select(WaitingEntry).where(WaitingEntry.person_id.in_([kept.id, other.id])).order_by(*IN_TURN))
    for first, *later in grouped(both, lambda entry: entry.shift_id).values():
        for entry in later:
            strike(actor, entry, "left")
        db.session.flush()
        first.person = kept
    _look_at_lists_of(kept)


def _look_at_lists_of(person: Person) -> None:
    for shift_id in all_of(select(WaitingEntry.shift_id).filter_by(person_id=person.id)):
        look_again(shift_id)
