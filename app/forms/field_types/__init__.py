"""The registry of field types. A subclass of `Question` that has a `type_name` is in it once it is imported."""

from app.forms.field_types import choices, crew, files, statements, typed
from app.forms.field_types.question import TYPES, BadAnswer, Question, term_of

__all__ = ["TYPES", "BadAnswer", "Question", "choices", "crew", "files", "statements", "term_of", "typed"]
