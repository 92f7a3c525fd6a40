"""Erasing people's own rows, as the inventory says. Requests and retention both end here."""

from sqlalchemy import ColumnElement, delete, select, update

from app.accounts.models import User
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, lock
from app.core.grouping import grouped, in_batches
from app.core.models import Base
from app.core.standing_links import new_stored_token
from app.events.family import hold_plan
from app.events.models import Event
from app.forms.models import FormSubmission
from app.jobs.models import Job
from app.mail.models import Mail
from app.passes.passes import replace_all
from app.people.models import Person, PersonStatus
from app.people.signals import person_changed
from app.privacy import activity
from app.privacy.answers import anonymise
from app.privacy.inventory import HOLDINGS, Rows
from app.privacy.mail import empty_mails
from app.privacy.names import names_of
from app.privacy.subjects import Subject
from app.registrations import progress
from app.registrations.models import Registration, RegistrationStatus
from app.registrations.stock import hold_stock


def hold(subject: Subject) -> None:
    """In the order of `hold_person`, for many."""
    events = sorted({person.event for person in subject.persons}, key=lambda event: event.id)
    for event in events:
        hold_stock(event.id)
    for event in events:
        if not event.deleted_at:
            hold_plan(event)
    lock(*subject.persons, *subject.users)


def erase(actor: Actor, subject: Subject, rows: Rows) -> None:
    """The subject must have been held before `rows` were read."""
    about = activity.entries_about(row.id for found in rows.values() for row in found)
    activity.forget_subject([*about, *activity.entries_named(subject.organisation_id, names_of(subject))])
    activity.forget_causer(activity.entries_by(subject))
    _withdraw_jobs(subject)
    empty_mails(rows[Mail])
    _close_links(subject, rows)
    for holding in HOLDINGS:
        for row in rows[holding.model]:
            for name, value in (holding.erasure or {}).items():
                setattr(row, name, value)
    anonymise(rows[FormSubmission], keeps_choices=True)
    db.session.flush()
    for model in (holding.model for holding in HOLDINGS if holding.erasure is None):
        for ids in in_batches([row.id for row in rows[model]], 500):
            db.session.execute(delete(model).where(model.id.in_(ids)))
    _forget_authorship(subject)
    db.session.expire_all()
    _give_up_places(actor, subject, rows)  # Last, so that whatever this logs or mails has no name in it.


def _close_links(subject: Subject, rows: Rows) -> None:
    for user in subject.own_users:
        user.deleted_at = user.deleted_at or now()
    for registration in rows[Registration]:
        registration.manage_token_hash, registration.sealed_manage_token = new_stored_token()
    for event, persons in grouped(subject.persons, lambda person: person.event).items():
        replace_all(event, [person.id for person in persons])
    for person in subject.persons:
        person.erased_at = now()


def _withdraw_jobs(subject: Subject) -> None:
    """A lost link is asked for by address, for an event or for an account."""
    if subject.addresses:
        event_id = Job.arguments["event_id"].as_string()
        is_ours: ColumnElement[bool] = event_id.in_(select(Event.id).filter_by(organisation_id=subject.organisation_id))
        if subject.own_users:
            is_ours |= event_id.is_(None)
        db.session.execute(delete(Job).where(Job.arguments["email"].as_string().in_(subject.addresses), is_ours))


def _forget_authorship(subject: Subject) -> None:
    """Who assigned, reviewed or sent something: a shared account would still give their name."""
    for table in Base.metadata.sorted_tables if subject.users else ():
        for key in table.foreign_keys if "organisation_id" in table.columns else ():
            if key.column.table is User.__table__ and key.parent.nullable:
                theirs = (table.c.organisation_id == subject.organisation_id) & key.parent.in_(subject.user_ids)
                db.session.execute(update(table).where(theirs).values({key.parent: None}))


def _give_up_places(actor: Actor, subject: Subject, rows: Rows) -> None:
    """Nobody can tell them any more when to come, or that their turn has come."""
    for person in subject.persons:
        if leaves_the_crew(person):
            person.status = PersonStatus.CANCELLED
            person_changed.send(actor=actor, person=person)
    for registration in rows[Registration]:
        if registration.status is RegistrationStatus.WAITLISTED:
            progress.end(actor, registration, RegistrationStatus.CANCELLED)


def leaves_the_crew(person: Person) -> bool:
    return person.is_taking_part and not (person.is_attendee or person.deleted_at or person.event.is_over)
