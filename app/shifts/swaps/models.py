from sqlalchemy import CheckConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.actor import Part
from app.core.i18n import Choice, _l
from app.core.models import TenantModel, reference, unique_where
from app.people.models import Person
from app.shifts.models import ShiftAssignment


class SwapStatus(Choice):
    OPEN = "open", _l("On offer")
    COUNTERED = "countered", _l("An exchange is proposed")
    PENDING_APPROVAL = "pending_approval", _l("Waiting for approval")
    COMPLETED = "completed", _l("Completed")
    WITHDRAWN = "withdrawn", _l("Withdrawn")
    DECLINED = "declined", _l("Declined")
    REJECTED = "rejected", _l("Rejected")
    LAPSED = "lapsed", _l("Lapsed")


UNDER_WAY = (SwapStatus.OPEN, SwapStatus.COUNTERED, SwapStatus.PENDING_APPROVAL)


class Swap(TenantModel):
    """Both people keep their own shift until it is completed."""

    __tablename__ = "swaps"
    __table_args__ = (
        unique_where("status IN ('open', 'countered', 'pending_approval')", "one_swap_per_place", "assignment_id"),
        CheckConstraint("taker_id IS NOT NULL OR NOT is_named", name="named_has_a_taker"),
    )

    assignment_id: Mapped[str] = reference("shift_assignments")
    status: Mapped[SwapStatus] = mapped_column(index=True)
    is_named: Mapped[bool]  # Asked of one person. Otherwise there is no taker until someone steps up.
    taker_id: Mapped[str | None] = reference("persons")
    in_return_id: Mapped[str | None] = reference("shift_assignments")
    note: Mapped[str | None]

    assignment: Mapped[ShiftAssignment] = relationship(foreign_keys="Swap.assignment_id")
    in_return: Mapped[ShiftAssignment | None] = relationship(foreign_keys="Swap.in_return_id")
    taker: Mapped[Person | None] = relationship()

    @property
    def giver(self) -> Person:
        return self.assignment.person

    @property
    def places(self) -> list[ShiftAssignment]:
        return [self.assignment, *filter(None, [self.in_return])]

    @property
    def deciding(self) -> list[ShiftAssignment]:
        """The places that nobody could have claimed without the organisers' word."""
        return [each for each in self.places if each.is_hand_picked or not each.shift.section.crew_auto_accepts]

    @property
    def decided_on(self) -> list[ShiftAssignment]:
        """Someone must still decide one that waits, after its section has stopped approving claims."""
        return self.deciding or [self.assignment]

    @property
    def part(self) -> Part:
        """The whole event, since it can span two sections. A decision checks each of those."""
        return self.assignment.shift.event.part

    @property
    def name_in_log(self) -> str:
        return self.assignment.name_in_log
