"""What a sent form does to a person: it makes one, or it updates their details, wishes, tags and consents."""

from collections.abc import Iterable

import sqlalchemy

from app.accounts.models import User
from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.queries import all_of, first_of, live
from app.forms.access import Viewer
from app.forms.answer_sheet import AnswerSheet
from app.forms.conditions import hidden_slugs
from app.forms.field_types.crew import TagPicker
from app.forms.field_types.statements import Consent
from app.forms.models import FormSubmission, FormValue, SubmissionMode
from app.forms.repeats import recount
from app.people import signup
from app.people.consents import give_consent, withdraw_consent
from app.people.models import Person, SignupUpdate
from app.people.persons import change_details
from app.people.schemas import SignupInput
from app.people.signals import merging, update_accepted
from app.people.tags import report_tags
from app.resources import removing


def take_effect(actor: Actor, sheet: AnswerSheet, user: User | None) -> None:
    """`user` is the signed-in sender, when the answers are their own."""
    submission, schema = sheet.submission, sheet.form.schema
    if submission.person:
        # A draft that was reopened began with their details, so there a gap means that they removed one.
        told = sheet.form.questions.keys() - sheet.hidden if submission.is_current else sheet.answers.keys()
        tell_person(actor, sheet, submission.person, told)
        _make_current(sheet)
    elif schema.signs_up_crew and schema.event and (answers := _as_sign_up(sheet)):
        follow(actor, sheet, signup.enrol(actor, schema.event.top, answers, user, schema.crowd_type_id))
    else:
        submission.is_current = True
        recount(submission)


def follow(actor: Actor, sheet: AnswerSheet, outcome: signup.Signup) -> None:
    """The answers go where the sign-up went: to a person, or to wait with the update."""
    if outcome.person:
        _hand_to(actor, sheet, outcome.person)
    else:
        sheet.submission.signup_update_id = outcome.id


def tell_person(actor: Actor, sheet: AnswerSheet, person: Person, slugs: Iterable[str]) -> None:
    slugs = [*slugs]
    details = sheet.details(slugs)
    if not details.get("first_name"):
        details.pop("first_name", None)  # Nobody is without one.
    answers = SignupInput.parse(details)
    signup.apply_answers(actor, person, answers)
    if "email" in details and sheet.viewer.manages:
        change_details(actor, person, {"email": answers.email})
    _note_tags_and_consents(actor, sheet, person, slugs)


def _as_sign_up(sheet: AnswerSheet) -> SignupInput | None:
    name, email = sheet.submission.public_submitter_name, sheet.submission.public_submitter_email
    if not (name or email):
        return None
    return SignupInput.parse(
        sheet.details(sheet.answers) | {"email": email, "name": name or str(email).partition("@")[0]}
    )


def _hand_to(actor: Actor, sheet: AnswerSheet, person: Person) -> None:
    sheet.submission.person, sheet.submission.signup_update_id = person, None
    _note_tags_and_consents(actor, sheet, person, [*sheet.answers])
    _make_current(sheet)


def _note_tags_and_consents(actor: Actor, sheet: AnswerSheet, person: Person, slugs: list[str]) -> None:
    for question in (sheet.form.questions[slug] for slug in slugs):
        if isinstance(question, TagPicker):
            pickers = (each for each in sheet.form.questions.values() if isinstance(each, TagPicker))
            ticked = {tag_id for each in pickers for tag_id in sheet.answers.get(each.slug, ())}
            report_tags(actor, person, ticked & question.choices.keys(), among=question.choices)
        elif isinstance(question, Consent) and (row := sheet.row_of(question)) and row.evidence:
            give_consent(actor, person, question.field.id, subject=sheet.form.schema.name, **row.evidence)
        elif isinstance(question, Consent):
            withdraw_consent(actor, person, question.field.id)


def _make_current(sheet: AnswerSheet) -> None:
    """A person has one sign-up on a form. What the new one leaves open is no reason to lose an earlier answer."""
    submission, questions = sheet.submission, sheet.form.questions
    db.session.flush()
    theirs = live(FormSubmission).filter_by(form_schema_id=submission.form_schema_id, person_id=submission.person_id)
    earlier = first_of(theirs.where(FormSubmission.is_current, FormSubmission.id != submission.id))
    submission.is_current = True
    if earlier is None or not sheet.form.schema.signs_up_crew:
        return
    earlier.is_current = False
    known = sheet.form.answers_in(earlier) | sheet.answers
    left_open = known.keys() - sheet.answers.keys() - hidden_slugs(questions, known)
    field_ids = [questions[slug].field.id for slug in left_open]
    carried = (
        sqlalchemy.update(FormValue)
        .filter_by(form_submission_id=earlier.id)
        .where(FormValue.form_field_id.in_(field_ids))
    )
    db.session.execute(carried.values(form_submission_id=submission.id))
    for each in (earlier, submission):
        db.session.expire(each, ["answers"])


def waiting_with(updates: list[SignupUpdate]) -> list[FormSubmission]:
    return all_of(live(FormSubmission, FormSubmission.signup_update_id.in_([update.id for update in updates])))


@update_accepted.connect
def _bring_the_rest(_sender: None, *, actor: Actor, update: SignupUpdate, person: Person) -> None:
    for submission in waiting_with([update]):
        _hand_to(actor, AnswerSheet(submission, Viewer()), person)


@merging.connect
def _follow_a_merge(_sender: None, *, actor: Actor, kept: Person, other: Person, force: bool) -> None:
    """Where a form takes one submission a person, the kept record's counts. A sign-up gains what it left open."""
    current = all_of(live(FormSubmission, FormSubmission.person_id == kept.id, FormSubmission.is_current.is_(True)))
    own = {submission.form_schema_id: submission for submission in current}
    for submission in all_of(sqlalchemy.select(FormSubmission).filter_by(person_id=other.id)):
        submission.person = kept
        if submission.is_current and (rival := own.get(submission.form_schema_id)):
            if rival.schema.signs_up_crew:
                _make_current(AnswerSheet(rival, Viewer()))
            elif rival.schema.submission_mode is SubmissionMode.SINGLE:
                submission.is_current = False


@removing.connect_via(Person)
def _go_with_the_person(_kind: type, *, actor: Actor, row: Person, force: bool) -> None:
    for submission in all_of(live(FormSubmission, FormSubmission.person_id == row.id)):
        submission.is_current = False
        audit.delete(actor, submission)
