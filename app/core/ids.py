"""Identifiers: ULIDs with fresh random bits each time, so that one id says nothing about the next."""

import re

from ulid import PureRandomPolicy, ULIDGenerator

ID_LENGTH = 26

_generator = ULIDGenerator(policy=PureRandomPolicy())
_ID = re.compile(r"[0-9A-HJKMNP-TV-Z]{26}")


def new_id() -> str:
    return str(_generator.generate())


def is_id(text: str) -> bool:
    return _ID.fullmatch(text) is not None
