"""Writes many rows in one statement, for the tables that grow with every message.

SQLite's rows go straight to the driver. PostgreSQL gets all the rows as one JSON parameter. Their bodies go beside it
as an array, since JSON inside JSON is slow to parse.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from operator import itemgetter
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import Column, Date, Delete, Dialect, LargeBinary, Table, TypeDecorator

from gateway.store import prepared
from gateway.store.database import Tx, among, driver
from gateway.store.tables import UtcDateTime

Rows = Sequence[Mapping[str, object]]
Names = tuple[str, ...]

_WAITING = "bulk writes"
_BODY = "body"


def insert(tx: Tx, table: Table, rows: Rows) -> None:
    """Insert rows. Each names every column, except a key that the database assigns."""
    upsert(tx, table, rows)


def upsert(tx: Tx, table: Table, rows: Rows, changing: Names = (), adding: Names = (), seldom: Names = ()) -> None:
    """Insert, or where the key exists, update the `changing` columns and add to the `adding` ones.

    SQLite rewrites the indexes of every column that an update names. So those of `changing` that are also in `seldom`
    are named only if one of them has a new value. Do not give it with `adding`, since a row may be written twice.
    """
    if not rows:
        return
    sql, names, values_of, converters = _prepare(tx.dialect, table, changing, adding)
    for row in rows:
        if row.keys() != names:
            raise KeyError(f"unknown or missing columns of {table.name}: {sorted(row.keys() ^ names)}")
    if tx.dialect.name == "sqlite":
        cursor, values = driver(tx).cursor(), [prepared.converted(list(values_of(row)), converters) for row in rows]
        quicker = seldom and _prepare(tx.dialect, table, changing, adding, seldom).sql
        if not quicker or cursor.executemany(quicker, values).rowcount < len(rows):
            cursor.executemany(sql, values)
        return
    if changing:  # one statement cannot change a row twice
        rows = list(dict(zip(map(itemgetter(*table.primary_key.columns.keys()), rows), rows, strict=True)).values())
    bodies = [[row[_BODY] for row in rows]] if _BODY in names else []
    parameters = (msgspec.json.encode([{**row, _BODY: None} for row in rows] if bodies else rows).decode(), *bodies)
    if (waiting := tx.info.get(_WAITING)) is None:
        tx.exec_driver_sql(sql, parameters)
    elif waiting.setdefault(table, (sql, parameters))[1] is not parameters:
        raise AssertionError(f"{table.name} is written twice in one statement")


def delete(tx: Tx, column: Column[Any], values: Sequence[object]) -> None:
    """Delete the rows that have one of these values. It is done at once, even inside `together`."""
    if values:
        tx.execute(_deleting(column), {"values": values})


@cache
def _deleting(column: Column[Any]) -> Delete:
    return column.table.delete().where(among(column))


@contextmanager
def together(tx: Tx) -> Iterator[None]:
    """Send the block's bulk writes to PostgreSQL at its end, in one round trip. Nothing in it may depend on them."""
    waiting: dict[Table, tuple[str, tuple[object, ...]]] = {}
    info = tx.info  # which a lost connection no longer gives
    info[_WAITING] = waiting
    try:
        yield
    finally:
        del info[_WAITING]
    if waiting:
        steps = ", ".join(f"new_{table.name} AS ({sql})" for table, (sql, _) in waiting.items())
        tx.exec_driver_sql(f"WITH {steps} SELECT", tuple(each for _, given in waiting.values() for each in given))


class _Insert(NamedTuple):
    sql: str
    names: set[str]
    values_of: Callable[[Mapping[str, object]], tuple[object, ...]]  # a row's values, in the order of the SQL
    converters: prepared.Converters


@lru_cache(256)
def _prepare(dialect: Dialect, table: Table, changing: Names, adding: Names, same: Names = ()) -> _Insert:
    columns = [column for column in table.columns if column is not table.autoincrement_column]
    name = {column.key: dialect.identifier_preparer.format_column(column) for column in columns}
    rows = f"VALUES ({', '.join('?' * len(columns))})" if dialect.name == "sqlite" else _from_json(dialect, columns)
    sql = f"INSERT INTO {table.name} ({', '.join(name.values())}) {rows}"
    changes = [f"{name[key]} = excluded.{name[key]}" for key in changing if key not in same]
    changes += [f"{name[key]} = {table.name}.{name[key]} + excluded.{name[key]}" for key in adding]
    if changes:
        sql += f" ON CONFLICT ({', '.join(name[key.key] for key in table.primary_key)}) DO UPDATE SET "
    sql += ", ".join(changes)
    if same:
        sql += " WHERE " + " AND ".join(f"{table.name}.{name[key]} IS excluded.{name[key]}" for key in same)
    converters = prepared.needed(_converter(column, dialect) for column in columns)
    return _Insert(sql, set(name), itemgetter(*name), converters)


def _from_json(dialect: Dialect, columns: Sequence[Column[Any]]) -> str:
    values, fields, bodies = [], [], ""
    for column in columns:
        if column.key == _BODY:
            values.append("unnest")  # the name of that function's column
            bodies = ", unnest(%b::text[])"
            continue
        binary = isinstance(getattr(column.type, "impl", column.type), LargeBinary)
        values.append(f"decode(\"{column.key}\", 'base64')" if binary else f'"{column.key}"')
        fields.append(f'"{column.key}" {"text" if binary else column.type.compile(dialect)}')
    return f"SELECT {', '.join(values)} FROM ROWS FROM (json_to_recordset(%s::json) AS ({', '.join(fields)}){bodies})"


def _converter(column: Column[Any], dialect: Dialect) -> Callable[[Any], Any] | None:
    kind = column.type
    if isinstance(kind, UtcDateTime | Date) and (convert := kind.dialect_impl(dialect).bind_processor(dialect)):
        return lru_cache(8)(convert)  # a batch shares its times and dates
    if isinstance(kind, TypeDecorator):
        return partial(kind.process_bind_param, dialect=dialect)
    return None
