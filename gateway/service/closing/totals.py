"""A day's trades, their totals, and a digest that changes whenever one of them does."""

from collections.abc import Iterable, Iterator
from datetime import date
from hashlib import sha256

from gateway.domain.facts import to_json
from gateway.domain.ids import BUY, SELL
from gateway.domain.lifecycle import DONE
from gateway.domain.views.closing import DayTotals
from gateway.domain.views.lines import Totals, added
from gateway.domain.views.resources import TradeView
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.database import Tx


def trades_of(tx: Tx, day: date) -> Iterator[TradeView]:
    return (stored.view for stored in reader.matching(tx, RecordFilter("trade", day=day)))


def digest_of_day(trades: Iterable[TradeView]) -> str:
    """Return the SHA-256 of the trades' terms as a JSON array."""
    terms = (
        (t.id, t.side, t.booking_terms(), t.exchange_id, t.float_compensation, [a.exchange_id for a in t.allocations])
        for t in trades
        if t.status in DONE
    )
    digest = sha256(b"[")
    for position, each in enumerate(terms):
        digest.update(b"," * bool(position) + to_json(each).encode())
    digest.update(b"]")
    return digest.hexdigest()


def totals_of(tx: Tx, day: date) -> tuple[DayTotals, Totals]:
    """Return the totals that are signed, and the sum of the day's lines that they come from."""
    sides = reader.totals(tx, RecordFilter("trade", day=day), "side")
    sales, purchases, both = sides.get(SELL, Totals()), sides.get(BUY, Totals()), added(sides.values())
    signed = DayTotals(
        trades=both.due,
        sold_face=sales.due_face,
        bought_face=purchases.due_face,
        sold_money=both.sold,
        bought_money=both.bought,
        float_compensation=both.float_compensation,
        trades_without_cash=both.without_cash,
    )
    return signed, both
