"""The questions that organisers added to an event's sign-up page, and the library, in the words of the older routes."""

from typing import Any, Self

from pydantic import AliasChoices, Field, field_validator

from app.core.actor import Actor
from app.core.errors import Invalid, NotFound
from app.core.fields import Count, Id, Ids, Name
from app.core.i18n import _
from app.core.inputs import Input, with_optional_keys
from app.core.outputs import Output
from app.core.queries import chosen
from app.events.models import Event
from app.forms import fields
from app.forms.access import Viewer
from app.forms.catalogue import field_library
from app.forms.conditions import renamed_in
from app.forms.definitions import field_definition
from app.forms.editing import hold_form
from app.forms.field_rules import free_field_slug
from app.forms.field_types import Question
from app.forms.forms import default_form
from app.forms.models import FormField, FormSchema, LibraryField
from app.forms.questionnaire import Questionnaire
from app.forms.replies import FieldOutput, LibraryFieldOutput
from app.forms.schemas import Confirmation, FieldDefinition, FieldInput, FieldOrder, LibraryFieldInput, LibraryPick
from app.organisations.models import Organisation

_FIELD_CHANGES = with_optional_keys(FieldInput)


class RegistrationFieldInput(FieldDefinition):
    tag_category: Name | None = Field(None, description="A `tag_picker` offers only the tags in it.")
    sort_order: Count | None = None

    @field_validator("field_type", mode="before")
    @classmethod
    def _by_its_present_name(cls, name: object) -> object:
        return "CHECKBOX_LIST" if name == "checkbox" else name

    def for_the_engine(self, rules: dict[str, Any] | None = None) -> dict[str, Any]:
        """The keys that were given. `rules` are those that the field has, which a new category must not wipe."""
        values = self.model_dump(mode="json", include=self.model_fields_set)
        if "tag_category" in values:
            categories = [*filter(None, [values.pop("tag_category")])]
            rules = values.get("validation_rules", rules) or {}
            if categories != (rules.get("tag_categories") or [])[:1]:  # Sending a reply back loses no second category.
                values["validation_rules"] = rules | {"tag_categories": categories}
        return values


class NewRegistrationFieldInput(RegistrationFieldInput):
    template_id: Id | None = Field(None, description="Start from this one. Without it, give `label` and `field_type`.")


class TemplatePick(Input):
    template_id: Id


class SourceEvent(Input):
    source_event_id: Id


class RegistrationFieldOrder(Input):
    field_ids: Ids = Field(validation_alias=AliasChoices("field_ids", "ids"), description="Or as `ids`.")


class _InOlderWords(Output):
    field_type: str
    validation_rules: dict[str, Any] | None
    tag_category: str | None = None

    @classmethod
    def of(cls, row: Any, **extra: object) -> Self:
        reply = super().of(row, **extra)
        reply.field_type = "checkbox" if reply.field_type == "CHECKBOX_LIST" else reply.field_type.lower()
        reply.tag_category = next(iter((reply.validation_rules or {}).get("tag_categories") or ()), None)
        return reply


class RegistrationFieldOutput(_InOlderWords, FieldOutput):
    event_id: str

    @classmethod
    def of(cls, row: Any, **extra: object) -> Self:
        return super().of(row, event_id=row.schema.event_id, **extra)


class RegistrationTemplateOutput(_InOlderWords, LibraryFieldOutput):
    pass


def added_questions(actor: Actor, event: Event) -> list[Question]:
    """Without those that every sign-up page begins with, which the older routes know as the person's own details."""
    seen = Questionnaire(default_form(event)).seen_by(Viewer.of(actor, event.organisation_id))
    return sorted((each for each in seen if not each.field.is_standard), key=lambda each: each.field.sort_order)


def get_added_field(event: Event, field_id: str) -> FormField:
    field = fields.get_field(default_form(event), field_id)
    if field.is_standard:
        raise NotFound
    return field


