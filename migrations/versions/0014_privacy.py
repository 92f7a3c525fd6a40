"""Requests about personal data, legal holds and retention"""

from datetime import UTC, datetime, timedelta

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.create_table(
        "data_subject_requests",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column(
            "type", sa.Enum("export", "erasure", name="requesttype", native_enum=False, length=32), nullable=False
        ),
        sa.Column(
            "status",
            sa.Enum(
                "pending", "completed", "rejected", "cancelled", name="requeststatus", native_enum=False, length=32
            ),
            nullable=False,
        ),
        sa.Column(
            "origin",
            sa.Enum("organiser", "portal", "self_service", name="origin", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("person_id", sa.String(length=26), nullable=True),
        sa.Column("user_id", sa.String(length=26), nullable=True),
        sa.Column("email", sa.String(), nullable=True),
        sa.Column("language", sa.String(), nullable=False),
        sa.Column("note", sa.String(), nullable=True),
        sa.Column("due_date", sa.Date(), nullable=False),
        sa.Column("token_hash", sa.String(), nullable=True),
        sa.Column("confirmed_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("closed_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("rejection_reason", sa.String(), nullable=True),
        sa.Column("is_erased", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_data_subject_requests_organisation_id")
        ),
        sa.ForeignKeyConstraint(["person_id"], ["persons.id"], name=op.f("fk_data_subject_requests_person_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_data_subject_requests_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_data_subject_requests")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_data_subject_requests_token_hash")),
    )
    with op.batch_alter_table("data_subject_requests", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_data_subject_requests_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_data_subject_requests_person_id"), ["person_id"], unique=False)

    op.create_table(
        "legal_holds",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("person_id", sa.String(length=26), nullable=True),
        sa.Column("event_id", sa.String(length=26), nullable=True),
        sa.Column("reason", sa.String(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint("(person_id IS NULL) <> (event_id IS NULL)", name=op.f("ck_legal_holds_one_subject")),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_legal_holds_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_legal_holds_organisation_id")),
        sa.ForeignKeyConstraint(["person_id"], ["persons.id"], name=op.f("fk_legal_holds_person_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_legal_holds")),
    )
    with op.batch_alter_table("legal_holds", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_legal_holds_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_legal_holds_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_legal_holds_person_id"), ["person_id"], unique=False)

    with op.batch_alter_table("events", schema=None) as batch_op:
        batch_op.add_column(sa.Column("retention_days", sa.Integer(), nullable=True))
        batch_op.add_column(sa.Column("retention_set_at", sa.DateTime(timezone=True), nullable=True))

    with op.batch_alter_table("form_schemas", schema=None) as batch_op:
        batch_op.add_column(sa.Column("retention_set_at", sa.DateTime(timezone=True), nullable=True))

    with op.batch_alter_table("form_submissions", schema=None) as batch_op:
        batch_op.add_column(sa.Column("anonymised_at", sa.DateTime(timezone=True), nullable=True))
        batch_op.add_column(sa.Column("anonymised_field_ids", sa.JSON(), nullable=True))

    with op.batch_alter_table("persons", schema=None) as batch_op:
        batch_op.add_column(sa.Column("erased_at", sa.DateTime(timezone=True), nullable=True))

    with op.batch_alter_table("mails", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_mails_status"), ["status"], unique=False)

    # The number was only a note before, so whoever wrote one gets 30 days to think again.
    forms = sa.table(
        "form_schemas", sa.column("retention_days"), sa.column("retention_set_at", sa.DateTime(timezone=True))
    )
    later = datetime.now(UTC) + timedelta(days=29)
    op.execute(forms.update().where(forms.c.retention_days.is_not(None)).values(retention_set_at=later))
