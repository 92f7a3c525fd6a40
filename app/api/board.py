import datetime as dt

from pydantic import Field

from app.api.door import EVENT, api
from app.core.actor import Actor
from app.core.outputs import Instant, Output
from app.core.permissions import Permission
from app.core.queries import Page
from app.events.models import Event
from app.events.schemas import TimeSlotOutput
from app.people.schemas import PersonSummary
from app.shifts import board
from app.shifts.models import AssignmentStatus, Flag
from app.shifts.schemas import AssignmentOutput, BoardFilter, CrewBoardFilter, ShiftOutput


class SeatOutput(Output):
    assignment_id: str
    person_id: str
    full_name: str
    status: AssignmentStatus
    flags: list[Flag]


class BoardShift(ShiftOutput):
    people: list[SeatOutput]


class BoardOutput(Output):
    day: dt.date
    days: list[dt.date] = Field(description="All on which a shift starts.")
    shifts: list[BoardShift]


class GapOutput(Output):
    starts_at: Instant
    ends_at: Instant
    hours: float


class PersonDayOutput(Output):
    person: PersonSummary
    assignments: list[AssignmentOutput]
    offered: list[TimeSlotOutput]
    gaps: list[GapOutput] = Field(description="The free time between two of these shifts.")
    hours: float
    hours_in_all: float
    hours_limit: float | None


@api.get(f"{EVENT}/board", Permission.READ_ROTA)
def show_board(actor: Actor, event: Event, query: BoardFilter) -> BoardOutput:
    """Every shift that runs during one day, with its people."""
    days = board.days_of(actor, event)
    day = board.day_to_show(event, days, query.day)
    found = board.by_section(board.scope_of(actor, event, day, query))
    shifts = [BoardShift.of(shift, people=SeatOutput.each(found.seats[shift.id])) for shift in found.shifts]
    return BoardOutput(day=day.date, days=days, shifts=shifts)


@api.get(f"{EVENT}/board/persons", Permission.READ)
def show_crew_board(actor: Actor, event: Event, query: CrewBoardFilter) -> Page[PersonDayOutput]:
    """One day of each approved person."""
    day = board.day_to_show(event, board.days_of(actor, event), query.day)
    return board.by_person(event, day, query).converted(PersonDayOutput.each)
