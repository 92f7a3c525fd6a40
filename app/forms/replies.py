"""What comes out. Each reply is put together for one viewer, so that no route can forget the access rules."""

from typing import Any, Literal, Self

from pydantic import Field, JsonValue

from app.core.clock import now
from app.core.i18n import _
from app.core.outputs import Instant, Output
from app.core.settings import settings
from app.forms.access import RESPONDENT, Viewer, is_private
from app.forms.definitions import as_seen_by
from app.forms.editing import is_frozen
from app.forms.field_types import TYPES, Question
from app.forms.field_types.crew import TagPicker
from app.forms.forms import count_fields, count_submissions
from app.forms.models import (
    Channel,
    DisplayWidth,
    FormField,
    FormSchema,
    FormSection,
    FormSubmission,
    Purpose,
    ReviewStatus,
    SnapshotMode,
    SubmissionMode,
    SubmissionStatus,
)
from app.forms.offer import Offer
from app.forms.questionnaire import Answer, Questionnaire
from app.forms.schemas import FieldDefinition
from app.forms.submissions import delegations_of
from app.forms.translating import translated
from app.people.identity.reviewing import pending_matches

Json = dict[str, JsonValue]


class AvailableTag(Output):
    id: str
    name: str
    category: str | None


class PublicField(Output):
    id: str
    slug: str
    field_type: str
    label: str
    help_text: str | None
    options: list[str] | None = Field(description="In the reader's language. An answer may use these or the originals.")
    available_tags: list[AvailableTag] | None
    validation_rules: Json | None
    is_required: bool
    display_width: DisplayWidth
    conditional_logic: Json | None
    sort_order: int
    form_schema_section_id: str | None

    @classmethod
    def of_question(cls, question: Question, **extra: object) -> Self:
        shown = {
            "label": question.label,
            "help_text": question.help_text,
            "options": list(question.choices.values()) if question.has_options else question.field.options,
            "available_tags": question.tags if isinstance(question, TagPicker) else None,
        }
        return cls.of(question.field, **shown | extra)

    @classmethod
    def of_field(cls, field: FormField) -> Self:
        return cls.of_question(TYPES[field.field_type](field, Offer(field.schema)))


class FieldOutput(PublicField):
    form_schema_id: str
    is_filterable: bool
    is_pii: bool
    is_admin_only: bool
    is_portal_visible: bool
    role_restrictions: list[str] | dict[str, list[str]] | None
    binding: str | None
    translations: Json | None
    created_at: Instant
    updated_at: Instant


class PublicFormSection(Output):
    id: str
    name: str
    description: str | None
    sort_order: int


class FormSectionOutput(PublicFormSection):
    form_schema_id: str
    translations: Json | None


class FormBasics(Output):
    id: str
    name: str
    slug: str
    description: str | None
    confirmation_text: str | None
    purpose: Purpose
    locale: str
    version: int
    consent_version: str | None
    submission_deadline: Instant | None
    section_level_submit: bool


class PublicForm(FormBasics):
    opened_at: Instant
    locales: list[str] = Field(description="Ask for one of these with `?locale=`.")
    turnstile_site_key: str | None = Field(description="If there is one, submitting needs a `captcha_token`.")
    sections: list[PublicFormSection]
    fields: list[PublicField]


class FormSummary(FormBasics):
    organisation_id: str
    event_id: str | None
    crowd_type_id: str | None
    submission_mode: SubmissionMode
    is_default: bool
    is_published: bool
    is_locked: bool
    public_token: str | None
    public_form_url: str | None
    fields_count: int
    submissions_count: int = Field(description="Without tests, and without drafts that were never sent.")
    has_submissions: bool
    created_at: Instant
    updated_at: Instant


class FormOutput(FormSummary):
    snapshot_mode: SnapshotMode
    freeze_on_submit: bool
    is_frozen: bool
    retention_days: int | None
    translations: Json | None
    public_token_previous: str | None
    previous_token_expires_at: Instant | None
    lock_holder_name: str | None
    lock_expires_at: Instant | None
    sections: list[FormSectionOutput]
    fields: list[FieldOutput]


class AnswerOutput(Output):
    value: JsonValue
    value_anonymised: bool


class IdentityMatchOutput(Output):
    status: Literal["pending", "matched", "none"]
    message: str


class PublicSubmission(Output):
    id: str
    form_schema_id: str
    status: SubmissionStatus
    auto_save_count: int
    submitted_in_locale: str
    schema_version_at_open: int
    schema_version_at_submit: int | None
    schema_drift: bool
    submitted_section_ids: list[str]
    values: dict[str, AnswerOutput] = Field(description="By slug, as far as the caller may read them.")
    identity_match: IdentityMatchOutput | None = Field(None, description="Of a crew sign-up that was sent.")
    opened_at: Instant
    first_interacted_at: Instant | None
    submitted_at: Instant | None
    submission_duration_seconds: int | None
    created_at: Instant
    updated_at: Instant


class SubmissionSummary(PublicSubmission):
    channel: Channel
    is_test: bool
    is_current: bool
    subject_type: str | None
    subject_id: str | None
    subject_name: str | None
    person_id: str | None
    public_submitter_name: str | None = Field(description="Null for those who do not manage forms, as is the address.")
    public_submitter_email: str | None
    submitted_by_user_id: str | None
    review_status: ReviewStatus | None
    review_notes: str | None
    reviewed_at: Instant | None
    reviewed_by_user_id: str | None
    anonymised_at: Instant | None = Field(description="When an erasure or a retention rule took answers out.")


