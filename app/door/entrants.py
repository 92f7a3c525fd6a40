"""People as a door sees them: found by name, described, and counted."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sqlalchemy import Select, func, select

from app.core.db import db
from app.core.prepared import Prepared
from app.core.queries import count_of, live
from app.core.text import folded, full_name
from app.door.log import NEEDS_REVIEW
from app.door.models import Scan
from app.door.replies import CategoryCount, Counts, EntrantOutput, FieldOutput
from app.door.rules import Door, Standing, Standings, is_expected, standings_at
from app.events.family import with_sub_events
from app.events.models import Event
from app.forms.access import is_private
from app.forms.field_types import Question
from app.forms.models import FormSchema, FormSubmission, FormValue, Purpose
from app.forms.questionnaire import Questionnaire
from app.people.listing import BY_NAME, NAMES_SHOWN, is_named_like, matching
from app.people.models import Person
from app.registrations.models import Addon, AddonLine, Registration, Ticket

_PLAIN_TYPES = ("TEXT", "NUMBER", "BOOLEAN", "SELECT", "RADIO", "MULTISELECT", "CHECKBOX_LIST", "CONSENT")


class Entrants:
    def __init__(self, event: Event) -> None:
        self.event, self.door = event, Door.of(event)

    @cached_property
    def questions(self) -> dict[str, Question]:
        """By field id. A phone at a gate gets no private answer, and of the crew's only those made to filter by."""
        schemas = _door_forms.all(self.event.top_id)
        return {
            each.field.id: each
            for form in (Questionnaire.of_each(schemas).values() if schemas else ())
            for each in form.questions.values()
            if each.type_name in _PLAIN_TYPES and not (is_private(each.field) or each.person_key)
            if each.field.is_filterable or form.schema.purpose is Purpose.ATTENDEE_REGISTRATION
        }

    @property
    def fields(self) -> list[FieldOutput]:
        labels = {each.slug: each.label for each in self.questions.values()}
        return [FieldOutput(slug=slug, label=label) for slug, label in labels.items()]

    def standing_of(self, person_id: str) -> Standing | None:
        return _standings_of.rows(*self.door.key, [person_id]).first()

    def find(self, search: str | None) -> list[EntrantOutput]:
        """By name or code only, so that nobody at a door can probe for addresses."""
        letters = folded(search or "").replace(" ", "")
        if len(letters) < 2:
            return []
        by_code = list(_holders_of.rows(self.event.organisation_id, self.event.top_id, letters.upper()).scalars())
        found = (by_code or self.called(search, among_first=500))[:NAMES_SHOWN]
        rows = _standings_of.rows(*self.door.key, found).all() if found else []
        return [EntrantOutput(**each) for each in self.described(rows)]

    def called(self, search: str | None, *, among_first: int | None = None) -> list[str]:
        """Ids, by name. The text that is searched also has the address and the number, which must not count."""
        query = live(Person, Person.event_id == self.event.top_id, *matching(search)).order_by(*BY_NAME)
        alike = db.session.execute(
            query.with_only_columns(Person.id, Person.first_name, Person.last_name).limit(among_first)
        )
        return [key for key, first_name, last_name in alike if is_named_like(f"{first_name} {last_name}", search)]

    def described(self, rows: Sequence[Standing]) -> list[dict[str, Any]]:
        """The fields of an `EntrantOutput`."""
        answers, addons = self._answers([row.id for row in rows]), _addons(rows)
        return [
            {
                "id": row.id,
                "full_name": full_name(row.first_name, row.last_name),
                "category": row.category,
                "is_attendee": row.is_attendee,
                "code": row.code,
                "addons": addons.get(row.registration_id, []),
                "admissible": row.refusal is None,
                "refusal": row.refusal,
                "due_cents": max(0, row.balance_cents or 0),
                "checked_in": bool(row.is_inside),
                "entered_at": row.entered_at,
                "answers": answers.get(row.id, {}),
            }
            for row in rows
        ]

    def counts(self) -> Counts:
        rows = self.door.standings().where(Person.deleted_at.is_(None)).subquery()
        will_come = is_expected(rows.c.refusal)
        sums = func.count().filter(will_come), func.count(rows.c.entered_at), func.count().filter(rows.c.is_inside)
        counted = db.session.execute(select(rows.c.category, *sums).group_by(rows.c.category).order_by(rows.c.category))
        categories = [
            CategoryCount(name=name, expected=expected, arrived=arrived, inside=inside)
            for name, expected, arrived, inside in counted
            if expected or arrived
        ]
        totals = {name: sum(getattr(each, name) for each in categories) for name in ("expected", "arrived", "inside")}
        conflicts = select(Scan.id).where(Scan.event_id.in_(with_sub_events(self.event.id)), NEEDS_REVIEW)
        return Counts(categories=categories, conflicts=count_of(conflicts), **totals)

    def _answers(self, person_ids: list[str]) -> dict[str, dict[str, str]]:
        answers: dict[str, dict[str, str]] = defaultdict(dict)
        for person_id, field_id, value in _answers_of.rows(person_ids).all() if person_ids else ():
            if question := self.questions.get(field_id):
                answers[str(person_id)][question.slug] = ", ".join(question.lines(value))
        return answers


def _addons(rows: Sequence[Standing]) -> dict[str, list[str]]:
    """By registration: add-ons belong to a whole order."""
    addons: dict[str, list[str]] = defaultdict(list)
    if ids := {row.registration_id for row in rows if row.registration_id}:
        for registration_id, quantity, name in _addons_of.rows(list(ids)):
            addons[registration_id].append(f"{quantity} × {name}")
    return addons


@Prepared
def _standings_of(door_id: str, top_id: str, barred_type_ids: list[str], person_ids: list[str]) -> Standings:
    query = standings_at(door_id, top_id, barred_type_ids, by_id=True)
    return query.where(Person.id.in_(person_ids)).order_by(*BY_NAME)


@Prepared
def _holders_of(organisation_id: str, event_id: str, code: str) -> Select[str]:
    query = select(Person.id).join(Ticket, Ticket.person_id == Person.id).join(Ticket.registration)
    query = query.where(Registration.organisation_id == organisation_id, Registration.code == code)
    return query.where(Registration.event_id == event_id, Person.deleted_at.is_(None)).order_by(*BY_NAME)


@Prepared
def _door_forms(event_id: str) -> Select[FormSchema]:
    purposes = FormSchema.purpose.in_([Purpose.ATTENDEE_REGISTRATION, Purpose.EVENT_REGISTRATION])
    return live(FormSchema, purposes).filter_by(event_id=event_id).order_by(FormSchema.id)


@Prepared
def _answers_of(person_ids: list[str]) -> Select[str | None, str, Any]:
    query = select(FormSubmission.person_id, FormValue.form_field_id, FormValue.value).join(FormSubmission.answers)
    is_theirs = FormSubmission.person_id.in_(person_ids)
    return query.where(is_theirs, FormSubmission.is_current, FormSubmission.deleted_at.is_(None))


@Prepared
def _addons_of(registration_ids: list[str]) -> Select[str, int, str]:
    query = select(AddonLine.registration_id, AddonLine.quantity, Addon.name).join(AddonLine.addon)
    return query.where(AddonLine.registration_id.in_(registration_ids)).order_by(Addon.sort_order, Addon.id)
