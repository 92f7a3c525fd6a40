"""Finding someone in rows that are not theirs, such as a note on a colleague, and taking them out.

Every text column of the organisation is searched, so that a new table needs no thought here.
"""

import re
from collections.abc import Iterator
from typing import Any

from sqlalchemy import JSON, Column, ColumnElement, Enum, String, cast, func, or_, select, true

from app.accounts.links import revoke_links
from app.accounts.models import LinkPurpose
from app.audit.models import Activity
from app.core.crypto import encrypt
from app.core.db import db
from app.core.errors import NotFound
from app.core.grouping import in_batches
from app.core.models import Base
from app.core.queries import all_of, each_of
from app.forms.models import FormTerm, FormValue
from app.mail.letters import Letter, letter_of
from app.mail.models import Mail, MailAttempt, OptOut
from app.mail.outbox import remove_from_outbox
from app.organisations.models import Invitation
from app.privacy.mail import empty_mails
from app.privacy.names import ERASED, PHONE_SEPARATORS, Traces
from app.sheets import imports
from app.sheets.models import ImportStatus, SheetImport
from app.sheets.reader import all_text

Mentions = dict[Any, list[Any]]
"""By model, the ids of its rows."""

_NOT_PROSE = re.compile(r"sealed_.*|.*_(id|ids|hash|key)|slug|nonce|search_text")
_CONTACT = ("contact_name", "contact_email", "contact_phone")


def find_mentions(organisation_id: str, traces: Traces) -> Mentions:
    """It only reads, and takes seconds in a large organisation."""
    found: Mentions = {}
    if not (traces.runs or traces.numbers):
        return found
    for model, scope in _scopes(organisation_id):
        if columns := _text_columns(model):
            candidates = db.session.execute(select(model.id, *columns).where(scope, _may_have(columns, traces)))
            found[model] = [key for key, *values in candidates if traces.are_in([values, *map(_former_holder, values)])]
    mails = each_of(select(Mail).filter_by(organisation_id=organisation_id))
    found[Mail] += [mail.id for mail in mails if traces.are_in(_words_of(letter_of(mail)))]
    found[SheetImport] += [each.id for each in waiting_sheets(organisation_id, traces)]
    return {model: sorted(set(ids)) for model, ids in found.items() if ids}


def remove_mentions(mentions: Mentions, traces: Traces) -> None:
    for model, ids in mentions.items():
        for batch in in_batches(ids, 500):
            for row in all_of(
                select(model).where(model.id.in_(batch)).order_by(model.id).with_for_update(key_share=True)
            ):
                _take_out(row, traces)


def waiting_sheets(organisation_id: str, traces: Traces) -> list[SheetImport]:
    """Uploads that wait behind a preview, or that a job is working through."""
    stored = select(SheetImport).filter_by(organisation_id=organisation_id).where(SheetImport.stored_as.is_not(None))
    return [each for each in all_of(stored) if _is_in_the_file(each, traces)]


def _scopes(organisation_id: str) -> Iterator[tuple[Any, ColumnElement[bool]]]:
    for mapper in sorted(Base.registry.mappers, key=lambda mapper: mapper.class_.__name__):
        if "organisation_id" in mapper.columns:
            yield mapper.class_, mapper.columns["organisation_id"] == organisation_id
    yield MailAttempt, MailAttempt.mail_id.in_(select(Mail.id).filter_by(organisation_id=organisation_id))


def _text_columns(model: Any) -> list[Column[Any]]:
    return [
        column
        for column in model.__table__.columns
        if isinstance(column.type, String | JSON) and not isinstance(column.type, Enum)
        if not (column.primary_key or column.foreign_keys or _NOT_PROSE.fullmatch(column.name))
    ]


def _may_have(columns: list[Column[Any]], traces: Traces) -> ColumnElement[bool]:
    """A rough sieve. The words themselves would not do: JSON is stored with its other letters escaped."""
    if any(len(run) < 2 for run in traces.runs):
        return true()
    first, *others = (func.coalesce(cast(column, String), "") for column in columns)
    text = sum(others, first)
    ungrouped: ColumnElement[str] = text
    for separator in PHONE_SEPARATORS:
        ungrouped = func.replace(ungrouped, separator, "", type_=String)
    return or_(*map(text.icontains, sorted(traces.runs)), *map(ungrouped.contains, sorted(traces.numbers)))


def _take_out(row: Any, traces: Traces) -> None:
    if isinstance(row, Invitation):
        revoke_links(LinkPurpose.INVITATION, row.id)
    if isinstance(row, OptOut | Invitation):  # Nothing but an address, which must be unique.
        db.session.delete(row)
        return
    if isinstance(row, Activity) and traces.are_in(_former_holder(row.properties)):
        changes = {name: change | {"old": None} for name, change in row.properties["changes"].items()}
        row.properties = row.properties | {"changes": changes}
    if any(traces.are_in(getattr(row, name, None)) for name in _CONTACT):
        for name in filter(lambda name: hasattr(row, name), _CONTACT):
            setattr(row, name, None)
    for column in _text_columns(type(row)):
        if traces.are_in(value := getattr(row, column.key)):
            rest = traces.taken_from(value)
            setattr(row, column.key, None if rest == ERASED and column.nullable else rest)
    if isinstance(row, FormValue):
        own = {term.term: term for term in row.terms}
        terms = dict.fromkeys(map(traces.taken_from, own))
        row.terms = [own.get(term) or FormTerm(term=term, form_field_id=row.form_field_id) for term in terms]
    elif isinstance(row, Mail):
        _take_out_of_mail(row, traces)
    elif isinstance(row, SheetImport) and row.status is ImportStatus.PREVIEW and _is_in_the_file(row, traces):
        imports.drop(row)


def _former_holder(logged: Any) -> str:
    """The log has the parts of a name apart. When a ticket changes hands, all of its old values are one person's."""
    changes = logged.get("changes") if isinstance(logged, dict) else None
    parts = (changes.get(name) for name in ("first_name", "last_name", "email")) if isinstance(changes, dict) else ()
    return " ".join(str(part.get("old")) for part in parts if isinstance(part, dict))


def _take_out_of_mail(mail: Mail, traces: Traces) -> None:
    if ERASED in mail.recipient_email:  # It went to a former address of theirs.
        empty_mails([mail])
        return
    letter = letter_of(mail)
    if traces.are_in(letter.look.reply_to_email):
        letter.look = letter.look.model_copy(update={"reply_to_email": None, "reply_to_name": None})
    rest = Letter.model_validate(letter.model_dump() | traces.taken_from(_words_of(letter)))
    mail.sealed_letter = encrypt(rest.model_dump_json())
    remove_from_outbox(mail.id)


def _words_of(letter: Letter) -> dict[str, Any]:
    return letter.model_dump(exclude={"url", "attachments"})


def _is_in_the_file(kept: SheetImport, traces: Traces) -> bool:
    try:
        return any(map(traces.are_in, all_text(imports.content_of(kept))))
    except NotFound:  # Its import has just ended.
        return False
