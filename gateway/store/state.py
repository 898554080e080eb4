"""The two rows that change with every message: the journal's, and that of booking.

A transaction locks a row once and writes it once. The lock puts all appends to the journal in one order, and likewise
all changes to trade state. There are two rows so that on PostgreSQL the session never waits for the worker.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Literal

import msgspec
from sqlalchemy import bindparam, select, text

from gateway.domain.trade_groups.numbers import EVENTS
from gateway.store import bulk, prepared
from gateway.store.database import Tx
from gateway.store.tables import state

Name = Literal["journal", "booking"]


class State(msgspec.Struct):
    journal_id: int = 0  # the last entry that has been appended, or that trade state reflects
    hash: bytes | None = None  # of the last entry that has been appended
    numbers: dict[str, int] = {}  # the last number given to an event, a trade and so on
    totals: dict[str, int] = {}  # behind the metrics, by `stats.key`

    def count(self, amounts: Mapping[str, int]) -> None:
        for key, amount in amounts.items():
            if amount:
                self.totals[key] = self.totals.get(key, 0) + amount


APPLIED = select(state.c.journal_id).where(state.c.name == "booking").scalar_subquery()
_READ = select(state.c.journal_id, state.c.hash, state.c.numbers, state.c.totals).where(
    state.c.name == bindparam("name")
)
_LOCK = _READ.with_for_update()
_CREATE = text("INSERT INTO state VALUES (:name, 0, NULL, '{}', '{}') ON CONFLICT DO NOTHING")
_decode = msgspec.json.Decoder(dict[str, int]).decode


def _state(journal_id: int, last_hash: bytes | None, numbers: str, totals: str) -> State:
    return State(journal_id, last_hash, _decode(numbers), _decode(totals))


def read(tx: Tx, name: Name) -> State:
    return _state(*rows[0]) if (rows := prepared.rows(tx, _READ, name=name)) else State()


def lock(tx: Tx, name: Name) -> State:
    """Return a row that stays locked until the commit. A new database gets its rows here."""
    while not (rows := prepared.rows(tx, _LOCK, name=name)):
        tx.execute(_CREATE, {"name": name})
    return _state(*rows[0])


def save(tx: Tx, name: Name, locked: State) -> None:
    numbers, totals = (msgspec.json.encode(each).decode() for each in (locked.numbers, locked.totals))
    row = {"journal_id": locked.journal_id, "hash": locked.hash, "numbers": numbers, "totals": totals}
    bulk.upsert(tx, state, [{"name": name, **row}], tuple(row))


def applied(tx: Tx) -> int:
    """Return the id of the last journal entry that trade state reflects."""
    return read(tx, "booking").journal_id


def last_event(tx: Tx) -> int:
    return read(tx, "booking").numbers.get(EVENTS, 0)


def totals(tx: Tx) -> Counter[str]:
    """Return the totals behind all the metrics."""
    return Counter(read(tx, "journal").totals | read(tx, "booking").totals)
