"""Runs the few statements that every message needs. On SQLite they are compiled once, and go straight to the driver.

For a statement of one row, SQLAlchemy's execution takes several times as long as SQLite's. On PostgreSQL the round trip
is the cost, so there they run as any other statement does.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import Dialect, Select, Update

from gateway.store.database import Tx, driver

Statement = Select[*tuple[Any, ...]] | Update
Converters = list[tuple[int, Callable[[Any], Any]]]  # with the position of the value that each converts


class _Compiled(NamedTuple):
    sql: str
    names: Sequence[str]  # of the parameters, in order
    constants: dict[str, Any]
    to_database: Converters
    from_database: Converters


def rows(tx: Tx, statement: Statement, **values: object) -> Sequence[Any]:
    """Return the rows of a statement. It must be a constant, since it is compiled once for each object."""
    if tx.dialect.name != "sqlite":
        return tx.execute(statement, values).all()
    compiled = _compile(tx.dialect, statement)
    given = compiled.constants | values
    parameters = converted([given[name] for name in compiled.names], compiled.to_database)
    found: list[Any] = driver(tx).cursor().execute(compiled.sql, parameters).fetchall()
    return [converted(list(row), compiled.from_database) for row in found] if compiled.from_database else found


def for_each(tx: Tx, statement: Update, parameters: Sequence[dict[str, object]]) -> None:
    """Run an update once for each set of parameters."""
    if tx.dialect.name == "sqlite":
        for values in parameters:
            rows(tx, statement, **values)
    elif parameters:
        tx.execute(statement, parameters)


def rows_among(tx: Tx, statement: Statement, values: Iterable[object], **others: object) -> Sequence[Any]:
    """Return the rows of a statement that has a `database.among` clause."""
    return rows(tx, statement, values=wanted, **others) if (wanted := list(values)) else []


def converted(values: list[Any], converters: Converters) -> list[Any]:
    """Convert a row's values in place, and return them. A null stays null."""
    for position, convert in converters:
        if (value := values[position]) is not None:
            values[position] = convert(value)
    return values


@lru_cache(256)
def _compile(dialect: Dialect, statement: Statement) -> _Compiled:
    compiled = statement.compile(dialect=dialect)
    names = compiled.positiontup or []
    binds = [compiled.binds[name] for name in names]
    constants = {name: bind.value for name, bind in zip(names, binds, strict=True) if not bind.required}
    columns = statement.exported_columns
    writers = (bind.type.dialect_impl(dialect).bind_processor(dialect) for bind in binds)
    readers = (column.type.dialect_impl(dialect).result_processor(dialect, None) for column in columns)
    return _Compiled(compiled.string, names, constants, needed(writers), needed(readers))


def needed(converters: Iterable[Callable[[Any], Any] | None]) -> Converters:
    """Return the converters of those values that have one."""
    return [(position, convert) for position, convert in enumerate(converters) if convert]
