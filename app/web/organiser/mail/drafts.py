from typing import TypeVar

from app.core.errors import Invalid
from app.core.inputs import Input
from app.web.forms import Form

InputT = TypeVar("InputT", bound=Input)


def usable_part(form: Form, model: type[InputT]) -> InputT:
    """For a preview, which goes on while an address is half typed."""
    typed = form.values() if form.is_submitted() else {}
    try:
        return model.parse(typed)
    except Invalid as problem:
        return model.parse({name: value for name, value in typed.items() if name not in problem.errors})
