"""Noting a change. It costs one row and no query, because a planner fills thousands of places in one go."""

from datetime import datetime, timedelta
from weakref import WeakKeyDictionary

from sqlalchemy import delete, select

from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.core.settings import settings
from app.events.models import Event, EventStatus
from app.jobs.queue import queue_job
from app.messaging.news.models import ShiftNote
from app.messaging.news.telling import send_news
from app.people.models import Person
from app.shifts.changes import Change, Whereabouts, place_changing
from app.shifts.models import ShiftAssignment


@place_changing.connect
def _note(_sender: None, *, actor: Actor, change: Change, assignment: ShiftAssignment, was: Whereabouts) -> None:
    person = assignment.person
    if _is_own_doing(actor, person) or not person.email or person.event.status is EventStatus.DRAFT:
        return
    note = ShiftNote(
        organisation_id=person.organisation_id,
        event_id=person.event_id,
        assignment_id=assignment.id,
        change=change,
        was_pending=assignment.is_approvable,
        was=was.model_dump(mode="json"),
        created_at=now(),
        due_at=_next_round(person.event_id),
    )
    db.session.add(note)


def _is_own_doing(actor: Actor, person: Person) -> bool:
    return not actor.is_anonymous and actor.user_id == person.user_id and not actor.impersonator_id


def _next_round(event_id: str) -> datetime:
    """When this transaction's notes are looked at. One job serves them all."""
    by_transaction = db.session.info.setdefault("news_rounds", WeakKeyDictionary())
    rounds: dict[str, datetime] = by_transaction.setdefault(db.session().get_transaction(), {})
    if event_id not in rounds:
        rounds[event_id] = now() + timedelta(seconds=settings().news_quiet_seconds)
        queue_job(send_news, at=rounds[event_id], event_id=event_id)
    return rounds[event_id]


def forget_news(event: Event, *, except_for: Person) -> None:
    """For sample data, whose people must not all get mail."""
    theirs = select(ShiftAssignment.id).filter_by(person_id=except_for.id)
    db.session.execute(delete(ShiftNote).filter_by(event_id=event.id).where(ShiftNote.assignment_id.not_in(theirs)))
