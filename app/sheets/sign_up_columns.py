"""The questions of an event's sign-up forms as columns, and what a batch of people has in them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sqlalchemy.orm import selectinload

from app.core.grouping import grouped
from app.core.queries import all_of, live
from app.core.text import folded, shortened
from app.events.models import Event, TimeSlot
from app.forms.access import Viewer
from app.forms.field_types import Question
from app.forms.forms import of_event
from app.forms.models import FormSchema, FormSubmission, Purpose
from app.forms.questionnaire import Questionnaire
from app.people.models import Availability, Person, SectionPreference, TagSource
from app.people.schemas import HeldTag
from app.people.tags import tags_of
from app.people.wishes import availabilities_of, preferences_of
from app.sheets.answer_cells import cell_of, is_importable
from app.sheets.headers import Field, for_information, heading_key
from app.sheets.people_fields import FIELDS, RESERVED_KEYS
from app.sheets.writer import Cell

_LONGEST_LABEL = 100


@dataclass(frozen=True)
class Place:
    """Where one person's answer to a question is kept. Without a `submission`, they have not sent that form."""

    form: Questionnaire
    question: Question
    submission: FormSubmission | None = None
    answer: Any = None


class SignUp:
    """A slug is one column, whichever of the forms have it. A question that fills a person's own detail is none."""

    def __init__(self, event: Event) -> None:
        query = live(FormSchema, of_event(event.top_id), FormSchema.purpose == Purpose.EVENT_REGISTRATION)
        self.forms = Questionnaire.of_each(all_of(query.order_by(FormSchema.is_default.desc(), FormSchema.created_at)))
        self._asked = [each for form in self.forms.values() for each in form.questions.values() if each.takes_answer]
        unbound = grouped((each for each in self._asked if not each.field.binding), lambda each: each.fills or each.key)
        self.columns = [namesakes[0] for namesakes in unbound.values()]

    def fields(self, viewer: Viewer) -> list[Field]:
        """All that an import by this viewer can read."""
        own = [replace(each, headings=self._headings(*self._bound_to(each.name))) for each in FIELDS]
        questions = (each for each in self.columns if is_importable(each) and viewer.writes(each.field))
        return own + [self._field(each) for each in questions]

    def heading(self, question: Question) -> str:
        """The label, if an import would take that for this question alone."""
        label = " ".join(question.label.split())
        if not is_importable(question):
            return for_information(label)
        return label if label in self._headings(question) else _with_slug(label, question)

    def _field(self, question: Question) -> Field:
        spellings = _spellings(question)
        loose = [key for key in map(heading_key, spellings) if self._key_uses[key] == 1]
        exact = (*self._headings(question), *(_with_slug(each, question) for each in spellings))
        return Field(question.key, question.label, ",".join(loose), exact)

    def _bound_to(self, name: str) -> list[Question]:
        return [each for each in self._asked if each.field.binding and each.person_key == name]

    def _headings(self, *questions: Question) -> tuple[str, ...]:
        return tuple(
            text
            for question in questions
            for text in _spellings(question)
            if self._uses[folded(text)] == 1
            and heading_key(text) not in {"", *RESERVED_KEYS}
            and len(text) <= _LONGEST_LABEL
        )

    @cached_property
    def _spelt(self) -> list[set[str]]:
        """For each column, the ways in which it is called."""
        columns = [[each] for each in self.columns] + [self._bound_to(each.name) for each in FIELDS]
        return [{folded(text) for question in column for text in _spellings(question)} for column in columns]

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(text for texts in self._spelt for text in texts)

    @cached_property
    def _key_uses(self) -> Counter[str]:
        return Counter(key for texts in self._spelt for key in set(map(heading_key, texts)))


class Records:
    """What is known of a batch of people beyond their own row. Each kind is loaded once, and only if asked for."""

    def __init__(self, persons: Sequence[Person], sign_up: SignUp) -> None:
        self._persons, self._forms = persons, sign_up.forms

    def tags(self, person: Person) -> list[HeldTag]:
        """The confirmed ones."""
        return [tag for tag in self._tags[person.id] if tag.source is TagSource.ORGANISER_ASSIGNED]

    def place(self, person: Person | None, column: Question) -> Place:
        """Their latest form that has an answer, else one that has the question, else the first of the event's."""
        places = [
            Place(form, form.questions[column.slug], submission, answers.get(column.slug))
            for form, submission, answers in (self._sent[person.id] if person else ())
            if column.slug in form.questions and not form.questions[column.slug].person_key
        ]
        places.sort(key=lambda place: place.answer is None)
        return places[0] if places else Place(self._forms[column.field.form_schema_id], column)

    def cell(self, person: Person, column: Question, viewer: Viewer) -> Cell:
        if column.fills == "availabilities":
            return [slot_text(each.time_slot) for each in self.availabilities[person.id]]
        if column.fills == "section_preferences":
            return [each.section.name for each in self.preferences[person.id]]
        place = self.place(person, column)
        return cell_of(place.question, place.answer) if viewer.reads(place.question.field) else None

    @cached_property
    def availabilities(self) -> dict[str, list[Availability]]:
        return availabilities_of(self._persons)

    @cached_property
    def preferences(self) -> dict[str, list[SectionPreference]]:
        return preferences_of(self._persons)

    @cached_property
    def _tags(self) -> dict[str, list[HeldTag]]:
        return tags_of(self._persons)

    @cached_property
    def _sent(self) -> dict[str, list[tuple[Questionnaire, FormSubmission, dict[str, Any]]]]:
        query = live(FormSubmission, FormSubmission.person_id.in_([person.id for person in self._persons]))
        query = query.where(FormSubmission.is_current).order_by(FormSubmission.created_at.desc())
        sent = (
            (form, each, form.answers_in(each))
            for each in all_of(query.options(selectinload(FormSubmission.answers)))
            if (form := self._forms.get(each.form_schema_id))
        )
        return grouped(sent, lambda each: str(each[1].person_id))


def slot_text(slot: TimeSlot) -> str:
    """The same in every language, and not that of another year's Friday evening."""
    return f"{slot.name} ({slot.date} {slot.start_time:%H:%M}-{slot.end_time:%H:%M})"


def _spellings(question: Question) -> list[str]:
    translations = (texts.get("label") for texts in (question.field.translations or {}).values())
    return [" ".join(text.split()) for text in (question.field.label, *translations, question.slug) if text]


def _with_slug(label: str, question: Question) -> str:
    return f"{shortened(label, _LONGEST_LABEL)} [{question.slug}]"
