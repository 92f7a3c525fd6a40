"""An organiser's own texts, in the reader's language where they gave one."""

from typing import Any

from app.core.i18n import current_language
from app.forms.models import FormField, FormSchema, FormSection


def translated(row: FormSchema | FormSection | FormField, name: str) -> Any:
    return (row.translations or {}).get(current_language(), {}).get(name) or getattr(row, name)
