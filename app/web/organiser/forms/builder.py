"""A form's questions and steps, beside a preview."""

from typing import Any

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import StringField, TextAreaField

from app.core.actor import Actor
from app.core.errors import NotAllowed, Refused
from app.core.i18n import _, _l
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.text import shortened
from app.edge.incoming import is_htmx
from app.edge.lookups import FORM_PAGES
from app.forms import editing, fields, outline
from app.forms.access import Viewer
from app.forms.catalogue import field_library
from app.forms.conditions import conditions_of
from app.forms.definitions import field_definition
from app.forms.field_types import Question
from app.forms.models import FormField, FormSchema, FormSection
from app.forms.outline import Move
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import FieldInput, FormSectionInput, LibraryFieldInput, LibraryPick
from app.forms.sections import form_sections
from app.forms.trying_out import tried_out
from app.web.door import Pages, done, go_back, go_to
from app.web.forms import named
from app.web.organiser.forms.condition_rows import ConditionRows
from app.web.organiser.forms.preview import Preview
from app.web.organiser.forms.question_form import QuestionForm, palette
from app.web.organiser.forms.shared import FORM, TranslatedForm, builder_url, changing, confirm_by_name

pages = Pages("form_builder", FORM, FORM_PAGES)

BUILD = Permission.MANAGE_FORMS


class StepForm(TranslatedForm):
    model = FormSectionInput
    translatable = ("name", "description")

    name = StringField(_l("Name"))
    description = TextAreaField(_l("Introduction"), description=_l("People read this above the step’s questions."))


class Placing(Input):
    type: str = "TEXT"
    step: str | None = None


