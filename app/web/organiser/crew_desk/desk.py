from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import DateTimeLocalField

from app.core.actor import Actor
from app.core.db import discard_changes
from app.core.errors import Invalid, Refused
from app.core.i18n import _, _l
from app.core.inputs import Input
from app.core.permissions import Permission
from app.crew_desk import finding, live, replacing, scanning
from app.crew_desk.schemas import DeskSearch, LiveFilter, ReplacementInput, ReplacementSearch, Result, ScanInput
from app.door.scanning import UnknownPass
from app.edge.incoming import is_aimed_at, is_htmx
from app.edge.lookups import ORGANISATION
from app.events.models import Event
from app.shifts import assignments, attendance
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.schemas import Correction
from app.web.door import Pages, done, go_back
from app.web.forms import Form, HoursField
from app.web.organiser.shared import EVENT

pages = Pages("crew_desk", f"{EVENT}/crew-desk", ORGANISATION)

_STEPS: dict[str, tuple[Callable[[Actor, ShiftAssignment], object], str]] = {
    "approve": (assignments.approve, _l("Confirmed")),
    "check_in": (attendance.check_in, _l("Checked in")),
    "check_out": (attendance.check_out, _l("Checked out")),
    "no_show": (attendance.mark_no_show, _l("Marked as a no-show")),
    "undo_check_in": (attendance.undo_check_in, _l("No longer checked in")),
    "undo_check_out": (attendance.undo_check_out, _l("No longer checked out")),
    "undo_no_show": (attendance.undo_no_show, _l("No longer a no-show")),
}
_RESULTS = {
    Result.CHECKED_IN: ("success", _l("Checked in")),
    Result.CHECKED_OUT: ("success", _l("Checked out")),
    Result.ALREADY_CHECKED_IN: ("warning", _l("Already checked in")),
    Result.ALREADY_CHECKED_OUT: ("warning", _l("Already checked out")),
    Result.TOO_EARLY: ("warning", _l("Not checked in: their next shift is hours away")),
    Result.NOT_CONFIRMED: ("warning", _l("Not checked in: their claim waits for approval")),
}


class DeskQuery(LiveFilter, DeskSearch):
    pass


class StepInput(Input):
    step: Literal[*_STEPS]  # type: ignore[valid-type]


class CorrectionForm(Form):
    model = Correction

    checked_in_at = DateTimeLocalField(
        _l("Checked in"), format="%Y-%m-%dT%H:%M", description=_l("Empty counts from the start of the shift.")
    )
    checked_out_at = DateTimeLocalField(
        _l("Checked out"), format="%Y-%m-%dT%H:%M", description=_l("Empty counts until its end.")
    )
    corrected_hours = HoursField(_l("Hours worked"), description=_l("Empty goes by the times."))


@dataclass(frozen=True)
class Answer:
    tone: str
    text: str
    assignment: ShiftAssignment | None = None


@pages.get("", Permission.ASSIGN)
def index(actor: Actor, event: Event, query: DeskQuery) -> ResponseReturnValue:
    return _desk(actor, event, query)


# What is typed may be a pass, which must stay out of addresses and logs. So it is posted, although it only reads.
@pages.post("/find", Permission.ASSIGN, workflow=True)
def find(actor: Actor, event: Event) -> ResponseReturnValue:
    text = request.form.get("search", "")
    query = DeskSearch() if scanning.looks_like_a_pass(text) else DeskSearch.parse(request.form.to_dict())
    found = finding.find_places(actor, event, query)
    return render_template("organiser/crew_desk/_found.html", found=found, query=query)


@pages.post("/scan", Permission.ASSIGN)
def scan(actor: Actor, event: Event, query: DeskQuery) -> ResponseReturnValue:
    """Enter was pressed, by a scanner or after a name."""
    text = request.form.get("search", "")
    try:
        scanned = scanning.scan(actor, event, ScanInput.parse({"secret": text}).secret)
    except (UnknownPass, Invalid):
        return _answer_to_a_name(actor, event, query, text)
    except Refused as refusal:
        discard_changes()
        return _reply(actor, event, query, Answer("danger", refusal.message))
    return _reply(actor, event, query, Answer(*_RESULTS[scanned.result], scanned.assignment))


