"""The words by which someone can be recognised in other people's text."""

import json
import re
from collections.abc import Collection, Iterable
from itertools import product
from typing import Any

from anyascii import anyascii
from sqlalchemy import or_, select
from sqlalchemy.orm import selectinload

from app.accounts.models import User
from app.audit.models import Activity
from app.core.grouping import grouped
from app.core.queries import all_of
from app.core.searching import local_number
from app.core.text import folded, full_name
from app.organisations.members import members_query
from app.people.models import Person
from app.privacy.subjects import Subject, everyone

ERASED = "[erased]"
PHONE_DIGITS = 9  # Without the country code. A date has eight.
PHONE_SEPARATORS = " ()./-"
_GAP = f"[{PHONE_SEPARATORS}]{{0,3}}"
# The country code, and the start of the area code. Any other number that stands before it must stay.
_BEFORE_A_PHONE = rf"(?<![\w+])(?:(?:\+|00)\d{{1,3}}{_GAP})?(?:\(0\) ?)?(?:\((?=\d{{2,5}}\)))?\d{{0,4}}"


def names_of(subject: Subject) -> set[str]:
    """Those that they have, and that the log says they had."""
    values = _values_ever(subject, "first_name", "last_name")
    return {full_name(first, last or "") for firsts, lasts in values for first, last in product(firsts, lasts) if first}


def _values_ever(subject: Subject, *columns: str) -> list[list[set[str | None]]]:
    """For each of their records and accounts, and in it for each column."""
    about = Activity.subject_id.in_([*subject.person_ids, *subject.own_user_ids])
    entries = grouped(all_of(select(Activity).where(about)), lambda entry: entry.subject_id)

    def ever(someone: Person | User, column: str) -> set[str | None]:
        changes = (entry.properties.get("changes", {}) for entry in entries[someone.id])
        return {getattr(someone, column, None), *(each[column]["old"] for each in changes if column in each)}

    return [[ever(someone, column) for column in columns] for someone in everyone(subject.persons, subject.users)]


class Traces:
    """Their names, addresses and phone numbers, as far as these are nobody else's in the organisation.

    A name of one word would be found in too much that is not about them. People choose their own names, and could
    choose "Main Stage", so whoever erases them sees the `words` and can name some to `leave`.
    """

    def __init__(self, subject: Subject, other_names: Iterable[str | None] = (), leave: Collection[str] = ()) -> None:
        names = {name for name in (*names_of(subject), *other_names) if name and _is_telling(name)}
        contacts = _values_ever(subject, "email", "phone")
        emails = {*subject.addresses, *(each for own, _phones in contacts for each in own if each)}
        phones = {each for _emails, own in contacts for each in own if each and len(local_number(each)) == PHONE_DIGITS}
        has_the_same = or_(
            Person.email.in_(emails),
            *(Person.search_text.contains(local_number(phone)) for phone in phones),
            *(Person.search_text.contains(folded(name), autoescape=True) for name in names),
        )
        query = select(Person).filter_by(organisation_id=subject.organisation_id).options(selectinload(Person.event))
        alike = all_of(query.where(has_the_same, Person.id.not_in(subject.person_ids)).order_by(Person.id))
        members = [each.user for each in all_of(members_query(subject.organisation_id))]
        others = everyone(alike, (user for user in members if user.id not in subject.user_ids))

        named = _finder(map(folded, names))
        self.namesakes = [each for each in alike if each.email in emails or named.search(folded(each.full_name))]
        spared = {each.full_name for each in others if named.search(folded(each.full_name))}
        self._spared = {folded(each) for each in _spellings(spared)}
        names = {name for name in names if folded(name) not in {*self._spared, *map(folded, leave)}}
        emails = emails.difference(leave, (each.email for each in others))
        taken = {local_number(each.phone or "") for each in alike}
        phones = {each for each in phones if local_number(each) not in {*taken, *map(local_number, leave)}}
        self.words = [*sorted(names), *sorted(emails), *sorted(phones)]
        spellings = {*_spellings(names), *emails, *subject.user_ids}
        # Any text that has one of the words also has one of these runs of ASCII, which a database can look for.
        self.runs = {max(re.findall("[0-9a-z@.+-]*", each.lower()), key=len) for each in spellings}
        self.numbers = set(map(local_number, phones))
        self._finder = _finder([*spellings, *_spellings(spared)], self.numbers)

    def are_in(self, value: Any) -> bool:
        return bool(self.taken_from(value) != value)

    def taken_from(self, value: Any) -> Any:
        """Text, or JSON with text anywhere in it."""
        if isinstance(value, str):
            return self._finder.sub(lambda found: found[0] if folded(found[0]) in self._spared else ERASED, value)
        if isinstance(value, list):
            return [self.taken_from(each) for each in value]
        if isinstance(value, dict):
            return {self.taken_from(key): self.taken_from(each) for key, each in value.items()}
        return value


def _is_telling(name: str) -> bool:
    return len(name.split()) > 1 and sum(map(str.isalpha, name)) > 2


def _spellings(names: Iterable[str]) -> set[str]:
    turned = {spelling for name in names for spelling in (name, *_last_name_first(name.split()))}
    escaped = {json.dumps(name)[1:-1] for name in turned}  # As in a scan that is kept the way that it came.
    return turned | escaped | {plain for name in turned if _is_telling(plain := anyascii(name))}


def _last_name_first(parts: list[str]) -> list[str]:
    return [f"{' '.join(parts[at:])}, {' '.join(parts[:at])}" for at in range(1, len(parts))]


def _finder(words: Iterable[str], numbers: Iterable[str] = ()) -> re.Pattern[str]:
    """The longest first, so that Anna Maria Berg is seen before Anna Maria."""
    patterns = []
    for word in sorted(set(words), key=lambda word: (-len(word), word)):
        # Neither Jan Bos-Smit nor jo.ann@example.org.uk holds the shorter one.
        before, after = (
            (r"(?<![\w+])(?<!\w[.-])", r"(?![\w@])(?![.-]\w)") if "@" in word else (r"(?<!\w)(?<!\w-)", r"(?!-?\w)")
        )
        patterns.append(before + r"\s+".join(map(re.escape, word.split())) + after)
    patterns += [_BEFORE_A_PHONE + _GAP.join(number) + r"(?!\w)" for number in numbers]
    return re.compile("|".join(patterns) or "(?!)", re.IGNORECASE)
