"""Legal holds: the reasons why something must not be erased yet."""

from sqlalchemy import Select, select, update
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock_name
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.permissions import Permission
from app.core.queries import all_of, chosen, find
from app.events.models import Event
from app.forms.models import FormSubmission
from app.organisations.models import Organisation
from app.people.models import Person
from app.people.signals import merging
from app.privacy.inventory import Rows
from app.privacy.models import LegalHold
from app.privacy.schemas import HoldChanges, HoldInput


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
        hold.person = chosen("person_id", Person, data.person_id, Person.organisation_id == organisation.id)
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


def holds_on(rows: Rows) -> list[LegalHold]:
    """On one of these persons, or on an event at which they are or filled in a form."""
    events = [each.event for each in rows[Person]] + [each.schema.event for each in rows[FormSubmission]]
    on_a_person = LegalHold.person_id.in_([person.id for person in rows[Person]])
    return all_of(_holds().where(on_a_person | LegalHold.event_id.in_({event.top_id for event in events if event})))


def _holds() -> Select[LegalHold]:
    query = select(LegalHold).options(selectinload(LegalHold.person).selectinload(Person.event))
    return query.options(selectinload(LegalHold.event)).order_by(LegalHold.created_at.desc(), LegalHold.id)


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    db.session.execute(update(LegalHold).filter_by(person_id=other.id).values(person_id=kept.id))
