"""What a device needs to decide scans by itself: everyone at first, and then whoever has changed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, select

from app.core.actor import Actor
from app.core.crypto import digest
from app.core.currencies import decimals_of
from app.core.db import db
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.queries import chosen
from app.door import devices, rules, versions
from app.door.entrants import Entrants
from app.door.models import Entrant
from app.door.replies import Chunk, DoorOutput, SyncedEntrant
from app.door.schemas import MOST_PERSONS, AtEvent, BootstrapInput, DeltaInput
from app.events.models import Event
from app.organisations.models import CrowdType
from app.passes.models import Pass
from app.people.models import Person
from app.registrations.models import Addon, TicketType

_CHECKPOINT = re.compile(r"([0-9]{1,9})-([0-9a-f]{12})")
_CURSOR = re.compile(rf"({_CHECKPOINT.pattern})-([0-9]{{1,9}})-([0-9]{{1,18}})")


@dataclass(frozen=True)
class _Place:
    """In a download. Whoever changes while it runs gets a version beyond `checkpoint`, and comes in the next."""

    checkpoint: str
    since_version: int
    after_entrant: int = 0


def event_in(actor: Actor, data: AtEvent) -> Event:
    is_theirs: ColumnElement[bool] = Event.organisation_id.in_(actor.roles)
    if actor.device:
        is_theirs = (Event.id == actor.device.event_id) | (Event.parent_event_id == actor.device.event_id)
    return chosen("event_id", Event, data.event_id, is_theirs)


def describe_door(event: Event) -> DoorOutput:
    return DoorOutput.of(event, is_open=rules.is_open(event))


def download(actor: Actor, event: Event, data: BootstrapInput) -> Chunk:
    """A workflow. With a `DeltaInput` it leaves out those whom the device knows as they are."""
    rules.require_door_rights(actor, event)
    latest = None if data.cursor else versions.catch_up(event.top)
    entrants, limit = Entrants(event), min(data.limit, MOST_PERSONS)
    place = _resumed(str(data.cursor)) if latest is None else _started(entrants, latest, data)
    query = (
        entrants.door.standings().join(Entrant, Entrant.person_id == Person.id).add_columns(Entrant.id.label("number"))
    )
    query = query.where(
        Entrant.event_id == event.top_id, Entrant.version > place.since_version, Entrant.id > place.after_entrant
    )
    if not isinstance(data, DeltaInput):
        query = query.where(Person.deleted_at.is_(None))
    found = db.session.execute(query.order_by(Entrant.id).limit(limit + 1)).all()
    rows, has_more = found[:limit], len(found) > limit
    chunk = Chunk(
        persons=_with_passes(entrants.described([row for row in rows if not row.deleted_at])),
        removed=[row.id for row in rows if row.deleted_at],
        fields=entrants.fields,
        has_more=has_more,
        cursor=f"{place.checkpoint}-{place.since_version}-{rows[-1].number}" if has_more else None,
        checkpoint=place.checkpoint,
        door=describe_door(event),
        currency=event.top.currency,
        currency_decimals=decimals_of(event.top.currency),
        timezone=event.timezone,
    )
    if not has_more:
        devices.note_sync(actor)
    return chunk


def _started(entrants: Entrants, latest: int, data: BootstrapInput) -> _Place:
    outline, since = _outline(entrants), 0
    if isinstance(data, DeltaInput):
        known = _parts(_CHECKPOINT, "checkpoint", data.checkpoint)
        since = int(known[1]) if known[2] == outline and int(known[1]) <= latest else 0
    return _Place(f"{latest}-{outline}", since)


def _resumed(cursor: str) -> _Place:
    parts = _parts(_CURSOR, "cursor", cursor)
    return _Place(parts[1], int(parts[4]), int(parts[5]))


def _parts(pattern: re.Pattern[str], name: str, text: str) -> re.Match[str]:
    if parts := pattern.fullmatch(text):
        return parts
    raise Invalid.field(name, _("Send it as it was given to you, or start again with a bootstrap."))


def _outline(entrants: Entrants) -> str:
    """Of what bears on everyone at once. When it changes, a delta has everyone."""
    event = entrants.event
    named = [
        *(
            select(kind.id, kind.name).filter_by(event_id=event.top_id).order_by(kind.id)
            for kind in (TicketType, Addon)
        ),
        select(CrowdType.id, CrowdType.name).filter_by(organisation_id=event.organisation_id).order_by(CrowdType.id),
    ]
    asked = [(key, each.slug, each.names) for key, each in entrants.questions.items()]
    names = [tuple(row) for query in named for row in db.session.execute(query)]
    return digest(repr([event.id, sorted(entrants.door.barred_type_ids), asked, names, *versions.restores()]))[:12]


def _with_passes(persons: Sequence[dict[str, Any]]) -> list[SyncedEntrant]:
    by_id: dict[str, dict[str, Any]] = {
        each["id"]: each | {"secret_hash": None, "revoked_hashes": []} for each in persons
    }
    passes = select(Pass.person_id, Pass.secret_hash, Pass.revoked_at).where(Pass.person_id.in_(by_id))
    for person_id, secret_hash, revoked_at in db.session.execute(passes) if by_id else ():
        if revoked_at:
            by_id[person_id]["revoked_hashes"].append(secret_hash)
        else:
            by_id[person_id]["secret_hash"] = secret_hash
    return [SyncedEntrant(**each) for each in by_id.values()]
