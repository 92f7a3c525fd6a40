from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import FileField

from app.core.actor import Actor
from app.core.errors import Invalid
from app.core.i18n import _, _l, number
from app.core.permissions import Permission
from app.edge.incoming import uploaded_file
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.sheets import shift_import
from app.sheets.dates import DateOrder, OrderUnknown
from app.sheets.models import ImportStatus, SheetImport
from app.sheets.schemas import ShiftImportOptions
from app.sheets.shift_rows import FIELDS
from app.web.door import Pages, go_to
from app.web.forms import Form
from app.web.organiser.shared import EVENT

pages = Pages("shift_import", f"{EVENT}/shifts/import", ORGANISATION)


class UploadForm(Form):
    file = FileField(
        _l("Shift sheet"),
        description=_l("CSV or Excel (.xlsx), up to 20 MB. Nothing changes until you confirm it."),
        render_kw={"accept": ".csv,.tsv,.txt,.xlsx,.xlsm", "required": True},
    )


@pages.form("", Permission.PLAN, workflow=True, takes_file=True)
def upload(actor: Actor, event: Event) -> ResponseReturnValue:
    form = UploadForm()
    if form.is_submitted():
        with form.catching():
            try:
                kept = shift_import.start_preview(actor, event, uploaded_file())
            except Invalid as problem:
                raise Invalid.field("file", problem.message) from None  # The message names the row, if there is one.
            return go_to(url_for(".show", sheet_import=kept.id))
    return form.render("organiser/imports/upload.html")


@pages.get("/<sheet_import>", Permission.PLAN)
def show(sheet_import: SheetImport) -> ResponseReturnValue:
    if sheet_import.status is not ImportStatus.PREVIEW:
        return render_template("organiser/imports/progress.html")
    preview = shift_import.preview(sheet_import)
    return render_template(
        "organiser/imports/preview.html",
        preview=preview,
        fields=FIELDS,
        date_orders=list(DateOrder),
        asks_order=isinstance(preview.problem, OrderUnknown),
    )


@pages.post("/<sheet_import>", Permission.PLAN, workflow=True)
def confirm(actor: Actor, sheet_import: SheetImport) -> ResponseReturnValue:
    here = url_for(".show", sheet_import=sheet_import.id)
    if sheet_import.status is not ImportStatus.PREVIEW:
        return go_to(here)
    shown = ShiftImportOptions.parse(sheet_import.options)
    options = ShiftImportOptions.parse(request.form.to_dict() | {"mapping": _mapping(shown)})
    # Whichever button was pressed, nothing is imported in a way that was not shown first.
    if "confirm" not in request.form or (options.mapping, options.date_order) != (shown.mapping, shown.date_order):
        shift_import.correct(actor, sheet_import, options)
        return go_to(here, _("The preview is up to date. Nothing has been imported yet."))
    try:
        shift_import.confirm(actor, sheet_import, options)
    except Invalid as problem:
        flash(problem.message, "danger")
        return go_to(here)
    return _conclusion(sheet_import)


def _conclusion(sheet_import: SheetImport) -> ResponseReturnValue:
    if sheet_import.status is not ImportStatus.COMPLETED:
        return go_to(url_for(".show", sheet_import=sheet_import.id))
    counts = {name: number(getattr(sheet_import, name)) for name in ("created", "updated", "unchanged", "skipped")}
    summary = _(
        "Imported: %(created)s new, %(updated)s changed, %(unchanged)s unchanged, %(skipped)s skipped.", **counts
    )
    return go_to(url_for("shifts.index"), summary)


def _mapping(shown: ShiftImportOptions) -> dict[str, str | None]:
    """The choices on the page, once one of them is no longer what was shown."""
    chosen = request.form.getlist("field")
    if chosen == request.form.getlist("shown_field"):
        return shown.mapping
    return {heading: name or None for heading, name in zip(request.form.getlist("heading"), chosen, strict=False)}
