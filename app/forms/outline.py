"""A form as its builder lists it, and moving one question or section in that list."""

from typing import Literal

from app.core.actor import Actor
from app.core.fields import Id
from app.core.inputs import Input
from app.forms.access import Viewer
from app.forms.editing import hold_form
from app.forms.fields import reorder_fields
from app.forms.models import FormField, FormSection
from app.forms.questionnaire import Questionnaire, Step
from app.forms.schemas import FieldOrder
from app.forms.sections import form_sections


class Move(Input):
    """One place up or down, or else to a place. It names no others, so those that the mover cannot see stay put."""

    direction: Literal["up", "down"] | None = None
    section_id: Id | None = None
    before_id: Id | None = None  # By default, it goes last.


def outline_of(form: Questionnaire, viewer: Viewer) -> list[Step]:
    """With the empty sections. The step outside any section is there only if it is needed."""
    loose, *sections = form.steps(form.seen_by(viewer))
    return [loose, *sections] if loose.questions or not sections else sections


def move_field(actor: Actor, field: FormField, move: Move) -> None:
    hold_form(actor, field.schema)
    form = Questionnaire(field.schema)
    section_id, before_id = move.section_id, move.before_id
    if move.direction:
        places = [
            (step.section.id if step.section else None, field_id)
            for step in outline_of(form, Viewer.of(actor, field.organisation_id))
            for field_id in (*(each.field.id for each in step.questions), None)
        ]
        own = (field.form_schema_section_id, field.id)
        if own not in places:
            return
        section_id, before_id = [each for each in places if each != own][_next_to(places.index(own), move, len(places))]
    order = _placed(field.id, before_id, [each.id for each in form.fields])
    reorder_fields(actor, field.schema, FieldOrder(field_ids=order, section_ids={field.id: section_id}))


def move_section(actor: Actor, section: FormSection, move: Move) -> None:
    hold_form(actor, section.schema)
    order, before_id = [each.id for each in form_sections.all(section.schema)], move.before_id
    if move.direction:
        places = [*order, None]
        before_id = [each for each in places if each != section.id][
            _next_to(order.index(section.id), move, len(places))
        ]
    form_sections.reorder(actor, section.schema, _placed(section.id, before_id, order))


def _next_to(position: int, move: Move, places: int) -> int:
    """Among the places that are left without the row itself."""
    return max(position - 1, 0) if move.direction == "up" else min(position + 1, places - 2)


def _placed(row_id: str, before_id: str | None, order: list[str]) -> list[str]:
    others = [each for each in order if each != row_id]
    others.insert(others.index(before_id) if before_id in others else len(others), row_id)
    return others
