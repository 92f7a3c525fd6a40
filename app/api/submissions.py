from app.api.door import api
from app.api.forms import FORM, FORMS
from app.core.actor import Actor
from app.core.outputs import Output
from app.core.permissions import Permission
from app.core.queries import Page
from app.core.storage import Download, Upload
from app.edge.lookups import FILLING_IN
from app.forms import answer_list, replies, submissions
from app.forms.access import Viewer
from app.forms.models import FormDelegation, FormField, FormSchema, FormSection, FormSubmission
from app.forms.questionnaire import Questionnaire
from app.forms.replies import DelegationOutput, SubmissionOutput, SubmissionSummary
from app.forms.schemas import (
    AnswersInput,
    DelegationInput,
    DraftInput,
    FieldChoice,
    ReviewInput,
    SubmissionFilter,
    SubmissionIds,
    SubmissionScope,
)
from app.forms.totals import Totals, totals_of
from app.organisations.models import Organisation
from app.sheets.answer_export import AnswerExport, export_answers

SUBMISSION = f"{FORMS}/submissions/<form_submission>"


class ApprovedSubmissions(Output):
    approved: int


class DelegatedDraft(Output):
    id: str
    form_schema_id: str
    form_name: str
    subject_name: str | None
    message: str | None


@api.get(f"{FORM}/submissions", Permission.READ)
def list_submissions(actor: Actor, form_schema: FormSchema, query: SubmissionFilter) -> Page[SubmissionSummary]:
    """Drafts are listed only for those who manage forms."""
    form, viewer = Questionnaire(form_schema), Viewer.of(actor, form_schema.organisation_id)
    page = answer_list.list_submissions(actor, form, query)
    return page.converted(lambda listed: [replies.submission_summary(each, form, viewer) for each in listed])


@api.get(f"{FORM}/submissions/totals", Permission.READ)
def total_submissions(actor: Actor, form_schema: FormSchema, query: SubmissionScope) -> Totals:
    """How often each choice was made, in the submissions that match the filters and are current."""
    return totals_of(actor, Questionnaire(form_schema), query)


@api.get(f"{FORM}/submissions/export", Permission.READ)
def export_submissions(actor: Actor, form_schema: FormSchema, query: AnswerExport) -> Download:
    """Every row of the list, with a column for each question that the caller may read."""
    return export_answers(actor, form_schema, query)


@api.post(f"{FORM}/submissions/approve", Permission.MANAGE_FORMS)
def approve_submissions(actor: Actor, form_schema: FormSchema, body: SubmissionIds) -> ApprovedSubmissions:
    """Drafts, and those that are approved already, are passed over."""
    return ApprovedSubmissions(approved=submissions.approve_all(actor, form_schema, body.submission_ids))


@api.get(f"{FORMS}/delegated-submissions", Permission.FILL_IN)
def list_delegated_submissions(actor: Actor, org: Organisation) -> list[DelegatedDraft]:
    """The drafts that the caller was asked to fill in."""
    return [
        DelegatedDraft.of(draft, form_name=draft.schema.name, message=asked and asked.message)
        for draft, asked in submissions.drafts_asked_of(actor, org)
    ]


@api.post(f"{FORM}/submissions", Permission.MANAGE_FORMS, status=201)
def create_submission(actor: Actor, form_schema: FormSchema, body: DraftInput) -> tuple[SubmissionOutput, int]:
    """200 with the draft that has this key, or that a `single` form already has for this subject."""
    submission, is_new = submissions.start(actor, form_schema, body)
    return show_submission(actor, submission), 201 if is_new else 200


@api.get(SUBMISSION, Permission.FILL_IN)
def show_submission(actor: Actor, form_submission: FormSubmission) -> SubmissionOutput:
    """For those who may read people, and for a member to whom it was delegated."""
    return replies.whole_submission(form_submission, submissions.viewer_of(actor, form_submission))


@api.put(f"{SUBMISSION}/field-values", Permission.FILL_IN, lookups=FILLING_IN)
def save_submission(actor: Actor, form_submission: FormSubmission, body: AnswersInput) -> SubmissionOutput:
    """For a draft, by those who manage forms and by its delegates."""
    submissions.save(actor, form_submission, body.values)
    return show_submission(actor, form_submission)


@api.post(f"{SUBMISSION}/files", Permission.FILL_IN, lookups=FILLING_IN)
def upload_answer(actor: Actor, form_submission: FormSubmission, upload: Upload, form: FieldChoice) -> SubmissionOutput:
    submissions.save(actor, form_submission, {form.field: upload})
    return show_submission(actor, form_submission)


@api.get(f"{SUBMISSION}/files/<upload_field>", Permission.FILL_IN)
def download_answer(actor: Actor, form_submission: FormSubmission, upload_field: FormField) -> Download:
    """`upload_field` is the id of the field."""
    return submissions.file_in(actor, form_submission, upload_field)


@api.post(f"{SUBMISSION}/submit", Permission.FILL_IN, lookups=FILLING_IN, workflow=True)
def submit_submission(actor: Actor, form_submission: FormSubmission, body: AnswersInput) -> SubmissionOutput:
    """A refusal keeps the values that were valid."""
    submissions.submit(actor, form_submission, body.values)
    return show_submission(actor, form_submission)


@api.post(f"{SUBMISSION}/sections/<form_section>/submit", Permission.FILL_IN, lookups=FILLING_IN, workflow=True)
def submit_submission_section(
    actor: Actor, form_submission: FormSubmission, form_section: FormSection, body: AnswersInput
) -> SubmissionOutput:
    """For a form with `section_level_submit`. The last section submits the whole."""
    submissions.submit(actor, form_submission, body.values, form_section)
    return show_submission(actor, form_submission)


@api.post(f"{SUBMISSION}/correct", Permission.MANAGE_FORMS)
def correct_submission(actor: Actor, form_submission: FormSubmission, body: AnswersInput) -> SubmissionOutput:
    """Change answers after they were submitted, or fill in the fields that only organisers see."""
    submissions.correct(actor, form_submission, body.values)
    return show_submission(actor, form_submission)


@api.post(f"{SUBMISSION}/review", Permission.MANAGE_FORMS)
def review_submission(actor: Actor, form_submission: FormSubmission, body: ReviewInput) -> SubmissionOutput:
    """`changes_requested` makes it a draft again, and mails the sender a link to it."""
    return show_submission(actor, submissions.review(actor, form_submission, body))


@api.post(f"{SUBMISSION}/delegate", Permission.MANAGE_FORMS, status=201)
def delegate_submission(actor: Actor, form_submission: FormSubmission, body: DelegationInput) -> DelegationOutput:
    return DelegationOutput.of(submissions.delegate(actor, form_submission, body))


@api.delete(f"{SUBMISSION}/delegations/<delegation>", Permission.MANAGE_FORMS)
def revoke_delegation(actor: Actor, delegation: FormDelegation) -> None:
    submissions.revoke_delegation(actor, delegation)


@api.delete(SUBMISSION, Permission.MANAGE_FORMS)
def delete_submission(actor: Actor, form_submission: FormSubmission) -> None:
    submissions.delete_submission(actor, form_submission)
