"""Which tags a person holds: their own, and those of their account within the organisation."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from sqlalchemy import ColumnElement, and_, delete, or_, select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.queries import all_chosen, all_of, live
from app.organisations.models import PersonTag
from app.people.models import Person, TagAssignment, TagSource
from app.people.signals import person_changed

_IS_HELD = and_(
    TagAssignment.organisation_id == Person.organisation_id,
    or_(TagAssignment.person_id == Person.id, TagAssignment.user_id == Person.user_id),
)
_IS_CONFIRMED = TagAssignment.source == TagSource.ORGANISER_ASSIGNED


def holds_tag(tag_id: str) -> ColumnElement[bool]:
    return select(TagAssignment.id).where(_IS_HELD, TagAssignment.person_tag_id == tag_id).exists()


def confirmed_tag_ids(persons: Sequence[Person]) -> dict[str, set[str]]:
    """By person id. Only these meet a shift's requirement."""
    query = select(Person.id, TagAssignment.person_tag_id).join(TagAssignment, _IS_HELD)
    held = defaultdict(set)
    for person_id, tag_id in db.session.execute(query.where(_IS_CONFIRMED, Person.id.in_([p.id for p in persons]))):
        held[person_id].add(tag_id)
    return held


def set_tags(actor: Actor, person: Person, tag_ids: list[str]) -> None:
    """Replace the confirmed tags."""
    all_chosen("tag_ids", PersonTag, tag_ids, PersonTag.organisation_id == person.organisation_id)
    old, new = confirmed_tag_ids([person])[person.id], set(tag_ids)
    if old == new:
        return
    theirs = select(TagAssignment.id).join(Person, _IS_HELD).where(Person.id == person.id, _IS_CONFIRMED)
    lost = theirs.where(TagAssignment.person_tag_id.in_(old - new))
    db.session.execute(delete(TagAssignment).where(TagAssignment.id.in_(all_of(lost))))
    _give(person, new - old, TagSource.ORGANISER_ASSIGNED)
    audit.record(actor, "tagged", person, added=sorted(new - old), removed=sorted(old - new))
    announce_tags(actor, person)


def report_tags(actor: Actor, person: Person, tag_ids: Collection[str], *, among: Collection[str]) -> None:
    """Replace what the person says of themselves, as far as they were asked."""
    theirs = (TagAssignment.person_id == person.id, ~_IS_CONFIRMED, TagAssignment.person_tag_id.in_(among))
    old, new = set(all_of(select(TagAssignment.person_tag_id).where(*theirs))), set(tag_ids)
    if old != new:
        db.session.execute(delete(TagAssignment).where(*theirs, TagAssignment.person_tag_id.in_(old - new)))
        _give(person, new - old, TagSource.SELF_REPORTED)
        audit.record(actor, "tags_reported", person, added=sorted(new - old), removed=sorted(old - new))


def _give(person: Person, tag_ids: set[str], source: TagSource) -> None:
    holder = {"organisation_id": person.organisation_id, "person_id": person.id, "user_id": person.user_id}
    db.session.add_all(TagAssignment(person_tag_id=tag_id, source=source, **holder) for tag_id in tag_ids)


def announce_tags(actor: Actor, person: Person) -> None:
    """An account's tags count at each of its events."""
    same_account = live(Person, Person.organisation_id == person.organisation_id, Person.user_id == person.user_id)
    for affected in all_of(same_account) if person.user_id else [person]:
        person_changed.send(actor=actor, person=affected)
