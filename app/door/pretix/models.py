from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.core.models import Counted
from app.events.models import EventPart


class PretixNumber(Counted):
    """The integer by which pretix knows a row. A person's is the id of their `Entrant`."""

    __tablename__ = "pretix_numbers"

    subject_id: Mapped[str] = mapped_column(unique=True)


class PretixSlug(EventPart):
    """What pretix calls an event. A device knows an event by this alone, so it does not follow the event's own."""

    __tablename__ = "pretix_slugs"
    __table_args__ = (UniqueConstraint("event_id"), UniqueConstraint("organisation_id", "slug"))

    slug: Mapped[str]
