"""Many rows in one statement, as tuples in a table's column order. The SQL is the same on both databases."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any

from sqlalchemy import Dialect, LargeBinary, Table

from gateway.store.database import Tx
from gateway.store.tables import Amount

Rows = Sequence[tuple[Any, ...]]


def insert(tx: Tx, table: Table, rows: Rows) -> None:
    _run(tx, table, rows, ())


def upsert(tx: Tx, table: Table, rows: Rows, changing: tuple[str, ...]) -> None:
    """Insert, or where the key exists, update the `changing` columns."""
    _run(tx, table, rows, changing)


def _run(tx: Tx, table: Table, rows: Rows, changing: tuple[str, ...]) -> None:
    if not rows:
        return
    sql, converters = _prepare(tx.dialect, table, changing)
    if converters:
        columns: list[Any] = list(zip(*rows, strict=True))
        for index, convert in converters:
            columns[index] = map(convert, columns[index])
        rows = list(zip(*columns, strict=True))
    tx.exec_driver_sql(sql, list(rows))


@cache
def _prepare(
    dialect: Dialect, table: Table, changing: tuple[str, ...]
) -> tuple[str, list[tuple[int, Callable[[Any], Any]]]]:
    quote = dialect.identifier_preparer.quote
    mark = "?" if dialect.paramstyle == "qmark" else "%s"
    names = [quote(column.name) for column in table.columns]
    sql = f"INSERT INTO {table.name} ({', '.join(names)}) VALUES ({', '.join([mark] * len(names))})"
    if changing:
        key = ", ".join(quote(column.name) for column in table.primary_key)
        sql += f" ON CONFLICT ({key}) DO UPDATE SET " + ", ".join(f"{c} = excluded.{c}" for c in map(quote, changing))
    converters: list[tuple[int, Callable[[Any], Any]]] = []
    for index, column in enumerate(table.columns):
        convert = column.type.dialect_impl(dialect).bind_processor(dialect)
        if convert and not isinstance(column.type, LargeBinary):
            # A batch shares its times and dates. Amounts are not cached: 1.0 and 1.00 are equal but not the same.
            converters.append((index, convert if isinstance(column.type, Amount) else lru_cache(8)(convert)))
    return sql, converters
