"""Making a letter from an organisation's own words, or else from Muster's."""

import re
from collections.abc import Mapping
from typing import Protocol

from app.core.i18n import current_language
from app.core.queries import first_of, live
from app.mail.letters import MUSTER, Letter
from app.mail.looks import Look, Sender, look_of
from app.mail.models import MailKind, MailTemplate
from app.mail.variables import fill
from app.mail.wording import WORDINGS, Variable, Words, default_words

EVERY_LANGUAGE = ""


class Reader(Protocol):
    """A user or a person."""

    @property
    def first_name(self) -> str: ...

    @property
    def last_name(self) -> str: ...

    @property
    def full_name(self) -> str: ...


def names_of(reader: Reader) -> dict[str, str]:
    return {"first_name": reader.first_name, "last_name": reader.last_name, "full_name": reader.full_name}


def template_for(organisation_id: str, kind: MailKind, locale: str) -> MailTemplate | None:
    """The language's own words, else those for every language."""
    current = live(MailTemplate).filter_by(organisation_id=organisation_id, kind=kind, is_current=True)
    fitting = current.where(MailTemplate.locale.in_([locale, EVERY_LANGUAGE]))
    return first_of(fitting.order_by(MailTemplate.locale.desc()))


def compose(
    kind: MailKind,
    organisation: Sender | None,
    event: Sender | None = None,
    *,
    values: Mapping[str, str],
    url: str | None = None,
    words: Words | None = None,
) -> Letter:
    """A letter in the current language, to which the caller can add `lines` and a `note`.

    `values` fills the kind's variables, beside the two names. The link is no variable, so no words can touch it.
    `words` stands in for the template, to try others out.
    """
    default = default_words(kind)
    if words is None:
        template = template_for(organisation.id, kind, current_language()) if organisation else None
        words = Words.of(template) if template else default
    names: dict[str, str] = {
        Variable.ORGANISATION_NAME: organisation.name if organisation else MUSTER,
        Variable.EVENT_NAME: event.name if event else "",
    }
    known = {name.value: {**names, **values}.get(name, "") for name in WORDINGS[kind].variables}

    def filled(text: str | None) -> str:
        return fill(text or "", known).text.strip()

    return Letter(
        sender_name=names[Variable.EVENT_NAME] or names[Variable.ORGANISATION_NAME],
        subject=filled(words.subject) or filled(default.subject),
        heading=filled(words.heading) or None,
        paragraphs=paragraphs_of(filled(words.body_text)),
        button=url and (filled(words.button_text) or default.button_text),
        url=url,
        look=look_of(organisation, event) if organisation else Look(),
    )


def paragraphs_of(text: str) -> list[str]:
    return [paragraph for paragraph in re.split(r"\n\s*\n", text) if paragraph]
