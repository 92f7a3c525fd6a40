"""The filtered list of an event's crew."""

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import selectinload

from app.core.db import db
from app.core.queries import all_of, live
from app.core.searching import has_words
from app.core.text import folded
from app.events.models import Event
from app.people.models import Person, PersonStatus, SectionPreference, SignupUpdate
from app.people.persons import crew_of
from app.people.schemas import PersonFilter
from app.people.tags import holds_tag
from app.people.wishes import SECTION_STANDS

WITH_DETAILS = (selectinload(Person.crowd_type), selectinload(Person.company), selectinload(Person.user))
NAMES_SHOWN = 20


def crew_query(event: Event, wanted: PersonFilter) -> Select[Person]:
    """Applies every filter but `has_shift` and `field`, which `app.shifts.crew` and `app.forms.filters` add."""
    query = live(Person, crew_of(event), *matching(wanted.search)).options(*WITH_DETAILS)
    if wanted.status:
        query = query.where(Person.status == wanted.status)
    if wanted.crowd_type_id:
        query = query.where(Person.crowd_type_id == wanted.crowd_type_id)
    for tag_id in {*wanted.tags, *filter(None, [wanted.tag])}:
        query = query.where(holds_tag(tag_id))
    preferences = select(SectionPreference.id).join(SectionPreference.section)
    preferences = preferences.where(SectionPreference.person_id == Person.id, SECTION_STANDS)
    if wanted.section_preference:
        query = query.where(preferences.where(SectionPreference.section_id == wanted.section_preference).exists())
    query = narrowed(query, preferences.exists(), wanted.has_preference)
    query = narrowed(query, has_update(), wanted.has_update)
    return query.order_by(Person.created_at.desc() if wanted.sort == "newest" else Person.search_text, Person.id)


def find_by_name(event: Event, search: str | None) -> list[Person]:
    """For those who may not read contact details, and so must not be able to probe for them either."""
    if len(folded(search or "")) < 2:
        return []
    found = all_of(
        live(Person, crew_of(event), *matching(search)).options(*WITH_DETAILS).order_by(Person.search_text).limit(500)
    )
    return named_like(found, search)[:NAMES_SHOWN]


def named_like(persons: list[Person], search: str | None) -> list[Person]:
    words = folded(search or "").split()
    return [person for person in persons if all(word in folded(person.full_name) for word in words)]


def matching(search: str | None) -> list[ColumnElement[bool]]:
    return has_words(search, Person.search_text)


def narrowed(query: Select[Person], condition: ColumnElement[bool], wanted: bool | None) -> Select[Person]:
    return query if wanted is None else query.where(condition if wanted else ~condition)


def has_update() -> ColumnElement[bool]:
    return select(SignupUpdate.id).where(SignupUpdate.person_id == Person.id).exists()


def count_by_status(event: Event) -> dict[PersonStatus, int]:
    counts = db.session.execute(select(Person.status, func.count()).where(crew_of(event)).group_by(Person.status))
    return dict.fromkeys(PersonStatus, 0) | dict(counts.all())