class DelegationOutput(Output):
    id: str
    form_submission_id: str
    delegated_to_user_id: str
    delegated_to_name: str
    delegated_by_user_id: str | None
    message: str | None
    created_at: Instant


class SubmissionOutput(SubmissionSummary):
    schema_snapshot: Json | None
    delegations: list[DelegationOutput]


class FormTemplateOutput(Output):
    id: str
    name: str
    description: str | None
    purpose: Purpose
    is_system: bool
    schema_snapshot: Json


class LibraryFieldOutput(Output):
    id: str
    name: str
    sort_order: int
    is_system: bool
    is_active: bool
    field_type: str
    label: str
    slug: str
    help_text: str | None
    options: list[str] | None
    is_required: bool
    is_filterable: bool
    is_pii: bool
    is_admin_only: bool
    is_portal_visible: bool
    role_restrictions: list[str] | dict[str, list[str]] | None
    validation_rules: Json | None
    display_width: DisplayWidth
    translations: Json | None
    binding: str | None

    @classmethod
    def of(cls, row: Any, **extra: object) -> Self:
        defaults = {name: field.default for name, field in FieldDefinition.model_fields.items()}
        return super().of(row, **defaults | row.definition | extra)


def public_form(form: Questionnaire) -> PublicForm:
    texts = {name: translated(form.schema, name) for name in ("name", "description", "confirmation_text")}
    return PublicForm.of(
        form.schema,
        **texts,
        opened_at=now(),
        locales=form.languages,
        turnstile_site_key=settings().turnstile_site_key,
        sections=[_public_section(section) for section in form.sections],
        fields=[PublicField.of_question(question) for question in form.seen_by(RESPONDENT)],
    )


def form_summaries(schemas: list[FormSchema]) -> list[FormSummary]:
    fields, sent = count_fields(schemas), count_submissions(schemas)
    return [
        FormSummary.of(
            each, fields_count=fields[each.id], submissions_count=sent[each.id], has_submissions=sent[each.id] > 0
        )
        for each in schemas
    ]


def whole_form(form: Questionnaire, viewer: Viewer) -> FormOutput:
    schema = form.schema
    lapsed = {} if schema.is_locked else {"lock_holder_name": None, "lock_expires_at": None}
    return FormOutput.of(
        schema,
        **dict(form_summaries([schema])[0]) | lapsed,
        is_frozen=is_frozen(schema),
        sections=form.sections,
        fields=[FieldOutput.of_question(question) for question in form.seen_by(viewer)],
    )


def public_submission(submission: FormSubmission, *, with_values: bool = True) -> PublicSubmission:
    """Whoever has the id gets it, so private answers can be written but are never read back."""
    answered = Questionnaire(submission.schema).answered(submission, RESPONDENT) if with_values else []
    values = _values(submission, [each for each in answered if not is_private(each.question.field)])
    # Always "pending": any other answer would tell a stranger whether the organisers know an address.
    return PublicSubmission.of(submission, values=values, identity_match=_identity(submission, "pending"))


def submission_summary(submission: FormSubmission, form: Questionnaire, viewer: Viewer) -> SubmissionSummary:
    return SubmissionSummary.of(
        submission,
        values=_erased(submission, form, viewer) | _values(submission, form.answered(submission, viewer)),
        review_notes=submission.review_notes if viewer.manages else None,
        **form.sender_of(submission, viewer),
    )


def whole_submission(submission: FormSubmission, viewer: Viewer) -> SubmissionOutput:
    snapshot, person = submission.schema_snapshot, submission.person
    status = (
        "none" if not person else "matched" if person.user_id else "pending" if pending_matches([person]) else "none"
    )
    summary = submission_summary(submission, Questionnaire(submission.schema), viewer)
    return SubmissionOutput.of(
        submission,
        **dict(summary) | {"identity_match": _identity(submission, status)},
        schema_snapshot=snapshot and as_seen_by(viewer, snapshot),
        delegations=delegations_of(submission),
    )


def _identity(submission: FormSubmission, status: str) -> IdentityMatchOutput | None:
    if submission.is_draft or submission.is_test or not submission.schema.signs_up_crew:
        return None
    messages = {
        "pending": _("We are checking whether the organisers know you. Your details are linked once they confirm it."),
        "matched": _("These details are linked to an account."),
        "none": _("No account seems to belong to these details."),
    }
    return IdentityMatchOutput.of(None, status=status, message=messages[status])


def _public_section(section: FormSection) -> PublicFormSection:
    return PublicFormSection.of(
        section, name=translated(section, "name"), description=translated(section, "description")
    )


def _erased(submission: FormSubmission, form: Questionnaire, viewer: Viewer) -> dict[str, AnswerOutput]:
    gone = submission.anonymised_field_ids
    nothing = AnswerOutput(value=None, value_anonymised=True)
    return {each.slug: nothing for each in form.seen_by(viewer) if each.field.id in gone} if gone else {}


def _values(submission: FormSubmission, answers: list[Answer]) -> dict[str, AnswerOutput]:
    rows = {row.form_field_id: row for row in submission.answers}
    return {each.question.slug: AnswerOutput.of(rows[each.question.field.id], value=each.value) for each in answers}
