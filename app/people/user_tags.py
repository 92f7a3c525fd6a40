"""An account's tags within one organisation: those given to it, and those that its linked people brought."""

from collections.abc import Collection

from sqlalchemy import delete, select
from sqlalchemy.orm import contains_eager

from app.accounts.models import User
from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock
from app.core.permissions import Permission
from app.core.queries import all_chosen, all_of, chosen, find
from app.organisations.models import Organisation, PersonTag
from app.people.identity.suggesting import is_known_to
from app.people.models import TagAssignment, TagSource
from app.people.schemas import UserTagInput, UserTagsInput
from app.people.tags import announce_tags


def get_known_user(organisation: Organisation, user_id: str) -> User:
    return find(User, user_id, is_known_to(organisation.id))


def get_user_tag(organisation: Organisation, user: User, assignment_id: str) -> TagAssignment:
    theirs = (TagAssignment.organisation_id == organisation.id, TagAssignment.user_id == user.id)
    return find(TagAssignment, assignment_id, *theirs)


def list_user_tags(organisation: Organisation, user: User) -> list[TagAssignment]:
    """A tag that they brought from several events is listed once for each source, as it first came."""
    query = select(TagAssignment).filter_by(organisation_id=organisation.id, user_id=user.id)
    query = query.join(TagAssignment.person_tag).options(contains_eager(TagAssignment.person_tag))
    rows = all_of(query.order_by(PersonTag.sort_order, PersonTag.name, TagAssignment.created_at.desc()))
    return list({(row.person_tag_id, row.source): row for row in rows}.values())


def give_user_tag(
    actor: Actor, organisation: Organisation, user: User, data: UserTagInput
) -> tuple[TagAssignment, bool]:
    """The assignment, and whether it is new."""
    held = _held(actor, organisation, user, data.source)
    tag = chosen("person_tag_id", PersonTag, data.person_tag_id, PersonTag.organisation_id == organisation.id)
    _change(actor, organisation, user, data.source, gained={tag.id} - held.keys())
    return _held(actor, organisation, user, data.source)[tag.id], tag.id not in held


def take_user_tag(actor: Actor, organisation: Organisation, user: User, assignment: TagAssignment) -> None:
    tag_id, source = assignment.person_tag_id, assignment.source
    _change(actor, organisation, user, source, lost={tag_id} & _held(actor, organisation, user, source).keys())


def sync_user_tags(actor: Actor, organisation: Organisation, user: User, data: UserTagsInput) -> None:
    """Those of the other source stay."""
    old, new = set(_held(actor, organisation, user, data.source)), set(data.tag_ids)
    all_chosen("tag_ids", PersonTag, new, PersonTag.organisation_id == organisation.id)
    _change(actor, organisation, user, data.source, gained=new - old, lost=old - new)


def _held(actor: Actor, organisation: Organisation, user: User, source: TagSource) -> dict[str, TagAssignment]:
    actor.require(Permission.MANAGE_PEOPLE, organisation.id)
    lock(user)
    return {row.person_tag_id: row for row in list_user_tags(organisation, user) if row.source is source}


def _change(
    actor: Actor,
    organisation: Organisation,
    user: User,
    source: TagSource,
    *,
    gained: Collection[str] = (),
    lost: Collection[str] = (),
) -> None:
    if gained or lost:
        theirs = {"organisation_id": organisation.id, "user_id": user.id, "source": source}
        db.session.execute(delete(TagAssignment).filter_by(**theirs).where(TagAssignment.person_tag_id.in_(lost)))
        db.session.add_all(TagAssignment(person_tag_id=tag_id, **theirs) for tag_id in gained)
        changes = {"source": source, "added": sorted(gained), "removed": sorted(lost)}
        audit.record(actor, "user_tagged", organisation, user_id=user.id, **changes)
        announce_tags(actor, organisation.id, user.id)
