"""Rebuilding search texts. Muster keeps them current, so this is for rows that were changed by hand."""

from typing import Any

from sqlalchemy import select

from app.core.db import writing
from app.core.models import Base
from app.core.queries import all_of
from app.core.searching import Searchable
from app.core.text import folded

BATCH = 500


def rebuild_search_text() -> int:
    """Returns how many rows were wrong. Its writes are short, so it can run beside a server."""
    return sum(_rebuild(each.class_) for each in Base.registry.mappers if issubclass(each.class_, Searchable))


def _rebuild(model: Any) -> int:
    corrected, last_id = 0, ""
    while True:
        with writing():
            rows = all_of(select(model).where(model.id > last_id).order_by(model.id).limit(BATCH))
            for row in rows:
                if row.search_text != (text := folded(row.found_by)):
                    row.search_text, corrected = text, corrected + 1
        if not rows:
            return corrected
        last_id = rows[-1].id
