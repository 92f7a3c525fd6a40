"""An organiser's own texts, in the reader's language where they gave one."""

from typing import Any

from app.core.i18n import current_language
from app.forms.models import FormField, FormSchema, FormSection

Translatable = FormSchema | FormSection | FormField
_TEXTS = {
    FormSchema: ("name", "description", "confirmation_text"),
    FormSection: ("name", "description"),
    FormField: ("label", "help_text", "options"),
}


def translated(row: Translatable, name: str) -> Any:
    return (row.translations or {}).get(current_language(), {}).get(name) or getattr(row, name)


def texts_of(row: Translatable) -> dict[str, Any]:
    """The originals, and their `translations`."""
    return {name: getattr(row, name) for name in (*_TEXTS[type(row)], "translations")}


def is_translated(row: Translatable, language: str) -> bool:
    given = (row.translations or {}).get(language, {})
    return all(given.get(name) for name in _TEXTS[type(row)] if _has_words(getattr(row, name)))


def without_text(name: str, translations: dict[str, Any] | None) -> dict[str, Any] | None:
    rest = {
        language: {key: text for key, text in texts.items() if key != name}
        for language, texts in (translations or {}).items()
    }
    return {language: texts for language, texts in rest.items() if texts} or None


def _has_words(text: str | list[str] | None) -> bool:
    """Choices such as XL and 230 V are the same in every language."""
    return any(map(str.islower, "".join(text))) if isinstance(text, list) else bool(text)
