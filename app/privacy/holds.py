"""Legal holds: the reasons why something must not be erased yet."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Select, select, update
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock_name
from app.core.errors import Invalid
from app.core.grouping import in_batches
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of, find
from app.events.models import Event
from app.forms.models import FormSubmission, FormValue
from app.organisations.models import Organisation
from app.people.models import Person
from app.people.signals import merging
from app.privacy.inventory import Rows
from app.privacy.mentions import Mentions
from app.privacy.models import LegalHold
from app.privacy.schemas import HoldChanges, HoldInput
from app.privacy.subjects import chosen_person


def take_turn(organisation_id: str) -> None:
    """Before any other lock. A hold that is placed during an erasure must come wholly before it, or after."""
    lock_name(f"privacy {organisation_id}")


def list_holds(organisation: Organisation) -> list[LegalHold]:
    return all_of(_holds().filter_by(organisation_id=organisation.id))


def get_hold(organisation: Organisation, hold_id: str) -> LegalHold:
    return find(LegalHold, hold_id, LegalHold.organisation_id == organisation.id)


def place_hold(actor: Actor, organisation: Organisation, data: HoldInput) -> LegalHold:
    actor.require(Permission.MANAGE_PRIVACY, organisation.id)
    if bool(data.person_id) == bool(data.event_id):
        message = _("Choose either a person or an event.")
        raise Invalid(message, errors={"person_id": [message], "event_id": [message]})
    take_turn(organisation.id)
    hold = LegalHold(organisation_id=organisation.id, reason=data.reason, details=data.metadata)
    if data.person_id:
        hold.person = chosen_person(organisation.id, data.person_id)
    else:
        # Also a deleted one, whose retention still runs.
        event = db.session.get(Event, data.event_id)
        if event is None or event.organisation_id != organisation.id:
            raise Invalid.field("event_id", _("This choice does not exist here."))
        hold.event = event.top
    return audit.create(actor, hold, "placed", reason=data.reason)


def update_hold(actor: Actor, hold: LegalHold, data: HoldChanges) -> LegalHold:
    actor.require(Permission.MANAGE_PRIVACY, hold.organisation_id)
    audit.update(actor, hold, {"details" if name == "metadata" else name: it for name, it in data.given().items()})
    return hold


def lift_hold(actor: Actor, hold: LegalHold) -> None:
    actor.require(Permission.MANAGE_PRIVACY, hold.organisation_id)
    audit.delete(actor, hold, "lifted")


def holds_on(organisation_id: str, rows: Rows, mentions: Mentions) -> list[LegalHold]:
    """Those that cover a row of theirs, or a row that names them: evidence must stay as it is."""
    holds = all_of(_holds().filter_by(organisation_id=organisation_id))
    if not holds:
        return []
    touched = [*rows[Person], *rows[FormSubmission]]
    for model, ids in mentions.items():
        for batch in in_batches(ids, 500):
            touched += all_of(select(model).where(model.id.in_(batch)))
    keys = {key for row in touched for key in _belongs_to(row)}
    return [hold for hold in holds if keys & {hold.id, hold.person_id or hold.event_id}]


def _belongs_to(row: Any) -> Iterator[str]:
    """Its own id, and those of its person and its top-level event."""
    if isinstance(row, FormValue):
        row = db.session.get_one(FormSubmission, row.form_submission_id)
    yield row.id
    if isinstance(row, LegalHold):
        return
    if person_id := getattr(row, "person_id", None):
        yield from (person_id, db.session.get_one(Person, person_id).event_id)
    if event_id := row.schema.event_id if isinstance(row, FormSubmission) else getattr(row, "event_id", None):
        yield db.session.get_one(Event, event_id).top_id


def _holds() -> Select[LegalHold]:
    query = select(LegalHold).options(selectinload(LegalHold.person).selectinload(Person.event))
    return query.options(selectinload(LegalHold.event)).order_by(LegalHold.created_at.desc(), LegalHold.id)


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    db.session.execute(update(LegalHold).filter_by(person_id=other.id).values(person_id=kept.id))
