"""The console's queries. Each starts from an index, so none reads the exchanges that it does not ask about."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import ColumnElement, case, delete, func, literal, or_, select

from gateway.store.database import Tx
from gateway.store.queries import AnySelect, ExchangeFilter, Window
from gateway.store.tables import allocations, counters, exchanges

# A pile's name, with its statuses and the ways in which its `waiting_for` may begin.
Splits = Mapping[str, tuple[Sequence[str], Sequence[str]]]


def _pile(splits: Splits) -> ColumnElement[Any]:
    """The name of the first split that fits, or else the status. Only a split's statuses have their body read."""

    def waits_for(openings: Sequence[str]) -> ColumnElement[bool]:
        return or_(*(exchanges.c.body.contains(f'"waiting_for":"{text}', autoescape=True) for text in openings))

    fits = (
        (exchanges.c.status.in_(statuses) & waits_for(openings), literal(name))
        for name, (statuses, openings) in splits.items()
    )
    return case(*fits, else_=exchanges.c.status)


def _within(query: AnySelect, wanted: ExchangeFilter) -> AnySelect:
    query = query.where(*(exchanges.c[k] == v for k, v in vars(wanted).items() if v is not None and k != "account"))
    if wanted.account is None:
        return query
    holders = select(allocations.c.exchange).where(allocations.c.account == wanted.account)
    return query.where(exchanges.c.number.in_(holders))


def count(tx: Tx, wanted: ExchangeFilter, splits: Splits, statuses: Sequence[str] = ()) -> dict[str, int]:
    piles = _within(select(_pile(splits).label("pile")), wanted)
    found = (piles.where(exchanges.c.status.in_(statuses)) if statuses else piles).subquery()
    return {row[0]: row[1] for row in tx.execute(select(found.c.pile, func.count()).group_by(found.c.pile))}


def page(
    tx: Tx, wanted: ExchangeFilter, splits: Splits, status: str, piles: Sequence[str], window: Window
) -> list[tuple[int, str]]:
    """Numbers and bodies, newest first, and one more than the window holds if there is one."""
    query = _within(select(exchanges.c.number, exchanges.c.body), wanted)
    # Any filter's index is narrower than the status's, and a concatenation keeps the planner from choosing that one.
    held = exchanges.c.status if wanted == ExchangeFilter() else exchanges.c.status.concat("")
    query = query.where(held == status, _pile(splits).in_(piles))
    if window.cursor is not None:
        query = query.where(exchanges.c.number < window.cursor)
    return [
        (row.number, row.body) for row in tx.execute(query.order_by(exchanges.c.number.desc()).limit(window.limit + 1))
    ]


def has_any(tx: Tx, wanted: ExchangeFilter) -> bool:
    return tx.execute(_within(select(exchanges.c.number), wanted).limit(1)).first() is not None


def forget_counters(tx: Tx, prefix: str, below: int) -> None:
    tx.execute(delete(counters).where(counters.c.name.startswith(prefix, autoescape=True), counters.c.value < below))
