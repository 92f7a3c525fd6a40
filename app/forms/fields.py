"""Adding, changing, ordering and deleting a form's fields."""

from sqlalchemy import select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.errors import InUse, Invalid, NotAllowed, NotFound
from app.core.i18n import _
from app.core.queries import all_chosen, any_of, chosen, find
from app.forms.access import Viewer
from app.forms.conditions import conditions_of, renamed_in, reworded_in
from app.forms.editing import begin_new_version
from app.forms.field_rules import check_together, free_field_slug, settle_field
from app.forms.models import FormField, FormSchema, FormSection, FormSubmission, FormValue
from app.forms.questionnaire import Questionnaire
from app.forms.rewording import reworded_choices, with_true_translations
from app.forms.schemas import Confirmation, FieldDefinition, FieldInput, FieldOrder, columns_of
from app.forms.translating import texts_of


def get_field(schema: FormSchema, field_id: str) -> FormField:
    return find(FormField, field_id, FormField.form_schema_id == schema.id)


def has_answers(field: FormField) -> bool:
    answers = select(FormValue.id).join(FormSubmission).where(FormValue.form_field_id == field.id)
    return any_of(answers.where(FormSubmission.deleted_at.is_(None), FormSubmission.is_test.is_(False)))


def new_field(schema: FormSchema, data: FieldDefinition, beside: list[FormField]) -> FormField:
    """Not yet added. `beside` includes deleted fields, whose answers would be hidden by a new one of their slug."""
    field = FormField(
        organisation_id=schema.organisation_id,
        form_schema_id=schema.id,
        sort_order=max((each.sort_order for each in beside), default=-1) + 1,
        **columns_of(data, FieldDefinition.model_fields),
    )
    field.slug = data.slug or free_field_slug(data.label, {each.slug for each in beside})
    settle_field(field)
    return field


def add_field(actor: Actor, schema: FormSchema, data: FieldInput) -> FormField:
    begin_new_version(actor, schema)
    form = Questionnaire(schema)
    field = new_field(schema, data, [question.field for question in form.by_field_id.values()])
    field.form_schema_section_id = _section_id(schema, data)
    require_access(actor, field)
    check_together([*form.fields, field])
    _place(field, data.sort_order, form.fields)
    return audit.create(actor, field)


def update_field(actor: Actor, field: FormField, data: FieldInput) -> FormField:
    form = _held(actor, field)
    values = columns_of(data, data.model_fields_set & FieldDefinition.model_fields.keys())
    values = with_true_translations(texts_of(field), values)
    values["slug"], old_slug = data.slug or field.slug, field.slug
    reworded = reworded_choices(field.options, values.get("options", field.options))
    if "form_schema_section_id" in data.model_fields_set:
        values["form_schema_section_id"] = _section_id(form.schema, data)
    if values.get("field_type", field.field_type) != field.field_type and _was_ever_answered(field):
        raise Invalid.field("field_type", _("This question has answers, so its type stays. Add a new question."))
    if values.get("binding", field.binding) != field.binding and not data.force_binding_change and has_answers(field):
        raise Invalid.field("binding", _("This question has answers. Confirm that it should fill in something else."))
    with db.session.no_autoflush:
        audit.update(actor, field, values)
        settle_field(field)
        require_access(actor, field)
        for other in _depending_on(old_slug, form.fields):
            logic = reworded_in(other.conditional_logic, old_slug, reworded)
            other.conditional_logic = renamed_in(logic, {old_slug: field.slug})
        check_together(form.fields)
    _place(field, data.sort_order, form.fields)
    db.session.flush()
    return field


def delete_field(actor: Actor, field: FormField, data: Confirmation) -> None:
    """Its answers stay."""
    form = _held(actor, field)
    if dependent := _depending_on(field.slug, form.fields):
        raise InUse(_("“%(label)s” depends on this question. Change its condition first.", label=dependent[0].label))
    if data.confirmed_name != field.label and has_answers(field):
        raise Invalid.field("confirmed_name", _("This question has answers. Type its label to delete it."))
    audit.delete(actor, field)


def reorder_fields(actor: Actor, schema: FormSchema, data: FieldOrder) -> None:
    begin_new_version(actor, schema)
    in_form = FormField.form_schema_id == schema.id
    first = all_chosen("field_ids", FormField, data.field_ids, in_form)
    for position, field in enumerate(dict.fromkeys([*first, *Questionnaire(schema).fields])):
        field.sort_order = position
    all_chosen(
        "section_ids", FormSection, filter(None, data.section_ids.values()), FormSection.form_schema_id == schema.id
    )
    for field in all_chosen("section_ids", FormField, data.section_ids, in_form):
        field.form_schema_section_id = data.section_ids[field.id]
    audit.record(actor, "fields_reordered", schema, field_ids=data.field_ids)
    db.session.flush()


def _held(actor: Actor, field: FormField) -> Questionnaire:
    begin_new_version(actor, field.schema)
    db.session.refresh(field)
    if field.deleted_at:
        raise NotFound
    require_access(actor, field)
    return Questionnaire(field.schema)


def require_access(actor: Actor, field: FormField) -> None:
    """Whoever can change a field can lift its restrictions, and nobody should lock themselves out by accident."""
    if not Viewer.of(actor, field.organisation_id).writes(field):
        raise NotAllowed(_("This question is restricted to other roles than yours."))


def _was_ever_answered(field: FormField) -> bool:
    return any_of(select(FormValue.id).where(FormValue.form_field_id == field.id))


def _section_id(schema: FormSchema, data: FieldInput) -> str | None:
    key = data.form_schema_section_id
    return key and chosen("form_schema_section_id", FormSection, key, FormSection.form_schema_id == schema.id).id


def _depending_on(slug: str, fields: list[FormField]) -> list[FormField]:
    return [field for field in fields if any(each["field_slug"] == slug for each in conditions_of(field))]


def _place(field: FormField, sort_order: int | None, fields: list[FormField]) -> None:
    """It goes before the field that had this place."""
    if sort_order is None:
        return
    others = [each for each in fields if each is not field]
    if any(each.sort_order == sort_order for each in others):
        for each in others:
            each.sort_order += each.sort_order >= sort_order
    field.sort_order = sort_order
