"""A form as it would be with a question that is still being written. Nothing here is stored."""

from collections.abc import Mapping
from typing import Any

from app.core.errors import Invalid
from app.core.i18n import _
from app.forms.conditions import check_conditions
from app.forms.field_types import TYPES, Question
from app.forms.fields import new_field
from app.forms.models import FormField
from app.forms.questionnaire import Questionnaire
from app.forms.schemas import FieldInput


def tried_out(
    form: Questionnaire, field: FormField | None, values: Mapping[str, Any]
) -> tuple[Questionnaire, Question | None]:
    """The form with these values in place of the field, or with a new one. Values that are not valid are left out."""
    kind = TYPES.get(values["field_type"], TYPES["TEXT"])
    stand_ins: dict[str, object] = {
        "field_type": kind.type_name,
        "label": str(kind.type_label),
        "slug": field and field.slug,
    }
    stand_ins |= {"options": [_("Choice %(number)s", number=number) for number in (1, 2)]}
    usable = {name: value for name, value in values.items() if value not in ("", [], None)}
    while True:
        try:
            return _with(form, field, FieldInput.parse(stand_ins | usable))
        except Invalid as problem:
            wrong = usable.keys() & {name.partition(".")[0] for name in problem.errors}
            if not wrong:
                return form, form.by_field_id.get(field.id) if field else None
            usable = {name: value for name, value in usable.items() if name not in wrong}


def _with(form: Questionnaire, field: FormField | None, data: FieldInput) -> tuple[Questionnaire, Question]:
    trial = new_field(form.schema, data, form.fields)
    trial.form_schema_section_id = data.form_schema_section_id
    if field and field.form_schema_section_id == trial.form_schema_section_id:
        fields = [trial if each is field else each for each in form.fields]
    else:
        fields = [*(each for each in form.fields if each is not field), trial]
    check_conditions(fields)
    changed = Questionnaire(form.schema, fields=fields)
    return changed, changed.questions[trial.slug]
