"""What an organisation keeps to use again: templates for whole forms, and the library of single fields."""

from typing import Any

from sqlalchemy import func, select

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db
from app.core.errors import NotAllowed
from app.core.i18n import _
from app.core.inputs import Input
from app.core.permissions import Permission
from app.core.queries import all_of, chosen
from app.forms.definitions import checked_fields, definition_of
from app.forms.field_rules import free_field_slug
from app.forms.fields import add_field, new_field
from app.forms.models import FormField, FormSchema, FormTemplate, LibraryField
from app.forms.questionnaire import Questionnaire
from app.forms.rewording import with_true_translations
from app.forms.schemas import (
    FieldDefinition,
    FieldInput,
    FieldTexts,
    FormTemplateInput,
    LibraryFieldInput,
    LibraryPick,
    columns_of,
)
from app.organisations.models import Organisation
from app.resources import Resource


class FormTemplates(Resource[Organisation, FormTemplate]):
    model, input = FormTemplate, FormTemplateInput
    permission = Permission.MANAGE_FORMS

    def update(
        self, actor: Actor, parent: Organisation, row: FormTemplate, data: Input, *, force: bool = False
    ) -> FormTemplate:
        self._require_own(actor, row)
        return super().update(actor, parent, row, data)

    def delete(self, actor: Actor, row: FormTemplate, *, force: bool = False) -> None:
        self._require_own(actor, row)
        super().delete(actor, row)

    def completed(self, parent: Organisation, row: FormTemplate | None, values: dict[str, Any]) -> dict[str, Any]:
        if form_id := values.pop("form_schema_id", None):
            schema = chosen("form_schema_id", FormSchema, form_id, FormSchema.organisation_id == parent.id)
            return values | {"purpose": schema.purpose, "schema_snapshot": definition_of(Questionnaire(schema))}
        if definition := values.get("schema_snapshot"):
            checked_fields(FormSchema(), definition)
            values["schema_snapshot"] = definition.model_dump(mode="json")
        return values

    def _require_own(self, actor: Actor, row: FormTemplate) -> None:
        if row.is_system and not actor.is_super_admin:
            raise NotAllowed(
                _("A ready-made template stays as it is. Make a form from it, and save that as a template.")
            )


class FieldLibrary(Resource[Organisation, LibraryField]):
    model, input = LibraryField, LibraryFieldInput
    permission = Permission.MANAGE_FORMS
    order = ("sort_order", "name")

    def all(self, parent: Organisation) -> list[LibraryField]:
        return all_of(self.query(self.under(parent), LibraryField.is_active.is_(True)))

    def delete(self, actor: Actor, row: LibraryField, *, force: bool = False) -> None:
        """A ready-made one is only deactivated."""
        if not row.is_system:
            return super().delete(actor, row)
        actor.require(self.permission, row.organisation_id)
        audit.update(actor, row, {"is_active": False}, "deactivated")
        return None

    def completed(self, parent: Organisation, row: LibraryField | None, values: dict[str, Any]) -> dict[str, Any]:
        # A condition names other fields, which the next form may not have.
        data = FieldDefinition.parse(_changed(row.definition if row else {}, values) | {"conditional_logic": None})
        definition = data.model_dump(mode="json", exclude_none=True) | {"slug": new_field(FormSchema(), data, []).slug}
        name = values.get("name") or (row.name if row and "label" not in values else " ".join(data.label.split())[:200])
        sort_order = values.get("sort_order")
        if sort_order is None:
            last = select(func.coalesce(func.max(LibraryField.sort_order), -1)).where(self.under(parent))
            sort_order = row.sort_order if row else db.session.scalars(last).one() + 1
        return {"organisation_id": parent.id, "name": name, "sort_order": sort_order, "definition": definition}

    def insert(
        self, actor: Actor, schema: FormSchema, pick: LibraryPick, *, key: str = "library_field_id"
    ) -> FormField:
        """Add a copy to a form. `key` names the id in errors."""
        ours = (LibraryField.organisation_id == schema.organisation_id, LibraryField.is_active.is_(True))
        definition = chosen(key, LibraryField, pick.library_field_id, *ours).definition
        taken = {question.slug for question in Questionnaire(schema).by_field_id.values()}
        slug = free_field_slug(definition["slug"], taken) if definition["slug"] in taken else definition["slug"]
        return add_field(actor, schema, FieldInput.parse(_changed(definition | {"slug": slug}, pick.overrides or {})))


def _changed(definition: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    texts = columns_of(FieldDefinition.parse(definition | changes), ["translations", *FieldTexts.model_fields])
    return definition | changes | with_true_translations(definition, texts)


form_templates, field_library = FormTemplates(), FieldLibrary()
