from app.api.door import EVENT, Forcing, api
from app.core.actor import Actor
from app.core.inputs import Changes
from app.core.permissions import Permission
from app.core.queries import Page
from app.events.models import Event, Section
from app.people.schemas import NameSearch
from app.shifts import claiming, crew, multiplying, shifts
from app.shifts.crew import Candidate
from app.shifts.models import Shift
from app.shifts.schemas import (
    Added,
    AssignablePerson,
    AssignedOutput,
    AssignmentOutput,
    Clash,
    DayCopyInput,
    PlacementInput,
    SeriesInput,
    ShiftFilter,
    ShiftInput,
    ShiftOutput,
)

SHIFTS = f"{EVENT}/sections/<section>/shifts"


@api.get(f"{EVENT}/shifts", Permission.READ_ROTA)
def list_event_shifts(actor: Actor, event: Event, query: ShiftFilter) -> Page[ShiftOutput]:
    """The shifts of all sections, sub-events included."""
    return shifts.list_shifts(actor, event, query).converted(ShiftOutput.each)


@api.get(SHIFTS, Permission.READ_ROTA)
def list_shifts(section: Section) -> list[ShiftOutput]:
    return ShiftOutput.each(shifts.shifts_of(section))


@api.post(SHIFTS, Permission.PLAN, status=201)
def create_shift(actor: Actor, section: Section, body: ShiftInput) -> ShiftOutput:
    return ShiftOutput.of(shifts.create_shift(actor, section, body))


@api.post(f"{SHIFTS}/series", Permission.PLAN, status=201)
def add_series(actor: Actor, section: Section, body: SeriesInput) -> Added:
    """A shift every so many hours. The last of a run ends with it. Time slots are made as an import makes them."""
    return Added.of(multiplying.add_series(actor, section, body))


@api.post(f"{EVENT}/shifts/copy-day", Permission.PLAN, status=201)
def copy_day(actor: Actor, event: Event, body: DayCopyInput) -> Added:
    """The shifts that start on one day, at the same wall-clock times on others, without their people."""
    return Added.of(multiplying.copy_day(actor, event, body))


@api.get(f"{SHIFTS}/<shift>", Permission.READ_ROTA)
def show_shift(shift: Shift) -> ShiftOutput:
    return ShiftOutput.of(shift)


@api.put(f"{SHIFTS}/<shift>", Permission.PLAN)
def update_shift(actor: Actor, shift: Shift, body: Changes[ShiftInput], query: Forcing) -> ShiftOutput:
    """A change that would cost someone their place gives 422, with `affected` naming them."""
    return ShiftOutput.of(shifts.update_shift(actor, shift, body, force=query.force))


@api.delete(f"{SHIFTS}/<shift>", Permission.PLAN)
def delete_shift(actor: Actor, shift: Shift, query: Forcing) -> None:
    shifts.delete_shift(actor, shift, force=query.force)


@api.post(f"{SHIFTS}/<shift>/assign", Permission.ASSIGN, status=201)
def assign_shift(actor: Actor, shift: Shift, body: PlacementInput) -> AssignedOutput:
    """Approved at once. Tags, age, rest, hours and the opening time only give `warnings`."""
    assignment, warnings = claiming.assign_shift(actor, shift, body)
    return AssignedOutput.of(assignment, warnings=warnings)


@api.post(f"{SHIFTS}/<shift>/claim", Permission.CLAIM, status=201)
def claim_shift(actor: Actor, shift: Shift, body: PlacementInput) -> AssignmentOutput:
    """Every rule applies. It waits for approval unless the section has `crew_auto_accepts`."""
    return AssignmentOutput.of(claiming.claim_shift(actor, shift, body))


@api.get(f"{EVENT}/shifts/<shift>/assignable-persons", Permission.READ_ROTA)
def list_assignable_persons(actor: Actor, shift: Shift, query: NameSearch) -> list[AssignablePerson]:
    """Approved crew: those who are free (the best fit first), then those with a conflict, then those on the shift.

    A section lead gets `email` and `phone` only for those on the shift.
    """
    reads_all = actor.can(Permission.READ, shift.organisation_id)
    return [
        _assignable(each, reads_all or each.already_assigned)
        for each in crew.candidates_for(actor, shift, query.search)
    ]


def _assignable(candidate: Candidate, with_contact: bool) -> AssignablePerson:
    clash = candidate.clash
    conflict = clash and Clash(
        section_name=clash.section.name, shift_title=clash.title, time_slot_name=clash.time_slot.name, time=clash.times
    )
    hidden = {} if with_contact else {"email": None, "phone": None}
    return AssignablePerson.of(
        candidate.person, is_available=candidate.is_available, conflict=conflict, **vars(candidate), **hidden
    )
