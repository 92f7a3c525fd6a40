"""A form's submissions as a list. The table, the API, the totals and the export all start from one query."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, and_, func, or_, select, true
from sqlalchemy.orm import selectinload

from app.accounts.models import User
from app.core.actor import Actor
from app.core.i18n import Choice, _, _l
from app.core.permissions import Permission
from app.core.queries import Page, any_of, count_of, live, page_of
from app.core.searching import MAX_WORDS
from app.core.text import full_name
from app.forms.access import Viewer
from app.forms.conditions import hidden_slugs
from app.forms.field_types import Question, term_of
from app.forms.filters import submissions_with
from app.forms.models import Channel, FormSubmission, FormTerm, FormValue, SubmissionStatus
from app.forms.questionnaire import NAME_KEYS, Answer, Questionnaire
from app.forms.schemas import SubmissionFilter, SubmissionScope
from app.organisations.models import Company
from app.people.listing import matching

WITH_DETAILS = (
    selectinload(FormSubmission.answers),
    selectinload(FormSubmission.person),
    selectinload(FormSubmission.user),
    selectinload(FormSubmission.company),
)

_IS_UNSENT = and_(FormSubmission.submitted_at.is_(None), FormSubmission.channel != Channel.ORGANISER)


class Standing(Choice):
    """Whether a submission counts, and if not, why."""

    DRAFT = "draft", _l("Draft")
    TEST = "test", _l("Test")
    WAITING = "waiting", _l("Update to accept")
    REPLACED = "replaced", _l("No longer counts")
    CURRENT = "current", _l("Sent")


@dataclass(frozen=True)
class Entry:
    """One submission, as far as one viewer may read it."""

    submission: FormSubmission
    answers: dict[str, Answer]  # By field id.
    name: str | None
    email: str | None

    @classmethod
    def of(cls, submission: FormSubmission, form: Questionnaire, viewer: Viewer) -> "Entry":
        answers = form.answered(submission, viewer)
        said = {each.question.person_key: each.value for each in answers}
        typed = submission.public_submitter_name if form.tells_name(viewer) else None
        name = submission.subject_name or full_name(*(said.get(key, "") for key in NAME_KEYS)) or typed
        email = submission.public_submitter_email if form.tells_address(viewer) else None
        return cls(submission, {each.question.field.id: each for each in answers}, name, email)

    def questions_in(self, form: Questionnaire, viewer: Viewer) -> list[Question]:
        """Those that were answered or left open. One that the conditions skipped was never put."""
        shown, hidden = questions_shown(form, viewer), hidden_slugs(form.questions, form.answers_in(self.submission))
        left_open = [each for each in shown if each.slug not in hidden and each.can_be_answered]
        return [each for key, each in form.by_field_id.items() if key in self.answers or each in left_open]

    @property
    def title(self) -> str:
        return self.name or self.email or _("No name")

    @property
    def standing(self) -> Standing:
        submission = self.submission
        if submission.is_test:
            return Standing.TEST
        if submission.is_current:
            return Standing.CURRENT
        if submission.is_draft:
            return Standing.DRAFT
        return Standing.WAITING if submission.signup_update_id else Standing.REPLACED


def submissions_query(actor: Actor, form: Questionnaire, wanted: SubmissionScope) -> Select[FormSubmission]:
    """The latest first."""
    actor.require(Permission.READ, form.schema.organisation_id)
    viewer = Viewer.of(actor, form.schema.organisation_id)
    query = live(
        FormSubmission,
        FormSubmission.form_schema_id == form.schema.id,
        *submissions_with(viewer, form, wanted.field),
        *(_mentions(viewer, form, word) for word in (wanted.search or "").split()[:MAX_WORDS]),
    )
    if not viewer.manages:
        query = query.where(FormSubmission.status == SubmissionStatus.SUBMITTED)
    for name in ("status", "review_status", "is_current", "is_test", "person_id"):
        if (value := getattr(wanted, name)) is not None:
            query = query.where(getattr(FormSubmission, name) == value)
    if wanted.person_status:
        query = query.where(FormSubmission.person.has(status=wanted.person_status))
    if not (wanted.with_unsent or wanted.status):
        query = query.where(~_IS_UNSENT)
    latest = func.coalesce(FormSubmission.submitted_at, FormSubmission.created_at).desc()
    return query.order_by(latest, FormSubmission.id)


def list_submissions(actor: Actor, form: Questionnaire, wanted: SubmissionFilter) -> Page[FormSubmission]:
    return page_of(submissions_query(actor, form, wanted).options(*WITH_DETAILS), wanted)


def count_unsent(actor: Actor, form: Questionnaire, wanted: SubmissionScope) -> int:
    """How many drafts `with_unsent` would add."""
    if wanted.with_unsent or wanted.status:
        return 0
    return count_of(submissions_query(actor, form, wanted.model_copy(update={"with_unsent": True})).where(_IS_UNSENT))


def has_tests(actor: Actor, form: Questionnaire) -> bool:
    return any_of(submissions_query(actor, form, SubmissionScope(is_test=True)))


def questions_shown(form: Questionnaire, viewer: Viewer) -> list[Question]:
    return [each for each in form.seen_by(viewer) if each.takes_answer]


def _mentions(viewer: Viewer, form: Questionnaire, word: str) -> ColumnElement[bool]:
    """In whom it is about, or in an answer that the viewer may read."""

    def has_word(text: SQLColumnExpression[Any]) -> ColumnElement[bool]:
        return text.icontains(word, autoescape=True)

    field_ids = [each.field.id for each in questions_shown(form, viewer) if _is_in_words(each)]
    answered = select(FormValue.form_submission_id).join(FormValue.terms).where(FormTerm.form_field_id.in_(field_ids))
    places = [
        FormSubmission.id.in_(answered.where(FormTerm.term.contains(term_of(word), autoescape=True))),
        FormSubmission.person.has(and_(true(), *matching(word))),
        FormSubmission.user.has(has_word(User.first_name + " " + User.last_name)),
        FormSubmission.company.has(has_word(Company.name)),
    ]
    if form.tells_name(viewer):
        places.append(has_word(FormSubmission.public_submitter_name))
    if form.tells_address(viewer):
        places.append(has_word(FormSubmission.public_submitter_email))
    return or_(*places)


def _is_in_words(question: Question) -> bool:
    """The terms of the other types are ids, or only say that there is an answer."""
    return question.has_options or question.widget in ("line", "paragraphs")
