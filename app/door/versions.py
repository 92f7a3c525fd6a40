"""Knowing who has changed since a device last asked.

Neither a time nor a number that is taken during a write can tell: a slow transaction would commit behind a device's
back. So a write only leaves a note, and versions are handed out afterwards, one batch at a time, to the notes that are
committed by then.
"""

from collections.abc import Iterator
from datetime import timedelta
from itertools import chain

from sqlalchemy import Connection, delete, event, func, insert, select, update
from sqlalchemy.orm import Session, SessionTransaction

from app.core.clock import now
from app.core.db import db, lock_name, writing
from app.core.grouping import in_batches
from app.core.ids import new_id
from app.core.models import TenantModel
from app.core.queries import all_of, any_of, live
from app.core.settings import settings
from app.door.models import DoorChange, Entrant, Presence
from app.events.models import Event
from app.forms.models import FormSubmission, FormValue
from app.jobs.queue import job
from app.passes.models import Pass
from app.passes.passes import issue_missing
from app.people.models import Person
from app.registrations.models import AddonLine, Registration, Ticket

_AT_ONCE = 2000
_NEW_NOTE = insert(DoorChange)
_RESTORES_FILE = "restores"
_SUBJECTS: dict[type, str] = {
    **dict.fromkeys((Person, Registration), "id"),
    **dict.fromkeys((Pass, Ticket, Presence, FormSubmission), "person_id"),
    AddonLine: "registration_id",
    FormValue: "form_submission_id",
}
"""What a door knows of someone comes from these rows. A bulk statement on one of them must leave a note itself."""


def catch_up(event: Event) -> int:
    """A workflow. Returns the version up to which everyone at this top-level event has one."""
    organisation_id = event.organisation_id
    unknown = live(Person, ~select(Entrant.id).where(Entrant.person_id == Person.id).exists()).filter_by(
        event_id=event.id
    )
    for batch in in_batches(all_of(unknown.with_only_columns(Person.id)), _AT_ONCE):
        with writing():
            version = _next_version(organisation_id)
            issue_missing(event, batch)
            still_unknown = unknown.where(Person.id.in_(batch)).outerjoin(Ticket, Ticket.person_id == Person.id)
            found = db.session.execute(still_unknown.with_only_columns(Person.id, Ticket.registration_id))
            shared = {"organisation_id": organisation_id, "event_id": event.id, "version": version, "changed_at": now()}
            if rows := [shared | {"person_id": person, "registration_id": order} for person, order in found]:
                db.session.execute(insert(Entrant).execution_options(render_nulls=True), rows)
    _number_changes(organisation_id)
    return _latest_version(organisation_id)


def start_over(connection: Connection) -> None:
    """After a restore, devices are ahead of the data, and versions that they know will be handed out again."""
    connection.execute(update(Entrant).values(changed_at=now()))  # pretixSCAN asks by time.
    with (settings().data_dir / _RESTORES_FILE).open("a") as file:  # Outside the database, which goes back in time.
        print(new_id(), file=file)


def restores() -> list[str]:
    """A checkpoint holds only as long as these stay the same."""
    path = settings().data_dir / _RESTORES_FILE
    return path.read_text().split() if path.exists() else []


@job("door.number_changes", every=timedelta(minutes=10))
def number_all_changes() -> None:
    """So that notes do not pile up where no device asks."""
    for organisation_id in all_of(select(DoorChange.organisation_id).distinct()):
        _number_changes(organisation_id)


def _number_changes(organisation_id: str) -> None:
    if not any_of(select(DoorChange.id).filter_by(organisation_id=organisation_id)):
        return
    with writing():
        version = _next_version(organisation_id)
        noted = delete(DoorChange).filter_by(organisation_id=organisation_id).returning(DoorChange.subject_id)
        for ids in in_batches(set(db.session.scalars(noted.execution_options(synchronize_session=False))), _AT_ONCE):
            answered = select(FormSubmission.person_id).where(FormSubmission.id.in_(ids))
            for is_meant in (
                Entrant.person_id.in_(ids),
                Entrant.registration_id.in_(ids),
                Entrant.person_id.in_(answered),
            ):
                changed = update(Entrant).where(is_meant).values(version=version, changed_at=now())
                db.session.execute(changed.execution_options(synchronize_session=False))


def _next_version(organisation_id: str) -> int:
    lock_name(f"door versions {organisation_id}")
    return _latest_version(organisation_id) + 1


def _latest_version(organisation_id: str) -> int:
    return db.session.scalar(select(func.max(Entrant.version)).filter_by(organisation_id=organisation_id)) or 0


def _subjects_in(session: Session) -> Iterator[tuple[str, str]]:
    for row in chain(session.new, filter(session.is_modified, session.dirty), session.deleted):
        if isinstance(row, TenantModel) and (column := _SUBJECTS.get(type(row))) and (subject := getattr(row, column)):
            yield row.organisation_id, subject


@event.listens_for(db.session, "after_flush")
def _collect(session: Session, _context: object) -> None:
    session.info.setdefault("door_subjects", set()).update(_subjects_in(session))
    made = (row.id for row in session.new if isinstance(row, Person | Registration | FormSubmission))
    session.info.setdefault("door_newcomers", set()).update(made)


@event.listens_for(db.session, "before_commit")
def _leave_notes(session: Session) -> None:
    """None for what is new in this transaction, which no device can know yet."""
    if session.in_nested_transaction():
        return
    session.flush()
    subjects, newcomers = session.info.get("door_subjects", ()), session.info.get("door_newcomers", ())
    if notes := [{"organisation_id": owner, "subject_id": key} for owner, key in subjects if key not in newcomers]:
        session.connection().execute(_NEW_NOTE, notes)


@event.listens_for(db.session, "after_transaction_end")
def _forget(session: Session, transaction: SessionTransaction) -> None:
    if transaction.parent is None:
        session.info.pop("door_subjects", None)
        session.info.pop("door_newcomers", None)
