"""Importing a shift sheet: at once, behind a preview, or as a job. Each function opens its own short writes."""

import time
from dataclasses import dataclass, replace

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import db, lock, writing
from app.core.errors import Invalid, NotFound, Problem
from app.core.i18n import speaking
from app.core.inputs import with_optional_keys
from app.core.permissions import Permission
from app.core.storage import Upload
from app.events.events import update_event
from app.events.family import hold_plan
from app.events.models import Event
from app.events.schemas import EventInput
from app.jobs.queue import job, queue_job
from app.organisations.actors import actor_in_job
from app.sheets import imports
from app.sheets.findings import Findings
from app.sheets.models import ImportKind, ImportStatus, SheetImport
from app.sheets.reader import Sheet, read_sheet
from app.sheets.schemas import ImportResult, ShiftImportOptions
from app.sheets.shift_plan import Plan, plan_rows
from app.sheets.shift_rows import FIELDS, ShiftRow, read_shift_rows
from app.sheets.shift_warnings import handover_warning, suggested_handover, warnings_for

BATCH_ROWS = 100
# SQLite has no queue for its write lock: a waiting claim tries again at most a tenth of a second later.
PAUSE_SECONDS = 0.12


@dataclass
class Preview:
    """With a `problem` there is no plan, but there may be a sheet whose columns can be corrected."""

    options: ShiftImportOptions
    findings: Findings
    sheet: Sheet | None = None
    plan: Plan | None = None
    handover: int | None = None
    problem: Problem | None = None


def import_shifts(actor: Actor, event: Event, upload: Upload, options: ShiftImportOptions) -> ImportResult:
    """The result of a small sheet, or the running import of a large one."""
    actor.require(Permission.PLAN, event.organisation_id)
    sheet = read_sheet(upload.content, FIELDS, options.mapping)
    if len(sheet.lines) > imports.LARGEST_AT_ONCE:
        kept = imports.keep(actor, event, ImportKind.SHIFTS, upload, len(sheet.lines), options)
        with writing():
            _start_job(kept)
        return ImportResult.of(kept)
    rows, findings = _read(sheet, event, options)
    if options.dry_run:
        return _result(sheet, _checked_plan(event, sheet, rows, findings, options), findings)
    with writing():
        return _store(actor, event, sheet, rows, findings, options)


def start_preview(actor: Actor, event: Event, upload: Upload) -> SheetImport:
    actor.require(Permission.PLAN, event.organisation_id)
    rows = len(read_sheet(upload.content, FIELDS).lines)
    return imports.keep(actor, event, ImportKind.SHIFTS, upload, rows, ShiftImportOptions())


def preview(kept: SheetImport) -> Preview:
    shown = Preview(ShiftImportOptions.parse(kept.options), Findings())
    try:
        shown.sheet = read_sheet(imports.content_of(kept), FIELDS, shown.options.mapping)
        rows, shown.findings = _read(shown.sheet, kept.event, shown.options)
    except (Invalid, NotFound) as problem:
        shown.problem = problem
        return shown
    shown.plan = _checked_plan(kept.event, shown.sheet, rows, shown.findings, ShiftImportOptions(skip_invalid=True))
    shown.handover = suggested_handover(shown.plan)
    return shown


def correct(actor: Actor, kept: SheetImport, options: ShiftImportOptions) -> None:
    """Change how the sheet behind a preview is read."""
    actor.require(Permission.PLAN, kept.organisation_id)
    rows = len(read_sheet(imports.content_of(kept), FIELDS, options.mapping).lines)
    with writing():
        lock(kept)
        if kept.status is ImportStatus.PREVIEW:
            kept.options, kept.rows_total = options.model_dump(mode="json"), rows


def confirm(actor: Actor, kept: SheetImport, options: ShiftImportOptions) -> None:
    """Import what was previewed. A second click finds it started, and does nothing."""
    actor.require(Permission.PLAN, kept.organisation_id)
    is_large = kept.rows_total > imports.LARGEST_AT_ONCE
    sheet = None if is_large else read_sheet(imports.content_of(kept), FIELDS, options.mapping)
    rows, findings = _read(sheet, kept.event, options) if sheet else ([], Findings())
    with writing():
        hold_plan(kept.event, alone=True)
        lock(kept)
        if kept.status is not ImportStatus.PREVIEW:
            return
        kept.user_id, kept.api_key_id = actor.user_id, actor.api_key_id
        kept.impersonator_id, kept.options = actor.impersonator_id, options.model_dump(mode="json")
        if sheet:
            _finish(kept, _store(actor, kept.event, sheet, rows, findings, options))
        else:
            _start_job(kept)


@job("sheets.import_shifts", on_failure=imports.give_up)
def run_import(import_id: str) -> None:
    kept = db.session.get(SheetImport, import_id)
    if kept is None or kept.status is not ImportStatus.RUNNING:
        return
    with speaking(kept.language):
        try:
            _work_through(actor_in_job(kept.user_id, kept.api_key_id, kept.impersonator_id), kept)
        except Problem as problem:
            with writing():
                imports.end(kept, problem)


