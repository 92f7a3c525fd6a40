from datetime import datetime
from typing import Any

from sqlalchemy.orm import Mapped, relationship

from app.core.models import reference
from app.events.models import EventPart
from app.shifts.changes import Change
from app.shifts.models import ShiftAssignment


class ShiftNote(EventPart):
    """A change that someone has yet to hear of. `event_id` is the top-level event.

    It names no person, so it follows its assignment when two records are merged.
    """

    __tablename__ = "shift_notes"

    assignment_id: Mapped[str] = reference("shift_assignments", on_delete="CASCADE")
    change: Mapped[Change]
    was_pending: Mapped[bool]
    was: Mapped[dict[str, Any]]  # The shift's `Whereabouts` before the change.
    due_at: Mapped[datetime]

    assignment: Mapped[ShiftAssignment] = relationship()
