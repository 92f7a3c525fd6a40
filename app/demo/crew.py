"""The sample festival's volunteers, who sign up and claim shifts by the same rules as real ones."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from random import Random

from app.core.actor import Actor
from app.core.grouping import grouped
from app.core.text import slugified
from app.demo.sign_up import SignUpDesk
from app.events.models import Event
from app.events.sections import sections
from app.events.time_slots import time_slots
from app.organisations.resources import crowd_types, person_tags
from app.people.models import Person, PersonStatus
from app.people.persons import create_person
from app.people.schemas import AvailabilityInput, PersonInput, PreferenceInput
from app.people.wishes import store_availabilities, store_preferences
from app.shifts import assignments, claiming
from app.shifts.models import Shift
from app.shifts.rules import Worker, why_not_claimable
from app.shifts.schemas import PlacementInput

FIRST_NAMES = (
    "Noor Sam Zoë Mateo Amara Jonas Lotte Yusuf Freya Ravi Inès Tomasz Mei Callum Sanne Idris Hana Luca Maeve Björn "
    "Priya Oskar Leila Finn Chiara Kwame Elin Rory Aylin Joost"
)
LAST_NAMES = (
    "Jansen,de Wit,Müller,García,Okafor,Lindqvist,van der Wal,Demir,McAllister,Patel,Moreau,Kowalski,Chen,O'Brien,"
    "Bakker,Haddad,Novák,Rossi,Mensah,Sørensen,Fischer,Silva,Tanaka"
)
MOTIVES = ["Third year in a row!", "I would like to work with my sister.", "Happy to take the early ones.", None, None]


class Recruiter:
    def __init__(self, actor: Actor, event: Event, shifts: list[Shift], desk: SignUpDesk) -> None:
        self._actor, self._event, self._desk = actor, event, desk
        self._random = Random(7)  # noqa: S311  # The same festival every time.
        self._names = _names()
        self._shifts = grouped(shifts, lambda shift: shift.time_slot_id)
        self._slots, self._sections = time_slots.all(event), sections.all(event)
        self._tags = person_tags.all(event.organisation)
        self._crowd_type = crowd_types.for_volunteers(event.organisation_id)

    def recruit(self, **fixed: object) -> Person:
        pick = self._random
        details = PersonInput.parse(self._details() | fixed)
        person = create_person(self._actor, self._event, details)
        slots = pick.sample(self._slots, pick.randint(4, 9))
        store_availabilities(self._actor, person, [AvailabilityInput(time_slot_id=slot.id) for slot in slots])
        liked = pick.sample(self._sections, 3)
        preferences = [PreferenceInput(section_id=each.id, priority=rank) for rank, each in enumerate(liked, start=1)]
        store_preferences(self._actor, person, preferences)
        wishes = {"availability": [slot.id for slot in slots], "preferred_sections": [*map(dict, preferences)]}
        self._desk.file(person, details.model_dump(mode="json") | wishes | {"skills": details.tag_ids})
        worker = Worker(person, [], set(details.tag_ids), {tag.id: tag.name for tag in self._tags})
        for slot in slots[: 2 if fixed else pick.choice([0, 1, 2, 2, 3, 3, 3])]:
            self._claim_one(worker, sorted(self._shifts[slot.id], key=lambda shift: shift.section not in liked))
        return person

    def _details(self) -> dict[str, object]:
        pick = self._random
        first_name, last_name, email = next(self._names)
        return {
            "first_name": first_name,
            "last_name": last_name,
            "email": email,
            "phone": f"+44 7700 900{pick.randint(200, 999)}",
            "date_of_birth": (self._event.start_date or date.min) - timedelta(days=pick.randint(17 * 365, 55 * 365)),
            "tshirt_size": pick.choice(["S", "M", "M", "L", "L", "XL"]),
            "motivation": pick.choice(MOTIVES),
            "crowd_type_id": self._crowd_type.id,
            "status": pick.choices(list(PersonStatus), weights=[8, 88, 2, 2])[0],
            "tag_ids": [tag.id for tag in self._tags if pick.random() < 0.17],
        }

    def _claim_one(self, worker: Worker, wanted: list[Shift]) -> None:
        if shift := next((shift for shift in wanted if not why_not_claimable(worker, shift)), None):
            assignment = claiming.claim_shift(self._actor, shift, PlacementInput(person_id=worker.person.id))
            worker.shifts.append(shift)
            if assignment.is_approvable and self._random.random() < 0.85:
                assignments.approve(self._actor, assignment)


def _names() -> Iterator[tuple[str, str, str]]:
    first_names, last_names = FIRST_NAMES.split(), LAST_NAMES.split(",")
    # The two lengths share no factor, so every pair comes once before any comes again.
    pairs = len(first_names) * len(last_names)
    for number in count():
        first_name, last_name = first_names[number % len(first_names)], last_names[number % len(last_names)]
        yield first_name, last_name, f"{slugified(f'{first_name} {last_name}')}{number // pairs or ''}@example.org"
