"""What the pages that change a form have in common: the edit lock, translations, and asking before a deletion."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from flask import url_for
from flask.typing import ResponseReturnValue
from wtforms import Field, StringField

from app.core.actor import Actor
from app.core.db import writing
from app.core.errors import Forceable
from app.core.i18n import LANGUAGES, _, _l
from app.core.text import shortened
from app.forms.editing import EditLocked, take_lock
from app.forms.models import FormSchema
from app.forms.schemas import Confirmation
from app.web.door import go_to_page
from app.web.forms import Form
from app.web.organiser.shared import ORG

FORM = f"{ORG}/forms/<form_schema>"


class TranslatedForm(Form):
    """Each field in `translatable` gets a copy for every other language."""

    translatable: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        for language in LANGUAGES:
            for name in cls.translatable:
                setattr(cls, f"{name}_{language}", getattr(cls, name).field_class())

    def __init__(self, language: str, stored: dict[str, Any]) -> None:
        self.translations: dict[str, dict[str, Any]] = stored.get("translations") or {}
        texts = {f"{name}_{key}": text for key, each in self.translations.items() for name, text in each.items()}
        data = stored | texts
        super().__init__(data={name: self.as_typed(name, value) for name, value in data.items()})
        # A translation into the form's own language overrules the original, so one that exists must be in sight.
        self.languages = [each for each in LANGUAGES if each != language or self.translations.get(each)]
        for other in LANGUAGES.keys() - self.languages:
            for name in self.translatable:
                del self[f"{name}_{other}"]

    def as_typed(self, name: str, value: Any) -> Any:
        return value

    def drop(self, *names: str) -> None:
        for name in names:
            for each in (name, *(f"{name}_{language}" for language in self.languages if name in self.translatable)):
                del self[each]

    def texts_in(self, language: str) -> list[Field]:
        fields = {name: self[f"{name}_{language}"] for name in self.translatable if name in self}
        for name, field in fields.items():
            field.label.text = f"{self[name].label.text} ({LANGUAGES[language]})"
            field.render_kw = {"lang": language}
        return list(fields.values())

    @property
    def translated_into(self) -> list[str]:
        return [each for each in self.languages if any(field.data for field in self.texts_in(each))]

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = super().values()
        translations = {}
        for language in self.languages:
            typed = {name: values.pop(f"{name}_{language}") for name in self.translatable if name in self}
            if texts := {name: text for name, text in typed.items() if text.strip()}:
                translations[language] = texts
        return values | {"translations": translations or None}

    def field_for(self, path: str) -> Any:
        match path.split("."):
            case ["translations", language, name, *_rest]:
                return super().field_for(f"{name}_{language}")
        return super().field_for(path)


class DeletionForm(Form):
    model = Confirmation

    confirmed_name = StringField(_l("Type its name to confirm"), render_kw={"autocomplete": "off", "required": True})


def builder_url(schema: FormSchema, anchor: str | None = None) -> str:
    return url_for("form_builder.index", form_schema=schema.id, _anchor=anchor)


@contextmanager
def changing(form: Form, actor: Actor, schema: FormSchema) -> Iterator[None]:
    """A change takes the edit lock. If someone else has it, what was typed stays, with a button to take over."""
    with form.catching(), writing():
        if form.is_forced:
            take_lock(actor, schema, force=True)
        try:
            yield
        except EditLocked as locked:
            advice = _("If you go ahead, you take over from them.")
            raise Forceable(f"{locked.message} {advice}", []) from None
        if not schema.deleted_at:
            take_lock(actor, schema)


def confirm_by_name(
    actor: Actor, schema: FormSchema, name: str, delete: Callable[[Confirmation], None], *, guarded: bool, **page: str
) -> ResponseReturnValue:
    """Ask before a form or a part of it goes. `page` has the `intro`, and `then` for where to go afterwards."""
    form, short = DeletionForm(), shortened(name)
    form.confirmed_name.description = name
    if not guarded:
        del form["confirmed_name"]
    if form.is_submitted():
        with changing(form, actor, schema):
            # A label may have several lines, which cannot be typed into one.
            is_typed = str(form.values().get("confirmed_name", "")).split() == name.split()
            delete(Confirmation(confirmed_name=name if is_typed else ""))
            return go_to_page(page["then"], _("Deleted “%(name)s”.", name=short))
    heading = _("Delete “%(name)s”", name=short)
    return form.render("form.html", heading=heading, intro=page["intro"], button=_("Delete"), is_destructive=True)
