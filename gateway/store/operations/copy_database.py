"""Copies every table of the schema from SQLite into PostgreSQL, and compares the two row for row."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from hashlib import blake2b
from typing import Any

from sqlalchemy import Table, delete, exc, func, insert, inspect, literal, select

from gateway.errors import ConflictError, GatewayError
from gateway.store import schema
from gateway.store.database import Database, Tx, lift_deadline
from gateway.store.tables import metadata

_ROWS_AT_A_TIME = 500


def foreign_tables(tx: Tx) -> list[str]:
    """Those that somebody else has made in our database."""
    return sorted(set(inspect(tx).get_table_names()) - metadata.tables.keys() - {"alembic_version"})


def copy(source: Tx, target: Database) -> dict[str, int]:
    """The rows of each table. It is one transaction, which also marks the target so that no gateway starts on it."""
    with target.write() as tx:
        lift_deadline(tx)
        _require_empty(tx, target)
        schema.migrate(tx)
        counts = {table.name: _copy_table(source, tx, table) for table in metadata.sorted_tables}
        tx.exec_driver_sql(f"CREATE TABLE {schema.RESTORING} (unused INTEGER)")
    return counts


def _require_empty(tx: Tx, target: Database) -> None:
    present = inspect(tx).get_table_names()
    ours = (table for table in metadata.sorted_tables if table.name in present)
    if schema.RESTORING in present or any(_has_rows(tx, table) for table in ours):
        raise ConflictError(f"{target} holds data already: copy into a new database")


def _has_rows(tx: Tx, table: Table) -> bool:
    return tx.scalar(select(literal(1)).select_from(table).limit(1)) is not None


def _copy_table(source: Tx, tx: Tx, table: Table) -> int:
    if _has_rows(tx, table):  # a migration put them there, and the source has its own
        tx.execute(delete(table))
    keys, count = table.columns.keys(), 0
    try:
        for rows in _batches(source, table):
            tx.execute(insert(table), [dict(zip(keys, row, strict=True)) for row in rows])
            count += len(rows)
    except (exc.DataError, exc.IntegrityError) as error:
        cause = str(error.orig).partition("\n")[0]
        raise GatewayError(f"PostgreSQL refuses a row of {table.name}, so nothing was copied: {cause}") from None
    if (key := table.autoincrement_column) is not None:
        # Otherwise PostgreSQL would number the next row 1.
        sequence = func.pg_get_serial_sequence(table.name, key.name)
        tx.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))
    if _digest(source, table) != _digest(tx, table):
        raise GatewayError(f"the copy of {table.name} differs from the original, so nothing was copied")
    return count


def _batches(tx: Tx, table: Table) -> Iterator[Sequence[Any]]:
    with tx.execute(select(table), execution_options={"yield_per": _ROWS_AT_A_TIME}) as result:
        yield from result.partitions(_ROWS_AT_A_TIME)


def _digest(tx: Tx, table: Table) -> int:
    """A sum, because the two databases sort text differently. Amounts count by value, however they are written."""
    total = 0
    for rows in _batches(tx, table):
        for row in rows:
            values = [value.as_integer_ratio() if isinstance(value, Decimal) else value for value in row]
            total += int.from_bytes(blake2b(ascii(values).encode(), digest_size=16).digest())
    return total
