"""The organisation's templates, and its library of questions."""

from flask import render_template, url_for
from flask.typing import ResponseReturnValue
from wtforms import StringField, TextAreaField

from app.core.actor import Actor
from app.core.db import writing
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.edge.lookups import ORGANISATION
from app.forms.access import Viewer
from app.forms.catalogue import field_library, form_templates
from app.forms.definitions import as_seen_by
from app.forms.models import FormTemplate, LibraryField
from app.forms.schemas import FormTemplateInput, LibraryFieldInput
from app.organisations.models import Organisation
from app.web.door import Pages, done
from app.web.forms import Form
from app.web.organiser.forms.question_form import LibraryQuestionForm
from app.web.organiser.shared import ORG, confirm_deletion

templates = Pages("form_templates", f"{ORG}/forms/templates", ORGANISATION)
library = Pages("form_library", f"{ORG}/forms/library", ORGANISATION)


class TemplateForm(Form):
    model = FormTemplateInput

    name = StringField(_l("Name"))
    description = TextAreaField(_l("What it is for"))


@templates.get("", Permission.READ)
def index(org: Organisation) -> ResponseReturnValue:
    return render_template("organiser/forms/templates.html", rows=form_templates.all(org))


@templates.get("/<form_template>", Permission.READ)
def show(actor: Actor, org: Organisation, form_template: FormTemplate) -> ResponseReturnValue:
    definition = as_seen_by(Viewer.of(actor, org.id), form_template.schema_snapshot)
    return render_template("organiser/forms/template.html", definition=definition)


@templates.form("/<form_template>/edit", Permission.MANAGE_FORMS)
def edit(actor: Actor, org: Organisation, form_template: FormTemplate) -> ResponseReturnValue:
    form = TemplateForm(obj=form_template)
    if form.is_submitted():
        with form.catching():
            form_templates.update(actor, org, form_template, form.parse(FormTemplateInput))
            return done(url_for(".index"), _("Saved %(name)s.", name=form_template.name))
    return form.render(
        "form.html", heading=form_template.name, delete_url=url_for(".delete", form_template=form_template.id)
    )


@templates.form("/<form_template>/delete", Permission.MANAGE_FORMS)
def delete(actor: Actor, form_template: FormTemplate) -> ResponseReturnValue:
    consequence = _("Forms that were made from it stay as they are.")
    return confirm_deletion(
        form_template.name, consequence, lambda _force: form_templates.delete(actor, form_template), url_for(".index")
    )


@library.get("", Permission.READ)
def questions(org: Organisation) -> ResponseReturnValue:
    return render_template("organiser/forms/library.html", rows=field_library.all(org))


@library.form("/new", Permission.MANAGE_FORMS, workflow=True)
def new_question(actor: Actor, org: Organisation) -> ResponseReturnValue:
    form = LibraryQuestionForm(org.id, org.locale, {"field_type": "TEXT"})
    if form.is_saved:
        with form.catching(), writing():
            row = field_library.create(actor, org, form.parse(LibraryFieldInput))
            return done(url_for(".questions"), _("Added %(name)s.", name=row.name))
    return form.render("organiser/forms/library_question.html", library_field=None)


@library.form("/<library_field>", Permission.MANAGE_FORMS, workflow=True)
def edit_question(actor: Actor, org: Organisation, library_field: LibraryField) -> ResponseReturnValue:
    own_name = library_field.name if library_field.name != library_field.definition["label"] else None
    form = LibraryQuestionForm(org.id, org.locale, library_field.definition | {"name": own_name})
    if form.is_saved:
        with form.catching(), writing():
            field_library.update(actor, org, library_field, form.parse(LibraryFieldInput))
            return done(url_for(".questions"), _("Saved %(name)s.", name=library_field.name))
    return form.render("organiser/forms/library_question.html")


@library.form("/<library_field>/delete", Permission.MANAGE_FORMS)
def delete_question(actor: Actor, library_field: LibraryField) -> ResponseReturnValue:
    consequence = _("Forms that have this question keep their own copy.")
    return confirm_deletion(
        library_field.name,
        consequence,
        lambda _force: field_library.delete(actor, library_field),
        url_for(".questions"),
    )
