"""The portal's replies. They give times on the wall clock, as a volunteer reads them."""

import datetime as dt
from typing import Self

from pydantic import Field

from app.core.i18n import clock_time
from app.core.outputs import Instant, Output
from app.events.schemas import EventSummary
from app.people.schemas import AvailabilityOutput, OwnPersonOutput, PreferenceOutput
from app.shifts.assignments import can_cancel_own
from app.shifts.models import AssignmentStatus, Shift, ShiftAssignment
from app.shifts.offers import Offer
from app.shifts.rules import TimeConflict
from app.shifts.schemas import AssignmentOutput, Reason


class Place(Output):
    name: str
    address: str | None


class PortalShift(Output):
    id: str
    title: str
    description: str | None
    section_name: str
    section_icon: str | None
    contact_name: str | None
    contact_phone: str | None
    time_slot_name: str
    date: dt.date
    start_time: str
    end_time: str
    report_date: dt.date | None = Field(description="The day before `date` when reporting is before midnight.")
    report_time: str | None
    starts_at: Instant
    ends_at: Instant
    report_at: Instant | None
    location: Place | None

    @classmethod
    def of_shift(cls, shift: Shift, **extra: object) -> Self:
        return cls.of(
            shift,
            section_name=shift.section.name,
            section_icon=shift.section.icon,
            contact_name=shift.section.contact_name,
            contact_phone=shift.section.contact_phone,
            time_slot_name=shift.time_slot.name,
            date=shift.day,
            start_time=clock_time(shift.starts),
            end_time=clock_time(shift.ends),
            report_date=shift.reports and shift.reports.date(),
            report_time=shift.reports and clock_time(shift.reports),
            **extra,
        )


class OfferedShift(PortalShift):
    slots_total: int
    slots_available: int
    can_claim: bool
    can_wait: bool = Field(description="It is full, and this person may be on its waiting list.")
    has_conflict: bool
    has_listed_time: bool
    reason: Reason | None = Field(description="Why this person cannot claim it.")

    @classmethod
    def of_offer(cls, offer: Offer) -> Self:
        return cls.of_shift(
            offer.shift,
            slots_available=offer.shift.places_to_claim,
            can_claim=offer.refusal is None,
            can_wait=offer.can_wait,
            has_conflict=isinstance(offer.refusal, TimeConflict),
            has_listed_time=offer.has_listed_time,
            reason=offer.refusal,
        )


class OfferedSlot(Output):
    time_slot_id: str
    name: str
    start_time: str
    end_time: str
    shifts: list[OfferedShift]


class OfferedDay(Output):
    date: dt.date
    date_label: str
    time_slots: list[OfferedSlot]


class OwnShift(Output):
    id: str
    status: AssignmentStatus
    rejection_reason: str | None
    can_cancel: bool
    is_no_show: bool
    hours_completed: float | None
    shift: PortalShift

    @classmethod
    def of_each(cls, assignments: list[ShiftAssignment]) -> list[Self]:
        return [
            cls.of(each, can_cancel=can_cancel_own(each), shift=PortalShift.of_shift(each.shift))
            for each in assignments
        ]


class OwnDay(Output):
    date: dt.date
    date_label: str
    shifts: list[OwnShift]


class OwnEvent(Output):
    event: EventSummary
    assignments: list[OwnDay]


class OwnAgenda(Output):
    upcoming: list[OwnShift]
    past: list[OwnShift]
    cancelled: list[OwnShift]
    hours: float = Field(description="Of the upcoming and past shifts together.")
    hours_worked: float


class PortalPerson(OwnPersonOutput):
    shift_assignments: list[AssignmentOutput]
    volunteer_availabilities: list[AvailabilityOutput]
    section_preferences: list[PreferenceOutput]
