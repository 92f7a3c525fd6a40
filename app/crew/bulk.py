"""Doing one thing to many people. It is a workflow: each batch is a short write of its own."""

import time

from sqlalchemy import Select, case, select, tuple_
from sqlalchemy.orm import aliased

from app.core.actor import Actor
from app.core.db import PAUSE_SECONDS, db, writing
from app.core.grouping import in_batches
from app.core.permissions import Permission
from app.core.queries import all_of
from app.crew.actions import Deed, deed_for
from app.crew.schemas import BulkInput, Skip, Tally
from app.crew.selection import selected
from app.events.family import hold_plan
from app.events.models import Event
from app.people.listing import BY_NAME
from app.people.models import Person
from app.shifts.workers import flags_refreshed_together

BATCH = 50
NAMED = 8


def preview(actor: Actor, event: Event, order: BulkInput) -> tuple[Tally, list[Person]]:
    """What would happen, and the first few of those to whom."""
    actor.require(Permission.MANAGE_PEOPLE, event.organisation_id)
    tally = Tally()
    wanted = _sort_out(selected(actor, event, order), deed_for(actor, event, order), tally)
    tally.selected = tally.done + tally.skipped
    return tally, all_of(select(Person).where(Person.id.in_(wanted[:NAMED])).order_by(*BY_NAME))


def carry_out(
    actor: Actor, event: Event, order: BulkInput, *, so_far: Tally | None = None, at_most: int | None = None
) -> Tally:
    """With `at_most`, people may be `left`. Call it again with the tally to go on after the last one."""
    actor.require(Permission.MANAGE_PEOPLE, event.organisation_id)
    if order.dry_run:
        return preview(actor, event, order)[0]
    query = selected(actor, event, order.model_copy(update={"expected": None}) if so_far else order)
    deed_for(actor, event, order)  # A tag that does not exist is an error also when nobody is selected.
    person_ids = all_of(_after(query, so_far).with_only_columns(Person.id))
    tally = so_far or Tally(selected=len(person_ids))
    tally.skip(Skip.CHANGED_MEANWHILE, max(0, tally.left - len(person_ids)))
    person_ids = person_ids[: tally.left][:at_most]
    for number, batch in enumerate(in_batches(person_ids, BATCH)):
        if number:
            time.sleep(PAUSE_SECONDS)
        with writing():
            _handle(actor, event, order, query, batch, tally)
    return tally


def _handle(
    actor: Actor, event: Event, order: BulkInput, query: Select[Person], person_ids: list[str], tally: Tally
) -> None:
    hold_plan(event, alone=True)  # It locks many people and shifts, which a claim would lock in another order.
    deed, left = deed_for(actor, event, order), tally.left
    wanted = _sort_out(query.where(Person.id.in_(person_ids)), deed, tally)
    tally.skip(Skip.CHANGED_MEANWHILE, len(person_ids) - (left - tally.left))
    tally.last_id = person_ids[-1]
    with flags_refreshed_together():
        deed.do(all_of(query.where(Person.id.in_(wanted))))


def _sort_out(query: Select[Person], deed: Deed, tally: Tally) -> list[str]:
    """Count these people, and give the ids of those who are not skipped."""
    why_not = case(*((condition, reason.value) for reason, condition in deed.skips.items()))
    wanted: list[str] = []
    for person_id, reason, is_mailed in db.session.execute(query.with_only_columns(Person.id, why_not, deed.mails)):
        if reason or len(wanted) == deed.room:
            tally.skip(Skip(reason or Skip.LIST_FULL))
        else:
            wanted.append(person_id)
            tally.done, tally.mailed = tally.done + 1, tally.mailed + is_mailed
    return wanted


def _after(query: Select[Person], so_far: Tally | None) -> Select[Person]:
    if so_far is None:
        return query
    last = aliased(Person)
    place = select(last.created_at, last.id).where(last.id == so_far.last_id).scalar_subquery()
    return query.where(tuple_(Person.created_at, Person.id) > place)
