"""What comes out. Replies in pretix's shapes are plain dictionaries, because a device asks for thousands."""

from datetime import UTC, datetime
from typing import Any

from pydantic import Field

from app.core.currencies import in_major_units
from app.core.outputs import Output
from app.core.queries import Page
from app.door.pretix.schemas import Pages

Json = dict[str, Any]

PER_PAGE = 50


class Numbered(Output):
    id: int = Field(description="In pretix's API.")
    name: str
    muster_id: str = Field(description="Of the event, the ticket type or the crowd type.")


class MappingOutput(Output):
    url: str
    organizer_slug: str
    event_slug: str
    lists: list[Numbered]
    items: list[Numbered]


def instant(moment: datetime) -> str:
    """With a Z, because a + is easily lost when it is sent back in an address."""
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")


def money(cents: int, currency: str) -> str:
    return str(in_major_units(cents, currency))


def in_any_language(text: str) -> dict[str, str]:
    return {"en": text}


def page_from(rows: list[Json], wanted: Pages) -> Page[Json]:
    size = wanted.page_size or PER_PAGE
    return Page(rows[(wanted.page - 1) * size : wanted.page * size], wanted.page, size, len(rows))
