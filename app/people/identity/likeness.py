"""Which accounts someone resembles. There is no database in here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Protocol

from app.core.text import folded
from app.people.identity.models import Confidence, MatchMethod

SHORT_NAME = 10
SLIPS_IF_SHORT, SLIPS_IF_LONG = 2, 3
MOST_SUGGESTED = 3
_COMPARED_AT_ONCE = 250  # Each takes two bytes for every account.


class Someone(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def first_name(self) -> str: ...
    @property
    def last_name(self) -> str: ...
    @property
    def email(self) -> str | None: ...
    @property
    def date_of_birth(self) -> date | None: ...


@dataclass(frozen=True)
class Likeness:
    user_id: str
    method: MatchMethod
    matched_fields: list[str]
    name_distance: int | None = None

    @property
    def confidence(self) -> Confidence:
        return Confidence.MEDIUM if self.matched_fields == ["name"] else Confidence.HIGH


class Accounts:
    """Make one for a whole import: preparing the names costs more than comparing them."""

    def __init__(self, users: Iterable[Someone]) -> None:
        self._users = list(users)
        self._by_address = {user.email: user for user in self._users}

    def like_each(self, persons: Sequence[Someone]) -> Iterator[list[Likeness]]:
        """For each person, the surest first. The account with their address leads, if there is one."""
        for start in range(0, len(persons), _COMPARED_AT_ONCE):
            batch = persons[start : start + _COMPARED_AT_ONCE]
            for person, by_name in zip(batch, self._by_name(batch), strict=True):
                owner = self._by_address.get(person.email)
                by_address = [Likeness(owner.id, MatchMethod.EMAIL, ["email"])] if owner else []
                yield by_address + [each for each in by_name if not (owner and each.user_id == owner.id)]

    @cached_property
    def _names(self) -> list[str]:
        """Each account's name twice: as it is, and with the last name first."""
        parts = ((folded(user.first_name), folded(user.last_name)) for user in self._users)
        return [name.strip() for first, last in parts for name in (f"{first} {last}", f"{last} {first}")]

    def _by_name(self, persons: Sequence[Someone]) -> list[list[Likeness]]:
        if not self._users:
            return [[] for _person in persons]
        # This brings numpy, which a server that takes no new people can do without.
        from rapidfuzz.distance import Levenshtein
        from rapidfuzz.process import cdist

        names = [folded(f"{person.first_name} {person.last_name}") for person in persons]
        distances = cdist(names, self._names, scorer=Levenshtein.distance, score_cutoff=SLIPS_IF_LONG, dtype="uint8")
        found: list[dict[str, Likeness]] = [{} for _person in persons]
        for row, column in zip(*(each.tolist() for each in (distances <= SLIPS_IF_LONG).nonzero()), strict=True):
            user, distance = self._users[column // 2], int(distances[row, column])
            shortest = min(len(names[row]), len(self._names[column]))
            is_close = shortest > 0 and distance <= (SLIPS_IF_SHORT if shortest <= SHORT_NAME else SLIPS_IF_LONG)
            if is_close and (likeness := _with_birth_dates(persons[row], user, distance)):
                found[row][user.id] = min(found[row].get(user.id, likeness), likeness, key=_rank)
        return [sorted(each.values(), key=_rank) for each in found]


def _with_birth_dates(person: Someone, user: Someone, distance: int) -> Likeness | None:
    if not (person.date_of_birth and user.date_of_birth):
        return Likeness(user.id, MatchMethod.NAME_FUZZY, ["name"], distance)
    if person.date_of_birth == user.date_of_birth:
        return Likeness(user.id, MatchMethod.NAME_FUZZY, ["name", "date_of_birth"], distance)
    return None


def _rank(likeness: Likeness) -> tuple[bool, int, str]:
    return likeness.confidence is not Confidence.HIGH, likeness.name_distance or 0, likeness.user_id
