"""Writes the tables that people query: exchanges, trades, their allocations, breaks and events."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import select, update

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import to_json
from gateway.domain.lifecycle import DONE
from gateway.domain.trade_groups.changes import BookingAction, Change
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.resources import BreakView, ExchangeView, TradeView
from gateway.store import bulk
from gateway.store.database import Tx
from gateway.store.tables import allocations, breaks, events, exchanges, orders, trade_allocations, trades

# Setting an indexed column costs a write to its index, so an exchange's fixed columns are left alone.
_EXCHANGE_CHANGES = (
    *("status", "next_move", "waiting_since", "sell_cusip", "buy_cusip", "original_face", "exchange_id", "body"),
    *("sell_stage", "buy_stage", "float_compensation", "trade_date", "settlement_date"),
    *("face_rank", "cash_rank"),
)
_TRADE_CHANGES = tuple(column.key for column in trades.columns if column.key not in ("number", "id", "trade_group"))
_TERMS = ("exchange_id", "float_compensation", "trade_date", "settlement_date")
_ACCOUNT = ("account", "original_face", "exchange_id", "float_compensation")
_CASH = ("principal", "accrued_interest", "net_money")
_TRADE_ACCOUNT = (*_ACCOUNT, *_CASH, "derived")


class EventRow(NamedTuple):
    number: int
    at: datetime
    type: str
    subject: str
    booking: BookingAction | None
    body: str


def save_exchanges(tx: Tx, changes: Sequence[tuple[int, Change[ExchangeView]]]) -> None:
    rows, accounts, stale = [], [], []
    for group, change in changes:
        number, view = change.number, change.view
        sell, buy = view.sell, view.buy
        paid = summed(view, "float_compensation") if buy and buy.stage in DONE else None
        rows.append(
            _fields(view, "id", "reference", "list_name", "origin", "next_move", "waiting_since", *_TERMS)
            | {"number": number, "trade_group": group, "body": change.body, "status": view.status.value}
            | {"day": new_york_date(view.created_at), "original_face": sell.original_face}
            | {"sell_cusip": sell.cusip, "sell_stage": sell.stage.value}
            | ranks(sell.original_face, paid)
            | {"buy_cusip": buy.cusip if buy else None, "buy_stage": buy.stage.value if buy else None}
        )
        for row in _account_rows(view.allocations, _ACCOUNT, None if paid is None else "float_compensation"):
            accounts.append(row | {"exchange": number})
        for position, account in enumerate(view.former_allocations, 1):  # so that a search still finds them
            key = {"exchange": number, "position": -position}
            accounts.append(_fields(account, *_ACCOUNT) | key | ranks(None, None))
        if change.stored:
            stale.append(number)
    bulk.upsert(tx, exchanges, rows, _EXCHANGE_CHANGES)
    bulk.delete(tx, allocations.c.exchange, stale)
    bulk.insert(tx, allocations, accounts)


def save_trades(tx: Tx, changes: Sequence[tuple[int, Change[TradeView]]]) -> None:
    rows, accounts = [], []
    for group, change in changes:
        number, view = change.number, change.view
        due = summed(view, "net_money") if view.status in DONE else None
        rows.append(
            _fields(view, "kind", "exchange", "order", "reference", "side", "cusip", "original_face", "price", *_TERMS)
            | _fields(view, *_CASH, "factor", "current_face", "currency", "dealer", "security_type", "executed_at")
            | {"id": view.id, "number": number, "trade_group": group, "body": change.body, "status": view.status.value}
            | {"order_id": view.order_id or "", "awaiting_rebook": view.awaiting_rebook, "allocated": _allocated(view)}
            | {"derived": _listed(view.derived), "open_breaks": _listed(view.open_breaks)}
            | ranks(view.original_face, due)
        )
        for row in _account_rows(view.allocations, _TRADE_ACCOUNT, None if due is None else "net_money"):
            accounts.append(row | {"trade": number, "derived": _listed(row["derived"])})
    bulk.upsert(tx, trades, rows, _TRADE_CHANGES)
    bulk.delete(tx, trade_allocations.c.trade, [change.number for _, change in changes if change.stored])
    bulk.insert(tx, trade_allocations, accounts)


def summed(view: Any, name: str) -> Decimal | None:
    """An amount as the blotters show it: the sum of its accounts', where they have it."""
    parts = [amount for account in view.allocations if (amount := getattr(account, name)) is not None]
    whole: Decimal | None = sum(parts, Decimal(0)) if parts else getattr(view, name)
    return whole


