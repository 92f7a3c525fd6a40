"""Comparing a sheet's names with the accounts. It is slow, so a job does it before it takes the lock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from app.core.text import full_name
from app.people.identity.likeness import Accounts, Likeness, Someone
from app.sheets.people_rows import PersonRow


@dataclass(frozen=True, slots=True)
class _Newcomer:
    first_name: str
    last_name: str
    email: str | None
    date_of_birth: date | None
    id: str = ""


class ComparedAhead(Accounts):
    """Whoever turns out to have other details than their row is compared when they are stored."""

    def __init__(self, accounts: Accounts) -> None:
        self._accounts = accounts
        self._found: dict[object, list[Likeness]] = {}

    def expect(self, rows: list[PersonRow]) -> None:
        self._found = self._compared(
            [_Newcomer(row.full_name, "", row.values.get("email"), row.values.get("date_of_birth")) for row in rows]
        )

    def like_each(self, persons: Sequence[Someone]) -> Iterator[list[Likeness]]:
        found = self._found | self._compared([each for each in persons if _key(each) not in self._found])
        return (found[_key(each)] for each in persons)

    def _compared(self, persons: Sequence[Someone]) -> dict[object, list[Likeness]]:
        return dict(zip(map(_key, persons), self._accounts.like_each(persons), strict=True))


def _key(person: Someone) -> object:
    return full_name(person.first_name, person.last_name), person.email, person.date_of_birth
