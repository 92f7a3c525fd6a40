from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.core.clock import now
from app.core.i18n import Choice, _l
from app.core.models import Model, SoftDeleted, TenantModel, reference, unique_where
from app.core.permissions import Role
from app.core.settings import absolute_url


class SystemType(Choice):
    VOLUNTEER = "VOLUNTEER", _l("Volunteer")
    CREW = "CREW", _l("Crew")
    ARTIST = "ARTIST", _l("Artist")
    GUEST = "GUEST", _l("Guest")
    PRESS = "PRESS", _l("Press")
    PARTNER = "PARTNER", _l("Partner")
    SUPPLIER = "SUPPLIER", _l("Supplier")
    ATTENDEE = "ATTENDEE", _l("Attendee")


class LogoOwner(Model):
    __abstract__ = True

    logo_file: Mapped[str | None]

    @property
    def logo_url(self) -> str | None:
        return self.logo_file and absolute_url(f"/logos/{self.logo_file}")


class Organisation(LogoOwner, SoftDeleted):
    __tablename__ = "organisations"
    __table_args__ = (unique_where("deleted_at IS NULL", "one_organisation_per_slug", "slug"),)

    name: Mapped[str]
    slug: Mapped[str]
    locale: Mapped[str] = mapped_column(default="en")


class Membership(TenantModel):
    __tablename__ = "memberships"
    __table_args__ = (UniqueConstraint("organisation_id", "user_id"),)

    user_id: Mapped[str] = reference("users")
    role: Mapped[Role]

    user: Mapped[User] = relationship()
    organisation: Mapped[Organisation] = relationship()


class Invitation(TenantModel):
    """An open invitation. Accepting it turns it into a membership."""

    __tablename__ = "invitations"
    __table_args__ = (UniqueConstraint("organisation_id", "email"),)

    email: Mapped[str]
    role: Mapped[Role]
    invited_by: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    expires_at: Mapped[datetime]

    organisation: Mapped[Organisation] = relationship()
    inviter: Mapped[User | None] = relationship()

    @property
    def is_expired(self) -> bool:
        return self.expires_at <= now()


class CrowdType(TenantModel, SoftDeleted):
    __tablename__ = "crowd_types"

    name: Mapped[str]
    system_type: Mapped[SystemType]
    color: Mapped[str | None]
    icon: Mapped[str | None]


class Company(TenantModel, SoftDeleted):
    __tablename__ = "companies"

    name: Mapped[str]
    type: Mapped[str | None]
    contact_name: Mapped[str | None]
    contact_email: Mapped[str | None]
    contact_phone: Mapped[str | None]


class PersonTag(TenantModel):
    """A skill or certificate. It is deactivated, never deleted, because shifts may still require it."""

    __tablename__ = "person_tags"

    name: Mapped[str]
    category: Mapped[str | None]
    sort_order: Mapped[int] = mapped_column(default=0)
    is_active: Mapped[bool] = mapped_column(default=True)
