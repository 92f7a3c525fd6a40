"""Rows as plain JSON values that mean the same to both databases.

An instant is ISO 8601 in UTC. A JSON column travels as its text, which keeps JSON's null apart from SQL's.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import islice
from typing import Any

import sqlalchemy as sa
from sqlalchemy.types import NullType, TypeEngine

from app.core.models import UtcDateTime

_AT_ONCE = 500

Row = list[Any]


@dataclass(frozen=True)
class Rows:
    table: str
    columns: list[str]
    values: Iterable[Row]


@dataclass(frozen=True)
class _Kind:
    type: TypeEngine[Any]
    to_plain: Callable[[Any], Any] | None = None
    from_plain: Callable[[Any], Any] | None = None


def _json_text(stored: object) -> str:
    # SQLite keeps a JSON number as a number, and its own cast to text would round it.
    return stored if isinstance(stored, str) else json.dumps(stored)


_AS_IT_IS = _Kind(NullType())
_KINDS: dict[type, _Kind] = {
    sa.DateTime: _Kind(UtcDateTime(), datetime.isoformat, datetime.fromisoformat),
    sa.Date: _Kind(sa.Date(), date.isoformat, date.fromisoformat),
    sa.Time: _Kind(sa.Time(), time.isoformat, time.fromisoformat),
    sa.Boolean: _Kind(sa.Boolean()),
    sa.JSON: _Kind(NullType(), _json_text),
}


def read(connection: sa.Connection, table: sa.Table) -> Rows:
    def selected(column: sa.Column[Any]) -> sa.ColumnElement[Any]:
        if isinstance(column.type, sa.JSON) and connection.dialect.name == "postgresql":
            return sa.cast(column, sa.Text)
        return _typed(column)

    def values() -> Iterator[Row]:
        query = sa.select(*map(selected, table.c)).select_from(table).execution_options(yield_per=_AT_ONCE)
        with connection.execute(query) as found:
            yield from _converted(found, [_kind_of(column).to_plain for column in table.c])

    return Rows(table.name, table.c.keys(), values())


def write(connection: sa.Connection, table: sa.Table, rows: Rows) -> int:
    """Returns how many there were."""
    columns = [table.c[name] for name in rows.columns]
    insert = sa.table(table.name, *map(_typed, columns)).insert()
    values, count = _converted(rows.values, [_kind_of(column).from_plain for column in columns]), 0
    while batch := [dict(zip(rows.columns, row, strict=True)) for row in islice(values, _AT_ONCE)]:
        connection.execute(insert, batch)
        count += len(batch)
    return count


def _kind_of(column: sa.Column[Any]) -> _Kind:
    return next((kind for generic, kind in _KINDS.items() if isinstance(column.type, generic)), _AS_IT_IS)


def _typed(column: sa.Column[Any]) -> sa.ColumnClause[Any]:
    return sa.column(column.name, _kind_of(column).type)


def _converted(rows: Iterable[Iterable[Any]], converters: list[Callable[[Any], Any] | None]) -> Iterator[Row]:
    needed = [(index, convert) for index, convert in enumerate(converters) if convert]
    for row in map(list, rows):
        for index, convert in needed:
            if row[index] is not None:
                row[index] = convert(row[index])
        yield row
