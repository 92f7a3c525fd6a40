"""The routes from before the form builder. They work on the event's sign-up page and on the field library."""

from app.api.door import EVENT, ORG, api
from app.api.persons import PERSON
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.events.models import Event
from app.forms import registration, registration_fields
from app.forms.access import Viewer
from app.forms.catalogue import field_library
from app.forms.models import FormField, LibraryField
from app.forms.registration import PersonAnswers
from app.forms.registration_fields import (
    NewRegistrationFieldInput,
    RegistrationFieldInput,
    RegistrationFieldOrder,
    RegistrationFieldOutput,
    RegistrationTemplateOutput,
    SourceEvent,
    TemplatePick,
)
from app.forms.schemas import AnswersInput
from app.organisations.models import Organisation
from app.people.models import Person

TEMPLATES = f"{ORG}/registration-field-templates"
FIELDS = f"{EVENT}/registration-fields"


@api.get(TEMPLATES, Permission.READ)
def list_registration_templates(org: Organisation) -> list[RegistrationTemplateOutput]:
    return RegistrationTemplateOutput.each(field_library.all(org))


@api.post(TEMPLATES, Permission.MANAGE_FORMS, status=201)
def create_registration_template(
    actor: Actor, org: Organisation, body: RegistrationFieldInput
) -> RegistrationTemplateOutput:
    return RegistrationTemplateOutput.of(registration_fields.add_template(actor, org, body))


@api.put(f"{TEMPLATES}/<library_field>", Permission.MANAGE_FORMS)
def update_registration_template(
    actor: Actor, org: Organisation, library_field: LibraryField, body: Changes[RegistrationFieldInput]
) -> RegistrationTemplateOutput:
    return RegistrationTemplateOutput.of(registration_fields.update_template(actor, org, library_field, body))


@api.delete(f"{TEMPLATES}/<library_field>", Permission.MANAGE_FORMS)
def delete_registration_template(actor: Actor, library_field: LibraryField) -> None:
    """A ready-made one is only deactivated."""
    field_library.delete(actor, library_field)


@api.get(FIELDS, Permission.READ)
def list_registration_fields(actor: Actor, event: Event) -> list[RegistrationFieldOutput]:
    """The questions that were added to the event's sign-up page, as far as the caller may read their answers."""
    return [RegistrationFieldOutput.of_question(each) for each in registration_fields.added_questions(actor, event)]


@api.post(FIELDS, Permission.MANAGE_FORMS, status=201)
def create_registration_field(
    actor: Actor, event: Event, body: Changes[NewRegistrationFieldInput]
) -> RegistrationFieldOutput:
    return RegistrationFieldOutput.of_field(registration_fields.add(actor, event, body))


@api.post(f"{FIELDS}/from-template", Permission.MANAGE_FORMS, status=201)
def copy_registration_template(actor: Actor, event: Event, body: TemplatePick) -> RegistrationFieldOutput:
    return RegistrationFieldOutput.of_field(registration_fields.add_from_template(actor, event, body.template_id))


@api.post(f"{FIELDS}/reorder", Permission.MANAGE_FORMS)
def reorder_registration_fields(
    actor: Actor, event: Event, body: RegistrationFieldOrder
) -> list[RegistrationFieldOutput]:
    registration_fields.reorder(actor, event, body.field_ids)
    return list_registration_fields(actor, event)


@api.post(f"{FIELDS}/import-from-event", Permission.MANAGE_FORMS, status=201)
def import_registration_fields(actor: Actor, event: Event, body: SourceEvent) -> list[RegistrationFieldOutput]:
    """Returns the copies. One whose slug is taken here gets another."""
    copies = registration_fields.import_from(actor, event, body.source_event_id)
    return [RegistrationFieldOutput.of_field(field) for field in copies]


@api.put(f"{FIELDS}/<registration_field>", Permission.MANAGE_FORMS)
def update_registration_field(
    actor: Actor, registration_field: FormField, body: Changes[RegistrationFieldInput]
) -> RegistrationFieldOutput:
    return RegistrationFieldOutput.of_field(registration_fields.update(actor, registration_field, body))


@api.delete(f"{FIELDS}/<registration_field>", Permission.MANAGE_FORMS)
def delete_registration_field(actor: Actor, registration_field: FormField) -> None:
    """Its answers stay."""
    registration_fields.delete(actor, registration_field)


@api.get(f"{PERSON}/field-values", Permission.READ)
def show_field_values(actor: Actor, person: Person) -> PersonAnswers:
    return PersonAnswers.of_person(person, Viewer.of(actor, person.organisation_id))


@api.put(f"{PERSON}/field-values", Permission.MANAGE_PEOPLE)
def update_field_values(actor: Actor, person: Person, body: AnswersInput) -> PersonAnswers:
    """Answers that are left out stay as they are."""
    registration.change_answers(actor, person, Viewer.of(actor, person.organisation_id), body.values)
    return show_field_values(actor, person)
