"""The exchanges and orders that wait for somebody."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, case, func, or_, select, true

from gateway.store.database import Tx
from gateway.store.tables import records

_ROW = records.c
_OF_WAITS = _ROW.kind.in_(("exchange", "order"))


class Thresholds(NamedTuple):
    overdue_since: Mapping[str, datetime]  # by whose move it is
    near: date  # the last settlement date that is near


def _overdue(limits: Thresholds) -> ColumnElement[bool]:
    return or_(*((_ROW.next_move == move) & (_ROW.waiting_since < at) for move, at in limits.overdue_since.items()))


def _near(limits: Thresholds) -> ColumnElement[bool]:
    # As an expression, or SQLite would read all that has ever settled along that column's index.
    return func.coalesce(_ROW.settlement_date, None) <= limits.near


def totals(tx: Tx, limits: Thresholds) -> Iterator[tuple[str, int, int, int, datetime | None]]:
    """Yield each move, how many wait for it, are overdue and are near settlement, and since when the oldest has."""
    counts = (func.count(case((test(limits), 1))) for test in (_overdue, _near))
    query = select(_ROW.next_move, func.count(), *counts, func.min(_ROW.waiting_since))
    yield from map(tuple, tx.execute(query.where(_OF_WAITS, _ROW.next_move.is_not(None)).group_by(_ROW.next_move)))


def longest(tx: Tx, limits: Thresholds, next_move: str | None, *, urgent: bool, skip: int, limit: int) -> list[str]:
    """Return the ids of the exchanges and orders that wait, the longest wait first."""
    query = select(_ROW.id).where(
        _OF_WAITS,
        _ROW.next_move == next_move if next_move else _ROW.next_move.is_not(None),
        _ROW.waiting_since.is_not(None),
        _overdue(limits) | _near(limits) if urgent else true(),
    )
    return list(tx.scalars(query.order_by(_ROW.waiting_since, _ROW.kind, _ROW.number).offset(skip).limit(limit)))
