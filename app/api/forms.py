from pydantic import Field

from app.api.door import ORG, api
from app.api.resources import serve
from app.core.actor import Actor
from app.core.inputs import Changes, Input
from app.core.permissions import Permission
from app.core.queries import Page
from app.forms import editing, fields, forms, replies
from app.forms.access import Viewer
from app.forms.catalogue import field_library, form_templates
from app.forms.filters import Filter, filter_registry
from app.forms.models import FormField, FormSchema, FormTemplate, LibraryField
from app.forms.questionnaire import Questionnaire
from app.forms.replies import (
    FieldOutput,
    FormOutput,
    FormSectionOutput,
    FormSummary,
    FormTemplateOutput,
    LibraryFieldOutput,
)
from app.forms.schemas import (
    Confirmation,
    FieldInput,
    FieldOrder,
    FormFilter,
    FormInput,
    FormSectionOrder,
    LibraryPick,
    NewFormInput,
    RegistryScope,
    RotationInput,
)
from app.forms.sections import form_sections
from app.organisations.models import Organisation

FORMS = f"{ORG}/forms"
FORM = f"{FORMS}/schemas/<form_schema>"


class Overruling(Input):
    force: bool = Field(False, description="Also if someone else holds the lock.")


@api.get(f"{FORMS}/schemas", Permission.READ)
def list_forms(org: Organisation, query: FormFilter) -> Page[FormSummary]:
    return forms.list_forms(org, query).converted(replies.form_summaries)


@api.post(f"{FORMS}/schemas", Permission.MANAGE_FORMS, status=201)
def create_form(actor: Actor, org: Organisation, body: NewFormInput) -> FormOutput:
    return show_form(actor, forms.create_form(actor, org, body))


@api.get(FORM, Permission.READ)
def show_form(actor: Actor, form_schema: FormSchema) -> FormOutput:
    """With the fields whose answers the caller may read."""
    return replies.whole_form(Questionnaire(form_schema), Viewer.of(actor, form_schema.organisation_id))


@api.put(FORM, Permission.MANAGE_FORMS)
def update_form(actor: Actor, form_schema: FormSchema, body: Changes[FormInput]) -> FormOutput:
    return show_form(actor, forms.update_form(actor, form_schema, body))


@api.delete(FORM, Permission.MANAGE_FORMS)
def delete_form(actor: Actor, form_schema: FormSchema, query: Confirmation) -> None:
    forms.delete_form(actor, form_schema, query)


@api.post(f"{FORM}/duplicate", Permission.MANAGE_FORMS, status=201)
def duplicate_form(actor: Actor, form_schema: FormSchema) -> FormOutput:
    return show_form(actor, forms.duplicate_form(actor, form_schema))


@api.post(f"{FORM}/publish", Permission.MANAGE_FORMS)
def publish_form(actor: Actor, form_schema: FormSchema) -> FormOutput:
    return show_form(actor, forms.publish(actor, form_schema))


@api.post(f"{FORM}/unpublish", Permission.MANAGE_FORMS)
def unpublish_form(actor: Actor, form_schema: FormSchema) -> FormOutput:
    return show_form(actor, forms.publish(actor, form_schema, is_published=False))


@api.post(f"{FORM}/rotate-public-token", Permission.MANAGE_FORMS)
def rotate_public_token(actor: Actor, form_schema: FormSchema, body: RotationInput) -> FormOutput:
    """The old token works for `grace_days` more. The one before it stops at once."""
    return show_form(actor, forms.rotate_token(actor, form_schema, body))


@api.post(f"{FORM}/edit-lock", Permission.MANAGE_FORMS)
def take_edit_lock(actor: Actor, form_schema: FormSchema, query: Overruling) -> FormOutput:
    """For ten minutes, in which other people's changes get 409. Send it again to keep it."""
    return show_form(actor, editing.take_lock(actor, form_schema, force=query.force))


@api.delete(f"{FORM}/edit-lock", Permission.MANAGE_FORMS)
def release_edit_lock(actor: Actor, form_schema: FormSchema, query: Overruling) -> None:
    editing.release_lock(actor, form_schema, force=query.force)


@api.get(f"{FORM}/fields", Permission.READ)
def list_form_fields(actor: Actor, form_schema: FormSchema) -> list[FieldOutput]:
    questions = Questionnaire(form_schema).seen_by(Viewer.of(actor, form_schema.organisation_id))
    return [FieldOutput.of_question(question) for question in questions]


@api.post(f"{FORM}/fields", Permission.MANAGE_FORMS, status=201)
def create_form_field(actor: Actor, form_schema: FormSchema, body: FieldInput) -> FieldOutput:
    return FieldOutput.of_field(fields.add_field(actor, form_schema, body))


@api.put(f"{FORM}/fields/<form_field>", Permission.MANAGE_FORMS)
def update_form_field(actor: Actor, form_field: FormField, body: Changes[FieldInput]) -> FieldOutput:
    """Conditions follow a changed slug."""
    return FieldOutput.of_field(fields.update_field(actor, form_field, body))


@api.delete(f"{FORM}/fields/<form_field>", Permission.MANAGE_FORMS)
def delete_form_field(actor: Actor, form_field: FormField, query: Confirmation) -> None:
    fields.delete_field(actor, form_field, query)


@api.post(f"{FORM}/fields/reorder", Permission.MANAGE_FORMS)
def reorder_form_fields(actor: Actor, form_schema: FormSchema, body: FieldOrder) -> list[FieldOutput]:
    fields.reorder_fields(actor, form_schema, body)
    return list_form_fields(actor, form_schema)


@api.post(f"{FORM}/fields/insert-from-library", Permission.MANAGE_FORMS, status=201)
def insert_library_field(actor: Actor, form_schema: FormSchema, body: LibraryPick) -> FieldOutput:
    return FieldOutput.of_field(field_library.insert(actor, form_schema, body))


@api.post(f"{FORM}/sections/reorder", Permission.MANAGE_FORMS)
def reorder_form_sections(actor: Actor, form_schema: FormSchema, body: FormSectionOrder) -> list[FormSectionOutput]:
    form_sections.reorder(actor, form_schema, body.section_ids)
    return FormSectionOutput.each(form_sections.all(form_schema))


@api.get(f"{FORMS}/filter-registry", Permission.READ)
def list_filters(actor: Actor, org: Organisation, query: RegistryScope) -> list[Filter]:
    """What the list of persons can be filtered by. `parameter` is the name to put in its query."""
    return filter_registry(actor, org, query.event_id)


@api.get(f"{FORMS}/templates/<form_template>", Permission.READ)
def show_form_template(form_template: FormTemplate) -> FormTemplateOutput:
    return FormTemplateOutput.of(form_template)


@api.get(f"{FORMS}/field-library/<library_field>", Permission.READ)
def show_library_field(library_field: LibraryField) -> LibraryFieldOutput:
    return LibraryFieldOutput.of(library_field)


serve(form_sections, f"{FORM}/sections", FormSectionOutput)
serve(form_templates, f"{FORMS}/templates", FormTemplateOutput)
serve(field_library, f"{FORMS}/field-library", LibraryFieldOutput)
