"""The base classes and column types of every table."""

import enum
from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    BigInteger,
    DateTime,
    Dialect,
    Enum,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    String,
    TypeDecorator,
    text,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, MappedColumn, mapped_column, validates

from app.core.clock import now
from app.core.ids import ID_LENGTH, new_id


class UtcDateTime(TypeDecorator[datetime]):
    """An instant that comes back in UTC from both databases; SQLite itself keeps no zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value and value.tzinfo is None:
            raise ValueError("An instant needs a time zone.")
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def _values(choices: type[enum.Enum]) -> list[str]:
    return [choice.value for choice in choices]


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        datetime: UtcDateTime,
        enum.Enum: Enum(enum.Enum, native_enum=False, length=32, values_callable=_values),
        dict[str, Any]: JSON,
        list[str]: JSON,
    }


class Model(Base):
    """A table with a ULID. Lengths of text are the input models' business, so columns set none."""

    __abstract__ = True

    id: Mapped[str] = mapped_column(String(ID_LENGTH), primary_key=True, default=new_id, sort_order=-2)
    created_at: Mapped[datetime] = mapped_column(default=now, sort_order=1)
    updated_at: Mapped[datetime] = mapped_column(default=now, onupdate=now, sort_order=1)


class TenantModel(Model):
    """A table whose rows belong to one organisation."""

    __abstract__ = True

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), index=True, sort_order=-1)


class Counted(Base):
    """An organisation's table with an integer key, for what a protocol counts."""

    __abstract__ = True

    id: Mapped[int] = mapped_column(BigInteger().with_variant(Integer, "sqlite"), primary_key=True, sort_order=-2)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), index=True, sort_order=-1)


class SoftDeleted:
    """A row that stays for the records after it is deleted."""

    deleted_at: Mapped[datetime | None] = mapped_column(sort_order=2)


class Retained:
    """A row whose people or answers are erased after some days."""

    retention_days: Mapped[int | None]
    retention_set_at: Mapped[datetime | None]

    @validates("retention_days")
    def _note_since_when(self, _name: str, days: int | None) -> int | None:
        if days != self.retention_days:
            self.retention_set_at = now() if days else None
        return days


def reference(table: str, *, on_delete: str | None = None) -> MappedColumn[Any]:
    return mapped_column(ForeignKey(f"{table}.id", ondelete=on_delete), index=True)


def unique_where(condition: str, name: str, *columns: str) -> Index:
    return Index(name, *columns, unique=True, postgresql_where=text(condition), sqlite_where=text(condition))
