from datetime import datetime
from typing import Any

from sqlalchemy import BigInteger, Integer
from sqlalchemy.orm import Mapped, mapped_column

from app.core.clock import now
from app.core.models import Base


class Activity(Base):
    """An entry outlives what it names, so none of its ids is a foreign key."""

    __tablename__ = "activity_log"

    id: Mapped[int] = mapped_column(BigInteger().with_variant(Integer, "sqlite"), primary_key=True)
    organisation_id: Mapped[str | None] = mapped_column(index=True)
    event: Mapped[str]
    causer_id: Mapped[str | None] = mapped_column(index=True)
    api_key_id: Mapped[str | None]
    subject_type: Mapped[str]
    subject_name: Mapped[str | None]
    subject_id: Mapped[str] = mapped_column(index=True)
    properties: Mapped[dict[str, Any]]
    address: Mapped[str | None]
    user_agent: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
