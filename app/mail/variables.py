"""The {variables} in words that an organiser typed."""

import re
from collections.abc import Mapping
from typing import NamedTuple

_VARIABLE = re.compile(r"\{([^{}\n]{1,60})\}")


class Filled(NamedTuple):
    text: str
    unknown: list[str]  # Their names, once each. They stay in the text as typed.


def fill(text: str, values: Mapping[str, str]) -> Filled:
    """In one pass, so that a value which looks like a variable stays as it is."""
    unknown = dict.fromkeys(name for name in _VARIABLE.findall(text) if name not in values)
    return Filled(_VARIABLE.sub(lambda found: values.get(found[1], found[0]), text), list(unknown))
