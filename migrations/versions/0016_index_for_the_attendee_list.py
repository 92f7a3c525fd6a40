"""Index for the attendee list"""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    stands = sa.text("deleted_at IS NULL")
    columns = ["event_id", "created_at", "id"]
    op.create_index("registrations_by_time", "registrations", columns, postgresql_where=stands, sqlite_where=stands)
