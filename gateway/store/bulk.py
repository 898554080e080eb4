"""Many rows in one statement, as tuples in a table's column order. The SQL is the same on both databases."""

from collections.abc import Sequence
from functools import lru_cache

from sqlalchemy import Dialect, Table

from gateway.store.database import Tx, driver
from gateway.store.prepared import Converter, Row, converted, placeholder, to_driver


def insert(tx: Tx, table: Table, rows: Sequence[Row]) -> None:
    """Rows leave out a key that the database assigns."""
    upsert(tx, table, rows, ())


def upsert(tx: Tx, table: Table, rows: Sequence[Row], changing: tuple[str, ...]) -> None:
    """Insert, or where the key exists, update the `changing` columns."""
    if rows:
        sql, converters = _prepare(tx.dialect, table, changing)
        driver(tx).cursor().executemany(sql, converted(rows, converters))


@lru_cache(256)
def _prepare(dialect: Dialect, table: Table, changing: tuple[str, ...]) -> tuple[str, list[tuple[int, Converter]]]:
    quote = dialect.identifier_preparer.quote
    columns = [column for column in table.columns if column is not table.autoincrement_column]
    names, marks = ", ".join(quote(column.name) for column in columns), ", ".join([placeholder(dialect)] * len(columns))
    sql = f"INSERT INTO {table.name} ({names}) VALUES ({marks})"
    if changing:
        key = ", ".join(quote(column.name) for column in table.primary_key)
        sql += f" ON CONFLICT ({key}) DO UPDATE SET " + ", ".join(f"{c} = excluded.{c}" for c in map(quote, changing))
    return sql, [(at, convert) for at, column in enumerate(columns) if (convert := to_driver(column.type, dialect))]
