"""Whom a request is about. One human can have many records, at many events, and an account."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from sqlalchemy import ColumnElement, or_, select
from sqlalchemy.orm import selectinload

from app.accounts.models import User
from app.audit.models import Activity
from app.core.db import db
from app.core.errors import Invalid, NotFound
from app.core.i18n import _
from app.core.ids import is_id
from app.core.queries import all_of
from app.core.text import folded
from app.organisations.models import Membership
from app.people.models import Person
from app.privacy.models import DataSubjectRequest, RequestType


@dataclass(frozen=True)
class Subject:
    """Deleted records count: they still hold a name."""

    organisation_id: str
    persons: list[Person]
    users: list[User] = field(default_factory=list)
    addresses: Collection[str] = ()  # Rows that have one of these, and no other owner, are theirs.
    shared_addresses: Collection[str] = ()  # With one of these, a row must also have their name.

    @cached_property
    def person_ids(self) -> list[str]:
        return [person.id for person in self.persons]

    @cached_property
    def user_ids(self) -> list[str]:
        return [user.id for user in self.users]

    @cached_property
    def own_users(self) -> list[User]:
        """The accounts that nothing outside this organisation needs."""
        shared = {
            user_id
            for model in (Membership, Person)
            for user_id in all_of(
                select(model.user_id).where(
                    model.user_id.in_(self.user_ids), model.organisation_id != self.organisation_id
                )
            )
        }
        return [user for user in self.users if user.id not in shared and not user.roles]

    @cached_property
    def own_user_ids(self) -> list[str]:
        return [user.id for user in self.own_users]


def subject_of(request: DataSubjectRequest) -> Subject:
    """An export must not follow an address that nobody has proved."""
    known = {"person_id": request.person_id, "user_id": request.user_id, "email": request.email}
    return find_subject(request.organisation_id, **known, follows_any_address=request.type is RequestType.ERASURE)


def held_subject(organisation_id: str, person_id: str) -> Subject:
    """A legal hold reaches as far as an erasure would."""
    return find_subject(organisation_id, person_id=person_id, user_id=None, email=None, follows_any_address=True)


def find_subject(
    organisation_id: str, *, person_id: str | None, user_id: str | None, email: str | None, follows_any_address: bool
) -> Subject:
    """Two people may share an address, so it alone is enough only when no person is named."""
    addresses = set(filter(None, [email]))
    if person_id:
        persons, users = _persons(organisation_id, Person.id == person_id), set[User]()
    else:
        persons = _persons(organisation_id, Person.email.in_(addresses))
        users = _known_users(organisation_id, addresses)
    size = None
    while size != (size := len(persons) + len(users) + len(addresses)):
        linked = {user_id, *(person.user_id for person in persons)} - {None}
        users |= set(all_of(select(User).where(User.id.in_(linked))))
        addresses |= _addresses_of(users)
        if follows_any_address:
            addresses |= {person.email for person in persons if person.email}
        names = {folded(each.full_name) for each in everyone(persons, users)}
        persons_there = _persons(organisation_id, Person.email.in_(addresses))
        users_there = _known_users(organisation_id, addresses)
        persons |= {each for each in persons_there if folded(each.full_name) in names}
        users |= {each for each in users_there if folded(each.full_name) in names}
        is_theirs = Person.user_id.in_([user.id for user in users]) | Person.id.in_(
            _merged_with(organisation_id, persons)
        )
        persons |= _persons(organisation_id, is_theirs)
    shared = {each.email for each in everyone(persons_there - persons, users_there - users)}
    return Subject(
        organisation_id,
        sorted(persons, key=lambda person: person.id),
        sorted(users, key=lambda user: user.id),
        sorted(address for address in addresses if address not in shared),
        sorted(address for address in addresses if address in shared),
    )


def get_kept_person(organisation_id: str, person_id: str) -> Person:
    """Also one who is deleted."""
    if is_id(person_id) and (found := _persons(organisation_id, Person.id == person_id)):
        return found.pop()
    raise NotFound


def chosen_person(organisation_id: str, person_id: str) -> Person:
    try:
        return get_kept_person(organisation_id, person_id)
    except NotFound:
        raise Invalid.field("person_id", _("This choice does not exist here.")) from None


def everyone(persons: Iterable[Person], users: Iterable[User]) -> list[Person | User]:
    return [*persons, *users]


def _persons(organisation_id: str, condition: ColumnElement[bool]) -> set[Person]:
    query = select(Person).filter_by(organisation_id=organisation_id).where(condition)
    return set(all_of(query.options(selectinload(Person.event))))


def _known_users(organisation_id: str, addresses: Collection[str]) -> set[User]:
    """An account that the organisation never had to do with is none of its business."""
    ties = (
        select(model.id).filter_by(organisation_id=organisation_id).where(column == User.id).exists()
        for model, column in (
            (Membership, Membership.user_id),
            (Person, Person.user_id),
            (Activity, Activity.causer_id),
        )
    )
    return set(all_of(select(User).where(User.email.in_(addresses), or_(*ties))))


def _addresses_of(users: Collection[User]) -> set[str]:
    """Also those that they had before, unless another account has taken one since."""
    ids = [user.id for user in users]
    changes = select(Activity.properties).where(Activity.subject_id.in_(ids), Activity.event == "user.email_changed")
    former = {each["changes"]["email"]["old"] for each in all_of(changes) if "changes" in each}
    taken = all_of(select(User.email).where(User.email.in_(former), User.id.not_in(ids)))
    return {user.email for user in users} | former.difference(taken)


def _merged_with(organisation_id: str, persons: Collection[Person]) -> set[str]:
    """A record that was merged away keeps its details, and only the log knows where it went."""
    other_id = Activity.properties["other_person_id"].as_string()
    is_about: ColumnElement[bool] = Activity.subject_id.in_([person.id for person in persons])
    if deleted := [person.id for person in persons if person.deleted_at]:
        is_about |= other_id.in_(deleted)
    merges = select(Activity.subject_id, other_id).filter_by(organisation_id=organisation_id, event="person.merged")
    return {key for pair in db.session.execute(merges.where(is_about)) for key in pair if key}
