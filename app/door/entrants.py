"""People as a door sees them: found by name, described, and counted."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sqlalchemy import func, select

from app.core.db import db
from app.core.queries import all_of, count_of, live
from app.core.text import folded, full_name
from app.door.log import NEEDS_REVIEW
from app.door.models import Scan
from app.door.replies import CategoryCount, Counts, EntrantOutput, FieldOutput
from app.door.rules import Door, Standing, is_expected
from app.events.family import with_sub_events
from app.events.models import Event
from app.forms.access import is_private
from app.forms.field_types import Question
from app.forms.models import FormSchema, FormSubmission, FormValue, Purpose
from app.forms.questionnaire import Questionnaire
from app.people.listing import BY_NAME, NAMES_SHOWN, matching
from app.people.models import Person
from app.registrations.models import Addon, AddonLine, Registration

_PLAIN_TYPES = ("TEXT", "NUMBER", "BOOLEAN", "SELECT", "RADIO", "MULTISELECT", "CHECKBOX_LIST", "CONSENT")


class Entrants:
    def __init__(self, event: Event) -> None:
        self.event, self.door = event, Door.of(event)

    @cached_property
    def questions(self) -> dict[str, Question]:
        """By field id. A phone at a gate gets no private answer, and of the crew's only those made to filter by."""
        purposes = FormSchema.purpose.in_([Purpose.ATTENDEE_REGISTRATION, Purpose.EVENT_REGISTRATION])
        schemas = all_of(live(FormSchema, purposes).filter_by(event_id=self.event.top_id).order_by(FormSchema.id))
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
        return db.session.execute(self.door.standings().where(Person.id == person_id)).first()

    def one(self, person_id: str) -> EntrantOutput:
        rows = db.session.execute(self.door.standings().where(Person.id == person_id)).all()
        return EntrantOutput(**self.described(rows)[0])

    def find(self, search: str | None) -> list[EntrantOutput]:
        """By name or code only, so that nobody at a door can probe for addresses."""
        words = folded(search or "").split()
        if len("".join(words)) < 2:
            return []
        present = self.door.standings().where(Person.deleted_at.is_(None)).order_by(*BY_NAME)
        by_code = db.session.execute(present.where(Registration.code == "".join(words).upper())).all()
        alike = by_code or db.session.execute(present.where(*matching(search)).limit(500)).all()
        named = [row for row in alike if all(word in folded(f"{row.first_name} {row.last_name}") for word in words)]
        return [EntrantOutput(**each) for each in self.described((by_code or named)[:NAMES_SHOWN])]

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
        if person_ids and self.questions:
            query = select(FormSubmission.person_id, FormValue.form_field_id, FormValue.value)
            query = query.join(FormSubmission.answers).where(
                FormSubmission.is_current, FormSubmission.deleted_at.is_(None)
            )
            for person_id, field_id, value in db.session.execute(query.where(FormSubmission.person_id.in_(person_ids))):
                if question := self.questions.get(field_id):
                    answers[str(person_id)][question.slug] = ", ".join(question.lines(value))
        return answers


def _addons(rows: Sequence[Standing]) -> dict[str, list[str]]:
    """By registration: add-ons belong to a whole order."""
    addons: dict[str, list[str]] = defaultdict(list)
    if ids := {row.registration_id for row in rows if row.registration_id}:
        query = select(AddonLine.registration_id, AddonLine.quantity, Addon.name).join(AddonLine.addon)
        query = query.where(AddonLine.registration_id.in_(ids)).order_by(Addon.sort_order, Addon.id)
        for registration_id, quantity, name in db.session.execute(query):
            addons[registration_id].append(f"{quantity} × {name}")
    return addons
