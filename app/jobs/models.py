from datetime import datetime
from typing import Any

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from app.core.clock import now
from app.core.i18n import Choice, _l
from app.core.models import Model


class JobStatus(Choice):
    QUEUED = "queued", _l("Queued")
    RUNNING = "running", _l("Running")
    FAILED = "failed", _l("Failed")


class Job(Model):
    """Work that is still to do, or that failed for good. A finished job leaves no row."""

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "status", "due_at"),)

    name: Mapped[str]
    arguments: Mapped[dict[str, Any]] = mapped_column(default=dict)
    status: Mapped[JobStatus] = mapped_column(default=JobStatus.QUEUED)
    is_urgent: Mapped[bool] = mapped_column(default=False)
    # While queued: when to start. While running: when the runner counts as dead, unless it moves this on.
    due_at: Mapped[datetime] = mapped_column(default=now)
    attempts: Mapped[int] = mapped_column(default=0)
    error: Mapped[str | None]
    periodic_key: Mapped[str | None] = mapped_column(unique=True)
