"""The editor of one question. It offers only what the question's type can do."""

from typing import Any

from flask import request
from wtforms import BooleanField, SelectField, StringField, TextAreaField

from app.core.i18n import _, _l
from app.core.permissions import Role
from app.forms.access import roles_that
from app.forms.field_types import TYPES, Question, choices, crew, files, statements, typed
from app.forms.models import DisplayWidth, FormField
from app.forms.schemas import BINDINGS, FieldInput
from app.organisations.resources import person_tags
from app.web import forms
from app.web.forms import HALF, Checkboxes, choices_of
from app.web.organiser.forms.condition_rows import ConditionRows
from app.web.organiser.forms.shared import TranslatedForm

_RULES = ("min", "max", "regex", "unique", "tag_categories")
_FAMILIES = {
    typed.__name__: _l("Text, numbers and dates"),
    choices.__name__: _l("Choices"),
    crew.__name__: _l("For the planning"),
    files.__name__: _l("Files"),
    statements.__name__: _l("To read, agree to or sign"),
}
_LIMITS: dict[type[Question], tuple[str, str]] = {
    choices.Several: (_l("Fewest choices"), _l("Most choices")),
    typed.Amount: (_l("Lowest number"), _l("Highest number")),
    typed.Date: (_l("Earliest day"), _l("Latest day")),
    files.FileUpload: ("", _l("Largest file, in MB")),
    Question: (_l("Fewest characters"), _l("Most characters")),
}
_WORDING: dict[type[Question], str] = {
    statements.Heading: _l("Heading"),
    statements.Paragraph: _l("Text"),
    statements.Statement: _l("Statement"),
    Question: _l("Question"),
}


def palette() -> dict[str, list[type[Question]]]:
    """Every type, under a heading."""
    groups: dict[str, list[type[Question]]] = {str(name): [] for name in _FAMILIES.values()}
    for kind in TYPES.values():
        groups.setdefault(str(_FAMILIES.get(kind.__module__) or _("Other")), []).append(kind)
    return groups