@pages.get("", Permission.READ)
def index(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    form, viewer = Questionnaire(form_schema), Viewer.of(actor, form_schema.organisation_id)
    seen = {each.slug: each for each in form.seen_by(viewer)}
    return render_template(
        "organiser/forms/builder.html",
        steps=outline.outline_of(form, viewer),
        unseen=len(form.questions) - len(seen),
        conditions={slug: ConditionRows.of(each.field.conditional_logic, seen) for slug, each in seen.items()},
        viewer=viewer,
        preview=Preview(form, viewer),
        **_state(actor, form_schema),
    )


@pages.post("/lock", BUILD)
def lock(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    editing.take_lock(actor, form_schema, force="force" in request.form)
    return ("", 204) if is_htmx() else go_back()


@pages.post("/unlock", BUILD)
def unlock(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    if not editing.is_locked_against(actor, form_schema):
        editing.release_lock(actor, form_schema)
    return go_back()


@pages.get("/questions/add", BUILD)
def choose_type(form_schema: FormSchema, query: Placing) -> ResponseReturnValue:
    return render_template(
        "organiser/forms/palette.html",
        palette=palette(),
        library=field_library.all(form_schema.organisation),
        filled={each.fills for each in Questionnaire(form_schema).questions.values() if each.fills},
        step=query.step,
    )


@pages.post("/questions/from-library", BUILD)
def insert_question(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    editing.take_lock(actor, form_schema)
    overrides = {"form_schema_section_id": request.form.get("step")}
    field = field_library.insert(
        actor, form_schema, LibraryPick.parse(request.form.to_dict() | {"overrides": overrides})
    )
    return go_to(builder_url(form_schema, f"item-{field.id}"))


@pages.form("/questions/new", BUILD, workflow=True)
def new_question(actor: Actor, form_schema: FormSchema, query: Placing) -> ResponseReturnValue:
    return _edit(actor, form_schema, None, {"field_type": query.type, "form_schema_section_id": query.step})


@pages.form("/questions/<form_field>", BUILD, workflow=True)
def edit_question(actor: Actor, form_schema: FormSchema, form_field: FormField) -> ResponseReturnValue:
    fields.require_access(actor, form_field)
    stored = field_definition(form_field) | {"form_schema_section_id": form_field.form_schema_section_id}
    return _edit(actor, form_schema, form_field, stored)


@pages.post("/questions/<form_field>/move", BUILD)
def move_question(actor: Actor, form_schema: FormSchema, form_field: FormField) -> ResponseReturnValue:
    editing.take_lock(actor, form_schema)
    outline.move_field(actor, form_field, Move.parse(request.form.to_dict()))
    return go_to(builder_url(form_schema, f"item-{form_field.id}"))


@pages.form("/questions/<form_field>/delete", BUILD)
def delete_question(actor: Actor, form_schema: FormSchema, form_field: FormField) -> ResponseReturnValue:
    fields.require_access(actor, form_field)
    is_answered = fields.has_answers(form_field)
    kept = _("It has answers. They are kept, but nobody is asked this again.")
    return confirm_by_name(
        actor,
        form_schema,
        form_field.label,
        lambda confirmation: fields.delete_field(actor, form_field, confirmation),
        guarded=is_answered,
        intro=kept if is_answered else _("Nobody has answered it yet."),
        then=builder_url(form_schema),
    )


@pages.form("/steps/new", BUILD)
def new_step(actor: Actor, form_schema: FormSchema) -> ResponseReturnValue:
    form = StepForm(form_schema.locale, {})
    if form.is_submitted():
        with changing(form, actor, form_schema):
            section = form_sections.create(actor, form_schema, form.parse(FormSectionInput))
            return done(builder_url(form_schema, f"item-{section.id}"), _("Added %(name)s.", name=section.name))
    return form.render("organiser/forms/step.html", form_section=None)


@pages.form("/steps/<form_section>", BUILD)
def edit_step(actor: Actor, form_schema: FormSchema, form_section: FormSection) -> ResponseReturnValue:
    form = StepForm(form_schema.locale, {name: getattr(form_section, name) for name in FormSectionInput.model_fields})
    if form.is_submitted():
        with changing(form, actor, form_schema):
            form_sections.update(actor, form_schema, form_section, form.parse(FormSectionInput))
            return done(
                builder_url(form_schema, f"item-{form_section.id}"), _("Saved %(name)s.", name=form_section.name)
            )
    return form.render("organiser/forms/step.html")


@pages.post("/steps/<form_section>/move", BUILD)
def move_step(actor: Actor, form_schema: FormSchema, form_section: FormSection) -> ResponseReturnValue:
    editing.take_lock(actor, form_schema)
    outline.move_section(actor, form_section, Move.parse(request.form.to_dict()))
    return go_to(builder_url(form_schema, f"item-{form_section.id}"))


@pages.form("/steps/<form_section>/delete", BUILD)
def delete_step(actor: Actor, form_schema: FormSchema, form_section: FormSection) -> ResponseReturnValue:
    return confirm_by_name(
        actor,
        form_schema,
        form_section.name,
        lambda _confirmation: form_sections.delete(actor, form_section),
        guarded=False,
        intro=_("Its questions are kept. They join the step before it, or else the start of the form."),
        then=builder_url(form_schema),
    )


def _state(actor: Actor, schema: FormSchema) -> dict[str, bool]:
    return {"is_frozen": editing.is_frozen(schema), "is_locked_out": editing.is_locked_against(actor, schema)}


def _edit(actor: Actor, schema: FormSchema, field: FormField | None, stored: dict[str, Any]) -> ResponseReturnValue:
    whole, viewer = Questionnaire(schema), Viewer.of(actor, schema.organisation_id)
    form = QuestionForm(schema.organisation_id, schema.locale, stored)
    others = _to_depend_on(whole, viewer, field)
    conditions = (
        ConditionRows.as_sent(others)
        if form.is_submitted()
        else ConditionRows.of(stored.get("conditional_logic"), others)
    )
    form.conditions = conditions
    is_loose = stored["form_schema_section_id"] is None or outline.outline_of(whole, viewer)[0].section is None
    form.form_schema_section_id.choices = named(whole.sections, blank=_("Start of the form") if is_loose else None)
    if not whole.sections:
        form.drop("form_schema_section_id")
    if form.is_saved:
        with changing(form, actor, schema):
            conditions.require_complete()
            saved = _save(actor, schema, field, form.parse(FieldInput))
            if "to_library" not in request.form:
                return go_to(builder_url(schema, f"item-{saved.id}"))
            field_library.create(actor, schema.organisation, LibraryFieldInput.parse(field_definition(saved)))
            return go_to(
                builder_url(schema), _("“%(label)s” is saved, and is in the library.", label=shortened(saved.label))
            )
    is_answered = field is not None and fields.has_answers(field)
    if not (is_answered and (form.refusal or form.force_binding_change.data)):
        form.drop("force_binding_change")
    trial, current = tried_out(whole, field, form.values() if form.is_submitted() else stored)
    return form.render(
        "organiser/forms/question.html",
        form_field=field,
        is_answered=is_answered,
        preview=Preview(trial, viewer, current),
        cancel_url=builder_url(schema, f"item-{field.id}" if field else None),
        delete_url=field and url_for(".delete_question", form_schema=schema.id, form_field=field.id),
        **_state(actor, schema),
    )


def _save(actor: Actor, schema: FormSchema, field: FormField | None, data: FieldInput) -> FormField:
    try:
        if field is None:
            return fields.add_field(actor, schema, data)
        if data.form_schema_section_id != field.form_schema_section_id:
            outline.move_field(actor, field, Move(section_id=data.form_schema_section_id))
        return fields.update_field(actor, field, data)
    except NotAllowed:
        raise Refused(_("This would shut you out of the question. Tick your own role too.")) from None


def _to_depend_on(form: Questionnaire, viewer: Viewer, field: FormField | None) -> dict[str, Question]:
    """With those that it depends on already, so that saving drops no condition."""
    named_already = {each["field_slug"] for each in conditions_of(field)} if field else set()
    return {
        slug: each
        for slug, each in form.questions.items()
        if each.takes_answer and each.field is not field and (viewer.reads(each.field) or slug in named_already)
    }