def _work_through(actor: Actor, kept: SheetImport) -> None:
    """Every row is checked before the first is stored. After a crash, the rows that were stored are unchanged ones."""
    actor.require(Permission.PLAN, kept.organisation_id)
    event, options = kept.event, ShiftImportOptions.parse(kept.options)
    sheet = read_sheet(imports.content_of(kept), FIELDS, options.mapping)
    rows, findings = _read(sheet, event, options)
    plan = _checked_plan(event, sheet, rows, findings, options)
    result = _result(sheet, plan, findings)
    if options.dry_run:
        with writing():
            _finish(kept, result)
        return
    handover, batches, repeats = suggested_handover(plan), _batches(plan), len(plan.repeats)
    del plan  # Each commit would otherwise go over all of its shifts.
    done = result.unchanged + result.skipped
    for batch in batches:
        with writing():
            _hold(event)
            part = plan_rows(event, batch, set(sheet.fields), findings, batch=True)
            part.carry_out(actor)
            done += len(batch)
            kept.created, kept.updated = kept.created + len(part.additions), kept.updated + len(part.updates)
            kept.rows_done = done
        time.sleep(PAUSE_SECONDS)
    with writing():
        _hold(event)
        # A row can still drop out halfway, when someone claims a place that it would have taken away.
        result.skipped, result.warnings = len(findings.errors) + repeats, findings.with_skipped_rows()
        result.created, result.updated = kept.created, kept.updated
        result.unchanged = max(0, result.rows_total - result.created - result.updated - result.skipped)
        _conclude(actor, event, result, handover if options.set_handover else None)
        _finish(kept, result)


def _batches(plan: Plan) -> list[list[ShiftRow]]:
    """Shifts with people on them move together, since one at a time they could clash on the way."""
    pinned = [(step, replace(step.row, id=step.shift.id)) for step in plan.updates if step.shift]
    together = [row for step, row in pinned if step.moves_people]
    rest = [row for step, row in pinned if not step.moves_people]
    rest += sorted((replace(step.row, id=None) for step in plan.additions), key=lambda row: row.starts)
    batches = [together, *(rest[start : start + BATCH_ROWS] for start in range(0, len(rest), BATCH_ROWS))]
    return [batch for batch in batches if batch]


def _read(sheet: Sheet, event: Event, options: ShiftImportOptions) -> tuple[list[ShiftRow], Findings]:
    findings = Findings(warnings=[*sheet.warnings])
    return read_shift_rows(sheet, event, options.date_order, findings), findings


def _checked_plan(
    event: Event, sheet: Sheet, rows: list[ShiftRow], findings: Findings, options: ShiftImportOptions
) -> Plan:
    plan = plan_rows(event, rows, set(sheet.fields), findings)
    if not options.skip_invalid:
        findings.require_no_errors()
    findings.warnings += warnings_for(plan)
    if not (options.set_handover and suggested_handover(plan)):
        findings.warnings += handover_warning(plan)
    return plan


def _store(
    actor: Actor, event: Event, sheet: Sheet, rows: list[ShiftRow], findings: Findings, options: ShiftImportOptions
) -> ImportResult:
    _hold(event)
    plan = _checked_plan(event, sheet, rows, findings, options)
    plan.carry_out(actor)
    result = _result(sheet, plan, findings)
    _conclude(actor, event, result, suggested_handover(plan) if options.set_handover else None)
    return result


def _hold(event: Event) -> None:
    hold_plan(event, alone=True)
    lock(event)
    if event.deleted_at:
        raise NotFound


def _result(sheet: Sheet, plan: Plan, findings: Findings) -> ImportResult:
    created, updated = len(plan.additions), len(plan.updates)
    return ImportResult(
        rows_total=len(sheet.lines),
        rows_done=len(sheet.lines),
        created=created,
        updated=updated,
        unchanged=len(plan.steps) - created - updated,
        skipped=len(findings.errors) + len(plan.repeats),
        warnings=findings.with_skipped_rows(),
    )


def _conclude(actor: Actor, event: Event, result: ImportResult, handover: int | None) -> None:
    if handover:
        update_event(actor, event, with_optional_keys(EventInput).parse({"handover_minutes": handover}))
    if result.created or result.updated:
        audit.record(actor, "shifts_imported", event, created=result.created, updated=result.updated)


def _start_job(kept: SheetImport) -> None:
    kept.status = ImportStatus.RUNNING
    queue_job(run_import, import_id=kept.id)


def _finish(kept: SheetImport, result: ImportResult) -> None:
    for name in ("rows_total", "rows_done", "created", "updated", "unchanged", "skipped", "warnings"):
        setattr(kept, name, getattr(result, name))
    imports.end(kept)
