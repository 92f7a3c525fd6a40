"""The job that turns each person's notes into one mail, once the changes to their shifts have stopped."""

from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import selectinload

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock_name, writing
from app.core.grouping import grouped
from app.core.i18n import speaking
from app.core.queries import all_of
from app.core.settings import settings
from app.events.models import EventStatus
from app.jobs.queue import Later, job
from app.messaging.news.letters import news_letter
from app.messaging.news.models import ShiftNote
from app.messaging.news.outcomes import Outcome, outcomes_of
from app.people.letters import send_to
from app.people.models import Person, PersonStatus
from app.shifts.models import ShiftAssignment
from app.shifts.workers import SHIFT_DETAILS, held_by
from config import LONGEST_NEWS_WAIT_SECONDS

PEOPLE_AT_ONCE = 50


@job("messaging.send_news")
def send_news(event_id: str) -> None:
    """Whoever is not due yet has a later note, whose own job is still to come."""
    with writing():
        lock_name(f"news {event_id}")
        person_ids = _due(event_id)
        by_person = grouped(_take_notes(person_ids), lambda note: note.assignment.person)
        held = held_by(list(by_person))
        for person, notes in by_person.items():
            _tell(person, outcomes_of(notes, held[person.id]))
    if len(person_ids) == PEOPLE_AT_ONCE:
        raise Later(now())


def _due(event_id: str) -> list[str]:
    # While changes go on, this job runs at least once in each quiet time. So this is its last chance within the limit.
    patience = timedelta(seconds=LONGEST_NEWS_WAIT_SECONDS - settings().news_quiet_seconds)
    is_due = (func.max(ShiftNote.due_at) <= now()) | (func.min(ShiftNote.created_at) <= now() - patience)
    noted = select(ShiftAssignment.person_id).join_from(ShiftNote, ShiftAssignment)
    noted = noted.where(ShiftNote.event_id == event_id).group_by(ShiftAssignment.person_id)
    return all_of(noted.having(is_due).limit(PEOPLE_AT_ONCE))


def _take_notes(person_ids: list[str]) -> list[ShiftNote]:
    details = selectinload(ShiftNote.assignment).options(
        selectinload(ShiftAssignment.shift).options(*SHIFT_DETAILS),
        selectinload(ShiftAssignment.person).selectinload(Person.user),
    )
    theirs = select(ShiftNote).join(ShiftNote.assignment).where(ShiftAssignment.person_id.in_(person_ids))
    notes = all_of(theirs.order_by(ShiftNote.created_at).options(details))
    db.session.execute(delete(ShiftNote).where(ShiftNote.id.in_([note.id for note in notes])))
    return notes


def _tell(person: Person, outcomes: list[Outcome]) -> None:
    has_heard_enough = person.status is PersonStatus.REJECTED  # Their rejection has a mail of its own.
    if outcomes and not has_heard_enough and person.event.status is not EventStatus.DRAFT:
        with speaking(person.language):
            kind, letter = news_letter(person, outcomes)
        send_to(Actor(), person, kind, letter)
