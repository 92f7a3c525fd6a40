"""An organisation's own words for a kind of mail. Each save is a version, and none is ever lost."""

from dataclasses import asdict, astuple, dataclass, replace

from sqlalchemy import Select, func

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock
from app.core.errors import NotFound
from app.core.i18n import _, current_language, speaking
from app.core.permissions import Permission
from app.core.queries import all_of, find, first_of, live
from app.mail.composing import EVERY_LANGUAGE, template_for
from app.mail.models import MailKind, MailTemplate
from app.mail.variables import fill
from app.mail.wording import WORDINGS, Words, default_words
from app.messaging.mailroom.authors import authors
from app.messaging.mailroom.schemas import MailTemplateOutput, TemplateVersionOutput, WordsInput
from app.organisations.models import Organisation


@dataclass(frozen=True)
class Template:
    """The words for one kind of mail: in one language, or without `locale` in every language."""

    organisation: Organisation
    kind: MailKind
    locale: str | None = None

    @property
    def language(self) -> str:
        """In which to show Muster's own words."""
        return self.locale or current_language()

    @property
    def stored_locale(self) -> str:
        return self.locale or EVERY_LANGUAGE

    def in_force(self) -> MailTemplate | None:
        return template_for(self.organisation.id, self.kind, self.stored_locale)

    def defaults(self) -> Words:
        with speaking(self.language):
            return default_words(self.kind)

    def words(self) -> Words:
        row = self.in_force()
        return Words.of(row) if row else self.defaults()

    def of_every_locale(self) -> Select[MailTemplate]:
        return live(MailTemplate).filter_by(organisation_id=self.organisation.id, kind=self.kind)

    def versions(self) -> Select[MailTemplate]:
        return self.of_every_locale().filter_by(locale=self.stored_locale)


def get_template_type(name: str) -> MailKind:
    if name not in WORDINGS:
        raise NotFound
    return MailKind(name)


def get_version(organisation: Organisation, kind: MailKind, version_id: str) -> MailTemplate:
    return find(MailTemplate, version_id, MailTemplate.organisation_id == organisation.id, MailTemplate.kind == kind)


def list_templates(organisation: Organisation, locale: str | None = None) -> list[MailTemplateOutput]:
    return [describe(Template(organisation, kind, locale)) for kind in WORDINGS]


def describe(template: Template) -> MailTemplateOutput:
    row, defaults = template.in_force(), template.defaults()
    words = Words.of(row) if row else defaults
    locales = template.of_every_locale().filter_by(is_current=True).with_only_columns(MailTemplate.locale)
    return MailTemplateOutput.of(
        words,
        type=template.kind,
        label=template.kind.label,
        is_custom=row is not None,
        locale=(row and row.locale) or None,
        own_locales=sorted(filter(None, all_of(locales))),
        version=row and row.version,
        defaults=defaults,
        variables=WORDINGS[template.kind].variables,
        warnings=warnings_about(template.kind, words),
    )


def warnings_about(kind: MailKind, words: Words) -> list[str]:
    text = "\n".join(filter(None, astuple(words)))
    return [
        _("{%(name)s} is not a variable of this mail, so it stays as you typed it.", name=name)
        for name in fill(text, dict.fromkeys(WORDINGS[kind].variables, "")).unknown
    ]


def list_versions(template: Template) -> list[TemplateVersionOutput]:
    rows = all_of(template.versions().order_by(MailTemplate.version.desc()))
    known = authors(row.created_by_user_id for row in rows)
    return [TemplateVersionOutput.of(row, created_by=known.get(row.created_by_user_id)) for row in rows]


def save_words(actor: Actor, template: Template, data: WordsInput) -> bool:
    """Whether that changed anything. Muster's words are not stored as they stand, which would end their translation."""
    _hold(actor, template)
    before = template.words()
    words = replace(before, **data.given())
    if words != before:
        _add_version(actor, template, words, "saved")
    return words != before


def restore(actor: Actor, organisation: Organisation, version: MailTemplate) -> Template:
    """Its words become the newest version."""
    template = Template(organisation, version.kind, version.locale or None)
    _hold(actor, template)
    if _own_version(template) is not version:
        _add_version(actor, template, Words.of(version), "restored")
    return template


def reset(actor: Actor, template: Template) -> None:
    _hold(actor, template)
    if row := _retire(template):
        audit.record(actor, "reset", row, type=template.kind, locale=template.locale)


def _hold(actor: Actor, template: Template) -> None:
    actor.require(Permission.MANAGE_MAIL, template.organisation.id)
    lock(template.organisation)


def _own_version(template: Template) -> MailTemplate | None:
    return first_of(template.versions().filter_by(is_current=True))


def _retire(template: Template) -> MailTemplate | None:
    if row := _own_version(template):
        row.is_current = False
        db.session.flush()
    return row


def _add_version(actor: Actor, template: Template, words: Words, action: str) -> None:
    _retire(template)
    newest = first_of(template.versions().with_only_columns(func.max(MailTemplate.version))) or 0
    row = MailTemplate(
        organisation_id=template.organisation.id,
        kind=template.kind,
        locale=template.stored_locale,
        version=newest + 1,
        is_current=True,
        created_by_user_id=actor.user_id,
        **asdict(words),
    )
    audit.create(actor, row, action, type=template.kind, locale=template.locale, version=row.version)