class QuestionForm(TranslatedForm):
    model = FieldInput
    translatable = ("label", "help_text", "options")

    label = TextAreaField(render_kw={"rows": 1})
    help_text = TextAreaField(_l("Help text"), render_kw={"rows": 1})
    options = TextAreaField(
        _l("Choices"), description=_l("One on each line. You can paste a list."), render_kw={"required": True}
    )
    is_required = BooleanField(_l("An answer is required"))
    field_type = SelectField(_l("Type"), render_kw={"data-refreshes": "#editor-fields"})
    display_width = SelectField(_l("Width"), choices=lambda: choices_of(DisplayWidth), render_kw=HALF)
    form_schema_section_id = SelectField(_l("Step"), render_kw=HALF)
    min = StringField()
    max = StringField()
    regex = StringField(
        _l("Pattern"), description=_l("A regular expression for the whole answer: [0-9]{4} asks for four digits.")
    )
    unique = BooleanField(_l("No two people may give the same answer"))
    tag_categories = Checkboxes(_l("Offer only these categories"), description=_l("With none ticked, all are offered."))
    binding = SelectField(
        _l("Save the answer as the person’s"),
        description=_l(
            "The planning can then use it. It shows on their page to every member, whatever you set under access."
        ),
    )
    force_binding_change = BooleanField(_l("Change it, although there are answers"))
    is_portal_visible = BooleanField(
        _l("Ask it on the form and in the portal"), description=_l("Untick this for what only organisers fill in.")
    )
    is_pii = BooleanField(_l("Personal data"), description=_l("Only admins and event managers read the answers."))
    is_admin_only = BooleanField(
        _l("Internal"), description=_l("It is never asked, and only admins and event managers see it.")
    )
    is_filterable = BooleanField(_l("Offer it as a filter in the list of people"))
    read = Checkboxes(_l("Only these roles may read the answers"), choices=lambda: choices_of(Role))
    write = Checkboxes(
        _l("Only these roles may change the answers"),
        choices=lambda: choices_of(Role),
        description=_l("With none ticked, there is no such limit. Admins always may."),
    )

    def __init__(self, organisation_id: str, language: str, stored: dict[str, Any]) -> None:
        restricted = FormField(role_restrictions=stored.get("role_restrictions"))
        roles = {verb: _ticked(roles_that(verb, restricted)) for verb in ("read", "write")}
        super().__init__(
            language, {"is_portal_visible": True} | stored | (stored.get("validation_rules") or {}) | roles
        )
        self.conditions: ConditionRows | None = None
        self.kind = kind = TYPES.get(self.field_type.data or "", TYPES["TEXT"])
        self.field_type.choices = forms.choices(
            (each.type_name, each.type_label) for group in palette().values() for each in group
        )
        self.label.label.text = _for(kind, _WORDING)
        self._offer_rules(organisation_id)
        bindings = [(f"person.{key}", BINDINGS[f"person.{key}"]) for key in kind.bindings]
        self.binding.choices = forms.choices([("", _("Nothing: keep it with the form")), *bindings])
        if not bindings:
            self.drop("binding")
        if not kind.has_options:
            self.drop("options")
        if not kind.takes_answer:
            self.drop("is_required", "is_filterable")
        if not (kind.takes_answer or stored.get("is_pii") or stored.get("role_restrictions")):
            self.drop("is_pii", "read", "write")

    @property
    def is_saved(self) -> bool:
        """It is also sent to show other inputs, or a new preview."""
        return bool(self.is_submitted()) and "refresh" not in request.form

    def as_typed(self, name: str, value: Any) -> Any:
        if name.startswith("options"):
            return "\n".join(value or ())
        return str(value) if name in ("min", "max") and value is not None else value

    def values(self) -> dict[str, Any]:
        # What the type has no input for is cleared, because the question may have had another type.
        values: dict[str, Any] = {"binding": None, "options": "", "is_required": False, "is_filterable": False}
        values |= super().values()
        rules = {name: values.pop(name) for name in _RULES if name in values}
        values["validation_rules"] = {name: rule for name, rule in rules.items() if rule} or None
        values["options"] = _lines(values["options"]) or None
        for texts in (values["translations"] or {}).values():
            if "options" in texts:
                texts["options"] = _lines(texts["options"])
        roles = {verb: ticked for verb in ("read", "write") if (ticked := values.pop(verb, None))}
        values["role_restrictions"] = (
            roles["read"] if roles and roles.get("read") == roles.get("write") else roles or None
        )
        return values | ({"conditional_logic": self.conditions.logic()} if self.conditions else {})

    def field_for(self, path: str) -> Any:
        if path.startswith("conditional_logic"):
            return self.conditions
        return super().field_for(path.removeprefix("validation_rules."))

    def _offer_rules(self, organisation_id: str) -> None:
        input_type = "date" if issubclass(self.kind, typed.Date) else "number"
        for field, label in zip((self.min, self.max), _for(self.kind, _LIMITS), strict=True):
            field.label.text, field.render_kw = label, HALF | {"type": input_type, "step": "any"}
        if "tag_categories" in self.kind.rules:
            known = {tag.category for tag in person_tags.with_retired(organisation_id) if tag.is_active}
            names = sorted(filter(None, known | set(self.tag_categories.data or ())))
            self.tag_categories.choices = forms.choices((name, name) for name in names)
        self.drop(*(name for name in _RULES if name not in self.kind.rules))


class LibraryQuestionForm(QuestionForm):
    name = StringField(_l("Name in the library"), description=_l("By default, the question itself."))

    def __init__(self, organisation_id: str, language: str, stored: dict[str, Any]) -> None:
        super().__init__(organisation_id, language, stored)
        self.drop("form_schema_section_id", "force_binding_change")


def _for(kind: type[Question], table: dict[type[Question], Any]) -> Any:
    return next(value for family, value in table.items() if issubclass(kind, family))


def _ticked(roles: list[str] | None) -> list[str]:
    """An empty list lets in nobody but admins, while no ticks mean no limit."""
    return [] if roles is None else roles or [Role.ORG_ADMIN.value]


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]
