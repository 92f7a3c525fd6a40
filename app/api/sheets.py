from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.storage import Download, Upload
from app.events.models import Event
from app.sheets import exports
from app.sheets.models import SheetImport
from app.sheets.people_import import PeopleImporter
from app.sheets.programme import importing
from app.sheets.programme.schemas import ProgrammeOptions, ProgrammeResult
from app.sheets.schemas import ImportResult, PeopleImportOptions, ShiftImportOptions
from app.sheets.shift_import import ShiftImporter


@api.post(f"{EVENT}/shifts/import", Permission.PLAN, status=202, workflow=True)
def import_shifts(actor: Actor, event: Event, upload: Upload, form: ShiftImportOptions) -> tuple[ImportResult, int]:
    """A CSV or XLSX file. Bad rows give 422 with `errors` by `row.N`; over 2,000 rows, 202 with an import to poll."""
    result = ShiftImporter.import_file(actor, event, upload, form)
    return result, 202 if result.id else 200


@api.post(f"{EVENT}/persons/import", Permission.MANAGE_PEOPLE, status=202, workflow=True)
def import_persons(actor: Actor, event: Event, upload: Upload, form: PeopleImportOptions) -> tuple[ImportResult, int]:
    """A CSV or XLSX file, with the same replies as an import of shifts. It sends no mail, and deletes nobody."""
    result = PeopleImporter.import_file(actor, event, upload, form)
    return result, 202 if result.id else 200


@api.post(f"{EVENT}/schedule/import", Permission.PLAN, workflow=True)
def import_programme(actor: Actor, event: Event, upload: Upload, form: ProgrammeOptions) -> ProgrammeResult:
    """A frab or pretalx schedule, as XML or JSON: a shift for each talk. A changed one moves them."""
    return importing.import_file(actor, event, upload, form)


@api.get(f"{EVENT}/imports/<sheet_import>", Permission.PLAN)
def show_import(sheet_import: SheetImport) -> ImportResult:
    """Poll until `status` is `completed` or `failed`."""
    return ImportResult.of(sheet_import)


@api.get(f"{EVENT}/persons/export", Permission.READ)
def export_persons(actor: Actor, event: Event, query: exports.PeopleExport) -> Download:
    """Every row of the list, with a column for each sign-up question that the caller may read."""
    return exports.export_people(actor, event, query)


@api.get(f"{EVENT}/shifts/export", Permission.READ_ROTA)
def export_shifts(actor: Actor, event: Event, query: exports.ShiftExport) -> Download:
    """Every row of the list. A section lead gets their own sections."""
    return exports.export_shifts(actor, event, query)


@api.get(f"{EVENT}/shift-assignments/export", Permission.READ_ROTA)
def export_assignments(actor: Actor, event: Event, query: exports.AssignmentExport) -> Download:
    """Every row of the list. A section lead gets their own sections."""
    return exports.export_assignments(actor, event, query)
