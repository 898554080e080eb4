"""The exchanges and orders that wait for somebody."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, Table, case, func, literal, or_, select, true, union_all

from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import exchanges, orders

_TABLES = {"exchange": exchanges, "order": orders}


class Thresholds(NamedTuple):
    overdue_since: Mapping[str, datetime]  # by whose move it is
    near: date  # the last settlement date that is near


def _overdue(table: Table, limits: Thresholds) -> ColumnElement[bool]:
    late = ((table.c.next_move == move) & (table.c.waiting_since < at) for move, at in limits.overdue_since.items())
    return or_(*late)


def _near(table: Table, limits: Thresholds) -> ColumnElement[bool]:
    # As an expression, or SQLite would read all that has ever settled along that column's index.
    return func.coalesce(table.c.settlement_date, None) <= limits.near


def totals(tx: Tx, limits: Thresholds) -> Iterator[tuple[str, int, int, int, datetime | None]]:
    """For each table and move: how many wait, are overdue and are near settlement, and since when the oldest has."""
    for table in _TABLES.values():
        counts = (func.count(case((test(table, limits), 1))) for test in (_overdue, _near))
        query = select(table.c.next_move, func.count(), *counts, func.min(table.c.waiting_since))
        yield from map(tuple, tx.execute(query.where(table.c.next_move.is_not(None)).group_by(table.c.next_move)))


def longest(
    tx: Tx, limits: Thresholds, next_move: str | None, *, urgent: bool, skip: int, limit: int
) -> list[tuple[str, str]]:
    """Each one's kind and body, the longest wait first. Bodies are read only for the page."""
    both = union_all(
        *(
            select(literal(kind).label("kind"), table.c.number, table.c.waiting_since).where(
                table.c.next_move == next_move if next_move else table.c.next_move.is_not(None),
                table.c.waiting_since.is_not(None),
                _overdue(table, limits) | _near(table, limits) if urgent else true(),
            )
            for kind, table in _TABLES.items()
        )
    )
    page = tx.execute(both.order_by("waiting_since", "kind", "number").offset(skip).limit(limit)).all()
    bodies: dict[str, dict[int, str]] = {}
    for kind, table in _TABLES.items():
        query = select(table.c.number, table.c.body).where(among(table.c.number))
        bodies[kind] = dict(fetch_among(tx, query, (row.number for row in page if row.kind == kind)))
    return [(row.kind, bodies[row.kind][row.number]) for row in page]
