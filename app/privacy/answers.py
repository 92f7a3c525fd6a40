"""Taking the answers out of submissions, which stay behind to be counted."""

from collections.abc import Sequence

from sqlalchemy import delete, select
from sqlalchemy.orm import selectinload

from app.core.clock import now
from app.core.db import db
from app.core.grouping import in_batches
from app.core.queries import all_of
from app.forms.field_types import Question
from app.forms.field_types.statements import Consent
from app.forms.models import FormDelegation, FormSubmission, FormValue
from app.forms.questionnaire import Questionnaire
from app.people.models import SignupUpdate

Answers = list[tuple[Question, FormValue]]


def answers_in(submissions: Sequence[FormSubmission]) -> dict[FormSubmission, Answers]:
    """Also those to deleted questions, and those that no role may read."""
    found: dict[FormSubmission, Answers] = {}
    for ids in in_batches([each.id for each in submissions], 500):
        query = select(FormSubmission).where(FormSubmission.id.in_(ids)).order_by(FormSubmission.created_at)
        batch = all_of(query.options(selectinload(FormSubmission.answers), selectinload(FormSubmission.schema)))
        forms = Questionnaire.of_each(list({each.schema for each in batch}))
        for each in batch:
            given, questions = {row.form_field_id: row for row in each.answers}, forms[each.form_schema_id].by_field_id
            found[each] = [(question, given[key]) for key, question in questions.items() if key in given]
    return found


def anonymise(submissions: Sequence[FormSubmission], *, keeps_choices: bool) -> None:
    """Choices may stay for the totals only where the person's name goes too. A draft counts nowhere, so it goes."""
    for submission, answers in answers_in(submissions).items():
        going = [
            (question, row)
            for question, row in answers
            if submission.is_draft or not (keeps_choices and _is_only_a_count(question))
        ]
        for question, row in going:
            question.discard(row.value)
            submission.answers.remove(row)
        db.session.execute(delete(FormDelegation).filter_by(form_submission_id=submission.id))
        if submission.signup_update_id:  # It repeats the details that were sent.
            db.session.execute(delete(SignupUpdate).filter_by(id=submission.signup_update_id))
        if submission.is_draft:
            db.session.delete(submission)
            continue
        gone = {*(submission.anonymised_field_ids or ()), *(question.field.id for question, _row in going)}
        submission.anonymised_at, submission.anonymised_field_ids = now(), sorted(gone)
        submission.public_submitter_name = submission.public_submitter_email = submission.review_notes = None
        submission.idempotency_key = submission.resume_token_hash = None
        submission.unparsed = {}
        if submission.subject_id is None:
            submission.submitted_by_user_id = None


def _is_only_a_count(question: Question) -> bool:
    return question.has_choices and not (question.field.is_pii or question.person_key or isinstance(question, Consent))
