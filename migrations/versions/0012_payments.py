"""Payments"""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "payment_configs",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("merchant_code", sa.String(), nullable=False),
        sa.Column("sealed_api_key", sa.String(), nullable=False),
        sa.Column("sealed_webhook_secret", sa.String(), nullable=True),
        sa.Column("affiliate_app_id", sa.String(), nullable=True),
        sa.Column("sealed_affiliate_key", sa.String(), nullable=True),
        sa.Column("is_sandbox", sa.Boolean(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_payment_configs_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payment_configs")),
        sa.UniqueConstraint("organisation_id", name=op.f("uq_payment_configs_organisation_id")),
    )
    with op.batch_alter_table("payment_configs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_payment_configs_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "payment_readers",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("sumup_id", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column(
            "status",
            sa.Enum("processing", "paired", "expired", "unknown", name="readerstatus", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("serial_number", sa.String(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_payment_readers_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payment_readers")),
    )
    with op.batch_alter_table("payment_readers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_payment_readers_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(
            "one_row_per_reader",
            ["organisation_id", "sumup_id"],
            unique=True,
            postgresql_where=sa.text("deleted_at IS NULL"),
            sqlite_where=sa.text("deleted_at IS NULL"),
        )

    op.create_table(
        "payments",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("registration_id", sa.String(length=26), nullable=False),
        sa.Column(
            "method",
            sa.Enum("online", "terminal", "cash", "transfer", "card", name="method", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("amount_cents", sa.Integer(), nullable=False),
        sa.Column("refunded_cents", sa.Integer(), nullable=False),
        sa.Column("currency", sa.String(), nullable=False),
        sa.Column("paid_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("merchant_code", sa.String(), nullable=True),
        sa.Column("transaction_id", sa.String(), nullable=True),
        sa.Column("transaction_code", sa.String(), nullable=True),
        sa.Column("note", sa.String(), nullable=True),
        sa.Column("idempotency_key", sa.String(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.CheckConstraint(
            "amount_cents > 0 AND refunded_cents BETWEEN 0 AND amount_cents",
            name=op.f("ck_payments_refunds_within_amount"),
        ),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_payments_event_id")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_payments_organisation_id")),
        sa.ForeignKeyConstraint(["registration_id"], ["registrations.id"], name=op.f("fk_payments_registration_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payments")),
    )
    with op.batch_alter_table("payments", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_payments_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payments_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payments_registration_id"), ["registration_id"], unique=False)
        batch_op.create_index(
            "one_open_payment",
            ["registration_id"],
            unique=True,
            postgresql_where=sa.text("paid_at IS NULL"),
            sqlite_where=sa.text("paid_at IS NULL"),
        )
        batch_op.create_index(
            "one_payment_per_key",
            ["registration_id", "idempotency_key"],
            unique=True,
            postgresql_where=sa.text("idempotency_key IS NOT NULL"),
            sqlite_where=sa.text("idempotency_key IS NOT NULL"),
        )
        batch_op.create_index(
            "one_payment_per_transaction",
            ["transaction_id"],
            unique=True,
            postgresql_where=sa.text("transaction_id IS NOT NULL"),
            sqlite_where=sa.text("transaction_id IS NOT NULL"),
        )

    op.create_table(
        "payment_attempts",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("payment_id", sa.String(length=26), nullable=False),
        sa.Column(
            "method",
            sa.Enum("online", "terminal", "cash", "transfer", "card", name="method", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column(
            "status",
            sa.Enum(
                "starting",
                "pending",
                "paid",
                "failed",
                "expired",
                "unknown",
                "mismatch",
                name="attemptstatus",
                native_enum=False,
                length=32,
            ),
            nullable=False,
        ),
        sa.Column("amount_cents", sa.Integer(), nullable=False),
        sa.Column("currency", sa.String(), nullable=False),
        sa.Column("merchant_code", sa.String(), nullable=False),
        sa.Column("reader_id", sa.String(length=26), nullable=True),
        sa.Column("checkout_id", sa.String(), nullable=True),
        sa.Column("checkout_url", sa.String(), nullable=True),
        sa.Column("client_transaction_id", sa.String(), nullable=True),
        sa.Column("valid_until", sa.DateTime(timezone=True), nullable=False),
        sa.Column("check_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("problem", sa.String(), nullable=True),
        sa.Column("reviewed_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_payment_attempts_event_id")),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_payment_attempts_organisation_id")
        ),
        sa.ForeignKeyConstraint(["payment_id"], ["payments.id"], name=op.f("fk_payment_attempts_payment_id")),
        sa.ForeignKeyConstraint(["reader_id"], ["payment_readers.id"], name=op.f("fk_payment_attempts_reader_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payment_attempts")),
    )
    with op.batch_alter_table("payment_attempts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_payment_attempts_check_at"), ["check_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_attempts_checkout_id"), ["checkout_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_attempts_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_attempts_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_attempts_payment_id"), ["payment_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_attempts_reader_id"), ["reader_id"], unique=False)

    op.create_table(
        "payment_refunds",
        sa.Column("id", sa.String(length=26), nullable=False),
        sa.Column("event_id", sa.String(length=26), nullable=False),
        sa.Column("organisation_id", sa.String(length=26), nullable=False),
        sa.Column("payment_id", sa.String(length=26), nullable=False),
        sa.Column("amount_cents", sa.Integer(), nullable=False),
        sa.Column(
            "way", sa.Enum("sumup", "by_hand", "found", name="refundway", native_enum=False, length=32), nullable=False
        ),
        sa.Column(
            "status",
            sa.Enum("pending", "succeeded", "failed", name="refundstatus", native_enum=False, length=32),
            nullable=False,
        ),
        sa.Column("idempotency_key", sa.String(), nullable=True),
        sa.Column("refunded_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("check_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("problem", sa.String(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint("amount_cents > 0", name=op.f("ck_payment_refunds_some")),
        sa.ForeignKeyConstraint(["event_id"], ["events.id"], name=op.f("fk_payment_refunds_event_id")),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_payment_refunds_organisation_id")
        ),
        sa.ForeignKeyConstraint(["payment_id"], ["payments.id"], name=op.f("fk_payment_refunds_payment_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payment_refunds")),
        sa.UniqueConstraint(
            "payment_id", "idempotency_key", name=op.f("uq_payment_refunds_payment_id_idempotency_key")
        ),
    )
    with op.batch_alter_table("payment_refunds", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_payment_refunds_check_at"), ["check_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_refunds_event_id"), ["event_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_payment_refunds_organisation_id"), ["organisation_id"], unique=False)
        batch_op.create_index(
            "one_pending_refund",
            ["payment_id"],
            unique=True,
            postgresql_where=sa.text("status = 'pending'"),
            sqlite_where=sa.text("status = 'pending'"),
        )
