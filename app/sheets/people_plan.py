"""What a sheet would do to an event's people. Planning only reads, so the preview and the import share it."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from app.core.i18n import Choice, _l
from app.core.text import name_key
from app.people.models import Person
from app.people.schemas import AvailabilityInput, PreferenceInput
from app.sheets.findings import in_rows
from app.sheets.people_matching import Match
from app.sheets.people_parts import Labels
from app.sheets.sign_up_columns import Place

STEPS_SHOWN = 10


class Remark(Choice):
    """What is worth a second look in a row, though it can be imported."""

    NAMESAKE = "namesake", _l("A new person has the name of someone who is here, with another address or birth date")
    BLANK = "blank", _l("An empty cell leaves what is known as it is")
    ERASED = "erased", _l("An empty cell erases what is known")
    TAGS_KEPT = "tags_kept", _l("People keep the tags that their row lacks")
    LOSES_SHIFTS = "loses_shifts", _l("Whoever is rejected or cancelled loses their coming shifts, and gets no mail")
    NOT_ASKED = "not_asked", _l("An answer is left out, because the form’s conditions skip its question")
    NO_SUCH_SLOT = "no_such_slot", _l("A time slot that this event does not offer them is left out")
    NO_SUCH_SECTION = "no_such_section", _l("A section that this event does not have is left out")


@dataclass(slots=True)
class Step:
    """One row. Without a `person` it adds one; with one, it holds only what changes."""

    match: Match
    person: Person | None
    details: dict[str, Any] = field(default_factory=dict)  # By column of the person.
    company: str | None = None
    tags_gained: list[str] = field(default_factory=list)  # By name, as some do not exist yet.
    tag_ids_lost: set[str] = field(default_factory=set)
    answers: list[tuple[Place, Any]] = field(default_factory=list)
    availabilities: list[AvailabilityInput] | None = None
    preferences: list[PreferenceInput] | None = None
    changed: list[str] = field(default_factory=list)  # The fields, for the preview.
    remarks: set[Remark] = field(default_factory=set)

    @property
    def is_change(self) -> bool:
        return self.person is None or bool(self.changed)

    def value(self, name: str) -> Any:
        """One of the person's details, as it will be."""
        return self.details.get(name, getattr(self.person, name, None))


@dataclass
class Plan:
    """It keeps the steps of only a few rows, so that a long sheet is not held in memory as people too."""

    repeats: list[int] = field(default_factory=list)  # Rows that say exactly what an earlier row says.
    additions: list[Match] = field(default_factory=list)
    updates: list[Match] = field(default_factory=list)
    new_companies: dict[str, str] = field(default_factory=dict)
    new_tags: dict[str, str] = field(default_factory=dict)
    remarks: dict[Remark, list[int]] = field(default_factory=lambda: defaultdict(list))
    _shown: dict[str, list[Step]] = field(default_factory=lambda: {"updates": [], "additions": [], "others": []})

    def add(self, step: Step, labels: Labels) -> None:
        kind = "additions" if step.person is None else "updates" if step.changed else "others"
        if step.is_change:
            (self.updates if step.person else self.additions).append(step.match)
        if len(self._shown[kind]) < STEPS_SHOWN:
            self._shown[kind].append(step)
        if step.company and name_key(step.company) not in labels.company_ids:
            self.new_companies.setdefault(name_key(step.company), step.company)
        for name in step.tags_gained:
            if name_key(name) not in labels.tag_ids:
                self.new_tags.setdefault(name_key(name), name)
        for remark in step.remarks:
            self.remarks[remark].append(step.match.row.number)

    @property
    def first_steps(self) -> list[Step]:
        """Changes come first: they are what needs checking."""
        return (self._shown["updates"] + self._shown["additions"] or self._shown["others"])[:STEPS_SHOWN]

    @property
    def has_blanks(self) -> bool:
        return any(remark in self.remarks for remark in (Remark.BLANK, Remark.TAGS_KEPT))

    @property
    def warnings(self) -> list[str]:
        return [f"{each.label}: {in_rows(self.remarks[each])}." for each in Remark if each in self.remarks]
