from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.i18n import Choice, _l
from app.events.models import Event, EventPart


class ImportKind(Choice):
    SHIFTS = "shifts", _l("Shifts")
    PEOPLE = "people", _l("People")
    PROGRAMME = "programme", _l("Programme")


class ImportStatus(Choice):
    PREVIEW = "preview", _l("Waiting for confirmation")
    RUNNING = "running", _l("Running")
    COMPLETED = "completed", _l("Completed")
    FAILED = "failed", _l("Failed")


class SheetImport(EventPart):
    """A file that outlives its request: it waits behind a preview, or a job works through it."""

    __tablename__ = "sheet_imports"

    user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    impersonator_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"))
    api_key_id: Mapped[str | None] = mapped_column(ForeignKey("api_keys.id"))
    kind: Mapped[ImportKind]
    status: Mapped[ImportStatus]
    filename: Mapped[str]
    stored_as: Mapped[str | None]  # The file goes as soon as the import has ended.
    language: Mapped[str]
    options: Mapped[dict[str, Any]]
    rows_total: Mapped[int]
    rows_done: Mapped[int] = mapped_column(default=0)
    created: Mapped[int] = mapped_column(default=0)
    updated: Mapped[int] = mapped_column(default=0)
    unchanged: Mapped[int] = mapped_column(default=0)
    skipped: Mapped[int] = mapped_column(default=0)
    warnings: Mapped[list[str]] = mapped_column(default=list)
    message: Mapped[str | None]
    errors: Mapped[dict[str, Any]] = mapped_column(default=dict)

    event: Mapped[Event] = relationship()
