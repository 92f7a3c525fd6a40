"""A form's Answers tab: the table, the totals, the export, and starting a submission by hand."""

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, SelectField

from app.core.actor import Actor
from app.core.i18n import _, _l, ngettext
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge.lookups import FORM_PAGES
from app.forms import answer_list, entering, submissions
from app.forms.access import Viewer
from app.forms.answer_list import Entry
from app.forms.filters import submission_filters
from app.forms.models import FormSchema, ReviewStatus, SubmissionStatus
from app.forms.questionnaire import NAME_KEYS, Questionnaire
from app.forms.schemas import DraftInput, SubmissionFilter, SubmissionIds
from app.forms.totals import totals_of
from app.people.models import PersonStatus
from app.sheets.answer_export import AnswerExport, export_answers
from app.web.door import Pages, go_back, go_to
from app.web.forms import Form, choices
from app.web.organiser.shared import ORG

pages = Pages("form_answers", f"{ORG}/forms/<form_schema>/answers", FORM_PAGES)


class TableFilter(SubmissionFilter):
    with_unsent: bool = False  # Most visitors who only looked leave a draft behind.


class TableExport(TableFilter, AnswerExport):
    pass


class SubjectForm(Form):
    subject_id = SelectField(_l("Whom are the answers about?"))
    is_test = BooleanField(_l("This is a test"), description=_l("It changes nobody’s details, and counts in no total."))

    def __init__(self, schema: FormSchema) -> None:
        super().__init__()
        headings = {"person": _("People"), "company": _("Companies"), "user": _("Members")}
        nobody = _("Someone new") if schema.signs_up_crew else _("Nobody in particular")
        self.subject_id.choices = choices([("", nobody)]) + [
            choice
            for kind, names in entering.subjects_for(schema).items()
            for choice in choices(((f"{kind}:{key}", name) for key, name in names.items()), headings[kind])
        ]

    def values(self) -> dict[str, object]:
        kind, _colon, key = (self.subject_id.data or "").partition(":")
        return {"subject_type": kind, "subject_id": key, "is_test": self.is_test.data}


@pages.get("", Permission.READ)
def index(actor: Actor, form_schema: FormSchema, query: TableFilter) -> ResponseReturnValue:
    form, viewer = Questionnaire(form_schema), Viewer.of(actor, form_schema.organisation_id)
    page = answer_list.list_submissions(actor, form, query)
    return _tab(
        "table",
        actor,
        form,
        query,
        page=page.converted(lambda listed: [Entry.of(each, form, viewer) for each in listed]),
        columns=[each for each in answer_list.questions_shown(form, viewer) if each.person_key not in NAME_KEYS],
        unsent=answer_list.count_unsent(actor, form, query),
    )


@pages.get("/totals", Permission.READ)
def totals(actor: Actor, form_schema: FormSchema, query: TableFilter) -> ResponseReturnValue:
    form = Questionnaire(form_schema)
    return _tab("totals", actor, form, query, totals=totals_of(actor, form, query))


@pages.get("/export", Permission.READ)
def export(actor: Actor, form_schema: FormSchema, query: TableExport) -> Download:
    return export_answers(actor, form_schema, query)


@pages.form("/new", Permission.MANAGE_FORMS)
def new(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    form = SubjectForm(form_schema)
    if form.is_submitted():
        with form.catching():
            draft = entering.enter(actor, form_schema, form.parse(DraftInput))
            return go_to(url_for("submissions.edit", form_submission=draft.id))
    intro = _("For answers that came in another way. You can fill in the draft yourself, or ask a member to.")
    return form.render("form.html", heading=_("Enter answers"), intro=intro, button=_("Start a draft"))


@pages.post("/approve", Permission.MANAGE_FORMS)
def approve(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    picked = SubmissionIds.parse({"submission_ids": request.form.getlist("ids")})
    count = submissions.approve_all(actor, form_schema, picked.submission_ids)
    return go_back(ngettext("Approved %(num)s submission.", "Approved %(num)s submissions.", count))


def _tab(name: str, actor: Actor, form: Questionnaire, query: TableFilter, **context: object) -> str:
    return render_template(
        f"organiser/answers/{name}.html",
        query=query,
        is_filtered=bool(query.given(without=("page", "per_page"))),
        filters=submission_filters(Viewer.of(actor, form.schema.organisation_id), form),
        has_tests=answer_list.has_tests(actor, form),
        statuses={"status": SubmissionStatus, "review_status": ReviewStatus, "person_status": PersonStatus},
        **context,
    )
