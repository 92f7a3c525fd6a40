"""Index for the attendee list"""

from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.create_index("registrations_by_time", "registrations", ["event_id", "created_at", "id", "deleted_at"])
