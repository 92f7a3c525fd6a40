from app.api.door import api
from app.api.forms import FORM, FORMS
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.queries import Page
from app.core.storage import Download, Upload
from app.edge.lookups import FILLING_IN
from app.forms import replies, submissions
from app.forms.access import Viewer
from app.forms.models import FormDelegation, FormField, FormSchema, FormSection, FormSubmission
from app.forms.questionnaire import Questionnaire
from app.forms.replies import DelegationOutput, SubmissionOutput, SubmissionSummary
from app.forms.schemas import AnswersInput, DelegationInput, DraftInput, FieldChoice, ReviewInput, SubmissionFilter

SUBMISSION = f"{FORMS}/submissions/<form_submission>"


@api.get(f"{FORM}/submissions", Permission.READ)
def list_submissions(actor: Actor, form_schema: FormSchema, query: SubmissionFilter) -> Page[SubmissionSummary]:
    """Drafts are listed only for those who manage forms."""
    form, viewer = Questionnaire(form_schema), Viewer.of(actor, form_schema.organisation_id)
    page = submissions.list_submissions(actor, form, query)
    return page.converted(lambda listed: [replies.submission_summary(each, form, viewer) for each in listed])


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
