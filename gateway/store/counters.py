"""Named totals. A counter's row stays locked until commit, so one can also serve as a lock."""

from collections.abc import Mapping, Sequence

from sqlalchemy import bindparam, select, text

from gateway.store.database import Tx
from gateway.store.prepared import Prepared
from gateway.store.tables import begins, counters

_UPSERT = "INSERT INTO counters (name, value) VALUES (:name, :value) ON CONFLICT (name) DO UPDATE SET value = "
_ADD = Prepared(text(_UPSERT + "counters.value + excluded.value"))
_ADVANCE = Prepared(text(_UPSERT + "counters.value + excluded.value RETURNING value"))
_PUT = Prepared(text(_UPSERT + "excluded.value"))
_READ = Prepared(select(counters).where(counters.c.name.in_(bindparam("values", expanding=True))))


def advance(tx: Tx, name: str, by: int = 1) -> int:
    """Add to a counter, lock it, and return its new value."""
    return int(_ADVANCE.value(tx, name=name, value=by))


def add(tx: Tx, amounts: Mapping[str, int]) -> None:
    # In one order everywhere, so that two transactions cannot deadlock.
    _ADD.run_many(tx, [{"name": name, "value": value} for name, value in sorted(amounts.items()) if value])


def put(tx: Tx, name: str, value: int) -> None:
    _PUT.run(tx, name=name, value=value)


def read(tx: Tx, names: Sequence[str]) -> dict[str, int]:
    return dict.fromkeys(names, 0) | dict(_READ.among(tx, names))


def value(tx: Tx, name: str) -> int:
    return read(tx, [name])[name]


def starting_with(tx: Tx, prefix: str) -> dict[str, int]:
    rows = tx.execute(select(counters).where(begins(counters.c.name, prefix)))
    return {row.name: row.value for row in rows}
