"""The filtered list of an event's crew."""

from typing import Any

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, case, func, select
from sqlalchemy.orm import InstrumentedAttribute, selectinload

from app.core.db import db
from app.core.queries import all_of, among, live
from app.core.searching import has_words
from app.core.text import folded
from app.events.models import Event
from app.organisations.models import Company, CrowdType
from app.people.crowd_lists.models import CrowdListEntry
from app.people.identity.reviewing import has_pending_match
from app.people.models import Person, PersonStatus, SectionPreference, SignupUpdate
from app.people.persons import crew_of
from app.people.schemas import Order, PersonScope
from app.people.tags import holds_tag
from app.people.wishes import SECTION_STANDS

WITH_DETAILS = (selectinload(Person.crowd_type), selectinload(Person.company), selectinload(Person.user))
NAMES_SHOWN = 20
BY_NAME = (Person.search_text, Person.id)
_IN_STORED_ORDER = Person.status >= min(PersonStatus)
"""Always true. Where SQLite must read everyone, it then goes by `crew_by_status`, and does not jump about the file."""


def _name_of(model: type[CrowdType | Company], key: InstrumentedAttribute[Any]) -> ColumnElement[str]:
    return select(func.lower(model.name)).where(model.id == key).scalar_subquery().nulls_last()


_FIRST_BY: dict[Order, list[SQLColumnExpression[Any]]] = {
    Order.NAME_BACKWARDS: [Person.search_text.desc()],
    Order.NEWEST: [Person.created_at.desc()],
    Order.OLDEST: [Person.created_at],
    Order.STATUS: [case(*((Person.status == status, place) for place, status in enumerate(PersonStatus)))],
    Order.CROWD_TYPE: [_name_of(CrowdType, Person.crowd_type_id)],
    Order.COMPANY: [_name_of(Company, Person.company_id)],
}


def crew_query(event: Event, wanted: PersonScope) -> Select[Person]:
    """Leaves shifts and answers to the packages above: `app.forms.filters.people_query` applies all of the scope."""
    query = live(Person, crew_of(event), *matching(wanted.search), *map(holds_tag, wanted.tag_ids))
    for name in ("status", "crowd_type_id", "company_id"):
        if value := getattr(wanted, name):
            query = query.where(getattr(Person, name) == value)
    if wanted.crowd_list_id:
        query = query.where(is_on_list(wanted.crowd_list_id))
    preferences = select(SectionPreference.id).join(SectionPreference.section)
    preferences = preferences.where(SectionPreference.person_id == Person.id, SECTION_STANDS)
    if wanted.section_preference:
        query = query.where(preferences.where(SectionPreference.section_id == wanted.section_preference).exists())
    query = narrowed(query, preferences.exists(), wanted.has_preference)
    query = narrowed(query, has_update(), wanted.has_update)
    query = narrowed(query, Person.user_id.is_not(None), wanted.has_account)
    query = narrowed(query, has_pending_match(event.organisation_id), wanted.has_match)
    if wanted.sort not in (Order.NAME, Order.NAME_BACKWARDS):
        query = query.where(_IN_STORED_ORDER)
    return query.options(*WITH_DETAILS).order_by(*_FIRST_BY.get(wanted.sort, ()), *BY_NAME)


def find_by_name(event: Event, search: str | None) -> list[Person]:
    """For those who may not read contact details, and so must not be able to probe for them either."""
    if len(folded(search or "")) < 2:
        return []
    found = all_of(
        live(Person, crew_of(event), *matching(search)).options(*WITH_DETAILS).order_by(Person.search_text).limit(500)
    )
    return named_like(found, search)[:NAMES_SHOWN]


def named_like(persons: list[Person], search: str | None) -> list[Person]:
    return [person for person in persons if is_named_like(person.full_name, search)]


def is_named_like(name: str, search: str | None) -> bool:
    return all(word in folded(name) for word in folded(search or "").split())


def matching(search: str | None) -> list[ColumnElement[bool]]:
    return has_words(search, Person.search_text)


def narrowed(query: Select[Person], condition: ColumnElement[bool], wanted: bool | None) -> Select[Person]:
    return query if wanted is None else query.where(condition if wanted else ~condition)


def is_on_list(crowd_list_id: str) -> ColumnElement[bool]:
    return among(Person.id, select(CrowdListEntry.person_id).filter_by(crowd_list_id=crowd_list_id))


def has_update() -> ColumnElement[bool]:
    return select(SignupUpdate.id).where(SignupUpdate.person_id == Person.id).exists()


def count_by_status(event: Event, within: Select[Person] | None = None) -> dict[PersonStatus, int]:
    query = select(Person).where(crew_of(event)) if within is None else within.order_by(None)
    counts = db.session.execute(query.with_only_columns(Person.status, func.count()).group_by(Person.status))
    return dict.fromkeys(PersonStatus, 0) | dict(counts.all())
