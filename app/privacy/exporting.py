"""Everything that is held on someone, as a zip file: `data.json`, and the files that they uploaded."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from pydantic_core import to_jsonable_python
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from app.accounts.models import User
from app.audit.log import kind_of
from app.audit.models import Activity
from app.core.clock import now
from app.core.grouping import in_batches
from app.core.models import Model
from app.core.queries import all_of
from app.core.storage import Download
from app.events.models import Event, Section, TimeSlot
from app.forms.field_types.files import download_of
from app.forms.models import FormSchema, FormSubmission
from app.mail.letters import letter_of
from app.mail.models import OPENS_AN_ACCOUNT, Mail
from app.organisations.models import Company, CrowdType, Organisation, PersonTag
from app.people.crowd_lists.models import CrowdList, CrowdListEntry
from app.people.models import Person
from app.privacy import activity
from app.privacy.answers import Answers, answers_in
from app.privacy.inventory import HOLDINGS, Rows, rows_of
from app.privacy.subjects import Subject
from app.registrations.models import Addon, TicketType
from app.shifts.models import Shift

FORMAT = 1
Json = dict[str, Any]

# Secrets, and what is only there for the machinery.
_LEFT_OUT = re.compile(r"sealed_.*|.*_hash|organisation_id|search_text|schema_snapshot|checkout_url|last_totp_step")
_NAMED: tuple[Any, ...] = (
    Event,
    Section,
    TimeSlot,
    Shift,
    FormSchema,
    CrowdList,
    CrowdType,
    Company,
    PersonTag,
    TicketType,
    Addon,
)
_FOR_ITS_LABEL = {Shift: [selectinload(Shift.time_slot).selectinload(TimeSlot.event)]}
_PROFILE = ("id", "first_name", "last_name", "email")


def export_of(subject: Subject, organisation: Organisation) -> Download:
    rows, files = rows_of(subject), dict[str, Path]()
    exported = [each.model for each in HOLDINGS if each.is_exported]
    names = _names_in(row for model in exported for row in rows[model])
    tables = {model: [_columns_of(row, names) for row in rows[model]] for model in exported}
    answers = answers_in(rows[FormSubmission])
    for submission, entry in zip(rows[FormSubmission], tables[FormSubmission], strict=True):
        entry["answers"] = _answers(answers[submission], files)
    addresses = {*subject.addresses, *subject.shared_addresses, *(each.email for each in subject.persons if each.email)}
    for mail, entry in zip(rows[Mail], tables[Mail], strict=True):
        entry |= _text_of(mail, addresses)
    # Of a shared account the organisation sees no more than this, and neither does the admin who looks the file over.
    shared = (user for user in subject.users if user not in subject.own_users)
    tables[User] += [{name: getattr(user, name) for name in _PROFILE} for user in shared]
    data = {"format": FORMAT, "organisation": organisation.name, "exported_at": now()}
    data |= {model.__tablename__: entries for model, entries in tables.items()}
    data["activity_log"] = _log(subject, {model: rows[model] for model in exported}, addresses)
    return _zipped(f"data-{organisation.slug}-{now():%Y-%m-%d}.zip", data, files)


def _columns_of(row: Model, names: dict[str, str]) -> Json:
    """An id that means nothing to a reader gets its name beside it."""
    entry: Json = {}
    for column in row.__table__.columns:
        if not _LEFT_OUT.fullmatch(column.name):
            value = entry[column.name] = getattr(row, column.key)
            if column.foreign_keys and value in names:
                entry[column.name.removesuffix("_id")] = names[value]
    return entry


def _names_in(rows: Iterable[Model]) -> dict[str, str]:
    keys = {getattr(row, key.parent.key) for row in rows for key in row.__table__.foreign_keys} - {None}
    return {
        each.id: each.label if isinstance(each, Shift | TimeSlot) else each.name
        for model in _NAMED
        for ids in in_batches(keys, 500)
        for each in all_of(select(model).where(model.id.in_(ids)).options(*_FOR_ITS_LABEL.get(model, ())))
    }


def _answers(answers: Answers, files: dict[str, Path]) -> list[Json]:
    entries = []
    for question, row in answers:
        text = "\n".join(question.lines(row.value))
        entry = {"question": question.label, "slug": question.slug, "answer": text, "value": row.value}
        if question.takes_file and isinstance(path := download_of(row.value).source, Path):
            entry["file"] = f"files/{row.value['id']}/{_safe(row.value['filename'])}" if path.exists() else None
            files |= {entry["file"]: path} if entry["file"] else {}
        entries.append(entry | ({"agreed_to": row.evidence} if row.evidence else {}))
    return entries


def _safe(filename: str) -> str:
    return re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", filename)[-120:].lstrip(". ") or "file"


def _text_of(mail: Mail, addresses: set[str]) -> Json:
    """Never a link or a code: these open things. A ticket may have been someone else's before."""
    if mail.recipient_email and mail.recipient_email not in addresses:
        return dict.fromkeys(("recipient_email", "recipient_name", "subject", "text", "error"))
    if mail.kind in OPENS_AN_ACCOUNT:
        return {"subject": None, "text": None}
    letter = letter_of(mail)
    return {"text": "\n\n".join([*letter.paragraphs, *letter.lines])}


def _log(subject: Subject, rows: Rows, addresses: set[str]) -> list[Json]:
    """What they did to others stays without its details, and what others did without their network address."""
    about = set(activity.entries_about(row.id for found in rows.values() for row in found))
    by_them = set(activity.entries_by(subject))
    came_themselves = not any(entry.added_by_partner for entry in rows[CrowdListEntry])
    theirs_since = max((entry.id for entry in about if _may_have_changed_hands(entry, addresses)), default=0)

    def described(entry: Activity) -> Json:
        found: Json = {"event": entry.event, "at": entry.created_at}
        if entry.id <= theirs_since and entry not in by_them:
            return found
        if entry in about:
            found |= {"subject_id": entry.subject_id, "properties": entry.properties}
        is_own_doing = entry in by_them or (came_themselves and activity.is_a_strangers(entry))
        if is_own_doing and "impersonated_by" not in entry.properties:
            found |= {"address": entry.address, "user_agent": entry.user_agent}
        return found

    return [described(entry) for entry in sorted(about | by_them, key=lambda entry: entry.id)]


def _may_have_changed_hands(entry: Activity, addresses: set[str]) -> bool:
    """A companion has no address, so only a wholly new name shows it."""
    changes = entry.properties.get("changes", {})
    is_renamed = entry.subject_type == kind_of(Person) and {"first_name", "last_name"} <= set(changes)
    return is_renamed or changes.get("email", {}).get("old") not in (None, *addresses)


def _zipped(filename: str, data: Json, files: dict[str, Path]) -> Download:
    content = SpooledTemporaryFile(2**22)  # noqa: SIM115  # The response closes it.
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr("data.json", json.dumps(to_jsonable_python(data), ensure_ascii=False, indent=2))
        for name, path in files.items():
            archive.write(path, name)
    content.seek(0)
    return Download(filename, "application/zip", content)
