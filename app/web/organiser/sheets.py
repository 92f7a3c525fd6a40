"""Imports and exports. Each kind of sheet has its own first page, and shares those that follow."""

from dataclasses import dataclass
from typing import Any

from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import FileField

from app.core.actor import Actor
from app.core.errors import Invalid
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.core.storage import Download
from app.edge.incoming import uploaded_file
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.people.models import PersonStatus
from app.sheets import exports
from app.sheets.dates import DateOrder, OrderUnknown
from app.sheets.models import ImportKind, ImportStatus, SheetImport
from app.sheets.people_import import PeopleImporter
from app.sheets.schemas import ImportOptions
from app.sheets.shift_import import ShiftImporter
from app.sheets.workflow import Importer
from app.web.door import Pages, go_to
from app.web.forms import Form
from app.web.organiser.shared import EVENT, import_summary

pages = Pages("sheets", EVENT, ORGANISATION)


@dataclass(frozen=True)
class Kind:
    importer: type[Importer[Any, Any]]
    title: str
    file_label: str
    upload_endpoint: str
    list_endpoint: str
    list_label: str


KINDS = {
    ImportKind.SHIFTS: Kind(
        ShiftImporter, _l("Import shifts"), _l("Shift sheet"), ".import_shifts", "shifts.index", _l("Show the shifts")
    ),
    ImportKind.PEOPLE: Kind(
        PeopleImporter, _l("Import people"), _l("People sheet"), ".import_people", "people.index", _l("Show the people")
    ),
}


class UploadForm(Form):
    file = FileField(
        description=_l("CSV or Excel (.xlsx), up to 20 MB. Nothing changes until you confirm it."),
        render_kw={"accept": ".csv,.tsv,.txt,.xlsx,.xlsm", "required": True},
    )


@pages.form("/shifts/import", Permission.PLAN, workflow=True, takes_file=True)
def import_shifts(actor: Actor, event: Event) -> ResponseReturnValue:
    return _upload(actor, event, KINDS[ImportKind.SHIFTS])


@pages.form("/people/import", Permission.MANAGE_PEOPLE, workflow=True, takes_file=True)
def import_people(actor: Actor, event: Event) -> ResponseReturnValue:
    return _upload(actor, event, KINDS[ImportKind.PEOPLE])


@pages.get("/imports/<sheet_import>", Permission.PLAN)
def show(actor: Actor, sheet_import: SheetImport) -> ResponseReturnValue:
    kind = KINDS[sheet_import.kind]
    if sheet_import.status is not ImportStatus.PREVIEW:
        return render_template("organiser/imports/progress.html", kind=kind)
    preview = kind.importer.preview(actor, sheet_import)
    return render_template(
        f"organiser/imports/{sheet_import.kind}/preview.html",
        kind=kind,
        preview=preview,
        date_orders=list(DateOrder),
        statuses={each: each.label for each in (PersonStatus.PENDING, PersonStatus.APPROVED)},
        asks_order=isinstance(preview.problem, OrderUnknown),
    )


@pages.post("/imports/<sheet_import>", Permission.PLAN, workflow=True)
def confirm(actor: Actor, sheet_import: SheetImport) -> ResponseReturnValue:
    here, importer = url_for(".show", sheet_import=sheet_import.id), KINDS[sheet_import.kind].importer
    if sheet_import.status is not ImportStatus.PREVIEW:
        return go_to(here)
    shown = importer.options_type.parse(sheet_import.options)
    try:
        options = importer.options_type.parse(request.form.to_dict() | {"mapping": _mapping(shown), "dry_run": False})
        # Whichever button was pressed, nothing is imported in a way that was not shown first.
        if "confirm" not in request.form or not options.reads_like(shown):
            importer.correct(actor, sheet_import, options)
            return go_to(here, _("The preview is up to date. Nothing has been imported yet."))
        importer.confirm(actor, sheet_import, options)
    except Invalid as problem:
        flash(problem.message, "danger")
        return go_to(here)
    return _conclusion(sheet_import)


@pages.get("/people/export", Permission.READ)
def export_people(actor: Actor, event: Event, query: exports.PeopleExport) -> Download:
    return exports.export_people(actor, event, query)


@pages.get("/shifts/export", Permission.READ_ROTA)
def export_shifts(actor: Actor, event: Event, query: exports.ShiftExport) -> Download:
    return exports.export_shifts(actor, event, query)


@pages.get("/assignments/export", Permission.READ_ROTA)
def export_assignments(actor: Actor, event: Event, query: exports.AssignmentExport) -> Download:
    return exports.export_assignments(actor, event, query)


def _upload(actor: Actor, event: Event, kind: Kind) -> ResponseReturnValue:
    form = UploadForm()
    form.file.label.text = kind.file_label
    if form.is_submitted():
        with form.catching():
            try:
                kept = kind.importer.start_preview(actor, event, uploaded_file())
            except Invalid as problem:
                raise Invalid.field("file", problem.message) from None  # The message names the row, if there is one.
            return go_to(url_for(".show", sheet_import=kept.id))
    return form.render(f"organiser/imports/{kind.importer.kind}/upload.html", kind=kind)


def _conclusion(sheet_import: SheetImport) -> ResponseReturnValue:
    if sheet_import.status is not ImportStatus.COMPLETED:
        return go_to(url_for(".show", sheet_import=sheet_import.id))
    return go_to(url_for(KINDS[sheet_import.kind].list_endpoint), import_summary(sheet_import))


def _mapping(shown: ImportOptions) -> dict[str, str | None]:
    """The choices on the page, once one of them is no longer what was shown."""
    chosen = request.form.getlist("field")
    if chosen == request.form.getlist("shown_field"):
        return shown.mapping
    return {heading: name or None for heading, name in zip(request.form.getlist("heading"), chosen, strict=False)}
