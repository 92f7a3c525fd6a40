"""A form as one value without ids, and back again: for copies, templates and snapshots."""

from typing import Any

from pydantic_core import to_jsonable_python

from app.core.db import db
from app.forms.access import Viewer
from app.forms.field_rules import check_together
from app.forms.fields import new_field
from app.forms.models import FormField, FormSchema, FormSection
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import Definition, FieldDefinition, FormSectionInput, FormSettings, columns_of


def definition_of(form: Questionnaire) -> dict[str, Any]:
    places: dict[str | None, int] = {section.id: place for place, section in enumerate(form.sections)}
    return {
        "settings": _described(form.schema, FormSettings),
        "sections": [_described(section, FormSectionInput) for section in form.sections],
        "fields": [
            field_definition(each) | {"section": places.get(each.form_schema_section_id)} for each in form.fields
        ],
    }


def field_definition(field: FormField) -> dict[str, Any]:
    return _described(field, FieldDefinition)


def as_seen_by(viewer: Viewer, definition: dict[str, Any]) -> dict[str, Any]:
    def is_seen(field: dict[str, Any]) -> bool:
        return viewer.reads(FormField(**{name: field.get(name) for name in FieldDefinition.model_fields}))

    return definition | {"fields": list(filter(is_seen, definition["fields"]))}


def checked_fields(schema: FormSchema, definition: Definition) -> list[FormField]:
    fields: list[FormField] = []
    for data in definition.fields:
        fields.append(new_field(schema, data, fields))
    check_together(fields)
    return fields


def fill_form(schema: FormSchema, definition: Definition) -> list[FormField]:
    """Give a new, empty form these sections and fields."""
    owner = {"organisation_id": schema.organisation_id, "form_schema_id": schema.id}
    sections = [
        FormSection(sort_order=place, **owner, **columns_of(data, FormSectionInput.model_fields))
        for place, data in enumerate(definition.sections)
    ]
    db.session.add_all(sections)
    db.session.flush()
    fields = checked_fields(schema, definition)
    for field, data in zip(fields, definition.fields, strict=True):
        field.form_schema_section_id = None if data.section is None else sections[data.section].id
    db.session.add_all(fields)
    db.session.flush()
    return fields


def _described(row: object, model: type[FormSettings | FormSectionInput | FieldDefinition]) -> dict[str, Any]:
    return {name: to_jsonable_python(getattr(row, name)) for name in model.model_fields}
