"""The door and the crew desk"""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "door_changes",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("subject_id", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_door_changes_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_door_changes")),
    )
    with op.batch_alter_table("door_changes", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_door_changes_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "pretix_numbers",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("subject_id", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_pretix_numbers_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_pretix_numbers")),
        sa.UniqueConstraint("subject_id", name=op.f("uq_pretix_numbers_subject_id")),
    )
    with op.batch_alter_table("pretix_numbers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_pretix_numbers_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "devices",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column(
            "client", sa.Enum("muster", "pretixscan", name="client", native_enum=False, length=32), nullable=False
        ),
        sa.Column("pairing_token_hash", sa.String(), nullable=True),
        sa.Column("pairing_expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("paired_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("api_token_hash", sa.String(), nullable=True),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("last_seen_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("last_synced_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("was_replayed", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_devices_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_devices_organisation_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_devices")),
        sa.UniqueConstraint("api_token_hash", name=op.f("uq_devices_api_token_hash")),
        sa.UniqueConstraint("pairing_token_hash", name=op.f("uq_devices_pairing_token_hash")),
    )
    with op.batch_alter_table("devices", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_devices_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_devices_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "entrants",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("person_id", sa.String(), nullable=False),
        sa.Column("registration_id", sa.String(), nullable=True),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("changed_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_entrants_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_entrants_organisation_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entrants")),
        sa.UniqueConstraint("person_id", name=op.f("uq_entrants_person_id")),
    )
    with op.batch_alter_table("entrants", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_entrants_event_id_version"), ["event_id", "version"], unique=False)
        batch_op.create_index(batch_op.f("ix_entrants_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_entrants_organisation_id_version"), ["organisation_id", "version"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_entrants_registration_id"), ["registration_id"], unique=False)

    op.create_table(
        "pretix_slugs",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("slug", sa.String(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_pretix_slugs_event_id")),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_pretix_slugs_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_pretix_slugs")),
        sa.UniqueConstraint("event_id", name=op.f("uq_pretix_slugs_event_id")),
        sa.UniqueConstraint("organisation_id", "slug", name=op.f("uq_pretix_slugs_organisation_id_slug")),
    )
    with op.batch_alter_table("pretix_slugs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_pretix_slugs_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_pretix_slugs_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "presences",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("person_id", sa.String(length=26), nullable=False),
        sa.Column("is_inside", sa.Boolean(), nullable=False),
        sa.Column("entered_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_presences_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_presences_organisation_id")),
        sa.ForeignKeyConstraint(["person_id"], ["persons.id"], name=op.f("fk_presences_person_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_presences")),
        sa.UniqueConstraint("person_id", "event_id", name=op.f("uq_presences_person_id_event_id")),
    )
    with op.batch_alter_table("presences", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_presences_event_id_is_inside"), ["event_id", "is_inside"], unique=False)
        batch_op.create_index(batch_op.f("ix_presences_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "refresh_tokens",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("device_id", sa.String(length=26), nullable=False),
        sa.Column("token_hash", sa.String(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("spent_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["device_id"], ["devices.id"], name=op.f("fk_refresh_tokens_device_id")),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_refresh_tokens_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_refresh_tokens")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_refresh_tokens_token_hash")),
    )
    with op.batch_alter_table("refresh_tokens", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_refresh_tokens_device_id"), ["device_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_refresh_tokens_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "scans",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("person_id", sa.String(length=26), nullable=True),
        sa.Column(
            "type", sa.Enum("entry", "exit", "undo", name="scantype", native_enum=False, length=32), nullable=True
        ),
        sa.Column(
            "status",
            sa.Enum("applied", "refused", "rejected", name="scanstatus", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column(
            "reason",
            sa.Enum(
                "UNKNOWN_PASS",
                "PASS_REVOKED",
                "NOT_APPROVED",
                "NOT_VALID_HERE",
                "UNPAID",
                "ALREADY_CHECKED_IN",
                "NOTHING_TO_UNDO",
                "OUTDATED",
                "MALFORMED",
                name="reason",
                native_enum=False,
                length=32,
            ),
            nullable=True,
        ),
        sa.Column("nonce", sa.String(), nullable=True),
        sa.Column("occurred_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("is_offline", sa.Boolean(), nullable=False),
        sa.Column("is_flagged", sa.Boolean(), nullable=False),
        sa.Column("as_sent", sa.String(), nullable=True),
        sa.Column("undone_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("resolved_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("device_id", sa.String(length=26), nullable=True),
        sa.Column("user_id", sa.String(length=26), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint(
            "status != 'applied' OR (person_id IS NOT NULL AND type IS NOT NULL)",
            name=op.f("ck_scans_applied_is_whole"),
        ),
        sa.ForeignKeyConstraint(["device_id"], ["devices.id"], name=op.f("fk_scans_device_id")),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_scans_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_scans_organisation_id")),
        sa.ForeignKeyConstraint(["person_id"], ["persons.id"], name=op.f("fk_scans_person_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_scans_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_scans")),
    )
    with op.batch_alter_table("scans", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_scans_device_id"), ["device_id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_scans_event_id_status_occurred_at"), ["event_id", "status", "occurred_at"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_scans_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_scans_person_id"), ["person_id"], unique=False)
        batch_op.create_index(
            "one_scan_per_nonce",
            ["event_id", "nonce", "person_id", "type"],
            unique=True,
            postgresql_where=sa.text("status != 'refused'"),
            sqlite_where=sa.text("status != 'refused'"),
        )

    with op.batch_alter_table("shift_assignments", schema=None) as batch_op:
        batch_op.add_column(sa.Column("is_no_show", sa.Boolean(), server_default=sa.false(), nullable=False))
        batch_op.add_column(sa.Column("corrected_hours", sa.Double(), nullable=True))
