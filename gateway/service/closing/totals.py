"""A day's trades, their totals, and a digest that changes whenever one of them does."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from hashlib import sha256

from gateway.domain.facts import to_json
from gateway.domain.ids import BUY, SELL
from gateway.domain.lifecycle import DONE
from gateway.domain.views.closing import DayTotals
from gateway.domain.views.resources import TradeView
from gateway.service.reports.results import matching
from gateway.service.reports.trade_results import rows_of
from gateway.store.blotters.queries import TradeFilter
from gateway.store.database import Tx


def trades_of(tx: Tx, day: date) -> list[TradeView]:
    return list(matching(tx, TradeFilter(trade_date=day)))


def digest_of_day(trades: Sequence[TradeView]) -> str:
    terms = [
        (t.id, t.side, t.booking_terms(), t.exchange_id, t.float_compensation, [a.exchange_id for a in t.allocations])
        for t in trades
        if t.status in DONE
    ]
    return sha256(to_json(terms).encode()).hexdigest()


def totals_of(trades: Sequence[TradeView]) -> DayTotals:
    standing = [trade for trade in trades if trade.status in DONE and trade.kind != "untied"]
    rows = [row for trade in standing for row in rows_of(trade)]  # as in the cash report: some is only by account

    def added(name: str, side: str) -> Decimal:
        return sum((getattr(row, name) or Decimal(0) for row in rows if row.side == side), Decimal(0))

    return DayTotals(
        trades=len(standing),
        sold_face=added("original_face", SELL),
        bought_face=added("original_face", BUY),
        sold_money=added("net_money", SELL),
        bought_money=added("net_money", BUY),
        float_compensation=added("float_compensation", BUY),
        trades_without_cash=sum(trade.net_money is None for trade in standing),
    )
