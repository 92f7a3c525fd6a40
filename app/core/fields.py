"""The kinds of value that input models are made of."""

import re
from datetime import date, datetime, time
from functools import lru_cache
from typing import Annotated, Literal, TypeVar

from email_validator import EmailNotValidError, validate_email
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from app.core.clock import zone_names
from app.core.i18n import _
from app.core.ids import is_id
from app.core.text import SLUG_PATTERN

D = TypeVar("D", bound=date)

FIRST_YEAR, LAST_YEAR = 1900, 2199
MOST_CENTS = 1_000_000_000  # Twice this still fits the databases' integers.
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_PLAIN_ADDRESS = re.compile(r"(?=[^@]{1,64}@)[\w+-]+(?:\.[\w+-]+)*@([\w.-]{1,100})", re.ASCII)


def _printable(text: str) -> str:
    if _CONTROL.search(text):
        raise ValueError(_("Remove the invisible control characters."))
    return text


def _one_line(text: str) -> str:
    if len(text.splitlines()) > 1:
        raise ValueError(_("Keep this to one line."))
    return _printable(text)


def _id(text: str) -> str:
    if not is_id(text):
        raise ValueError(_("This choice does not exist here."))
    return text


def _email(text: str) -> str:
    # Checking the domain is the slow part, and a crowd has few of them.
    plain = _PLAIN_ADDRESS.fullmatch(text)
    address = text if plain and _is_usable_as_it_is(plain[1]) else _checked_address(text)
    if not address:
        raise ValueError(_("Enter an e-mail address, like name@example.org."))
    return address.lower()


@lru_cache(maxsize=1000)
def _is_usable_as_it_is(domain: str) -> bool:
    return _checked_address(f"a@{domain}") == f"a@{domain.lower()}"


def _checked_address(text: str) -> str | None:
    try:
        # Mail servers need not accept more than ASCII, so that is what is stored.
        return validate_email(text, check_deliverability=False, allow_smtputf8=False).ascii_email
    except EmailNotValidError:
        return None


def comparable_email(text: str) -> str:
    """The stored form of what was typed, also if it is no address at all."""
    try:
        return _email(text)
    except ValueError:
        return text.lower()


def _phone(text: str) -> str:
    # Without the caller's country, the count of digits is all that can rule a number out.
    if not 4 <= sum(character.isdecimal() for character in text) <= 22:
        raise ValueError(_("Enter a phone number, like +31 6 12345678."))
    return _one_line(text)


def _slug(text: str) -> str:
    if not re.fullmatch(SLUG_PATTERN, text) or is_id(text):
        raise ValueError(_("Use lower-case letters, digits and hyphens."))
    return text


def _colour(text: str) -> str:
    if not re.fullmatch(r"#[0-9A-Fa-f]{6}", text):
        raise ValueError(_("Enter a colour, like #1c64f2."))
    return text


def _zone(name: str) -> str:
    if name not in zone_names():
        raise ValueError(_("Choose a time zone, like Europe/Amsterdam."))
    return name


def _not_a_count(value: object) -> object:
    # Pydantic would read a bare number as a count of seconds.
    is_number = isinstance(value, int | float) or (isinstance(value, str) and re.fullmatch(r"[-+\d][\d.]*", value))
    return "?" if is_number else value


def _not_a_switch(value: object) -> object:
    return "?" if isinstance(value, bool) else value


def _whole_if_it_is(value: float) -> int | float:
    return int(value) if value.is_integer() else value


def _plausible_year(value: D) -> D:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(_("Enter a year from %(first)s to %(last)s.", first=FIRST_YEAR, last=LAST_YEAR))
    return value


def _spelt_in_full(value: object) -> object:
    if value in ("24:00", "24:00:00"):
        return "00:00"
    return f"0{value}" if isinstance(value, str) and re.match(r"\d:", value) else _not_a_count(value)


def _on_the_wall_clock(value: time) -> time:
    if value.tzinfo:
        raise ValueError(_("Leave out the time zone: times are in the event’s zone."))
    return value.replace(microsecond=0)


Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_one_line)]
NameOrBlank = Annotated[
    str, Field(max_length=200), BeforeValidator(lambda text: "" if text is None else text), AfterValidator(_one_line)
]
Line = Annotated[str, Field(max_length=500), AfterValidator(_one_line)]
Prose = Annotated[str, Field(max_length=5000), AfterValidator(_printable)]
Token = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_one_line)]
Id = Annotated[str, Field(min_length=1), AfterValidator(_id)]
Ids = Annotated[list[Id], Field(max_length=1000)]
Email = Annotated[
    str, Field(min_length=1, max_length=254, json_schema_extra={"format": "email"}), AfterValidator(_email)
]
Phone = Annotated[str, Field(max_length=50), AfterValidator(_phone)]
Slug = Annotated[str, Field(max_length=80, json_schema_extra={"pattern": SLUG_PATTERN}), AfterValidator(_slug)]
Colour = Annotated[str, Field(max_length=7), AfterValidator(_colour)]
Zone = Annotated[str, Field(max_length=64, examples=["Europe/Amsterdam"]), AfterValidator(_zone)]
Language = Literal["en", "nl", "de"]
Count = Annotated[int, Field(ge=0, le=100_000), BeforeValidator(_not_a_switch)]
Days = Annotated[Count, Field(ge=1)]
Cents = Annotated[int, Field(ge=0, le=MOST_CENTS), BeforeValidator(_not_a_switch)]
Hours = Annotated[float, Field(gt=0, le=10_000, allow_inf_nan=False), BeforeValidator(_not_a_switch)]
Number = Annotated[
    float,
    Field(ge=-1e15, le=1e15, allow_inf_nan=False),
    BeforeValidator(_not_a_switch),
    PlainSerializer(_whole_if_it_is),
]
Day = Annotated[date, BeforeValidator(_not_a_count), AfterValidator(_plausible_year)]
Moment = Annotated[datetime, BeforeValidator(_not_a_count), AfterValidator(_plausible_year)]
WallTime = Annotated[
    time, Field(examples=["18:30"]), BeforeValidator(_spelt_in_full), AfterValidator(_on_the_wall_clock)
]
