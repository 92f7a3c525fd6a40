"""Which person each row of a sheet stands for. There is no database in here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from app.core.grouping import grouped
from app.core.i18n import _
from app.core.text import folded
from app.sheets.findings import Findings
from app.sheets.people_rows import PersonRow


@dataclass(frozen=True, slots=True)
class Traits:
    """What tells people apart. Names are blind to case and accents."""

    first_name: str
    last_name: str
    email: str | None
    date_of_birth: date | None
    phone: str | None

    @classmethod
    def of(cls, first_name: str, last_name: str, email: str | None, born: date | None, phone: str | None) -> "Traits":
        return cls(_compared(first_name), _compared(last_name), email, born, phone)

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()


@dataclass(frozen=True, slots=True)
class Match:
    row: PersonRow
    person_id: str | None


Rule = tuple[Callable[[Traits], object], Callable[[Traits], object]]
"""Which rows it is for, and what they must share with a person."""
_RULES: list[Rule] = [
    (lambda row: row.email and row.name, lambda each: (each.email, each.name)),
    (lambda row: row.email and row.first_name, lambda each: (each.email, each.first_name)),
    (lambda row: row.email and row.last_name and not row.first_name, lambda each: (each.email, each.last_name)),
    (lambda row: row.email and not row.name, lambda each: each.email),
    (lambda row: row.name and not row.email, lambda each: (each.name, each.date_of_birth)),
]


class Matcher:
    def __init__(self, crew: Mapping[str, Traits], findings: Findings) -> None:
        """`crew` is by id, the oldest first."""
        self._free, self._findings = dict(crew), findings
        self._found: dict[int, str] = {}
        self._names = {traits.name for traits in crew.values()}
        self.repeats: list[int] = []

    def match(self, rows: list[PersonRow]) -> list[Match]:
        """Each person goes to one row at most, and the surest rule has the first choice."""
        self._traits = {row.number: _traits_of(row) for row in rows}
        rows = self._without_doubles(rows)
        for row in rows:
            if row.id and self._free.pop(row.id, None):
                self._found[row.number] = row.id
        for rule in _RULES:
            self._apply(rule, rows)
        for row in rows:
            if not (row.full_name or row.number in self._found or row.number in self._findings.errors):
                self._findings.refuse(row.number, _("It has no name."))
        return [Match(row, self._found.get(row.number)) for row in rows if row.number not in self._findings.errors]

    def has_namesake(self, row: PersonRow) -> bool:
        return self._traits[row.number].name in self._names

    def _apply(self, rule: Rule, rows: list[PersonRow]) -> None:
        is_for, shared = rule
        open_rows = [
            row.number
            for row in rows
            if row.number not in self._found
            and row.number not in self._findings.errors
            and is_for(self._traits[row.number])
        ]
        if not (open_rows and self._free):
            return
        persons = grouped(self._free, lambda person_id: shared(self._free[person_id]))
        for key, numbers in grouped(open_rows, lambda number: shared(self._traits[number])).items():
            if key in persons:
                self._share_out(numbers, persons[key])

    def _share_out(self, numbers: list[int], person_ids: list[str]) -> None:
        """Among namesakes the other traits decide. Where they do not, the order does, if no person is left over."""
        alike = grouped(person_ids, self._free.__getitem__)
        for traits, same in grouped(numbers, self._traits.__getitem__).items():
            if len(same) >= len(alike[traits]):
                self._pair(same, alike[traits])
        numbers = [number for number in numbers if number not in self._found]
        person_ids = [person_id for person_id in person_ids if person_id in self._free]
        if len(numbers) >= len(person_ids):
            self._pair(numbers, person_ids)
            return
        for number in numbers:
            self._findings.refuse(number, _("It fits several people. Export the list, and use the id from there."))

    def _pair(self, numbers: list[int], person_ids: list[str]) -> None:
        for number, person_id in zip(numbers, person_ids, strict=False):
            self._found[number] = person_id
            del self._free[person_id]

    def _without_doubles(self, rows: list[PersonRow]) -> list[PersonRow]:
        """Rows with different ids are different people, also when the ids are those of another event."""
        firsts: dict[object, PersonRow] = {}
        doubles = set()
        for row in sorted(rows, key=lambda row: row.id is None):
            key = self._key(row)
            own = row.id if row.id in self._free else (key, row.id) if row.id else key
            first = firsts.setdefault(own, row) if key or row.id else row
            firsts.setdefault(key, row)
            if first is row:
                continue
            doubles.add(row.number)
            if (row.values, row.answers) == (first.values, first.answers):
                self.repeats.append(row.number)
            elif row.id in self._free:
                cause = _("It has the same id as row %(row)s. Empty the id to add a person.", row=first.number)
                self._findings.refuse(row.number, cause)
            else:
                cause = _("It is the same person as row %(row)s, with other details. Keep one.", row=first.number)
                self._findings.refuse(row.number, cause)
        return [row for row in rows if row.number not in doubles]

    def _key(self, row: PersonRow) -> object:
        traits = self._traits[row.number]
        if traits.email:
            return traits.email, traits.first_name or traits.last_name
        return traits.name and (traits.name, traits.date_of_birth)


def _traits_of(row: PersonRow) -> Traits:
    cell = row.values.get
    return Traits.of(cell("first_name", ""), cell("last_name", ""), cell("email"), cell("date_of_birth"), cell("phone"))


def _compared(name: str) -> str:
    return folded(name) or name  # Some signs have no Latin spelling at all.
