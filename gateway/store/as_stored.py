"""What the tables say of an exchange, order or trade, in the shape of its JSON, for comparison with a replay."""

import json
from typing import Any

from sqlalchemy import bindparam, func, select

from gateway.domain.facts import to_json
from gateway.store.database import Tx
from gateway.store.tables import allocations, exchanges, orders, trades

_EXCHANGE = select(exchanges).where(exchanges.c.number == bindparam("number"))
_TRADE = select(trades).where(trades.c.number == bindparam("number"))
_ACCOUNTS = (
    select(*(allocations.c[name] for name in ("account", "original_face", "exchange_id", "float_compensation")))
    .where(allocations.c.exchange == bindparam("number"))
    .order_by(allocations.c.position)
)


def exchange(tx: Tx, number: int) -> list[dict[str, Any]]:
    """Its body and its columns, or nothing if it is missing."""
    row = tx.execute(_EXCHANGE, {"number": number}).first()
    if row is None:
        return []
    names = ("id", "reference", "list_name", "origin", "status", "next_move", "exchange_id")
    columns = {name: getattr(row, name) for name in names}
    columns["sell"] = {"cusip": row.sell_cusip, "original_face": row.original_face}
    columns["buy"] = row.buy_cusip and {"cusip": row.buy_cusip}
    columns["allocations"] = [account._asdict() for account in tx.execute(_ACCOUNTS, {"number": number})]
    return [json.loads(row.body), json.loads(to_json(columns))]


def order(tx: Tx, number: int) -> list[dict[str, Any]]:
    row = tx.execute(select(orders).where(orders.c.number == number)).first()
    if row is None:
        return []
    return [json.loads(row.body), {name: getattr(row, name) for name in ("id", "reference", "status", "cusip")}]


def order_count(tx: Tx) -> int:
    return tx.execute(select(func.count()).select_from(orders)).scalar_one()


def trade(tx: Tx, number: int) -> list[dict[str, Any]]:
    row = tx.execute(_TRADE, {"number": number}).first()
    if row is None:
        return []
    columns = {
        name: getattr(row, name) for name in ("exchange", "trade_date", "side", "status", "cusip", "original_face")
    }
    return [json.loads(row.body), json.loads(to_json(columns | {"order_id": row.order_id or None}))]


def row_counts(tx: Tx) -> tuple[int, ...]:
    return tuple(tx.execute(select(func.count()).select_from(table)).scalar_one() for table in (exchanges, trades))
