"""How often each choice was made: the shirts to order and the meals to cook."""

from pydantic import Field
from sqlalchemy import func, select

from app.core.actor import Actor
from app.core.db import db
from app.core.grouping import grouped
from app.core.i18n import _
from app.core.outputs import Output
from app.core.queries import among, count_of
from app.forms.access import Viewer
from app.forms.answer_list import questions_shown, submissions_query
from app.forms.field_types import Question, term_of
from app.forms.models import FormSubmission, FormTerm, FormValue
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import SubmissionScope


class ChoiceTotal(Output):
    value: str = Field(description="What `field[slug]=` takes to list them.")
    label: str
    count: int
    is_offered: bool = Field(description="False for a choice that was made before it left the form.")


class QuestionTotal(Output):
    form_field_id: str
    slug: str
    label: str
    field_type: str
    answered: int
    unanswered: int
    choices: list[ChoiceTotal]


class Totals(Output):
    submissions: int = Field(description="How many were counted.")
    questions: list[QuestionTotal]


def totals_of(actor: Actor, form: Questionnaire, wanted: SubmissionScope) -> Totals:
    """Over the submissions that match and that count: no drafts or tests, and none that a later one replaced."""
    counted = submissions_query(actor, form, wanted).where(FormSubmission.is_current)
    counted_ids = counted.with_only_columns(FormSubmission.id).order_by(None)
    viewer = Viewer.of(actor, form.schema.organisation_id)
    # Time slots and sections make long lists, which would push the shirts and the diets out of sight.
    in_order = sorted(questions_shown(form, viewer), key=lambda each: each.fills is not None)
    questions = {each.field.id: each for each in in_order if each.has_choices}
    by_field = select(FormValue.form_field_id, func.count()).group_by(FormValue.form_field_id)
    by_field = by_field.where(FormValue.form_field_id.in_(questions), among(FormValue.form_submission_id, counted_ids))
    by_term = by_field.join(FormValue.terms).add_columns(FormTerm.term).group_by(FormTerm.term).order_by(FormTerm.term)
    answered = dict(db.session.execute(by_field).all())
    picked, total = grouped(db.session.execute(by_term), lambda row: row[0]), count_of(counted_ids)
    return Totals(
        submissions=total,
        questions=[
            QuestionTotal(
                form_field_id=field_id,
                slug=question.slug,
                label=question.label,
                field_type=question.type_name,
                answered=answered.get(field_id, 0),
                unanswered=total - answered.get(field_id, 0),
                choices=_choices(question, {term: count for _field, count, term in picked[field_id]}),
            )
            for field_id, question in questions.items()
            if question.can_be_answered or field_id in answered
        ],
    )


def _choices(question: Question, counts: dict[str, int]) -> list[ChoiceTotal]:
    """Those on offer in the form's order, also if nobody made them, and then the ones that have gone."""
    offered = [
        ChoiceTotal(value=value, label=label, count=counts.pop(term_of(value), 0), is_offered=True)
        for value, label in question.choices.items()
    ]
    values = {term_of(value): value for value in question.names}
    for term, count in counts.items():
        value = values.get(term, term)
        label = question.names.get(value, term if question.has_options else _("Deleted"))
        offered.append(ChoiceTotal(value=value, label=label, count=count, is_offered=False))
    return offered
