"""These routes take no notice of who is signed in."""

from pydantic import Field

from app.api.door import api
from app.core.fields import Language
from app.core.inputs import Input
from app.core.outputs import LocalTime
from app.core.storage import Upload
from app.edge import limits
from app.edge.gate import Access
from app.edge.incoming import stranger
from app.edge.lookups import PUBLIC_FORM
from app.events.schemas import PublicSection, TimeSlotOutput
from app.forms import public, replies
from app.forms.models import FormSchema, FormSection, FormSubmission
from app.forms.offer import Offer
from app.forms.questionnaire import Questionnaire
from app.forms.replies import PublicForm, PublicSubmission
from app.forms.schemas import FieldChoice, PublicAnswers, PublicDraftInput, PublicSubmitInput

FORM = "/public/forms/<public_token>"
DRAFT = f"{FORM}/submissions/<form_submission>"


class Reading(Input):
    locale: Language | None = None


class SlotOnOffer(TimeSlotOutput):
    shifts_run_until: LocalTime | None = Field(description="If a shift ends after the slot does.")


@api.get(FORM, Access.PUBLIC, lookups=PUBLIC_FORM, limits=limits.READ_FORM)
def show_public_form(form_schema: FormSchema, query: Reading) -> PublicForm:
    return replies.public_form(Questionnaire(form_schema))


@api.get(f"{FORM}/time-slots", Access.PUBLIC, lookups=PUBLIC_FORM, limits=limits.READ_FORM)
def list_offered_slots(form_schema: FormSchema) -> list[SlotOnOffer]:
    """What an `AVAILABILITY_PICKER` offers."""
    offer = Offer(form_schema)
    return [SlotOnOffer.of(slot, shifts_run_until=offer.overruns.get(slot.id)) for slot in offer.slots]


@api.get(f"{FORM}/sections", Access.PUBLIC, lookups=PUBLIC_FORM, limits=limits.READ_FORM)
def list_offered_sections(form_schema: FormSchema) -> list[PublicSection]:
    """What a `SECTION_PRIORITY` offers."""
    return PublicSection.each(Offer(form_schema).sections)


@api.post(f"{FORM}/submissions", Access.PUBLIC, status=201, lookups=PUBLIC_FORM, limits=limits.OPEN_DRAFT)
def open_public_draft(form_schema: FormSchema, body: PublicDraftInput) -> tuple[PublicSubmission, int]:
    """A key that was used before gives 200 with that submission, without its values."""
    submission, is_new = public.start(form_schema, body)
    return replies.public_submission(submission, with_values=is_new), 201 if is_new else 200


@api.get(DRAFT, Access.PUBLIC, lookups=PUBLIC_FORM, limits=limits.USE_DRAFT)
def show_public_draft(form_submission: FormSubmission) -> PublicSubmission:
    """Once it is submitted, without its values."""
    return replies.public_submission(form_submission, with_values=form_submission.is_draft)


@api.put(DRAFT, Access.PUBLIC, lookups=PUBLIC_FORM, limits=limits.USE_DRAFT)
def save_public_draft(form_submission: FormSubmission, body: PublicAnswers) -> PublicSubmission:
    public.save(form_submission, body)
    return replies.public_submission(form_submission)


@api.post(f"{DRAFT}/files", Access.PUBLIC, lookups=PUBLIC_FORM, limits=limits.UPLOAD_ANSWER)
def upload_public_answer(form_submission: FormSubmission, upload: Upload, form: FieldChoice) -> PublicSubmission:
    public.save_file(form_submission, form.field, upload)
    return replies.public_submission(form_submission)


@api.post(f"{DRAFT}/submit", Access.PUBLIC, workflow=True, lookups=PUBLIC_FORM, limits=limits.SUBMIT_DRAFT)
def submit_public_draft(form_submission: FormSubmission, body: PublicSubmitInput) -> PublicSubmission:
    """A refusal keeps the values that were valid."""
    public.submit(stranger(), form_submission, body)
    return replies.public_submission(form_submission)


@api.post(
    f"{DRAFT}/sections/<form_section>/submit",
    Access.PUBLIC,
    workflow=True,
    lookups=PUBLIC_FORM,
    limits=limits.SUBMIT_DRAFT,
)
def submit_public_section(
    form_submission: FormSubmission, form_section: FormSection, body: PublicSubmitInput
) -> PublicSubmission:
    """For a form with `section_level_submit`. The last section submits the whole."""
    public.submit(stranger(), form_submission, body, form_section)
    return replies.public_submission(form_submission)
