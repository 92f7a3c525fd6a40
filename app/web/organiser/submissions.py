"""One submission: reading it, filling it in, reviewing it and handing it to a member."""

from collections.abc import Mapping

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField, TextAreaField

from app.core.actor import Actor
from app.core.db import writing
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge.lookups import SUBMISSION_PAGES
from app.forms import submissions
from app.forms.answer_list import Entry
from app.forms.answer_sheet import AnswerSheet
from app.forms.letters import address_behind
from app.forms.models import FormDelegation, FormField, FormSubmission, ReviewStatus
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import DelegationInput, ReviewInput
from app.forms.sections import form_sections
from app.forms.submitting import AlreadySubmitted
from app.organisations.models import Organisation
from app.web.door import Pages, go_to
from app.web.forms import Form, choices
from app.web.organiser.shared import ORG, confirm_deletion
from app.web.questions import AnswerForm

pages = Pages("submissions", f"{ORG}/submissions", SUBMISSION_PAGES)
pages.blueprint.add_app_template_global(submissions.count_asked_of)


class ReviewForm(Form):
    model = ReviewInput

    review_notes = TextAreaField(_l("Note"), render_kw={"rows": 4})


class DelegationForm(Form):
    model = DelegationInput

    delegated_to_user_id = SelectField(_l("Member"))
    message = TextAreaField(_l("Message"), render_kw={"rows": 3})


@pages.get("", Permission.FILL_IN)
def index(actor: Actor, org: Organisation) -> ResponseReturnValue:
    return render_template("organiser/submissions/index.html", tasks=submissions.drafts_asked_of(actor, org))


