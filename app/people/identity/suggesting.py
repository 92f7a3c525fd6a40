"""Keeping the suggestions in step with people and accounts."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, delete, or_, select
from sqlalchemy.orm import InstrumentedAttribute

from app.accounts.models import User
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db
from app.core.grouping import grouped
from app.core.queries import all_of, live
from app.organisations.models import Membership
from app.people.identity.likeness import MOST_SUGGESTED, Accounts, Likeness
from app.people.identity.models import IdentityMatch, MatchMethod, MatchStatus
from app.people.models import Person
from app.resources import added

COMPARED = {"first_name", "last_name", "email", "date_of_birth"}


def is_known_to(organisation_id: str, user_id: InstrumentedAttribute[str] = User.id) -> ColumnElement[bool]:
    """A member, or linked to one of its people. Other tenants' users must never be suggested."""
    members = select(Membership.user_id).filter_by(organisation_id=organisation_id)
    linked = live(Person, Person.organisation_id == organisation_id, Person.user_id.is_not(None))
    return or_(user_id.in_(members), user_id.in_(linked.with_only_columns(Person.user_id).correlate(None)))


def accounts_of(organisation_id: str) -> Accounts:
    details = (User.id, User.first_name, User.last_name, User.email, User.date_of_birth)
    return Accounts(db.session.execute(live(User, is_known_to(organisation_id)).with_only_columns(*details)))


def suggest(persons: Sequence[Person], accounts: Accounts | None = None) -> None:
    """Call this for stored people of one organisation who are new, or whose `COMPARED` details changed."""
    persons = [person for person in persons if not (person.user_id or person.is_attendee)]
    if not persons:
        return
    rows = all_of(select(IdentityMatch).where(IdentityMatch.person_id.in_([person.id for person in persons])))
    earlier, stale = grouped(rows, lambda match: match.person_id), []
    found = (accounts or accounts_of(persons[0].organisation_id)).like_each(persons)
    for person, likenesses in zip(persons, found, strict=True):
        decided = {each.matched_user_id for each in earlier[person.id] if each.status is not MatchStatus.PENDING}
        waiting = {each.matched_user_id: each for each in earlier[person.id] if each.status is MatchStatus.PENDING}
        for likeness in _worth_asking([each for each in likenesses if each.user_id not in decided]):
            match = waiting.pop(likeness.user_id, None)
            _note(match or new_match(person, likeness.user_id), likeness)
        stale += [match.id for match in waiting.values()]
    if stale:
        db.session.execute(delete(IdentityMatch).where(IdentityMatch.id.in_(stale)))


def suggest_account(organisation_id: str, email: str) -> None:
    """For those who were waiting under the address of an account that the organisation has just come to know."""
    waiting = live(Person, Person.organisation_id == organisation_id, Person.email == email, Person.user_id.is_(None))
    # Someone who is being changed just now is left to that change, which looks for matches itself.
    suggest(all_of(waiting.with_for_update(key_share=True, skip_locked=True)))


def new_match(person: Person, user_id: str) -> IdentityMatch:
    match = IdentityMatch(organisation_id=person.organisation_id, person_id=person.id, matched_user_id=user_id)
    db.session.add(match)
    return match


def settle(actor: Actor, match: IdentityMatch, status: MatchStatus) -> None:
    match.status, match.resolved_by_user_id, match.resolved_at = status, actor.user_id, now()


def settle_on_linking(actor: Actor, person: Person) -> None:
    """However the link came about, it answers every open suggestion."""
    for match in all_of(select(IdentityMatch).filter_by(person_id=person.id)):
        if match.matched_user_id == person.user_id:
            settle(actor, match, MatchStatus.CONFIRMED)
        elif match.status is MatchStatus.PENDING:
            settle(actor, match, MatchStatus.DISMISSED)


def _worth_asking(likenesses: list[Likeness]) -> list[Likeness]:
    has_address = likenesses and likenesses[0].method is MatchMethod.EMAIL
    return likenesses[: 1 if has_address else MOST_SUGGESTED]


def _note(match: IdentityMatch, likeness: Likeness) -> None:
    match.matched_on, match.confidence = likeness.method, likeness.confidence
    match.match_details = {"matched_fields": likeness.matched_fields, "name_distance": likeness.name_distance}


@added.connect_via(Membership)
def _look_for_a_new_member(_kind: type, *, actor: Actor, row: Membership) -> None:
    suggest_account(row.organisation_id, row.user.email)
