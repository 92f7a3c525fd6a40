"""The way of every import: at once, behind a preview, or as a job. Each class method opens its own short writes."""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from app.audit import log as audit
from app.core.actor import Actor
from app.core.db import PAUSE_SECONDS, db, lock, writing
from app.core.errors import Invalid, NotFound, Problem
from app.core.i18n import speaking
from app.core.permissions import Permission
from app.core.storage import Upload
from app.events.family import hold_plan
from app.events.models import Event
from app.organisations.actors import actor_in_job
from app.sheets import imports
from app.sheets.findings import Findings
from app.sheets.headers import Field
from app.sheets.models import ImportKind, ImportStatus, SheetImport
from app.sheets.reader import read_sheet
from app.sheets.schemas import ImportOptions, ImportResult


class Outline(Protocol):
    """What the workflow needs to know of a plan."""

    @property
    def additions(self) -> Sequence[object]: ...
    @property
    def updates(self) -> Sequence[object]: ...
    @property
    def repeats(self) -> Sequence[int]: ...


OptionsT = TypeVar("OptionsT", bound=ImportOptions)
PlanT = TypeVar("PlanT", bound=Outline)


@dataclass
class Preview:
    """With a `problem` there is no plan, but there may be an importer, whose sheet's columns can be corrected."""

    options: ImportOptions
    importer: "Importer[Any, Any] | None" = None
    plan: Outline | None = None
    result: ImportResult | None = None
    problem: Problem | None = None
    findings: Findings = field(default_factory=Findings)


