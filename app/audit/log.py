"""Making a change and logging it, in one step."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from pydantic_core import to_jsonable_python
from sqlalchemy import insert

from app.audit.models import Activity
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.core.models import Model, SoftDeleted

M = TypeVar("M", bound=Model)


def record(actor: Actor, action: str, subject: Model, **properties: object) -> None:
    """Log an action under its subject's kind: "claimed" on a shift becomes `shift.claimed`.

    What is done from the platform's admin area starts with "admin.", which stays in front: `admin.user.updated`.
    """
    db.session.add(Activity(**_entry(actor, action, subject, properties)))


def record_all(actor: Actor, action: str, subjects: Sequence[Model]) -> None:
    """The same for many at once, in one statement."""
    if subjects:
        db.session.execute(insert(Activity), [_entry(actor, action, subject, {}) for subject in subjects])


def create(actor: Actor, row: M, action: str = "created", **properties: object) -> M:
    db.session.add(row)
    db.session.flush()
    record(actor, action, row, **properties)
    return row


def update(actor: Actor, row: Model, values: Mapping[str, object], action: str = "updated") -> set[str]:
    """Set the values and log the old and new ones. Returns the names of those that differed."""
    old = {name: getattr(row, name) for name, value in values.items() if getattr(row, name) != value}
    for name in old:
        setattr(row, name, values[name])
    if old:
        record(actor, action, row, changes={name: {"old": old[name], "new": values[name]} for name in old})
    return set(old)


def delete(actor: Actor, row: Model, action: str = "deleted") -> None:
    record(actor, action, row)
    if isinstance(row, SoftDeleted):
        row.deleted_at = now()
    else:
        db.session.delete(row)


def _entry(actor: Actor, action: str, subject: Model, properties: dict[str, object]) -> dict[str, object]:
    kind = kind_of(type(subject))
    area, dot, verb = action.rpartition(".")
    if actor.impersonator_id:
        properties["impersonated_by"] = actor.impersonator_id
    if actor.device:
        properties["device"] = actor.name
    return {
        "organisation_id": subject.id if kind == "organisation" else getattr(subject, "organisation_id", None),
        "event": f"{area}{dot}{kind}.{verb}",
        "causer_id": actor.user_id,
        "api_key_id": actor.api_key_id,
        "subject_type": kind,
        "subject_name": _name_of(subject),
        "subject_id": subject.id,
        "properties": to_jsonable_python(properties),
        "address": actor.address,
        "user_agent": actor.user_agent,
    }


def _name_of(subject: Model) -> str | None:
    """Kept with the entry, because a row that is gone can no longer say what it was called."""
    names = (getattr(subject, name, None) for name in ("name_in_log", "full_name", "name", "title", "email"))
    return next(filter(None, names), None)


def kind_of(model: type[Model]) -> str:
    return re.sub(r"(?<=.)([A-Z])", r"_\1", model.__name__).lower()
