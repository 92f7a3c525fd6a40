"""Rows that are found by words, blind to case and accents. Neither database can fold accents by itself."""

import re

from sqlalchemy import ColumnElement, event, or_
from sqlalchemy.orm import InstrumentedAttribute, Mapped

from app.core.text import folded

MAX_WORDS = 10
_LOCAL_DIGITS = 9
_FEWEST_LOCAL_DIGITS = 5  # A shorter number, such as 0800, is taken as it is.


class Searchable:
    """Its search text is written with the row, so no index can lag behind."""

    search_text: Mapped[str]

    @property
    def found_by(self) -> str:
        """The name comes first, because lists also sort by this."""
        raise NotImplementedError


@event.listens_for(Searchable, "before_insert", propagate=True)
@event.listens_for(Searchable, "before_update", propagate=True)
def _keep_search_text(_mapper: object, _connection: object, row: Searchable) -> None:
    row.search_text = folded(row.found_by)


def local_number(phone: str) -> str:
    """What is left of a number without its country code or its leading zero, however it was written."""
    return "".join(filter(str.isdecimal, phone)).lstrip("0")[-_LOCAL_DIGITS:]


def words_in(search: str | None) -> list[str]:
    """A phone number is one word, of its digits."""
    text = folded(search or "")
    is_phone_number = re.fullmatch(r"[\d\s()+./-]*\d[\d\s()+./-]*", text) and not text.isdecimal()
    return [re.sub(r"\D", "", text)] if is_phone_number else text.split()[:MAX_WORDS]


def has_words(search: str | None, *columns: InstrumentedAttribute[str]) -> list[ColumnElement[bool]]:
    """Each word is in one of the columns, or the text is as it was typed: "24/7" is no phone number."""
    as_typed = folded(search or "")
    return [
        or_(*(column.contains(text, autoescape=True) for column in columns for text in _readings(word, as_typed)))
        for word in words_in(search)
    ]


def _readings(word: str, as_typed: str) -> list[str]:
    is_number = word.isdecimal() and len(local_number(word)) >= _FEWEST_LOCAL_DIGITS
    digits = local_number(word) if is_number else word
    return [digits] if word in as_typed.split() else [digits, as_typed]
