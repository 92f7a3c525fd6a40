from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.core.models import Model


class CalendarFeed(Model):
    """One for each account, with its shifts at every event."""

    __tablename__ = "calendar_feeds"

    user_id: Mapped[str] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), unique=True)
    token_hash: Mapped[str] = mapped_column(unique=True)
    sealed_token: Mapped[str]  # So that its owner can add the same link to a second device.

    user: Mapped[User] = relationship()