@pages.get("/<form_submission>", Permission.FILL_IN)
def show(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    viewer, form = submissions.viewer_of(actor, form_submission), Questionnaire(form_submission.schema)
    entry = Entry.of(form_submission, form, viewer)
    return render_template(
        "organiser/submissions/show.html",
        entry=entry,
        viewer=viewer,
        steps=form.steps(entry.questions_in(form, viewer)),
        delegations=submissions.delegations_of(form_submission),
        reviewer=submissions.reviewer_of(form_submission),
        why_not_reopened=submissions.why_not_reopened(form_submission),
    )


@pages.get("/<form_submission>/files/<upload_field>", Permission.FILL_IN)
def file(actor: Actor, form_submission: FormSubmission, upload_field: FormField) -> Download:
    return submissions.file_in(actor, form_submission, upload_field)


@pages.form("/<form_submission>/edit", Permission.FILL_IN, takes_file=True, workflow=True)
def edit(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    """Fill in a draft, or correct what was sent."""
    viewer = submissions.viewer_of(actor, form_submission, to_fill_in=True)
    form = AnswerForm(AnswerSheet(form_submission, viewer))
    if form.is_submitted():
        try:
            with form.catching():
                return _receive(actor, form_submission, form.given())
        except AlreadySubmitted:
            form.refusal = _("Someone else has sent this in the meantime, so what you typed is not saved.")
        form.sheet = AnswerSheet(form_submission, viewer)  # A draft keeps the answers and files that were valid.
    elif not (form_submission.is_draft or viewer.manages):
        return _show(form_submission)
    return form.render("organiser/submissions/edit.html", entry=Entry.of(form_submission, form.sheet.form, viewer))


@pages.post("/<form_submission>/approve", Permission.MANAGE_FORMS)
def approve(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    submissions.review(actor, form_submission, ReviewInput(status=ReviewStatus.APPROVED))
    return _show(form_submission, _("The answers are approved."))


@pages.form("/<form_submission>/reject", Permission.MANAGE_FORMS)
def reject(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    heading = _("Reject the answers of %(name)s?", name=_title(actor, form_submission))
    intro = _("The answers stay, marked as rejected. Nobody is mailed, and only those who manage forms read the note.")
    texts = {"heading": heading, "intro": intro, "button": _("Reject"), "is_destructive": True}
    return _review(actor, form_submission, ReviewStatus.REJECTED, _("The answers are rejected."), texts)


@pages.form("/<form_submission>/request-changes", Permission.MANAGE_FORMS)
def request_changes(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    heading = _("Ask %(name)s for changes", name=_title(actor, form_submission))
    intro = (
        _("They are mailed your note, with a link to change their answers. It also works after the form has closed.")
        if address_behind(form_submission)
        else _("There is no address to mail. The answers become a draft again, for you or a member to finish.")
    )
    texts = {"heading": heading, "intro": intro, "button": _("Request changes")}
    return _review(actor, form_submission, ReviewStatus.CHANGES_REQUESTED, _("The answers are open again."), texts)


@pages.form("/<form_submission>/delegate", Permission.MANAGE_FORMS)
def delegate(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    form = DelegationForm()
    members = ((each.id, f"{each.full_name} ({each.email})") for each in submissions.members_to_ask(form_submission))
    form.delegated_to_user_id.choices = choices([("", _("Choose…")), *members])
    if form.is_submitted():
        with form.catching():
            delegation = submissions.delegate(actor, form_submission, form.parse(DelegationInput))
            return _show(form_submission, _("%(name)s is asked by mail.", name=delegation.delegated_to_name))
    intro = _("They can fill in and send this one draft, and read the answers in it that the form asks for.")
    return form.render("form.html", heading=_("Ask a member to fill this in"), intro=intro, button=_("Ask"))


@pages.post("/<form_submission>/delegations/<delegation>/revoke", Permission.MANAGE_FORMS)
def revoke(actor: Actor, form_submission: FormSubmission, delegation: FormDelegation) -> ResponseReturnValue:
    message = _("%(name)s is no longer asked.", name=delegation.delegated_to_name)
    submissions.revoke_delegation(actor, delegation)
    return _show(form_submission, message)


@pages.form("/<form_submission>/delete", Permission.MANAGE_FORMS)
def delete(actor: Actor, form_submission: FormSubmission) -> ResponseReturnValue:
    consequence = _("They disappear from the table, the totals and the export.")
    if form_submission.person:
        consequence += " " + _("%(name)s stays among the event’s people.", name=form_submission.person.full_name)
    return confirm_deletion(
        _("the answers of %(name)s", name=_title(actor, form_submission)),
        consequence,
        lambda _force: submissions.delete_submission(actor, form_submission),
        url_for("form_answers.index", form_schema=form_submission.form_schema_id),
    )


def _receive(actor: Actor, submission: FormSubmission, given: dict[str, object]) -> ResponseReturnValue:
    """The button says what is meant, because the submission may have been sent or reopened since the page was shown."""
    action, section_id = request.form.get("_action"), request.form.get("_section")
    if action == "correct":
        with writing():
            submissions.correct(actor, submission, given)
        return _show(submission, _("The answers are saved."))
    if action != "send" and not section_id:
        submissions.keep(actor, submission, given)
        return _show(submission, _("The draft is saved."))
    section = form_sections.get(submission.schema, section_id) if section_id else None
    submissions.submit(actor, submission, given, section)
    if submission.is_draft:
        return go_to(url_for(".edit", form_submission=submission.id), _("This part is sent."))
    return _show(submission, _("The answers are sent."))


def _review(
    actor: Actor, submission: FormSubmission, status: ReviewStatus, message: str, texts: Mapping[str, object]
) -> ResponseReturnValue:
    form = ReviewForm()
    if form.is_submitted():
        with form.catching():
            submissions.review(actor, submission, ReviewInput.parse(form.values() | {"status": status}))
            return _show(submission, message)
    return form.render("form.html", **texts)


def _title(actor: Actor, submission: FormSubmission) -> str:
    entry = Entry.of(submission, Questionnaire(submission.schema), submissions.viewer_of(actor, submission))
    return entry.name or entry.email or _("an unnamed sender")


def _show(submission: FormSubmission, message: str | None = None) -> ResponseReturnValue:
    return go_to(url_for(".show", form_submission=submission.id), message)
