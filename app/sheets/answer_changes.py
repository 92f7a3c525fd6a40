"""Comparing a row with what its person answered in the sign-up forms, availability and preferences included."""

from functools import cached_property
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import select

from app.core.db import db
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.text import name_key
from app.events.models import Section, TimeSlot
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.forms.conditions import hidden_slugs
from app.forms.editing import Frozen
from app.forms.field_types import Question
from app.forms.models import FormSubmission, FormTerm, FormValue
from app.forms.questionnaire import Questionnaire
from app.organisations.models import SystemType
from app.people.schemas import MAX_PREFERENCES, AvailabilityInput, PreferenceInput
from app.sheets.answer_cells import answer_in, cell_of, names_in
from app.sheets.cells import BadCell, reads_as
from app.sheets.people_plan import Remark, Step
from app.sheets.people_reading import Reading
from app.sheets.sign_up_columns import Place, Records, slot_text
from app.sheets.writer import as_text


class AnswerComparer:
    def __init__(self, reading: Reading, records: Records) -> None:
        self._reading, self._records = reading, records
        self._columns = [each for each in reading.sign_up.columns if each.key in reading.fields]
        self._read: dict[tuple[Question, str], Any] = {}

    def compare(self, step: Step) -> None:
        for column in self._columns:
            cell = step.match.row.answers.get(column.key, "")
            held = as_text(self._records.cell(step.person, column, self._reading.viewer)) if step.person else ""
            # What an export wrote stands, also if the form would no longer take it.
            if reads_as(held, cell) or not (cell or self._reading.erases(step)):
                continue
            compare = {"availabilities": self._availability, "section_preferences": self._preferences}
            try:
                compare.get(column.fills or "", self._answer)(step, column, cell)
            except BadCell as fault:
                self._reading.refuse(step, column.key, str(fault))
        self._follow_conditions(step)
        for place, answer in step.answers:
            step.changed.append(place.question.key)
            if cause := self._objection(step, place, answer):
                self._reading.refuse(step, place.question.key, cause)

    def _answer(self, step: Step, column: Question, cell: str) -> None:
        place = self._records.place(step.person, column)
        question, number = place.question, step.match.row.number
        if not self._reading.viewer.writes(question.field):
            raise BadCell(_("Your role does not allow you to answer one of these questions."))
        if cell and (question, cell) not in self._read:
            dated = lambda text: self._reading.dates_in(column.key).read(text, number)  # noqa: E731
            self._read[question, cell] = answer_in(question, cell, dated)
        answer = self._read.get((question, cell))
        old, new = (cell_of(question, each) for each in (place.answer, answer))
        if old != new and not (isinstance(old, list) and isinstance(new, list) and set(old) == set(new)):
            step.answers.append((place, answer))

    def _follow_conditions(self, step: Step) -> None:
        """A question that the form would not put to them gets no answer."""
        for form, changes in grouped(step.answers, lambda change: change[0].form).items():
            if not any(field.conditional_logic for field in form.fields):
                continue
            submission = changes[0][0].submission
            answers = (form.answers_in(submission) if submission else {}) | self._said_of_them(step, form)
            answers |= {place.question.slug: answer for place, answer in changes}
            hidden = hidden_slugs(form.questions, answers)
            if skipped := [each for each in changes if each[0].question.slug in hidden and each[1] is not None]:
                step.remarks.add(Remark.NOT_ASKED)
                step.answers = [each for each in step.answers if each not in skipped]

    def _said_of_them(self, step: Step, form: Questionnaire) -> dict[str, Any]:
        """The answers to the questions that are bound to a person, as they will be."""
        person = step.person
        wishes: dict[str, list[Any]] = {}
        held = (self._records.availabilities[person.id], self._records.preferences[person.id]) if person else ([], [])
        slots = held[0] if step.availabilities is None else step.availabilities
        ranked = held[1] if step.preferences is None else step.preferences
        wishes["availabilities"] = [each.time_slot_id for each in slots]
        wishes["section_preferences"] = [{"section_id": each.section_id, "priority": each.priority} for each in ranked]
        return {
            slug: to_jsonable_python(wishes[key] if key in wishes else step.value(key)) or None
            for slug, question in form.questions.items()
            if (key := question.person_key)
        }

    def _objection(self, step: Step, place: Place, answer: Any) -> str | None:
        question = place.question
        if place.submission and place.form.schema.freeze_on_submit and question.field.is_asked:
            return Frozen().message
        if answer is not None and question.rule("unique"):
            [term] = question.terms(answer)
            holders = self._holders(question).setdefault(term, set())
            me = step.person.id if step.person else f"row {step.match.row.number}"
            if holders - {me}:
                return _("Someone has given this answer already.")
            holders.add(me)
        return None

    def _holders(self, question: Question) -> dict[str, set[str]]:
        known = self._reading.unique_answers
        if question.field.id not in known:
            query = select(FormTerm.term, FormSubmission.person_id).join_from(FormSubmission, FormValue).join(FormTerm)
            given = db.session.execute(
                query.where(FormTerm.form_field_id == question.field.id, FormSubmission.is_current)
            )
            by_term = grouped(given, lambda each: each.term)
            known[question.field.id] = {term: {each.person_id or "" for each in rows} for term, rows in by_term.items()}
        return known[question.field.id]

    def _availability(self, step: Step, column: Question, cell: str) -> None:
        held = self._records.availabilities[step.person.id] if step.person else []
        crowd_type = self._reading.labels.crowd_types.get(step.value("crowd_type_id"))
        offered = self._slots[crowd_type.system_type if crowd_type else SystemType.VOLUNTEER]
        known = offered | {name_key(slot_text(each.time_slot)): each.time_slot for each in held}
        names = [*map(name_key, names_in(cell, lambda name: name_key(name) in known))]
        levels = {each.time_slot_id: each.preference_level for each in held}
        wanted = {known[name].id for name in names if name in known}
        if not known.keys() >= set(names):
            step.remarks.add(Remark.NO_SUCH_SLOT)
            wanted.update(levels)  # It may be one of theirs, mistyped.
        if wanted != levels.keys():
            kept = {key: {"preference_level": level} for key, level in levels.items()}
            step.availabilities = [AvailabilityInput(time_slot_id=key, **kept.get(key, {})) for key in sorted(wanted)]
            step.changed.append(column.key)

    def _preferences(self, step: Step, column: Question, cell: str) -> None:
        held = [each.section for each in self._records.preferences[step.person.id]] if step.person else []
        known = self._sections | {name_key(each.name): each for each in held}
        names = list(dict.fromkeys(map(name_key, names_in(cell, lambda name: name_key(name) in known))))
        wanted = [known[name] for name in names if name in known]
        if len(wanted) > MAX_PREFERENCES:
            raise BadCell(_("You can give at most %(count)s preferences.", count=MAX_PREFERENCES))
        if len(wanted) < len(names):
            step.remarks.add(Remark.NO_SUCH_SECTION)
            wanted = list(dict.fromkeys([*wanted, *held]))[:MAX_PREFERENCES]
        if wanted != held:
            step.preferences = [
                PreferenceInput(section_id=each.id, priority=rank) for rank, each in enumerate(wanted, 1)
            ]
            step.changed.append(column.key)

    @cached_property
    def _slots(self) -> dict[SystemType, dict[str, TimeSlot]]:
        """By crowd, and by each way to write one. A bare name will do where only one slot has it."""
        spelt: dict[SystemType, dict[str, TimeSlot]] = {kind: {} for kind in SystemType}
        by_crowd = grouped(time_slots.related(self._reading.event.top, children=True), lambda slot: slot.person_type)
        for kind, slots in by_crowd.items():
            by_name = grouped(slots, lambda slot: name_key(slot.name))
            spelt[kind] = {name: same[0] for name, same in by_name.items() if len(same) == 1}
            spelt[kind] |= {name_key(text): slot for slot in slots for text in (slot.label, slot_text(slot))}
        return spelt

    @cached_property
    def _sections(self) -> dict[str, Section]:
        """Of namesakes in a festival, the one that the sign-up form offers."""
        top = self._reading.event.top
        return {name_key(each.name): each for each in [*sections.in_family(top), *sections.for_signup(top)]}
