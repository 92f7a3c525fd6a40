"""What attendees are asked: the event's form with that purpose, answered once for each ticket."""

from collections.abc import Mapping

from app.core.actor import Actor
from app.core.db import db
from app.core.errors import Invalid
from app.core.i18n import _, current_language
from app.core.queries import first_of, live
from app.events.models import Event
from app.forms import submitting
from app.forms.access import Viewer
from app.forms.answer_sheet import AnswerSheet, Errors
from app.forms.effects import take_effect
from app.forms.models import Channel, FormSchema, FormSubmission, Purpose, SubmissionStatus
from app.forms.questionnaire import Questionnaire
from app.people.models import Person


def attendee_form(event: Event) -> Questionnaire | None:
    """The newest that is published."""
    query = live(FormSchema).filter_by(event_id=event.top_id, purpose=Purpose.ATTENDEE_REGISTRATION, is_published=True)
    schema = first_of(query.order_by(FormSchema.created_at.desc()))
    return Questionnaire(schema) if schema else None


def first_answers(
    form: Questionnaire, viewer: Viewer, person: Person, given: Mapping[str, object]
) -> tuple[AnswerSheet, Errors]:
    """The order names its people, so questions that are bound to a name or an address are not asked again."""
    channel = Channel.ORGANISER if viewer.manages else Channel.PUBLIC_API
    draft = submitting.open_draft(form.schema, channel, person=person, submitted_in_locale=current_language())
    sheet = AnswerSheet(draft, viewer, form)
    known = {slug for slug, each in form.questions.items() if each.person_key in ("first_name", "last_name", "email")}
    errors = sheet.fill({slug: answer for slug, answer in given.items() if slug not in known})
    # The desk may know only some of the answers.
    asked = [] if viewer.manages else [each for slug, each in form.questions.items() if slug not in known]
    return sheet, sheet.shortcomings(asked) | errors


def send_in(actor: Actor, sheet: AnswerSheet) -> None:
    submitting.close(actor, sheet)
    sheet.submission.review_status = None  # It is the registration that gets approved, where that is needed.
    take_effect(actor, sheet, None)
    submitting.announce(sheet.submission)


def sheet_of(form: Questionnaire, viewer: Viewer, person: Person) -> AnswerSheet:
    """An empty one, not stored, for someone who registered before there were questions."""
    sent = first_of(live(FormSubmission).filter_by(form_schema_id=form.schema.id, person_id=person.id, is_current=True))
    as_if_sent = {"status": SubmissionStatus.SUBMITTED, "is_current": True, "person": person}
    return AnswerSheet(sent or submitting.blank(form.schema, Channel.ORGANISER, **as_if_sent), viewer, form)


def change_answers(actor: Actor, viewer: Viewer, person: Person, given: Mapping[str, object]) -> None:
    form = attendee_form(person.event)
    if form is None:
        raise Invalid.field("values", _("This event asks its attendees no questions."))
    sheet = sheet_of(form, viewer, person)
    if sheet.submission not in db.session:
        submitting.close(actor, sheet)
        sheet.submission.review_status = None
    submitting.amend(actor, sheet, given)
