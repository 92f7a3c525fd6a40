"""Importing a shift sheet."""

from dataclasses import replace

from app.core.grouping import in_batches
from app.core.inputs import with_optional_keys
from app.core.permissions import Permission
from app.events.events import update_event
from app.events.schemas import EventInput
from app.jobs.queue import job, queue_job
from app.sheets import imports
from app.sheets.headers import Field
from app.sheets.models import ImportKind, SheetImport
from app.sheets.schemas import ImportResult, ShiftImportOptions
from app.sheets.shift_plan import Plan, plan_rows
from app.sheets.shift_rows import FIELDS, ShiftRow, read_shift_rows
from app.sheets.shift_warnings import handover_warning, suggested_handover, warnings_for
from app.sheets.workflow import Importer

BATCH_ROWS = 100


class ShiftImporter(Importer[ShiftImportOptions, Plan]):
    kind, permission, options_type = ImportKind.SHIFTS, Permission.PLAN, ShiftImportOptions
    handover: int | None = None  # In minutes, if the sheet needs more than the event allows.

    def list_fields(self) -> list[Field]:
        return FIELDS

    def read(self) -> None:
        self._rows = read_shift_rows(self.sheet, self.event, self.options.date_order, self.findings)

    def plan(self) -> Plan:
        plan = plan_rows(self.event, self._rows, set(self.sheet.fields), self.findings)
        self.handover = suggested_handover(plan)
        self.findings.warnings += warnings_for(plan)
        if not (self.options.set_handover and self.handover):
            self.findings.warnings += handover_warning(plan)
        return plan

    def carry_out(self, plan: Plan) -> None:
        plan.carry_out(self.actor)

    def batches(self, plan: Plan) -> list[list[ShiftRow]]:
        """Shifts with people on them move together, since one at a time they could clash on the way."""
        pinned = [(step, replace(step.row, id=step.shift.id)) for step in plan.updates if step.shift]
        together = [row for step, row in pinned if step.moves_people]
        rest = [row for step, row in pinned if not step.moves_people]
        rest += sorted((step.row for step in plan.additions), key=lambda row: row.starts)
        self._accounted_for = {step.shift.id for step in plan.steps if step.shift}
        return [batch for batch in [together, *in_batches(rest, BATCH_ROWS)] if batch]

    def store_batch(self, batch: list[ShiftRow]) -> Plan:
        part = plan_rows(self.event, batch, set(self.sheet.fields), self.findings, accounted_for=self._accounted_for)
        self._accounted_for.update(shift.id for shift in part.carry_out(self.actor))
        return part

    def conclude(self, result: ImportResult) -> None:
        if self.options.set_handover and self.handover:
            longer = with_optional_keys(EventInput).parse({"handover_minutes": self.handover})
            update_event(self.actor, self.event, longer)
        super().conclude(result)

    @staticmethod
    def queue(kept: SheetImport) -> None:
        queue_job(run_import, import_id=kept.id)


@job("sheets.import_shifts", on_failure=imports.give_up)
def run_import(import_id: str) -> None:
    ShiftImporter.run(import_id)
