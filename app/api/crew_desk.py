"""The crew on the day itself: checking in, the live board, rosters, hours and badges."""

from app.api.assignments import ASSIGNMENTS
from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.core.queries import Page, page_among
from app.core.storage import Download
from app.crew_desk import badges, finding, live, replacing, rosters, scanning
from app.crew_desk.schemas import (
    AttendeeBadges,
    CrewBadges,
    DeskSearch,
    LiveFilter,
    LiveOutput,
    PrintRun,
    ReplacementInput,
    ReplacementOutput,
    RosterFilter,
    RosterOutput,
    ScanInput,
    ScanOutput,
    TallyOutput,
)
from app.events.models import Event
from app.people.schemas import NameSearch
from app.sheets import exports
from app.shifts import attendance, hours
from app.shifts.models import Shift, ShiftAssignment
from app.shifts.schemas import AssignedOutput, AssignmentOutput, Correction

_DESK, _ASSIGNMENT = f"{EVENT}/crew-desk", f"{ASSIGNMENTS}/<assignment>"


@api.get(_DESK, Permission.ASSIGN)
def show_live_board(actor: Actor, event: Event, query: LiveFilter) -> LiveOutput:
    """A section lead gets their own sections."""
    return LiveOutput.of(live.live_board(actor, event, query))


@api.get(f"{_DESK}/search", Permission.ASSIGN)
def find_at_the_crew_desk(actor: Actor, event: Event, query: DeskSearch) -> list[AssignmentOutput]:
    """The shifts of the first 20 people who match."""
    return AssignmentOutput.each(finding.find_places(actor, event, query))


@api.post(f"{_DESK}/scan", Permission.ASSIGN)
def scan_at_the_crew_desk(actor: Actor, event: Event, body: ScanInput) -> ScanOutput:
    """Checks the holder in or out. 404 `UNKNOWN_PASS`; 422 `PASS_REVOKED`, `NOT_VALID_HERE` or `NO_SHIFT`."""
    return ScanOutput.of(scanning.scan(actor, event, body.secret))


@api.post(f"{_ASSIGNMENT}/check-in", Permission.ASSIGN)
def check_in_for_shift(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    return AssignmentOutput.of(attendance.check_in(actor, assignment))


@api.delete(f"{_ASSIGNMENT}/check-in", Permission.ASSIGN)
def undo_shift_check_in(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    return AssignmentOutput.of(attendance.undo_check_in(actor, assignment))


@api.post(f"{_ASSIGNMENT}/check-out", Permission.ASSIGN)
def check_out_of_shift(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    """This completes the assignment."""
    return AssignmentOutput.of(attendance.check_out(actor, assignment))


@api.delete(f"{_ASSIGNMENT}/check-out", Permission.ASSIGN)
def undo_shift_check_out(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    return AssignmentOutput.of(attendance.undo_check_out(actor, assignment))


@api.post(f"{_ASSIGNMENT}/no-show", Permission.ASSIGN)
def mark_no_show(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    """From the report time on. It counts no hours, and opens the place."""
    return AssignmentOutput.of(attendance.mark_no_show(actor, assignment))


@api.delete(f"{_ASSIGNMENT}/no-show", Permission.ASSIGN)
def undo_no_show(actor: Actor, assignment: ShiftAssignment) -> AssignmentOutput:
    """422 `SHIFT_FULL` if the place has gone to someone else."""
    return AssignmentOutput.of(attendance.undo_no_show(actor, assignment))


@api.put(f"{_ASSIGNMENT}/hours", Permission.ASSIGN)
def correct_hours(actor: Actor, assignment: ShiftAssignment, body: Changes[Correction]) -> AssignmentOutput:
    return AssignmentOutput.of(attendance.correct(actor, assignment, body))


@api.get(f"{EVENT}/shifts/<shift>/replacements", Permission.ASSIGN)
def list_replacements(actor: Actor, shift: Shift, query: NameSearch) -> list[ReplacementOutput]:
    """The best 15 who are free and break no rule."""
    return ReplacementOutput.each(replacing.replacements_for(actor, shift, query.search))


@api.post(f"{EVENT}/shifts/<shift>/replacements", Permission.ASSIGN, status=201)
def put_on_replacement(actor: Actor, shift: Shift, body: ReplacementInput) -> AssignedOutput:
    assignment, warnings = replacing.put_on(actor, shift, body)
    return AssignedOutput.of(assignment, warnings=warnings)


@api.get(f"{EVENT}/rosters", Permission.READ_ROTA)
def list_rosters(actor: Actor, event: Event, query: RosterFilter) -> list[RosterOutput]:
    """One day, by section."""
    found = rosters.rosters_of(actor, event, query)
    return [
        RosterOutput.of(each, section_id=each.section.id, section_name=each.section.name, day=found.day)
        for each in found.by_section
    ]


@api.get(f"{EVENT}/hours", Permission.READ_ROTA)
def list_hours(actor: Actor, event: Event, query: hours.HoursFilter) -> Page[TallyOutput]:
    """For each person who has a shift. A section lead gets the hours in their own sections."""
    page = page_among(hours.figures_of(actor, event, query), query)
    return page.converted(hours.with_persons).converted(TallyOutput.each)


@api.get(f"{EVENT}/hours/export", Permission.READ_ROTA)
def export_hours(actor: Actor, event: Event, query: exports.HoursExport) -> Download:
    return exports.export_hours(actor, event, query)


@api.get(f"{EVENT}/badges/crew", Permission.MANAGE_PEOPLE)
def count_crew_badges(actor: Actor, event: Event, query: CrewBadges) -> PrintRun:
    return badges.print_run(actor, event, query)


@api.get(f"{EVENT}/badges/crew.pdf", Permission.MANAGE_PEOPLE)
def download_crew_badges(actor: Actor, event: Event, query: CrewBadges) -> Download:
    """Of those in the list who are approved, 500 to a `part`."""
    return badges.badges_pdf(actor, event, query)


@api.get(f"{EVENT}/badges/attendees", Permission.MANAGE_PEOPLE)
def count_attendee_badges(actor: Actor, event: Event, query: AttendeeBadges) -> PrintRun:
    return badges.print_run(actor, event, query)


@api.get(f"{EVENT}/badges/attendees.pdf", Permission.MANAGE_PEOPLE)
def download_attendee_badges(actor: Actor, event: Event, query: AttendeeBadges) -> Download:
    """One for each valid ticket, by name, 500 to a `part`."""
    return badges.badges_pdf(actor, event, query)
