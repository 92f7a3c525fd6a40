from sqlalchemy import ForeignKey, UniqueConstraint, func, select
from sqlalchemy.orm import Mapped, column_property, declared_attr, mapped_column, relationship

from app.core.i18n import Choice, _l
from app.core.models import reference
from app.events.models import Event, EventPart
from app.organisations.models import Company, CrowdType
from app.people.models import Person, PersonPart


class CrowdListType(Choice):
    INTERNAL = "internal", _l("Kept by us")
    EXTERNAL = "external", _l("Filled by a partner")


class CrowdListEntry(PersonPart):
    """One place on a list. It goes when its person is deleted."""

    __tablename__ = "crowd_list_entries"
    __table_args__ = (UniqueConstraint("crowd_list_id", "person_id"),)

    crowd_list_id: Mapped[str] = mapped_column(ForeignKey("crowd_lists.id", ondelete="CASCADE"))
    added_by_user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    added_by_partner: Mapped[bool] = mapped_column(default=False)  # Only these show on the list's link.

    crowd_list: Mapped["CrowdList"] = relationship()
    person: Mapped[Person] = relationship()

    @property
    def name_in_log(self) -> str:
        return f"{self.person.full_name} · {self.crowd_list.name}"


class CrowdList(EventPart):
    """Like its people, it belongs to a top-level event."""

    __tablename__ = "crowd_lists"

    crowd_type_id: Mapped[str] = reference("crowd_types")
    recipient_company_id: Mapped[str | None] = reference("companies")
    name: Mapped[str]
    type: Mapped[CrowdListType]
    auto_approve: Mapped[bool]
    max_persons: Mapped[int | None]
    link_token_hash: Mapped[str | None] = mapped_column(unique=True)
    sealed_link_token: Mapped[str | None]  # So that an organiser can copy the link again.

    event: Mapped[Event] = relationship()
    crowd_type: Mapped[CrowdType] = relationship()
    recipient_company: Mapped[Company | None] = relationship()

    @declared_attr
    @classmethod
    def persons_count(cls) -> Mapped[int]:
        entries = select(func.count(CrowdListEntry.id)).where(CrowdListEntry.crowd_list_id == cls.id)
        return column_property(entries.correlate_except(CrowdListEntry).scalar_subquery())

    @property
    def places_left(self) -> int | None:
        """None for a list without a cap."""
        return None if self.max_persons is None else self.max_persons - self.persons_count

    @property
    def is_full(self) -> bool:
        return self.places_left == 0

    @property
    def has_link(self) -> bool:
        return self.link_token_hash is not None
