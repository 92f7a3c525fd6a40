"""The answers of one submission, as one viewer fills them in."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import or_, select

from app.core.db import lock_name
from app.core.errors import NotAllowed
from app.core.i18n import _
from app.core.queries import any_of
from app.forms.access import Viewer
from app.forms.conditions import conditions_of, hidden_slugs
from app.forms.field_types import BadAnswer, Question
from app.forms.models import FormSubmission, FormTerm, FormValue
from app.forms.questionnaire import Questionnaire
from app.people.models import Person
from app.people.wishes import availabilities_of, preferences_of

Errors = dict[str, list[str]]


class AnswerSheet:
    def __init__(
        self, submission: FormSubmission, viewer: Viewer, form: Questionnaire | None = None, *, as_stored: bool = False
    ) -> None:
        """`as_stored` spares the queries for what the person holds, when no bound question will be touched."""
        self.submission, self.viewer = submission, viewer
        self.form = form or Questionnaire(submission.schema, submission.person)
        self.answers = self.form.answers_in(submission)
        self.changed: set[str] = set()
        self._hidden_at_first: set[str] = set()
        if not (submission.is_draft or as_stored):
            if submission.person and submission.is_current:
                self._show_what_is_held(submission.person)
            for slug, question in self.form.questions.items():
                question.standing = self.answers.get(slug)
            self._hidden_at_first = self.hidden

    @property
    def hidden(self) -> set[str]:
        return hidden_slugs(self.form.questions, self.answers)

    def may_write(self, question: Question) -> bool:
        # Whoever could change a person's address could have their portal link sent to it.
        is_known_address = question.person_key == "email" and self.submission.person is not None
        return self.viewer.writes(question.field) and (self.viewer.manages or not is_known_address)

    def is_sent_in(self, question: Question) -> bool:
        """With its section, ahead of the rest."""
        submission = self.submission
        return submission.is_draft and question.field.form_schema_section_id in submission.submitted_section_ids

    def detail(self, person_key: str) -> Any:
        question = self.form.bound_to(person_key)
        return question and self.answers.get(question.slug)

    def details(self, slugs: Iterable[str]) -> dict[str, Any]:
        """What these answers say about the person, by the keys of a sign-up."""
        questions = (self.form.questions[slug] for slug in slugs)
        return {each.person_key: each.for_person(self.answers.get(each.slug)) for each in questions if each.person_key}

    def fill(self, given: Mapping[str, object]) -> Errors:
        """Store the answers that are valid, and say what is wrong with the others."""
        errors = self._strangers(given)
        accepted, faults = {}, {}
        for slug, question in self.form.questions.items():
            if slug in given and question.takes_answer and self.may_write(question):
                try:
                    accepted[slug] = self._accepted(question, given[slug])
                except BadAnswer as fault:
                    faults[slug] = list(fault.args)
        hidden = hidden_slugs(self.form.questions, self.answers | accepted)
        for slug, answer in accepted.items():
            if answer != self.answers.get(slug):
                question = self.form.questions[slug]
                self.put(question, None if answer is None else question.stored(answer))
                self.changed.add(slug)
        return errors | {self.form.questions[slug].key: texts for slug, texts in faults.items() if slug not in hidden}

    def shortcomings(self, questions: Iterable[Question]) -> Errors:
        """What keeps these from being sent in."""
        errors, hidden = {}, self.hidden
        for question in questions:
            if question.takes_answer and question.slug not in hidden and self.may_write(question):
                try:
                    self._check_complete(question, self.answers.get(question.slug))
                except BadAnswer as fault:
                    errors[question.key] = list(fault.args)
        return errors

    def settle(self, signer: str) -> None:
        """Make the answers final: hidden ones go, and signatures are sealed."""
        hidden = self.hidden - self._outlived()
        for slug, question in self.form.questions.items():
            answer = None if slug in hidden else self.answers.get(slug)
            self.put(question, None if answer is None else question.sealed(answer, signer))
            if row := self.row_of(question):
                row.evidence = row.evidence or question.evidence()

    def row_of(self, question: Question) -> FormValue | None:
        return next((row for row in self.submission.answers if row.form_field_id == question.field.id), None)

    def put(self, question: Question, answer: Any) -> None:
        """Store an answer as it is, or with None remove it."""
        rows, row = self.submission.answers, self.row_of(question)
        if row and row.value == answer:
            return
        if row:
            question.discard(row.value)
        if answer is None:
            self.answers.pop(question.slug, None)
            if row:
                rows.remove(row)
            return
        if row is None:
            row = FormValue(
                organisation_id=question.field.organisation_id, form_field_id=question.field.id, value=answer
            )
            rows.append(row)
        self.answers[question.slug], terms = answer, question.terms(answer)
        kept = {each.term: each for each in row.terms}
        row.terms = [kept.get(term) or FormTerm(term=term, form_field_id=question.field.id) for term in terms]
        row.value = answer

    def _outlived(self) -> set[str]:
        """Hidden by a condition that came after they were sent in, and not by a change to another answer."""
        return {
            slug
            for slug in self._hidden_at_first - self.changed
            if not any(each["field_slug"] in self.changed for each in conditions_of(self.form.questions[slug].field))
        }

    def _strangers(self, given: Mapping[str, object]) -> Errors:
        """A member is told. To anyone else, a field that is not for them must look like one that does not exist."""
        if self.viewer.role is None:
            return {}
        questions = self.form.questions
        if any(slug in questions and not self.viewer.writes(questions[slug].field) for slug in given):
            raise NotAllowed(_("Your role does not allow you to answer one of these questions."))
        return {f"values.{slug}": [_("The form has no such question.")] for slug in given if slug not in questions}

    def _accepted(self, question: Question, given: object) -> Any:
        before = self.answers.get(question.slug)
        is_same = given == before and type(given) is type(before)
        answer = before if is_same else question.accept(given)
        if answer != before:
            if self.is_sent_in(question):
                raise BadAnswer(_("This part has been sent already."))
            self._check_unique(question, answer)
        return answer

    def _check_complete(self, question: Question, answer: Any) -> None:
        if answer is not None:
            question.recheck(answer)
            self._check_unique(question, answer)
        elif question.field.is_required and question.can_be_answered:
            raise BadAnswer(str(question.when_missing))

    def _check_unique(self, question: Question, answer: Any) -> None:
        submission = self.submission
        if answer is None or submission.is_test or not question.rule("unique"):
            return
        [term] = question.terms(answer)
        lock_name(f"answer {question.field.id} {term}")
        same = select(FormSubmission.id).join(FormSubmission.answers).join(FormValue.terms)
        same = same.where(FormTerm.form_field_id == question.field.id, FormTerm.term == term)
        same = same.where(FormSubmission.is_current, FormSubmission.id != submission.id)
        if submission.person:
            same = same.where(or_(FormSubmission.person_id.is_(None), FormSubmission.person_id != submission.person.id))
        if any_of(same):
            raise BadAnswer(_("Someone has given this answer already."))

    def _show_what_is_held(self, person: Person) -> None:
        """Organisers also change a person's details outside any form."""
        for slug, question in self.form.questions.items():
            if question.person_key:
                self.answers[slug] = _held_by(person, question.person_key)
        self.answers = {slug: answer for slug, answer in self.answers.items() if answer is not None}


def _held_by(person: Person, key: str) -> Any:
    if key == "availabilities":
        listed = availabilities_of([person])[person.id]
        return [
            {"time_slot_id": each.time_slot_id, "preference_level": each.preference_level} for each in listed
        ] or None
    if key == "section_preferences":
        ranked = preferences_of([person])[person.id]
        return [{"section_id": each.section_id, "priority": each.priority} for each in ranked] or None
    return to_jsonable_python(getattr(person, key)) or None
