"""Named flags, cursors and daily totals. A counter's row stays locked until commit, so one can also serve as a lock."""

from collections.abc import Mapping, Sequence

from sqlalchemy import select, text

from gateway.store import bulk, prepared
from gateway.store.database import Tx, among
from gateway.store.tables import counters

_ADVANCE = text(
    "INSERT INTO counters (name, value) VALUES (:name, :value) "
    "ON CONFLICT (name) DO UPDATE SET value = counters.value + excluded.value RETURNING value"
)
_READ = select(counters).where(among(counters.c.name))


def advance(tx: Tx, name: str, by: int = 1) -> int:
    """Add to a counter, lock it, and return its new value."""
    return int(tx.execute(_ADVANCE, {"name": name, "value": by}).scalar_one())


def add(tx: Tx, amounts: Mapping[str, int]) -> None:
    # In one order everywhere, so that two transactions cannot deadlock.
    rows = [{"name": name, "value": value} for name, value in sorted(amounts.items()) if value]
    bulk.upsert(tx, counters, rows, adding=("value",))


def put(tx: Tx, name: str, value: int) -> None:
    bulk.upsert(tx, counters, [{"name": name, "value": value}], ("value",))


def read(tx: Tx, names: Sequence[str]) -> dict[str, int]:
    return dict.fromkeys(names, 0) | dict(prepared.rows_among(tx, _READ, names))


def value(tx: Tx, name: str) -> int:
    return read(tx, [name])[name]
