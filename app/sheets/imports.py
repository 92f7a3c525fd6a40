"""Keeping an uploaded sheet between its preview, its confirmation and its job, and no longer."""

from contextlib import suppress
from datetime import timedelta

from sqlalchemy import delete, select

from app.core import storage
from app.core.actor import Actor
from app.core.clock import now
from app.core.db import db, writing
from app.core.errors import NotFound, Problem
from app.core.i18n import _, current_language, speaking
from app.core.inputs import Input
from app.core.queries import all_of, find
from app.core.storage import Upload
from app.events.models import Event
from app.jobs.queue import job
from app.sheets.models import ImportKind, ImportStatus, SheetImport

FOLDER = "sheets"
LARGEST_AT_ONCE = 2000
"""A sheet with more rows is imported by a job."""
KEEP_PREVIEWS, KEEP_RESULTS = timedelta(days=1), timedelta(days=30)


def get_import(event: Event, import_id: str) -> SheetImport:
    return find(SheetImport, import_id, SheetImport.event_id == event.id, SheetImport.kind != ImportKind.PROGRAMME)


def get_programme(event: Event, import_id: str) -> SheetImport:
    return find(SheetImport, import_id, SheetImport.event_id == event.id, SheetImport.kind == ImportKind.PROGRAMME)


def keep(actor: Actor, event: Event, kind: ImportKind, upload: Upload, rows: int, options: Input) -> SheetImport:
    stored_as = storage.store(FOLDER, upload.content)
    kept = SheetImport(
        organisation_id=event.organisation_id,
        event_id=event.id,
        user_id=actor.user_id,
        api_key_id=actor.api_key_id,
        kind=kind,
        status=ImportStatus.PREVIEW,
        filename=upload.filename,
        stored_as=stored_as,
        language=current_language(),
        options=options.model_dump(mode="json"),
        rows_total=rows,
    )
    with writing():
        storage.discard_on_rollback(FOLDER, stored_as)
        db.session.add(kept)
    return kept


def last_mapping(event: Event, kind: ImportKind, headings: set[str]) -> dict[str, str | None]:
    done = select(SheetImport.options).filter_by(event_id=event.id, kind=kind, status=ImportStatus.COMPLETED)
    mappings = (each["mapping"] for each in all_of(done.order_by(SheetImport.updated_at.desc())) if not each["dry_run"])
    return next((mapping for mapping in mappings if mapping.keys() == headings), {})


def content_of(kept: SheetImport) -> bytes:
    try:
        return (storage.folder(FOLDER) / (kept.stored_as or "")).read_bytes()
    except (FileNotFoundError, IsADirectoryError):
        raise NotFound(_("This file is no longer here. Upload it again.")) from None


def end(kept: SheetImport, problem: Problem | None = None) -> None:
    kept.status = ImportStatus.FAILED if problem else ImportStatus.COMPLETED
    if problem:
        kept.message, kept.errors = problem.message, problem.errors
    if kept.stored_as:
        storage.discard(FOLDER, kept.stored_as)
        kept.stored_as = None


def drop(preview: SheetImport) -> None:
    storage.discard(FOLDER, str(preview.stored_as))
    db.session.delete(preview)


def give_up(_error: str, import_id: str) -> None:
    if kept := db.session.get(SheetImport, import_id):
        with speaking(kept.language):
            end(kept, Problem(_("The import stopped halfway. Import the file again: no row is added twice.")))


@job("sheets.forget_old_imports", every=timedelta(hours=1))
def forget_old_imports() -> None:
    is_abandoned = (SheetImport.status == ImportStatus.PREVIEW) & (SheetImport.updated_at < now() - KEEP_PREVIEWS)
    with writing():
        db.session.execute(delete(SheetImport).where(is_abandoned | (SheetImport.updated_at < now() - KEEP_RESULTS)))
    # Going by the folder also finds a file whose row was never committed.
    in_use = set(all_of(select(SheetImport.stored_as).where(SheetImport.stored_as.is_not(None))))
    for path in storage.folder(FOLDER).glob("*"):
        if path.name not in in_use:
            with suppress(FileNotFoundError):
                if path.stat().st_mtime < (now() - KEEP_PREVIEWS).timestamp():
                    path.unlink()
