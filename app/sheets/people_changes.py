"""Comparing a row with the person that it stands for: their details, their company and their tags."""

import re
from collections.abc import Iterator
from typing import Any

from sqlalchemy import select

from app.core.i18n import _
from app.core.queries import all_of
from app.core.text import name_key
from app.people.models import Person, PersonStatus
from app.sheets.answer_changes import AnswerComparer
from app.sheets.cells import BadCell, reads_as
from app.sheets.people_fields import NOTHING_WORDS
from app.sheets.people_matching import Match
from app.sheets.people_plan import Remark, Step
from app.sheets.people_reading import Reading
from app.sheets.sign_up_columns import Records
from app.shifts.crew import has_shift

_ERASABLE = ("email", "phone", "date_of_birth", "tshirt_size", "max_hours", "motivation", "notes")
_LEAVING = (PersonStatus.REJECTED, PersonStatus.CANCELLED)


class Comparer:
    """For one batch of rows, in a fixed number of queries."""

    def __init__(self, reading: Reading, matches: list[Match]) -> None:
        self._reading, self._labels, self._matches = reading, reading.labels, matches
        wanted = Person.id.in_([match.person_id for match in matches if match.person_id])
        self._persons = {person.id: person for person in all_of(select(Person).where(wanted))}
        self.with_shifts = set(all_of(select(Person.id).where(wanted, has_shift())))
        self.records = Records([*self._persons.values()], reading.sign_up)
        self._answers = AnswerComparer(reading, self.records)

    def steps(self) -> Iterator[Step]:
        """A row that cannot be imported gives none, and is in the findings."""
        for match in self._matches:
            step = Step(match, self._persons.get(match.person_id or ""))
            if step.person and step.person.deleted_at:
                self._reading.findings.refuse(match.row.number, _("This person was deleted during the import."))
                continue
            self._names(step)
            self._details(step)
            self._standing(step)
            self._company(step)
            self._tags(step)
            self._answers.compare(step)
            if match.row.number not in self._reading.findings.errors:
                yield step

    def _names(self, step: Step) -> None:
        row, person = step.match.row, step.person
        first, last = row.values.get("first_name"), row.values.get("last_name")
        if person is None:
            # Nobody is without a first name, so a single name is kept as one.
            step.details |= {"first_name": first or last, "last_name": last if first and last else ""}
            return
        if (row.is_split or not first) and reads_as(person.full_name, row.full_name):
            return
        if first:
            self._set(step, "first_name", first)
        if last:
            self._set(step, "last_name", last)
        elif person.last_name and "last_name" in self._reading.fields and self._reading.erases(step):
            self._set(step, "last_name", "")

    def _details(self, step: Step) -> None:
        for name in _ERASABLE:
            if (value := step.match.row.values.get(name)) is not None:
                self._set(step, name, self._reading.size(value) if name == "tshirt_size" else value)
            elif name in self._reading.fields and getattr(step.person, name, None) and self._reading.erases(step):
                self._set(step, name, None)

    def _standing(self, step: Step) -> None:
        values, person, options = step.match.row.values, step.person, self._reading.options
        if person is None:
            step.details |= {"status": options.status, "crowd_type_id": options.crowd_type_id}
        if status := values.get("status"):
            self._set(step, "status", status)
        if person and step.details.get("status") in _LEAVING and person.id in self.with_shifts:
            step.remarks.add(Remark.LOSES_SHIFTS)
        if name := values.get("crowd_type"):
            try:
                crowd_type = self._labels.crowd_type(name, person.crowd_type_id if person else None)
                self._set(step, "crowd_type_id", crowd_type.id)
            except BadCell as fault:
                self._reading.refuse(step, "crowd_type", str(fault))

    def _company(self, step: Step) -> None:
        name, held = step.match.row.values.get("company"), step.value("company_id")
        if name_key(name) in NOTHING_WORDS and name_key(name) not in self._labels.company_ids:
            name = None
        if name and name_key(name) != self._labels.company_keys.get(held):
            step.company = name
            step.changed.append("company")
        elif held and not name and "company" in self._reading.fields and self._reading.erases(step):
            self._set(step, "company_id", None)

    def _tags(self, step: Step) -> None:
        if "tags" not in self._reading.fields:
            return
        wanted = {name_key(name): name for name in step.match.row.values.get("tags", ())}
        held = {name_key(tag.name): tag.id for tag in self.records.tags(step.person)} if step.person else {}
        step.tags_gained = [name for key, name in wanted.items() if key not in held]
        lacking = {tag_id for key, tag_id in held.items() if key not in wanted}
        if self._reading.options.clear_blanks:
            step.tag_ids_lost = lacking
        elif lacking:
            step.remarks.add(Remark.TAGS_KEPT)
        if step.tags_gained or step.tag_ids_lost:
            step.changed.append("tags")

    def _set(self, step: Step, name: str, value: Any) -> None:
        if step.person is None or not _is_same(name, getattr(step.person, name), value):
            step.details[name] = value
            step.changed.append(name.removesuffix("_id"))


def _is_same(name: str, held: Any, value: Any) -> bool:
    if not (isinstance(held, str) and isinstance(value, str)):
        return bool(held == value)
    if name == "tshirt_size":
        return name_key(held) == name_key(value)
    # A spreadsheet that opens a CSV file takes a phone number for a number, and drops its + and its zeros.
    return reads_as(held, value) or (name == "phone" and re.sub(r"^[+0]+", "", held) == value)