def ranks(face: Decimal | None, cash: Decimal | None) -> dict[str, object]:
    return {"face_rank": None if face is None else float(face), "cash_rank": None if cash is None else float(cash)}


def _account_rows(accounts: Sequence[Any], names: Sequence[str], cash: str | None) -> list[dict[str, Any]]:
    """`cash` names the amount that ranks them, if any is due."""
    rows, first = [], dict[str, dict[str, Any]]()
    for position, account in enumerate(accounts, 1):
        rows.append(row := _fields(account, *names))
        row.update(position=position, face_rank=None, cash_rank=None)
        ranked = first.setdefault(account.account, row)
        ranked["face_rank"] = (ranked["face_rank"] or 0) + float(account.original_face)
        if cash and row[cash] is not None:
            ranked["cash_rank"] = (ranked["cash_rank"] or 0) + float(row[cash])
    return rows


def _fields(view: object, *names: str) -> dict[str, Any]:
    """The columns that hold a view's field of the same name."""
    return {name: getattr(view, name) for name in names}


def _listed(names: list[str]) -> str | None:
    return ",".join(names) or None


def _allocated(trade: TradeView) -> bool:
    return bool(trade.allocations) and sum(a.original_face for a in trade.allocations) == trade.original_face


def mark_unpublished(tx: Tx) -> None:
    """Give today's fields to what an upgrade did not publish again, because `rebook` will merge it into another.

    Its new columns stay null, which keeps it out of the report views.
    """
    for table, column, kind in ((exchanges, "sell_stage", ExchangeView), (trades, "kind", TradeView)):
        for number, body in tx.execute(select(table.c.number, table.c.body).where(table.c[column].is_(None))).all():
            view = msgspec.convert(msgspec.json.decode(body) | {"awaiting_rebook": True}, kind)
            tx.execute(update(table).where(table.c.number == number).values(body=to_json(view)))


def save_breaks(tx: Tx, changes: Sequence[tuple[int, BreakView]]) -> None:
    rows = [
        _fields(b, "exchange", "kind", "status") | {"number": int(b.id[1:]), "trade_group": group, "body": to_json(b)}
        for group, b in changes
    ]
    bulk.upsert(tx, breaks, rows, ("status", "body"))


def save_events(tx: Tx, rows: Sequence[EventRow]) -> None:
    bulk.insert(tx, events, [row._asdict() for row in rows])


def remove(tx: Tx, exchange_numbers: Sequence[int], trade_numbers: Sequence[int]) -> None:
    """Drop what turned out to be part of another exchange or trade."""
    bulk.delete(tx, exchanges.c.number, exchange_numbers)
    bulk.delete(tx, allocations.c.exchange, exchange_numbers)
    bulk.delete(tx, trades.c.number, trade_numbers)
    bulk.delete(tx, trade_allocations.c.trade, trade_numbers)


def move(tx: Tx, absorbed: TradeGroup, number: int) -> None:
    """Point a trade group's rows at the one that absorbed it."""
    for table, numbers in (
        (exchanges, [record.number for record in absorbed.exchanges.values()]),
        (orders, [record.number for record in absorbed.orders.values()]),
        (trades, [record.number for record in absorbed.trades.values()]),
        (breaks, [int(name[1:]) for name in (*absorbed.closed, *(found.id for found in absorbed.breaks.values()))]),
    ):
        if numbers:
            tx.execute(update(table).where(table.c.number.in_(numbers)).values(trade_group=number))