def add(actor: Actor, event: Event, data: NewRegistrationFieldInput) -> FormField:
    if data.template_id:
        return add_from_template(actor, event, data.template_id, data)
    schema = default_form(event)
    return fields.add_field(actor, schema, FieldInput.parse(data.for_the_engine() | _in_last_step(schema)))


def add_from_template(
    actor: Actor, event: Event, template_id: str, changes: RegistrationFieldInput | None = None
) -> FormField:
    schema = default_form(event)
    overrides = (changes.for_the_engine() if changes else {}) | _in_last_step(schema)
    pick = LibraryPick(library_field_id=template_id, overrides=overrides)
    return field_library.insert(actor, schema, pick, key="template_id")


def update(actor: Actor, field: FormField, data: RegistrationFieldInput) -> FormField:
    return fields.update_field(actor, field, _FIELD_CHANGES.parse(data.for_the_engine(field.validation_rules)))


def delete(actor: Actor, field: FormField) -> None:
    """The older route asks for no confirmation. The answers stay."""
    fields.delete_field(actor, field, Confirmation(confirmed_name=field.label))


def reorder(actor: Actor, event: Event, field_ids: list[str]) -> None:
    """They change places among themselves, so the standard questions stay where they are."""
    schema = default_form(event)
    hold_form(actor, schema)
    added = [each.field.id for each in added_questions(actor, event)]
    if not set(field_ids) <= set(added):
        raise Invalid.field("field_ids", _("This choice does not exist here."))
    in_turn = iter(dict.fromkeys([*field_ids, *added]))
    order = [next(in_turn) if field.id in added else field.id for field in Questionnaire(schema).fields]
    fields.reorder_fields(actor, schema, FieldOrder(field_ids=order))


def import_from(actor: Actor, event: Event, source_id: str) -> list[FormField]:
    """A copy whose slug is taken gets another, which the copied conditions follow."""
    source = chosen("source_event_id", Event, source_id, Event.organisation_id == event.organisation_id)
    if source.top_id == event.top_id:
        raise Invalid.field("source_event_id", _("Choose another event than this one."))
    schema = default_form(event)
    hold_form(actor, schema)
    form, place = Questionnaire(schema), _in_last_step(schema)
    taken = {question.slug for question in form.by_field_id.values()}
    copies: dict[FormField, FormField] = {}
    slugs: dict[str, str] = {}
    for question in added_questions(actor, source):
        rival = form.bound_to(question.person_key) if question.person_key else None
        if rival and question.fills:  # A form has room for only one of these.
            slugs[question.slug] = rival.slug
            continue
        slug = slugs[question.slug] = free_field_slug(question.slug, taken) if question.slug in taken else question.slug
        taken.add(slug)
        own = {"slug": slug, "conditional_logic": None, "binding": None if rival else question.field.binding}
        data = FieldInput.parse(field_definition(question.field) | own | place)
        copies[question.field] = fields.add_field(actor, schema, data)
    for original, copy in copies.items():  # Only now, because a condition may name a later question.
        if logic := renamed_in(original.conditional_logic, slugs):
            fields.update_field(actor, copy, _FIELD_CHANGES.parse({"conditional_logic": logic}))
    return list(copies.values())


def add_template(actor: Actor, organisation: Organisation, data: RegistrationFieldInput) -> LibraryField:
    return field_library.create(actor, organisation, LibraryFieldInput.parse(data.for_the_engine()))


def update_template(
    actor: Actor, organisation: Organisation, template: LibraryField, data: RegistrationFieldInput
) -> LibraryField:
    values = data.for_the_engine(template.definition.get("validation_rules"))
    return field_library.update(actor, organisation, template, with_optional_keys(LibraryFieldInput).parse(values))


def _in_last_step(schema: FormSchema) -> dict[str, Any]:
    """Outside any step, a question would come before even the name."""
    sections = Questionnaire(schema).sections
    return {"form_schema_section_id": sections[-1].id if sections else None}
