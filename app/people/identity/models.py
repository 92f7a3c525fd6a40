from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.core.i18n import Choice, _l
from app.core.models import reference
from app.people.models import Person, PersonPart


class MatchMethod(Choice):
    EMAIL = "email", _l("Same e-mail address")
    NAME_FUZZY = "name_fuzzy", _l("Similar name")
    MANUAL = "manual", _l("Linked by hand")


class Confidence(Choice):
    HIGH = "high", _l("High confidence")
    MEDIUM = "medium", _l("Medium confidence")


class MatchStatus(Choice):
    PENDING = "pending", _l("To review")
    CONFIRMED = "confirmed", _l("Linked")
    DISMISSED = "dismissed", _l("Dismissed")
    REVERTED = "reverted", _l("Link undone")


class IdentityMatch(PersonPart):
    """A pair has one row for good, which is what keeps a dismissed pair from being suggested again."""

    __tablename__ = "identity_matches"
    __table_args__ = (UniqueConstraint("person_id", "matched_user_id"), Index(None, "organisation_id", "status"))

    matched_user_id: Mapped[str] = reference("users")
    matched_on: Mapped[MatchMethod]
    confidence: Mapped[Confidence]
    status: Mapped[MatchStatus] = mapped_column(default=MatchStatus.PENDING)
    match_details: Mapped[dict[str, Any]]  # Names of fields and a distance, never a person's details.
    resolved_by_user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    resolved_at: Mapped[datetime | None]

    person: Mapped[Person] = relationship()
    matched_user: Mapped[User] = relationship(foreign_keys="IdentityMatch.matched_user_id")

    @property
    def name_in_log(self) -> str:
        return self.person.full_name

    @property
    def match_id(self) -> str:
        return self.id

    @property
    def matched_on_label(self) -> str:
        return self.matched_on.label

    @property
    def confidence_label(self) -> str:
        return self.confidence.label
