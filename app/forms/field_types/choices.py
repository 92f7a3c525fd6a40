"""Answers that are chosen from the organiser's own list."""

from functools import cached_property
from typing import Any

from app.core.i18n import _, _l
from app.forms.field_types.question import BadAnswer, Question, term_of
from app.forms.translating import translated


class YesOrNo(Question):
    type_name, type_label, icon, widget = "BOOLEAN", _l("Yes or no"), "toggle-left", "radios"
    shape, has_choices = bool, True

    @cached_property
    def choices(self) -> dict[str, str]:
        return {"true": _("Yes"), "false": _("No")}


class OneOption(Question):
    """An answer is stored as the option in the form's own language, whichever translation was shown."""

    has_options = has_choices = True
    rules = ["unique"]
    bindings = ["tshirt_size"]

    @cached_property
    def choices(self) -> dict[str, str]:
        options = self.field.options or []
        labels = dict(zip(options, translated(self.field, "options") or [], strict=False))
        return {option: labels.get(option) or option for option in [*options, *self.to_page(self.standing)]}

    def clean(self, given: object) -> Any:
        return self._option(given)

    def _option(self, given: object) -> str:
        if isinstance(given, str | int | float) and term_of(given) in self._spellings:
            return self._spellings[term_of(given)]
        raise BadAnswer(_("Choose from the list."))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """Any translation will do. Where two options share a word, the original wins, then the reader's language."""
        in_any_language = (
            pair
            for texts in (self.field.translations or {}).values()
            for pair in zip(self.field.options or [], texts.get("options") or [], strict=False)
        )
        pairs = [*in_any_language, *self.choices.items(), *((option, option) for option in self.choices)]
        return {term_of(label): option for option, label in pairs}


class Dropdown(OneOption):
    type_name, type_label, icon, widget = "SELECT", _l("Drop-down list"), "select", "dropdown"


class Radios(OneOption):
    type_name, type_label, icon, widget = "RADIO", _l("One choice"), "circle-dot", "radios"


class Several(Question):
    """What the types share whose answer is a list."""

    widget, has_choices = "chips", True
    rules = ["min", "max"]

    def from_page(self, typed: list[str]) -> object:
        return typed

    def too_small(self, limit: int) -> str:
        return _("Choose at least %(count)s.", count=limit)

    def too_large(self, limit: int) -> str:
        return _("Choose at most %(count)s.", count=limit)


class SeveralOptions(Several, OneOption):
    bindings = []

    def clean(self, given: object) -> list[str]:
        if not isinstance(given, list) or len(given) > 1000:
            raise BadAnswer(_("Send a list."))
        return list(dict.fromkeys(map(self._option, given)))


class MultiSelect(SeveralOptions):
    type_name, type_label, icon = "MULTISELECT", _l("Several choices, side by side"), "list-check"


class Checkboxes(SeveralOptions):
    type_name, type_label, icon, widget = "CHECKBOX_LIST", _l("Several choices, in a list"), "checkbox", "checklist"
