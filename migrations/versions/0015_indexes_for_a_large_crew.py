"""Indexes for a large crew"""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    is_crew = sa.column("is_attendee").is_(False) & sa.column("deleted_at").is_(None)
    for name, columns in (
        ("crew_by_name", ["event_id", "search_text", "id", "status"]),
        ("crew_by_status", ["event_id", "status", "id", "search_text"]),
    ):
        op.create_index(name, "persons", columns, postgresql_where=is_crew, sqlite_where=is_crew)
    op.create_index("ix_swaps_status", "swaps", ["status"])
    op.create_index(
        "ix_form_submissions_review_status_form_schema_id", "form_submissions", ["review_status", "form_schema_id"]
    )
