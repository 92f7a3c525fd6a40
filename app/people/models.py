from datetime import date, datetime
from typing import Any

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint, column
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.core.i18n import Choice, _l
from app.core.models import SoftDeleted, TenantModel, reference, unique_where
from app.core.searching import Searchable
from app.core.text import full_name
from app.events.models import Event, EventPart, Section, TimeSlot
from app.organisations.models import Company, CrowdType, PersonTag


class PersonStatus(Choice):
    PENDING = "pending", _l("To approve")
    APPROVED = "approved", _l("Approved")
    REJECTED = "rejected", _l("Rejected")
    CANCELLED = "cancelled", _l("Cancelled")


class TagSource(Choice):
    ORGANISER_ASSIGNED = "organiser_assigned", _l("Confirmed")
    SELF_REPORTED = "self_reported", _l("Self-reported")


def _crew_index(name: str, *columns: str) -> Index:
    """It holds all that a count or a search reads, and selling a ticket does not write to it."""
    # Spelt as in `crew_of`, because SQLite uses a partial index only for a query that has the same terms.
    is_crew = column("is_attendee").is_(False) & column("deleted_at").is_(None)
    return Index(name, "event_id", *columns, postgresql_where=is_crew, sqlite_where=is_crew)


class Person(EventPart, SoftDeleted, Searchable):
    """Someone at one top-level event. They need no account; with one, they have a portal."""

    __tablename__ = "persons"
    __table_args__ = (
        unique_where("deleted_at IS NULL AND NOT is_attendee", "one_crew_person_per_user", "event_id", "user_id"),
        Index(None, "event_id", "search_text"),
        Index(None, "event_id", "email"),
        Index(None, "email"),
        _crew_index("crew_by_name", "search_text", "id", "status"),
        _crew_index("crew_by_status", "status", "id", "search_text"),
        unique_where("portal_token_hash IS NOT NULL", "one_person_per_portal_token", "portal_token_hash"),
    )

    crowd_type_id: Mapped[str] = reference("crowd_types")
    is_attendee: Mapped[bool] = mapped_column(default=False)  # From the crowd type; an index cannot look there.
    company_id: Mapped[str | None] = reference("companies")
    user_id: Mapped[str | None] = reference("users")
    status: Mapped[PersonStatus] = mapped_column(default=PersonStatus.PENDING)
    first_name: Mapped[str]
    last_name: Mapped[str] = mapped_column(default="")
    email: Mapped[str | None]
    phone: Mapped[str | None]
    date_of_birth: Mapped[date | None]
    max_hours: Mapped[float | None]
    tshirt_size: Mapped[str | None]
    motivation: Mapped[str | None]
    notes: Mapped[str | None]
    rejection_reason: Mapped[str | None]
    locale: Mapped[str | None]
    invited_at: Mapped[datetime | None]
    portal_token_hash: Mapped[str | None]
    sealed_portal_token: Mapped[str | None]  # So that an organiser can copy the link again.
    erased_at: Mapped[datetime | None]  # The row stays, without a name, for the counts.

    event: Mapped[Event] = relationship()
    crowd_type: Mapped[CrowdType] = relationship()
    company: Mapped[Company | None] = relationship()
    user: Mapped[User | None] = relationship()

    @property
    def full_name(self) -> str:
        return full_name(self.first_name, self.last_name)

    @property
    def has_user_account(self) -> bool:
        return self.user_id is not None

    @property
    def is_taking_part(self) -> bool:
        return self.status in (PersonStatus.PENDING, PersonStatus.APPROVED)

    @property
    def is_approved_crew(self) -> bool:
        return self.status is PersonStatus.APPROVED and not self.deleted_at

    @property
    def can_be_invited(self) -> bool:
        return self.status is PersonStatus.APPROVED and bool(self.email) and not self.user_id

    @property
    def language(self) -> str:
        return (self.user.locale if self.user else None) or self.locale or self.event.organisation.locale

    @property
    def found_by(self) -> str:
        digits = "".join(filter(str.isdecimal, self.phone or ""))
        return f"{self.first_name} {self.last_name or ''} {self.email or ''} {digits}"


class PersonPart(TenantModel):
    """A table whose rows belong to one person."""

    __abstract__ = True

    person_id: Mapped[str] = mapped_column(ForeignKey("persons.id", ondelete="CASCADE"), index=True, sort_order=-1)


class Availability(PersonPart):
    __tablename__ = "availabilities"
    __table_args__ = (
        UniqueConstraint("person_id", "time_slot_id"),
        CheckConstraint("preference_level BETWEEN 1 AND 5", name="level_in_range"),
    )

    time_slot_id: Mapped[str] = reference("time_slots")
    preference_level: Mapped[int]

    time_slot: Mapped[TimeSlot] = relationship()


class SectionPreference(PersonPart):
    __tablename__ = "section_preferences"
    __table_args__ = (UniqueConstraint("person_id", "section_id"), UniqueConstraint("person_id", "priority"))

    section_id: Mapped[str] = reference("sections")
    priority: Mapped[int]

    section: Mapped[Section] = relationship()

    @property
    def festival_section_id(self) -> str:
        return self.section_id


class SignupUpdate(PersonPart):
    """A later sign-up with a person's address. Anyone can type an address, so it waits to be accepted."""

    __tablename__ = "signup_updates"

    user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    crowd_type_id: Mapped[str | None] = mapped_column(ForeignKey("crowd_types.id"))
    answers: Mapped[dict[str, Any]]

    person: Mapped[Person] = relationship()


class ConsentRecord(PersonPart):
    """What someone agreed to, in the words that they saw."""

    __tablename__ = "consent_records"

    source_id: Mapped[str]  # The question that asked for it.
    subject: Mapped[str]
    text: Mapped[str]
    version: Mapped[str]
    withdrawn_at: Mapped[datetime | None]

    person: Mapped[Person] = relationship()

    @property
    def name_in_log(self) -> str:
        return self.subject


class TagAssignment(TenantModel):
    """A tag that was given to a person, to a user, or to a person who is linked to a user.

    Keeping the person beside the user is what lets unlinking take back exactly what linking brought.
    """

    __tablename__ = "tag_assignments"
    __table_args__ = (CheckConstraint("person_id IS NOT NULL OR user_id IS NOT NULL", name="has_a_holder"),)

    person_tag_id: Mapped[str] = reference("person_tags")
    person_id: Mapped[str | None] = reference("persons")
    user_id: Mapped[str | None] = reference("users")
    source: Mapped[TagSource]

    person_tag: Mapped[PersonTag] = relationship()
