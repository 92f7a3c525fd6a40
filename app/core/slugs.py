"""Readable, unique addresses for organisations and events."""

from itertools import count

from sqlalchemy.orm import InstrumentedAttribute

from app.core.db import db, lock_name
from app.core.errors import Invalid
from app.core.i18n import _
from app.core.queries import any_of, live
from app.core.text import slugified


def free_slug(column: InstrumentedAttribute[str], wanted: str | None, name: str) -> str:
    """The slug that was asked for, or else one made from the name."""
    lock_name(str(column))

    def is_taken(slug: str) -> bool:
        with db.session.no_autoflush:
            return any_of(live(column.parent.class_, column == slug))

    if wanted:
        if is_taken(wanted):
            raise Invalid.field("slug", _("This address is already in use."))
        return wanted
    stem = slugified(name) or "untitled"
    candidates = (stem if attempt == 1 else f"{stem}-{attempt}" for attempt in count(1))
    return next(slug for slug in candidates if not is_taken(slug))
