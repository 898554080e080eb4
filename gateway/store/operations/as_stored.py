"""What the tables say of an exchange, order or trade, in the shape of its JSON, for comparison with a replay."""

import json
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from sqlalchemy import Row, bindparam, func, select

from gateway.domain.facts import to_json
from gateway.store.database import Tx
from gateway.store.tables import allocations, exchanges, orders, trade_allocations, trades

_NUMBER = bindparam("number", type_=trades.c.number.type)
_EXCHANGE = select(exchanges).where(exchanges.c.number == _NUMBER)
_EXCHANGE_ACCOUNTS = (
    select(allocations)
    .where(allocations.c.exchange == _NUMBER, allocations.c.position > 0)
    .order_by(allocations.c.position)
)
_TRADE = select(trades).where(trades.c.number == _NUMBER)
_TRADE_ACCOUNTS = select(trade_allocations).where(trade_allocations.c.trade == _NUMBER).order_by("position")
_TRADE_FIELDS = [
    c.key for c in trades.c if c.key not in ("number", "trade_group", "body", "allocated", "face_rank", "cash_rank")
]
_ACCOUNT_FIELDS = [c.key for c in trade_allocations.c if c.key not in ("trade", "position", "face_rank", "cash_rank")]


class _Figure(str):
    """An amount that equals any other spelling of the same number."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and Decimal(self) == Decimal(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(Decimal(self))


def _fields(row: Row[*tuple[Any, ...]], names: Iterable[str]) -> dict[str, Any]:
    return {name: _field(name, getattr(row, name)) for name in names}


def _field(name: str, value: Any) -> Any:
    if name in ("derived", "open_breaks"):
        return value.split(",") if value else []
    if isinstance(value, Decimal):
        return _Figure(format(value, "f"))
    return value if value is None or isinstance(value, str) else json.loads(to_json(value))


def exchange(tx: Tx, number: int) -> list[dict[str, Any]]:
    """Its body and its columns, or nothing if it is missing."""
    row = tx.execute(_EXCHANGE, {"number": number}).first()
    if row is None:
        return []
    columns = _fields(row, ("id", "reference", "list_name", "origin", "status", "next_move", "exchange_id"))
    columns |= _fields(row, ("float_compensation", "trade_date", "settlement_date", "waiting_since"))
    columns["sell"] = {"cusip": row.sell_cusip, "stage": row.sell_stage} | _fields(row, ["original_face"])
    columns["buy"] = (row.buy_cusip or row.buy_stage) and {"cusip": row.buy_cusip, "stage": row.buy_stage}
    columns["allocations"] = [
        _fields(account, ("account", "original_face", "exchange_id", "float_compensation"))
        for account in tx.execute(_EXCHANGE_ACCOUNTS, {"number": number})
    ]
    return [json.loads(row.body), columns]


def order(tx: Tx, number: int) -> list[dict[str, Any]]:
    row = tx.execute(select(orders).where(orders.c.number == number)).first()
    if row is None:
        return []
    names = ("id", "reference", "status", "cusip", "next_move", "waiting_since", "settlement_date")
    return [json.loads(row.body), _fields(row, names)]


def order_count(tx: Tx) -> int:
    return tx.execute(select(func.count()).select_from(orders)).scalar_one()


def trade(tx: Tx, number: int) -> list[dict[str, Any]]:
    row = tx.execute(_TRADE, {"number": number}).first()
    if row is None:
        return []
    accounts = tx.execute(_TRADE_ACCOUNTS, {"number": number}).all()
    columns = _fields(row, _TRADE_FIELDS) | {"order_id": row.order_id or None}
    columns["allocations"] = [_fields(account, _ACCOUNT_FIELDS) for account in accounts]
    if row.allocated != (bool(accounts) and sum(a.original_face for a in accounts) == row.original_face):
        # The JSON has no such field, so the column is held against the accounts, and shown only if it is wrong.
        columns["allocated"] = bool(row.allocated)
    return [json.loads(row.body), columns]


def row_counts(tx: Tx) -> tuple[int, ...]:
    return tuple(tx.execute(select(func.count()).select_from(table)).scalar_one() for table in (exchanges, trades))
