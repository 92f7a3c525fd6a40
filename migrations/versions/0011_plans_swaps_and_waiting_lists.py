"""Plans, swaps and waiting lists"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "plans",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column(
            "status",
            sa.Enum("running", "ready", "failed", "applied", name="planstatus", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("author_name", sa.String(), nullable=False),
        sa.Column("time_limit_seconds", sa.Integer(), nullable=False),
        sa.Column("section_ids", sa.JSON(), nullable=False),
        sa.Column("listed_slots_only", sa.Boolean(), nullable=False),
        sa.Column("assume_available", sa.Boolean(), nullable=False),
        sa.Column("progress", sa.Double(), nullable=False),
        sa.Column("places_open", sa.Integer(), nullable=False),
        sa.Column("places_found", sa.Integer(), nullable=False),
        sa.Column("cut_short", sa.Boolean(), nullable=False),
        sa.Column("shortfalls", sa.JSON(), nullable=False),
        sa.Column("error", sa.String(), nullable=True),
        sa.Column("applied_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_plans_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_plans_organisation_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plans")),
    )
    with op.batch_alter_table("plans", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_plans_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_plans_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(
            "one_running_plan",
            ["event_id"],
            unique=True,
            postgresql_where=sa.text("status = 'running'"),
            sqlite_where=sa.text("status = 'running'"),
        )

    op.create_table(
        "waiting_entries",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("person_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("shift_id", sa.String(length=26), nullable=False),
        sa.Column("offered_until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_waiting_entries_organisation_id")
        ),
        sa.ForeignKeyConstraint(
            ["person_id"], ["persons.id"], name=op.f("fk_waiting_entries_person_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["shift_id"], ["shifts.id"], name=op.f("fk_waiting_entries_shift_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_waiting_entries")),
        sa.UniqueConstraint("shift_id", "person_id", name=op.f("uq_waiting_entries_shift_id_person_id")),
    )
    with op.batch_alter_table("waiting_entries", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_waiting_entries_offered_until"), ["offered_until"], unique=False)
        batch_op.create_index(batch_op.f("ix_waiting_entries_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_waiting_entries_person_id"), ["person_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_waiting_entries_shift_id"), ["shift_id"], unique=False)

    op.create_table(
        "proposals",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("person_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("plan_id", sa.String(length=26), nullable=False),
        sa.Column("shift_id", sa.String(length=26), nullable=False),
        sa.Column(
            "status",
            sa.Enum("proposed", "dropped", "applied", "skipped", name="proposalstatus", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("starts_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ends_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("preference_level", sa.Integer(), nullable=True),
        sa.Column("section_priority", sa.Integer(), nullable=True),
        sa.Column("skipped_because", sa.String(), nullable=True),
        sa.Column("assignment_id", sa.String(length=26), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["assignment_id"], ["shift_assignments.id"], name=op.f("fk_proposals_assignment_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_proposals_organisation_id")),
        sa.ForeignKeyConstraint(["person_id"], ["persons.id"], name=op.f("fk_proposals_person_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_proposals_plan_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["shift_id"], ["shifts.id"], name=op.f("fk_proposals_shift_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_proposals")),
    )
    with op.batch_alter_table("proposals", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_proposals_assignment_id"), ["assignment_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_proposals_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_proposals_person_id"), ["person_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_proposals_plan_id_status"), ["plan_id", "status"], unique=False)
        batch_op.create_index(batch_op.f("ix_proposals_shift_id"), ["shift_id"], unique=False)

    op.create_table(
        "swaps",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("assignment_id", sa.String(length=26), nullable=False),
        sa.Column(
            "status",
            sa.Enum(
                "open",
                "countered",
                "pending_approval",
                "completed",
                "withdrawn",
                "declined",
                "rejected",
                "lapsed",
                name="swapstatus",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("is_named", sa.Boolean(), nullable=False),
        sa.Column("taker_id", sa.String(length=26), nullable=True),
        sa.Column("in_return_id", sa.String(length=26), nullable=True),
        sa.Column("note", sa.String(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint("taker_id IS NOT NULL OR NOT is_named", name=op.f("ck_swaps_named_has_a_taker")),
        sa.ForeignKeyConstraint(["assignment_id"], ["shift_assignments.id"], name=op.f("fk_swaps_assignment_id")),
        sa.ForeignKeyConstraint(["in_return_id"], ["shift_assignments.id"], name=op.f("fk_swaps_in_return_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_swaps_organisation_id")),
        sa.ForeignKeyConstraint(["taker_id"], ["persons.id"], name=op.f("fk_swaps_taker_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_swaps")),
    )
    with op.batch_alter_table("swaps", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_swaps_assignment_id"), ["assignment_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_swaps_in_return_id"), ["in_return_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_swaps_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_swaps_taker_id"), ["taker_id"], unique=False)
        batch_op.create_index(
            "one_swap_per_place",
            ["assignment_id"],
            unique=True,
            postgresql_where=sa.text("status IN ('open', 'countered', 'pending_approval')"),
            sqlite_where=sa.text("status IN ('open', 'countered', 'pending_approval')"),
        )

    with op.batch_alter_table("shift_assignments", schema=None) as batch_op:
        batch_op.add_column(sa.Column("was_undone", sa.Boolean(), server_default=sa.false(), nullable=False))
        batch_op.add_column(sa.Column("was_displaced", sa.Boolean(), server_default=sa.false(), nullable=False))

    with op.batch_alter_table("shifts", schema=None) as batch_op:
        batch_op.add_column(sa.Column("people_waiting", sa.Integer(), server_default="0", nullable=False))
        batch_op.add_column(sa.Column("talk_guid", sa.String(), nullable=True))
        batch_op.add_column(sa.Column("talk_as_imported", sa.JSON(), nullable=True))
