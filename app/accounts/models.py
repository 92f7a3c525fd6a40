from datetime import date, datetime
from enum import StrEnum

from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.clock import now
from app.core.models import Model, SoftDeleted, reference, unique_where
from app.core.permissions import PlatformRole
from app.core.text import full_name


class User(Model, SoftDeleted):
    __tablename__ = "users"
    __table_args__ = (unique_where("deleted_at IS NULL", "one_user_per_address", "email"),)

    email: Mapped[str]
    first_name: Mapped[str]
    last_name: Mapped[str] = mapped_column(default="")
    password_hash: Mapped[str]
    date_of_birth: Mapped[date | None]
    locale: Mapped[str | None]  # None follows the browser.
    timezone: Mapped[str] = mapped_column(default="UTC")
    email_verified_at: Mapped[datetime | None]
    is_super_admin: Mapped[bool] = mapped_column(default=False)
    is_support_agent: Mapped[bool] = mapped_column(default=False)

    @property
    def full_name(self) -> str:
        return full_name(self.first_name, self.last_name)

    @property
    def roles(self) -> list[PlatformRole]:
        held = {PlatformRole.SUPER_ADMIN: self.is_super_admin, PlatformRole.SUPPORT_AGENT: self.is_support_agent}
        return [role for role, is_held in held.items() if is_held]


class Login(Model):
    """One signed-in browser or program. Deleting the row signs it out at once."""

    __tablename__ = "logins"

    user_id: Mapped[str] = reference("users", on_delete="CASCADE")
    token_hash: Mapped[str] = mapped_column(unique=True)
    last_seen_at: Mapped[datetime] = mapped_column(default=now)
    address: Mapped[str | None]
    user_agent: Mapped[str | None]

    user: Mapped[User] = relationship()


class LinkPurpose(StrEnum):
    FIRST_ADMIN = "first_admin"
    INVITATION = "invitation"
    ACTIVATION = "activation"


class Link(Model):
    """A link that works once. What `subject_id` points at depends on the purpose."""

    __tablename__ = "links"

    purpose: Mapped[LinkPurpose]
    subject_id: Mapped[str] = mapped_column(index=True)
    token_hash: Mapped[str] = mapped_column(unique=True)
    expires_at: Mapped[datetime]
