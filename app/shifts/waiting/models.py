from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.actor import Part
from app.core.clock import now
from app.core.models import reference
from app.people.models import Person, PersonPart
from app.shifts.models import Shift


class WaitingEntry(PersonPart):
    """It goes when they get the place, leave, or let an offer run out."""

    __tablename__ = "waiting_entries"
    __table_args__ = (UniqueConstraint("shift_id", "person_id"),)

    shift_id: Mapped[str] = reference("shifts")
    offered_until: Mapped[datetime | None] = mapped_column(index=True)

    person: Mapped[Person] = relationship()
    shift: Mapped[Shift] = relationship()

    @property
    def holds_place(self) -> bool:
        return self.offered_until is not None and now() < self.offered_until and self.shift.room > 0

    @property
    def part(self) -> Part:
        return self.shift.part

    @property
    def name_in_log(self) -> str:
        return f"{self.person.full_name} · {self.shift.title}"
