"""Writes the tables that people query: exchanges, allocations, trades, breaks and events."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from sqlalchemy import Table, bindparam, delete, update

from gateway.domain.calendar import new_york_date
from gateway.domain.dossier import BookingAction, Dossier, ExchangeChange, TradeChange
from gateway.domain.facts import to_json
from gateway.domain.views import BreakView
from gateway.store import bulk
from gateway.store.database import Tx
from gateway.store.prepared import Prepared
from gateway.store.tables import allocations, breaks, events, exchanges, orders, trades


class EventRow(NamedTuple):
    number: int
    at: datetime
    type: str
    subject: str
    booking: BookingAction | None
    body: str


def save_exchanges(tx: Tx, changes: Sequence[tuple[int, ExchangeChange]]) -> None:
    rows, accounts, stale = [], [], []
    for dossier, (number, view, body, before, _) in changes:
        buy_cusip = view.buy.cusip if view.buy else None
        rows.append((
            number, view.id, dossier, view.reference, view.list_name, view.origin, new_york_date(view.created_at),
            view.status.value, view.next_move, view.sell.cusip, buy_cusip, view.sell.original_face, view.exchange_id,
            body,
        ))  # fmt: skip
        accounts += [
            (number, position, a.account, a.original_face, a.exchange_id, a.float_compensation)
            for position, a in enumerate(view.allocations, 1)
        ]
        if before:
            stale.append(number)
    changing = ("status", "next_move", "sell_cusip", "buy_cusip", "original_face", "exchange_id", "body")
    bulk.upsert(tx, exchanges, rows, changing)
    _delete(tx, allocations, "exchange", stale)
    bulk.insert(tx, allocations, accounts)


def save_trades(tx: Tx, changes: Sequence[tuple[int, TradeChange]]) -> None:
    rows = [
        (
            number,
            dossier,
            t.exchange,
            t.trade_date,
            t.order_id or "",
            t.side,
            t.status.value,
            t.cusip,
            t.original_face,
            body,
        )
        for dossier, (number, t, body, _) in changes
    ]
    bulk.upsert(tx, trades, rows, ("exchange", "status", "cusip", "original_face", "body"))


def save_breaks(tx: Tx, changes: Sequence[tuple[int, BreakView]]) -> None:
    rows = [(int(b.id[1:]), dossier, b.exchange, b.kind, b.status, to_json(b)) for dossier, b in changes]
    bulk.upsert(tx, breaks, rows, ("status", "body"))


def save_events(tx: Tx, rows: Sequence[EventRow]) -> None:
    bulk.insert(tx, events, rows)


def remove(tx: Tx, exchange_numbers: Sequence[int], trade_numbers: Sequence[int]) -> None:
    """Drop what turned out to be part of another exchange or trade."""
    _delete(tx, exchanges, "number", exchange_numbers)
    _delete(tx, allocations, "exchange", exchange_numbers)
    _delete(tx, trades, "number", trade_numbers)


def move(tx: Tx, absorbed: Dossier, number: int) -> None:
    """Point a dossier's rows at the one that absorbed it."""
    for table, numbers in (
        (exchanges, [record.number for record in absorbed.exchanges.values()]),
        (orders, [record.number for record in absorbed.orders.values()]),
        (trades, [record.number for record in absorbed.trades.values()]),
        (breaks, [int(name[1:]) for name in (*absorbed.closed, *(found.id for found in absorbed.breaks.values()))]),
    ):
        if numbers:
            tx.execute(update(table).where(table.c.number.in_(numbers)).values(dossier=number))


def _delete(tx: Tx, table: Table, column: str, numbers: Sequence[int]) -> None:
    _deleting(table, column).run_many(tx, [{"number": number} for number in numbers])


@cache
def _deleting(table: Table, column: str) -> Prepared:
    return Prepared(delete(table).where(table.c[column] == bindparam("number")))
