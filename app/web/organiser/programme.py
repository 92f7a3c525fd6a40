from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, FileField, IntegerField, SelectField

from app.core.actor import Actor
from app.core.i18n import _, _l
from app.core.permissions import Permission
from app.edge.incoming import uploaded_file
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.sheets.models import ImportStatus, SheetImport
from app.sheets.programme import importing
from app.sheets.programme.schemas import ProgrammeOptions
from app.web.door import Pages, go_to
from app.web.forms import THIRD, Checkboxes, Form, choices
from app.web.organiser.shared import EVENT, import_summary, section_choices

pages = Pages("programme", f"{EVENT}/programme", ORGANISATION)


class UploadForm(Form):
    file = FileField(
        _l("Programme"),
        description=_l("The schedule.xml or schedule.json of frab or pretalx. Nothing changes until you confirm it."),
        render_kw={"accept": ".xml,.json,.frab", "required": True},
    )
    section_id = SelectField(_l("Section"), description=_l("The team that staffs the talks."))


class OptionsForm(Form):
    model = ProgrammeOptions

    places = IntegerField(_l("Places"), description=_l("Empty is 1 for new shifts."), render_kw=THIRD)
    minutes_before = IntegerField(_l("Minutes before"), render_kw=THIRD)
    minutes_after = IntegerField(_l("Minutes after"), render_kw=THIRD)
    rooms = Checkboxes(_l("Only these rooms"), description=_l("Tick none to import them all."))
    overwrite = BooleanField(
        _l("Overwrite my edits"),
        description=_l("Puts back the programme’s titles, times and rooms, and the shifts that you deleted."),
    )


@pages.form("", Permission.PLAN, workflow=True, takes_file=True)
def upload(actor: Actor, event: Event) -> ResponseReturnValue:
    form = UploadForm()
    if not (offered := section_choices(event)):
        return render_template("organiser/shifts/not_yet.html", has_sections=False, has_slots=True)
    form.section_id.choices = offered
    if form.is_submitted():
        with form.catching():
            kept = importing.keep(actor, event, uploaded_file(), form.section_id.data or "")
            return go_to(url_for(".preview", programme=kept.id))
    intro = _("Each talk becomes a shift. Import it again after a change, and those shifts move along.")
    return form.render("form.html", heading=_("Import a programme"), intro=intro, button=_("Preview"))


@pages.form("/<programme>", Permission.PLAN, workflow=True)
def preview(actor: Actor, event: Event, programme: SheetImport) -> ResponseReturnValue:
    if programme.status is not ImportStatus.PREVIEW:
        return go_to(url_for("board.index"))
    form, talks, changes = OptionsForm(data=programme.options), importing.programme_in(programme), None
    form.rooms.choices = choices((room, room) for room in talks.rooms)
    with form.catching():
        options = ProgrammeOptions.parse(programme.options | (form.values() if form.is_submitted() else {}))
        changes = importing.preview(event, talks, options)
        # Nothing is imported in a way that was not shown first, and nobody loses a place without being named.
        if request.form.get("confirm") == changes.fingerprint:
            options.force = any(each.loses_place for each in changes.affected)
            day = min((step.starts.date() for step in changes.steps), default=None)
            result = importing.confirm(actor, programme, talks, options)
            return go_to(url_for("board.index", section_id=options.section_id, day=day), import_summary(result))
    is_stale = "confirm" in request.form
    return form.render("organiser/imports/programme.html", changes=changes, is_stale=is_stale)
