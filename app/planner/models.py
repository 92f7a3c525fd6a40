from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.i18n import Choice, _l
from app.core.models import reference, unique_where
from app.events.models import Event, EventPart
from app.people.models import Person, PersonPart
from app.shifts.models import Shift, ShiftAssignment


class PlanStatus(Choice):
    RUNNING = "running", _l("Running")
    READY = "ready", _l("Ready to look at")
    FAILED = "failed", _l("Failed")
    APPLIED = "applied", _l("Applied")


class ProposalStatus(Choice):
    PROPOSED = "proposed", _l("Proposed")
    DROPPED = "dropped", _l("Dropped")
    APPLIED = "applied", _l("Applied")
    SKIPPED = "skipped", _l("Skipped")


class Plan(EventPart):
    """One run of the planner. It changes nothing until it is applied."""

    __tablename__ = "plans"
    __table_args__ = (unique_where("status = 'running'", "one_running_plan", "event_id"),)

    status: Mapped[PlanStatus]
    author_name: Mapped[str]
    time_limit_seconds: Mapped[int]
    section_ids: Mapped[list[str]]  # Empty is all.
    listed_slots_only: Mapped[bool]
    assume_available: Mapped[bool]

    progress: Mapped[float] = mapped_column(default=0)
    places_open: Mapped[int] = mapped_column(default=0)
    places_found: Mapped[int] = mapped_column(default=0)  # Before any were dropped.
    cut_short: Mapped[bool] = mapped_column(default=False)
    shortfalls: Mapped[dict[str, Any]] = mapped_column(default=dict, deferred=True)  # The solver's, by shift id.
    error: Mapped[str | None]
    applied_at: Mapped[datetime | None]

    event: Mapped[Event] = relationship()

    @property
    def name_in_log(self) -> str:
        return self.event.name


class Proposal(PersonPart):
    __tablename__ = "proposals"
    __table_args__ = (Index(None, "plan_id", "status"),)

    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"))
    shift_id: Mapped[str] = reference("shifts")
    status: Mapped[ProposalStatus]
    # As they were when the plan was made, to tell whether the shift has moved since.
    starts_at: Mapped[datetime]
    ends_at: Mapped[datetime]
    preference_level: Mapped[int | None]  # None if they were only assumed to be available.
    section_priority: Mapped[int | None]
    skipped_because: Mapped[str | None]
    assignment_id: Mapped[str | None] = reference("shift_assignments")

    person: Mapped[Person] = relationship()
    shift: Mapped[Shift] = relationship()
    assignment: Mapped[ShiftAssignment | None] = relationship()
