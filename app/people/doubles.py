"""Which other records at an event may be the same person."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, or_

from app.core.db import db
from app.core.i18n import Choice, _l
from app.core.queries import all_of, live
from app.core.searching import local_number
from app.people.identity.likeness import Accounts
from app.people.listing import BY_NAME, NAMES_SHOWN, WITH_DETAILS, matching
from app.people.models import Person

MOST_SUGGESTED = 5


class Resemblance(Choice):
    EMAIL = "email", _l("Same e-mail address")
    PHONE = "phone", _l("Same phone number")
    NAME = "name", _l("Similar name")
    DATE_OF_BIRTH = "date_of_birth", _l("Same date of birth")


@dataclass(frozen=True)
class Double:
    person: Person
    matched_fields: list[Resemblance]


@dataclass(frozen=True)
class _Named:
    """Without an address, which would stand in front of whatever the name suggests."""

    id: str
    first_name: str
    last_name: str
    date_of_birth: date | None
    email: str = ""


def likely_doubles(person: Person) -> list[Double]:
    """The likeliest first."""
    details = (Person.id, Person.first_name, Person.last_name, Person.email, Person.date_of_birth, Person.phone)
    others = db.session.execute(live(Person, *_could_merge_with(person)).with_only_columns(*details)).all()
    [likenesses] = Accounts(others).like_each(
        [_Named(person.id, person.first_name, person.last_name, person.date_of_birth)]
    )
    by_name, number, found = {each.user_id: each for each in likenesses}, local_number(person.phone or ""), {}
    for other in others:
        shared = [Resemblance.EMAIL] if person.email and other.email == person.email else []
        shared += [Resemblance.PHONE] if number and local_number(other.phone or "") == number else []
        shared += map(Resemblance, by_name[other.id].matched_fields) if other.id in by_name else []
        if shared:
            found[other.id] = shared
    slips = {key: likeness.name_distance or 0 for key, likeness in by_name.items()}
    best = sorted(found, key=lambda key: (-len(found[key]), slips.get(key, 0), key))[:MOST_SUGGESTED]
    persons = {each.id: each for each in all_of(live(Person, Person.id.in_(best)).options(*WITH_DETAILS))}
    return [Double(persons[key], found[key]) for key in best if key in persons]


def find_other_record(person: Person, search: str) -> list[Person]:
    query = live(Person, *_could_merge_with(person), *matching(search)).options(*WITH_DETAILS)
    return all_of(query.order_by(*BY_NAME).limit(NAMES_SHOWN))


def _could_merge_with(person: Person) -> list[ColumnElement[bool]]:
    alike = [Person.event_id == person.event_id, Person.is_attendee == person.is_attendee, Person.id != person.id]
    alike.append(Person.erased_at.is_(None))  # They all have one name.
    return [*alike, or_(Person.user_id.is_(None), Person.user_id == person.user_id)] if person.user_id else alike