class Importer(ABC, Generic[OptionsT, PlanT]):
    """One sheet on its way into one event. A subclass says what its rows mean."""

    kind: ClassVar[ImportKind]
    permission: ClassVar[Permission]
    options_type: type[OptionsT]

    def __init__(self, actor: Actor, event: Event, content: bytes, options: OptionsT) -> None:
        actor.require(self.permission, event.organisation_id)
        self.actor, self.event, self.options = actor, event, options
        self.fields = self.list_fields()
        self.sheet = read_sheet(content, self.fields, options.mapping)
        self.findings = Findings(warnings=[*self.sheet.warnings])

    @abstractmethod
    def list_fields(self) -> Sequence[Field]: ...

    @abstractmethod
    def read(self) -> None:
        """Make sense of the cells. This is the slow part, so it comes before any write."""

    @abstractmethod
    def plan(self) -> PlanT:
        """What the rows would change. It only reads."""

    @abstractmethod
    def carry_out(self, plan: PlanT) -> None:
        """In the transaction that made the plan."""

    @abstractmethod
    def batches(self, plan: PlanT) -> Sequence[Sequence[Any]]:
        """The rows that change something, in parts that take a moment each."""

    @abstractmethod
    def store_batch(self, batch: Any) -> Outline:
        """Plan these rows again, because others have had their turn since, and store them."""

    @staticmethod
    @abstractmethod
    def queue(kept: SheetImport) -> None:
        """Queue the job that calls `run`."""

    def prepare(self, batch: Any) -> None:
        """Work for the next batch that needs no lock. Others have their turn meanwhile."""

    def conclude(self, result: ImportResult) -> None:
        if result.created or result.updated:
            audit.record(
                self.actor, f"{self.kind}_imported", self.event, created=result.created, updated=result.updated
            )

    @classmethod
    def import_file(cls, actor: Actor, event: Event, upload: Upload, options: OptionsT) -> ImportResult:
        """The result of a small sheet, or the running import of a large one."""
        importer = cls(actor, event, upload.content, options)
        if (rows := len(importer.sheet.lines)) > imports.LARGEST_AT_ONCE:
            kept = imports.keep(actor, event, cls.kind, upload, rows, options)
            with writing():
                cls._start_job(kept)
            return ImportResult.of(kept)
        importer.read()
        if options.dry_run:
            return importer._result(importer._checked_plan())
        with writing():
            return importer._store()

    @classmethod
    def start_preview(cls, actor: Actor, event: Event, upload: Upload) -> SheetImport:
        """A sheet with the headings of one that was imported before starts with the corrections of that time."""
        importer = cls(actor, event, upload.content, cls.options_type())
        if mapping := imports.last_mapping(event, cls.kind, {column.heading for column in importer.sheet.columns}):
            with suppress(Invalid):  # A question may have gone since.
                importer = cls(actor, event, upload.content, cls.options_type(mapping=mapping))
        return imports.keep(actor, event, cls.kind, upload, len(importer.sheet.lines), importer.options)

    @classmethod
    def preview(cls, actor: Actor, kept: SheetImport) -> Preview:
        actor.require(cls.permission, kept.organisation_id)
        options = cls.options_type.parse(kept.options)
        shown = Preview(options)
        try:
            shown.importer = importer = cls._of(actor, kept, options)
            importer.read()
            plan = importer.plan()
        except (Invalid, NotFound) as problem:
            shown.problem = problem
            return shown
        shown.plan, shown.result, shown.findings = plan, importer._result(plan), importer.findings
        return shown

    @classmethod
    def correct(cls, actor: Actor, kept: SheetImport, options: OptionsT) -> None:
        """Change how the sheet behind a preview is read."""
        rows = len(cls._of(actor, kept, options).sheet.lines)
        with writing():
            lock(kept)
            if kept.status is ImportStatus.PREVIEW:
                kept.options, kept.rows_total = options.model_dump(mode="json"), rows

    @classmethod
    def confirm(cls, actor: Actor, kept: SheetImport, options: OptionsT) -> None:
        """Import what was previewed. A second click finds it started, and does nothing."""
        actor.require(cls.permission, kept.organisation_id)
        importer = None if kept.rows_total > imports.LARGEST_AT_ONCE else cls._of(actor, kept, options)
        if importer:
            importer.read()
        with writing():
            hold_plan(kept.event, alone=True)
            lock(kept)
            if kept.status is not ImportStatus.PREVIEW:
                return
            kept.user_id, kept.api_key_id = actor.user_id, actor.api_key_id
            kept.impersonator_id, kept.options = actor.impersonator_id, options.model_dump(mode="json")
            if importer:
                _finish(kept, importer._store())
            else:
                cls._start_job(kept)

    @classmethod
    def run(cls, import_id: str) -> None:
        kept = db.session.get(SheetImport, import_id)
        if kept is None or kept.status is not ImportStatus.RUNNING:
            return
        with speaking(kept.language):
            try:
                actor = actor_in_job(kept.user_id, kept.api_key_id, kept.impersonator_id)
                cls._of(actor, kept, cls.options_type.parse(kept.options))._work_through(kept)
            except Problem as problem:
                with writing():
                    if _is_running(kept):
                        imports.end(kept, problem)

    @classmethod
    def _of(cls, actor: Actor, kept: SheetImport, options: OptionsT) -> Self:
        return cls(actor, kept.event, imports.content_of(kept), options)

    @classmethod
    def _start_job(cls, kept: SheetImport) -> None:
        kept.status = ImportStatus.RUNNING
        cls.queue(kept)

    def _work_through(self, kept: SheetImport) -> None:
        """Every row is checked before the first is stored. After a crash, those that were stored are unchanged ones."""
        self.read()
        plan = self._checked_plan()
        result = self._result(plan)
        if self.options.dry_run:
            with writing():
                _finish(kept, result)
            return
        batches, repeats = self.batches(plan), len(plan.repeats)
        del plan  # Each commit would otherwise go over all the rows that it holds.
        done = result.unchanged + result.skipped
        for position, batch in enumerate(batches):
            resume_at = time.monotonic() + PAUSE_SECONDS
            self.prepare(batch)
            if position:
                time.sleep(max(0, resume_at - time.monotonic()))
            with writing():
                if not self._holds(kept):
                    return
                part = self.store_batch(batch)
                done += len(batch)
                kept.created, kept.updated = kept.created + len(part.additions), kept.updated + len(part.updates)
                kept.rows_done = done
        with writing():
            if not self._holds(kept):
                return
            # A row can still drop out halfway, as when someone claims a place that it would have taken away.
            result.skipped, result.warnings = len(self.findings.errors) + repeats, self.findings.with_skipped_rows()
            result.created, result.updated = kept.created, kept.updated
            result.unchanged = max(0, result.rows_total - result.created - result.updated - result.skipped)
            self.conclude(result)
            _finish(kept, result)

    def _checked_plan(self) -> PlanT:
        plan = self.plan()
        if not self.options.skip_invalid:
            self.findings.require_no_errors()
        return plan

    def _store(self) -> ImportResult:
        self._hold()
        plan = self._checked_plan()
        self.carry_out(plan)
        result = self._result(plan)
        self.conclude(result)
        return result

    def _hold(self) -> None:
        """Having the plan alone also keeps out whoever would change one of the event's people."""
        hold_plan(self.event, alone=True)
        lock(self.event)
        if self.event.deleted_at:
            raise NotFound

    def _holds(self, kept: SheetImport) -> bool:
        self._hold()
        return _is_running(kept)

    def _result(self, plan: PlanT) -> ImportResult:
        rows, created, updated = len(self.sheet.lines), len(plan.additions), len(plan.updates)
        skipped = len(self.findings.errors) + len(plan.repeats)
        return ImportResult(
            rows_total=rows,
            rows_done=rows,
            created=created,
            updated=updated,
            unchanged=rows - created - updated - skipped,
            skipped=skipped,
            warnings=self.findings.with_skipped_rows(),
        )


def _is_running(kept: SheetImport) -> bool:
    """On a busy machine a runner can lose its lease, and another can finish the import in its place."""
    lock(kept)
    return kept.status is ImportStatus.RUNNING


def _finish(kept: SheetImport, result: ImportResult) -> None:
    for name in ("rows_total", "rows_done", "created", "updated", "unchanged", "skipped", "warnings"):
        setattr(kept, name, getattr(result, name))
    imports.end(kept)
