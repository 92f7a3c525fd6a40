"""Legal holds: the reasons why something must not be erased yet."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from sqlalchemy import Select, select, update
from sqlalchemy.orm import selectinload

from app.audit import log as audit
from app.audit.log import kind_of
from app.audit.models import Activity
from app.core.actor import Actor
from app.core.db import db, lock_name
from app.core.errors import Invalid
from app.core.grouping import in_batches
from app.core.i18n import _
from app.core.models import Base
from app.core.permissions import Permission
from app.core.queries import all_of, find
from app.events.models import Event
from app.forms.models import FormSubmission
from app.mail.models import Mail
from app.organisations.models import Organisation
from app.people.models import Person
from app.people.signals import merging
from app.privacy.inventory import Rows, ids_of
from app.privacy.mentions import Mentions
from app.privacy.models import LegalHold
from app.privacy.schemas import HoldChanges, HoldInput
from app.privacy.subjects import chosen_person, held_subject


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


def holds_on(organisation_id: str, rows: Rows, mentions: Mentions) -> Iterator[tuple[LegalHold, bool]]:
    """Evidence must stay as it is. With each: whether it covers only rows of others that name them."""
    if not (holds := all_of(_holds().filter_by(organisation_id=organisation_id))):
        return
    own = _with_owners({model: [row.id for row in rows[model]] for model in (Person, FormSubmission, Mail)})
    named = _with_owners(mentions)
    for hold in holds:
        covered = {hold.id, hold.event_id}
        if hold.person_id:
            subject = held_subject(organisation_id, hold.person_id)
            covered |= {*subject.person_ids, *all_of(ids_of(FormSubmission, subject))}
        if covered & (own | named):
            yield hold, not covered & own


def _with_owners(ids_by_model: Mentions) -> set[Any]:
    """These ids, and those of all that their rows belong to: an answer's submission, its person, their event."""
    found: set[Any] = set()
    waiting = defaultdict(set, {model.__table__: set(ids) for model, ids in ids_by_model.items()})
    while waiting:
        table, ids = waiting.popitem()
        ids -= found
        found |= ids
        for batch in in_batches(ids, 500):
            for parent, key in _owners(table, batch):
                waiting[parent].add(key)
    return found


def _owners(table: Any, ids: Collection[Any]) -> list[tuple[Any, str]]:
    if table is Activity.__table__:
        # Not a hold's own entries, or taking a name out of its reason would not help.
        tables = {
            kind_of(each.class_): each.local_table for each in Base.registry.mappers if each.class_ is not LegalHold
        }
        about = db.session.execute(select(Activity.subject_type, Activity.subject_id).where(Activity.id.in_(ids)))
        return [(tables[kind], key) for kind, key in about if kind in tables]
    keys = [key for key in table.foreign_keys if "organisation_id" in key.column.table.c]
    found = db.session.execute(select(*(key.parent for key in keys)).where(table.c.id.in_(ids))) if keys else ()
    return [(key.column.table, value) for row in found for key, value in zip(keys, row, strict=True) if value]


def _holds() -> Select[LegalHold]:
    query = select(LegalHold).options(selectinload(LegalHold.person).selectinload(Person.event))
    return query.options(selectinload(LegalHold.event)).order_by(LegalHold.created_at.desc(), LegalHold.id)


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    db.session.execute(update(LegalHold).filter_by(person_id=other.id).values(person_id=kept.id))