@pages.post("/assignments/<assignment>", Permission.ASSIGN)
def step(actor: Actor, event: Event, assignment: ShiftAssignment) -> ResponseReturnValue:
    take, text = _STEPS[StepInput.parse(request.form.to_dict()).step]
    try:
        take(actor, assignment)
    except Refused as refusal:
        discard_changes()
        return _reply(actor, event, DeskQuery(), Answer("danger", refusal.message, assignment))
    if is_htmx():
        return _reply(actor, event, DeskQuery(), Answer("success", text, assignment))
    return go_back(f"{assignment.person.full_name}: {text}")


@pages.form("/assignments/<assignment>/hours", Permission.ASSIGN)
def correct(actor: Actor, assignment: ShiftAssignment) -> ResponseReturnValue:
    shift, name = assignment.shift, assignment.person.full_name
    times = {each: getattr(assignment, each) for each in ("checked_in_at", "checked_out_at")}
    typed = {each: instant and shift.on_wall_clock(instant) for each, instant in times.items()}
    form = CorrectionForm(data=typed | {"corrected_hours": assignment.corrected_hours})
    if form.is_submitted():
        with form.catching():
            attendance.correct(actor, assignment, form.parse(Correction))
            return done(url_for(".index", person_id=assignment.person_id), _("Saved %(name)s.", name=name))
    return form.render("form.html", heading=_("Correct the hours of %(name)s", name=name), intro=shift.label)


@pages.get("/shifts/<shift>/replacements", Permission.ASSIGN)
def replacements(actor: Actor, shift: Shift, query: ReplacementSearch) -> ResponseReturnValue:
    return render_template(
        f"organiser/crew_desk/{'_replacements' if is_aimed_at('replacements') else 'replacements'}.html",
        found=replacing.replacements_for(actor, shift, query.search),
        absent=replacing.replaced_on(shift, query.replaces),
        query=query,
    )


@pages.post("/shifts/<shift>/replacements", Permission.ASSIGN)
def put_on(actor: Actor, shift: Shift) -> ResponseReturnValue:
    assignment, warnings = replacing.put_on(actor, shift, ReplacementInput.parse(request.form.to_dict()))
    for warning in warnings:
        flash(warning.message, "warning")
    return done(url_for(".index"), _("%(name)s is on %(shift)s.", name=assignment.person.full_name, shift=shift.label))


def _answer_to_a_name(actor: Actor, event: Event, query: DeskQuery, text: str) -> ResponseReturnValue:
    if scanning.looks_like_a_pass(text):
        return _reply(actor, event, query, Answer("danger", _("This is not a pass that we know.")))
    try:
        named = query.model_copy(update={"search": DeskSearch.parse({"search": text}).search})
    except Invalid:
        named = query
    if not text.strip() or finding.find_places(actor, event, named):
        return _reply(actor, event, named, None)
    message = _("This is not a pass that we know, nor the name of someone with a shift here.")
    return _reply(actor, event, named, Answer("danger", message))


def _reply(actor: Actor, event: Event, query: DeskQuery, answer: Answer | None) -> ResponseReturnValue:
    status = 422 if answer and answer.tone == "danger" else 200
    if not is_htmx():
        return _desk(actor, event, query, answer), status
    return render_template("organiser/crew_desk/_answer.html", answer=answer), status, {"HX-Trigger": "desk-changed"}


def _desk(actor: Actor, event: Event, query: DeskQuery, answer: Answer | None = None) -> str:
    board = live.live_board(actor, event, query)
    if is_aimed_at("list"):
        return render_template("organiser/crew_desk/_live.html", board=board, query=query)
    return render_template(
        "organiser/crew_desk/index.html",
        board=board,
        found=finding.find_places(actor, event, query),
        sections=finding.desk_sections(actor, event),
        answer=answer,
        query=query,
    )
