from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.permissions import Permission
from app.core.storage import Upload
from app.events.models import Event
from app.sheets import shift_import
from app.sheets.models import SheetImport
from app.sheets.schemas import ImportResult, ShiftImportOptions


@api.post(f"{EVENT}/shifts/import", Permission.PLAN, status=202, workflow=True)
def import_shifts(actor: Actor, event: Event, upload: Upload, form: ShiftImportOptions) -> tuple[ImportResult, int]:
    """A CSV or XLSX file. Bad rows give 422 with `errors` by `row.N`; over 2,000 rows, 202 with an import to poll."""
    result = shift_import.import_shifts(actor, event, upload, form)
    return result, 202 if result.id else 200


@api.get(f"{EVENT}/imports/<sheet_import>", Permission.PLAN)
def show_import(sheet_import: SheetImport) -> ImportResult:
    """Poll until `status` is `completed` or `failed`."""
    return ImportResult.of(sheet_import)
