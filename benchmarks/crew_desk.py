"""What the crew desk's pages and a file of badges cost, with 3,000 crew on three shifts each.

    python -m benchmarks.crew_desk

It needs Linux. Times are this process's own CPU time, database reads included and templates not.
"""

import time
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from app.core.actor import Actor
from app.core.clock import now, to_wall_clock
from app.core.db import db, discard_changes, writing
from app.core.queries import first_of, live
from app.crew_desk.badges import PER_FILE, badges_pdf
from app.crew_desk.live import live_board
from app.crew_desk.replacing import replacements_for
from app.crew_desk.schemas import CrewBadges, LiveFilter
from app.events.models import Event
from app.events.schemas import SectionInput, TimeSlotInput
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.organisations.logos import replace_logo
from app.organisations.resources import crowd_types
from app.people.models import Person, PersonStatus
from app.shifts.hours import HoursScope, each_tally
from app.shifts.models import Shift
from app.shifts.places import approved_place, take_place
from app.shifts.schemas import ShiftInput
from app.shifts.shifts import create_shift
from benchmarks.live import installation
from benchmarks.tickets import a_logo, open_shop, resident_mebibytes

CREW, SLOTS, PLACES = 3000, 18, 10


def staff(admin: Actor, event: Event) -> None:
    """A slot of four hours has 500 people, and the first has just begun."""
    kind = crowd_types.for_crew(event.organisation)[0]
    ours = {"organisation_id": event.organisation_id, "event_id": event.id, "status": PersonStatus.APPROVED}
    crew = [Person(first_name="Zoë", last_name=f"Müller {n}", crowd_type_id=kind.id, **ours) for n in range(CREW)]
    db.session.add_all(crew)
    section, turns = sections.create(admin, event, SectionInput(name="Bar")), iter(crew * 3)
    for number in range(SLOTS):
        starts = to_wall_clock(now(), event.timezone) + timedelta(hours=4 * number, minutes=-10)
        times = {"start_time": starts.time(), "end_time": (starts + timedelta(hours=4)).time()}
        slot = time_slots.create(admin, event, TimeSlotInput.parse({"name": "Slot", "date": starts.date(), **times}))
        for _shift in range(3 * CREW // SLOTS // PLACES):
            shift = create_shift(admin, section, ShiftInput(title="Tapper", slots_total=PLACES, time_slot_id=slot.id))
            for _place in range(PLACES):
                take_place(admin, "assigned", approved_place(shift, next(turns), admin), is_news=False)


def measure(case: str, work: Callable[[], object]) -> None:
    discard_changes()
    start, before = time.process_time(), resident_mebibytes()
    work()
    print(f"{case}: {(time.process_time() - start) * 1000:.0f} ms, +{resident_mebibytes() - before:.0f} MiB")


def main() -> None:
    with installation():
        admin, ticket_type = open_shop()
        event = db.session.get_one(Event, ticket_type.event_id)
        with writing():
            staff(admin, event)
            replace_logo(admin, event, a_logo())
        for part in range(1, CREW // PER_FILE + 1):
            measure(f"badges, part {part}", partial(badges_pdf, admin, event, CrewBadges(part=part)))
        measure("the live board", lambda: live_board(admin, event, LiveFilter()))
        measure("the hours", lambda: list(each_tally(admin, event, HoursScope())))
        if shift := first_of(live(Shift)):
            measure("replacements", lambda: replacements_for(admin, shift))


if __name__ == "__main__":
    main()
