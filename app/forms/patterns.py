"""Organisers' regular expressions. They run on pydantic's Rust engine, which never backtracks."""

import re
from functools import lru_cache

from pydantic_core import SchemaError, SchemaValidator, core_schema

from app.core.i18n import _

MAX_REPEATS = 2000
_BETWEEN_SLASHES = re.compile(r"/(.+)/([iu]*)", re.DOTALL)
_PIECES = re.compile(r"\\[pPxuU]\{[^}]*\}|\\.|\{\s*(\d+)\s*,?\s*(\d*)\s*\}|\[(?:\\.|[^\]\\])*\]|.", re.DOTALL)


def checked_pattern(pattern: str) -> str:
    try:
        _validator(pattern)
    except SchemaError:
        raise ValueError(_("This pattern cannot be read. Look-ahead and back-references are not possible.")) from None
    if _spelt_out_length(pattern) > MAX_REPEATS:
        raise ValueError(_("This pattern repeats too much. Use + or * with a maximum length instead."))
    return pattern


def matches(pattern: str, text: str) -> bool:
    """Whether all of the text does."""
    return _validator(pattern).isinstance_python(text)


@lru_cache(maxsize=64)
def _validator(pattern: str) -> SchemaValidator:
    if wrapped := _BETWEEN_SLASHES.fullmatch(pattern):
        pattern = f"(?i){wrapped[1]}" if "i" in wrapped[2] else wrapped[1]
    SchemaValidator(core_schema.str_schema(pattern=pattern))  # Alone first: "a)|(b" would be whole once wrapped.
    return SchemaValidator(core_schema.str_schema(pattern=f"^(?:{pattern})$"))


def _spelt_out_length(pattern: str) -> int:
    """The time to match is linear in the text, but also in the pattern with its counted repeats written out."""
    groups = [[0]]
    for piece in _PIECES.finditer(pattern):
        if piece[0] == "(":
            groups.append([0])
        elif piece[0] == ")" and len(groups) > 1:
            closed = groups.pop()
            groups[-1].append(sum(closed))
        elif piece[1]:
            groups[-1][-1] *= max(1, int(piece[2] or piece[1]))
        elif piece[0] not in "*+?":
            groups[-1].append(1)
    return sum(map(sum, groups))
