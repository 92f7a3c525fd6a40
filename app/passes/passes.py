"""Issuing and revoking passes. Someone gets theirs when it is first asked for, so an import need not make any."""

import secrets
from collections.abc import Sequence

from sqlalchemy import select, update

from app.audit import log as audit
from app.core.actor import Actor
from app.core.clock import now
from app.core.crypto import digest, encrypt
from app.core.db import db, lock_name, writing
from app.core.permissions import Permission
from app.core.queries import all_of
from app.passes.models import Pass
from app.people.models import Person
from app.people.signals import merging

# No letters that are mistaken for each other, or that a scanner set to another keyboard layout would swap.
_LETTERS = "bcdefghjknprstuvx23456789"
_LENGTH = 28  # 130 bits


def passes_of(persons: Sequence[Person]) -> dict[str, Pass]:
    """By person id, for people of one event. It opens a write only if someone has none yet."""
    ids = [person.id for person in persons]
    held = _held_by(ids)
    if len(held) == len(set(ids)):
        return held
    with writing():
        lock_name(f"passes {persons[0].event_id}")
        held = _held_by(ids)
        held |= {person.id: new_pass(person) for person in dict.fromkeys(persons) if person.id not in held}
        db.session.flush()
    return held


def pass_of(person: Person) -> Pass:
    return passes_of([person])[person.id]


def reissue(actor: Actor, person: Person) -> Pass:
    actor.require(Permission.MANAGE_PEOPLE, person.organisation_id)
    lock_name(f"passes {person.event_id}")
    revoke(person)
    return audit.create(actor, new_pass(person), "reissued")


def revoke(person: Person) -> None:
    for old in _held_by([person.id]).values():
        old.revoked_at = now()
    db.session.flush()


def new_pass(person: Person) -> Pass:
    """For someone who is certain to have none."""
    secret = "".join(secrets.choice(_LETTERS) for _ in range(_LENGTH))
    issued = Pass(
        organisation_id=person.organisation_id, person=person, secret_hash=digest(secret), sealed_secret=encrypt(secret)
    )
    db.session.add(issued)
    return issued


def _held_by(person_ids: list[str]) -> dict[str, Pass]:
    query = select(Pass).where(Pass.person_id.in_(person_ids), Pass.revoked_at.is_(None))
    return {each.person_id: each for each in all_of(query)}


@merging.connect
def _keep_one_pass(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    """The other record's may be in someone's pocket already, so it stays valid if the kept one has none."""
    if _held_by([kept.id]):
        revoke(other)
    db.session.execute(update(Pass).filter_by(person_id=other.id).values(person_id=kept.id))
