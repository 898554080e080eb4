"""The blotters' running totals, so that a page does not have to read the rows that it adds up.

There is a line for each kind, account, day, settlement date and state. It changes in the commit that changes its rows.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import islice
from operator import sub
from typing import Any, Literal

import msgspec
from sqlalchemy import ColumnElement, delete, func, select

from gateway.domain.calendar import new_york_date
from gateway.domain.cash.amounts import CENT
from gateway.domain.trade_groups.changes import Change
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, TradeView
from gateway.domain.views.totals import Row, Totals, by_account, state_of
from gateway.store import bulk
from gateway.store.database import Tx, among, fetch_among, in_pages
from gateway.store.tables import blotter_totals, exchanges, orders, trades

Kind = Literal["exchange", "order", "trade"]
TABLES = {"exchange": exchanges, "order": orders, "trade": trades}
DECODERS: dict[str, msgspec.json.Decoder[Any]] = {
    "exchange": msgspec.json.Decoder(ExchangeView),
    "order": msgspec.json.Decoder(OrderView),
    "trade": msgspec.json.Decoder(TradeView),
}
UNDATED = date(1, 1, 1)  # in place of an unknown settlement date
_MOST_DOLLARS = 10**11  # so that no sum overflows
_AT_A_TIME = 1000
_LONG_BODY = 4000
_KEY = [column.name for column in blotter_totals.primary_key]
_SUMS = tuple(column.name for column in blotter_totals.c if not column.primary_key)
_FIELDS = msgspec.json.Decoder(dict[str, msgspec.Raw])
_NOTHING = (0,) * len(_SUMS)
_BODIES = {kind: select(table.c.body).where(among(table.c.number)) for kind, table in TABLES.items()}


class Adjustments:
    """What is to be added to each line, and taken from it."""

    def __init__(self) -> None:
        self._lines: dict[tuple[object, ...], tuple[list[Totals], list[Totals]]] = defaultdict(lambda: ([], []))

    def replace(self, tx: Tx, kind: Kind, changes: Sequence[Change[Any]], removed: Sequence[int] = ()) -> None:
        """Call it before the rows are overwritten or removed."""
        for (body,) in fetch_among(tx, _BODIES[kind], [*removed, *(each.number for each in changes if each.stored)]):
            with suppress(msgspec.DecodeError):  # `verify` reports a damaged row, which must not stop booking
                view = DECODERS[kind].decode(body if kind == "exchange" else _without_fills(body))
                self.count(kind, view, taken=True)
        for change in changes:
            self.count(kind, change.view)

    def count(self, kind: str, view: Row, *, taken: bool = False) -> None:
        day = view.trade_date if isinstance(view, TradeView) else new_york_date(view.created_at)
        settles, state = view.settlement_date or UNDATED, state_of(view)
        for account, figures in by_account(view).items():
            self._lines[kind, account, day, settles, state][taken].append(figures)

    def save(self, tx: Tx) -> None:
        lines = ((key, tuple(map(sub, *map(_in_cents, both)))) for key, both in self._lines.items())
        rows = [dict(zip((*_KEY, *_SUMS), key + sums, strict=True)) for key, sums in lines if any(sums)]
        bulk.upsert(tx, blotter_totals, rows, adding=_SUMS)


def _without_fills(body: str) -> bytes | str:
    """They count for nothing here, and an order may have thousands."""
    return msgspec.json.encode(_FIELDS.decode(body) | {"fills": []}) if len(body) > _LONG_BODY else body


def _in_cents(rows: Sequence[Totals]) -> Sequence[int]:
    """A row with an amount that whole cents cannot hold is counted as inexact, and is never rounded."""
    if not rows:
        return _NOTHING
    counted, without_cash, *amounts = zip(*rows, strict=True)
    if all(abs(amount) < _MOST_DOLLARS and not amount % CENT for column in amounts for amount in filter(None, column)):
        return 0, sum(counted), sum(without_cash), *(int(sum(column) * 100) for column in amounts)
    if len(rows) == 1:
        return 1, 1, *_NOTHING[2:]
    return list(map(sum, zip(*(_in_cents([row]) for row in rows), strict=True)))


def recount(tx: Tx) -> None:
    tx.execute(delete(blotter_totals))
    for kind, table in TABLES.items():
        rows = in_pages(tx, select(table.c.number, table.c.body), table.c.number)
        while views := [DECODERS[kind].decode(row.body) for row in islice(rows, _AT_A_TIME)]:
            changes = Adjustments()
            for view in views:
                changes.count(kind, view)
            changes.save(tx)


def read(tx: Tx, kind: Kind, account: str, by: str, *conditions: ColumnElement[bool]) -> dict[Any, Totals] | None:
    """Grouped by one column. None if they cannot be given exactly."""
    line = blotter_totals.c
    query = select(line[by], *(func.sum(line[name]) for name in _SUMS)).group_by(line[by])
    found = tx.execute(query.where(line.kind == kind, line.account == account, line.counted > 0, *conditions)).all()
    if any(row[1] for row in found):
        return None
    return {row[0]: Totals(int(row[2]), int(row[3]), *(Decimal(n).scaleb(-2) for n in row[4:])) for row in found}
