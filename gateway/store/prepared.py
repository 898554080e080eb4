"""Core statements that are compiled once and run straight on the driver.

SQLAlchemy spends about 100 µs on each execution, which on the path from a request to the wire is most of the time.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import ClauseElement, Dialect, LargeBinary, Select
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.types import TypeEngine

from gateway.store.database import Tx, driver, in_chunks
from gateway.store.tables import Amount

Converter = Callable[[Any], Any]
Row = tuple[Any, ...]
_EXPANDING = "__[POSTCOMPILE_values]"


def to_driver(kind: TypeEngine[Any], dialect: Dialect) -> Converter | None:
    convert = None if isinstance(kind, LargeBinary) else kind.dialect_impl(dialect).bind_processor(dialect)
    # A batch shares its times and dates. Amounts are not cached: 1.0 and 1.00 are equal but not the same.
    return lru_cache(8)(convert) if convert and not isinstance(kind, Amount) else convert


def from_driver(kind: TypeEngine[Any], dialect: Dialect) -> Converter | None:
    convert = None if isinstance(kind, LargeBinary) else kind.dialect_impl(dialect).result_processor(dialect, None)
    return lru_cache(8)(convert) if convert else None


def converted(rows: Sequence[Row], converters: Sequence[tuple[int, Converter]]) -> Sequence[Row]:
    if not (rows and converters):
        return rows
    columns: list[Iterable[Any]] = list(zip(*rows, strict=True))
    for index, convert in converters:
        columns[index] = map(convert, columns[index])
    return list(zip(*columns, strict=True))


def placeholder(dialect: Dialect) -> str:
    return "?" if dialect.paramstyle == "qmark" else "%s"


class _Plan(NamedTuple):
    sql: str
    parameters: list[tuple[str, Any, Converter | None]]  # name, default, converter
    results: list[tuple[int, Converter]]


class Prepared:
    def __init__(self, statement: ClauseElement) -> None:
        self._statement = statement
        self._plans: dict[str, _Plan] = {}

    def rows(self, tx: Tx, /, **values: Any) -> Sequence[Row]:
        plan = self._plan(tx)
        return converted(driver(tx).execute(plan.sql, _arguments(plan, values)).fetchall(), plan.results)

    def value(self, tx: Tx, /, **values: Any) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(tx, **values)
        return rows[0][0] if rows else None

    def among(self, tx: Tx, values: Sequence[Any]) -> list[Row]:
        """For a query whose one parameter is an expanding `values`."""
        plan, found = self._plan(tx), list[Row]()
        for chunk in in_chunks(values):
            sql = plan.sql.replace(_EXPANDING, ",".join([placeholder(tx.dialect)] * len(chunk)))
            found += converted(driver(tx).execute(sql, chunk).fetchall(), plan.results)
        return found

    def run(self, tx: Tx, /, **values: Any) -> int:
        """Returns how many rows were changed."""
        plan = self._plan(tx)
        return int(driver(tx).execute(plan.sql, _arguments(plan, values)).rowcount)

    def run_many(self, tx: Tx, many: Sequence[dict[str, Any]]) -> None:
        if many:
            plan = self._plan(tx)
            driver(tx).cursor().executemany(plan.sql, [_arguments(plan, values) for values in many])

    def _plan(self, tx: Tx) -> _Plan:
        dialect = tx.dialect
        if dialect.name not in self._plans:
            positional = type(dialect)(paramstyle="qmark" if placeholder(dialect) == "?" else "format")  # type: ignore[call-arg]
            compiled = self._statement.compile(dialect=positional)
            assert isinstance(compiled, SQLCompiler)
            binds = [(name, compiled.binds[name]) for name in compiled.positiontup or ()]
            columns = self._statement.selected_columns if isinstance(self._statement, Select) else ()
            self._plans[dialect.name] = _Plan(
                compiled.string,
                [(name, bind.value, to_driver(bind.type, dialect)) for name, bind in binds],
                [(at, convert) for at, column in enumerate(columns) if (convert := from_driver(column.type, dialect))],
            )
        return self._plans[dialect.name]


def _arguments(plan: _Plan, values: dict[str, Any]) -> list[Any]:
    return [
        convert(values.get(name, default)) if convert else values.get(name, default)
        for name, default, convert in plan.parameters
    ]
