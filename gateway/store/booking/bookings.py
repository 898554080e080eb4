"""The figures of each event that books, as rows for `report_bookings`, since SQL cannot read compressed bodies."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from msgspec.structs import asdict
from sqlalchemy import select

from gateway.domain.ids import BUY, SELL
from gateway.store import bulk
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import bookings


class _Figures(msgspec.Struct):
    order_id: str | None = None
    cusip: str | None = None
    currency: str | None = None
    original_face: Decimal | None = None
    price: Decimal | None = None
    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None


class _Subject(_Figures):
    """The fields that are needed of an exchange, an order or a trade. A merger's event has none of them."""

    reference: str | None = None
    trade_date: date | None = None
    settlement_date: date | None = None
    float_compensation: Decimal | None = None
    side: str | None = None
    filled_face: Decimal | None = None
    sell: _Figures | None = None
    buy: _Figures | None = None


_decode = msgspec.json.Decoder(_Subject).decode


def save(tx: Tx, events: Iterable[tuple[int, str]]) -> None:
    """Store a row for each trade in some events, each given as its number and its body."""
    bulk.insert(tx, bookings, [row for number, body in events for row in _rows(number, _decode(body))])


def first_difference(tx: Tx, events: Sequence[tuple[int, str]]) -> int | None:
    """Return the number of the first of these events whose stored rows do not have its figures."""
    names = ("event", "side", *_Figures.__struct_fields__, "float_compensation")
    query = select(*(bookings.c[name] for name in names)).where(among(bookings.c.event))
    stored = set(map(tuple, fetch_among(tx, query, [number for number, _ in events])))
    due: set[tuple[Any, ...]] = {
        tuple(map(row.get, names)) for number, body in events for row in _rows(number, _decode(body))
    }
    return min((row[0] for row in stored ^ due), default=None)


def _rows(event: int, subject: _Subject) -> Iterator[dict[str, object]]:
    row = asdict(subject) | {"event": event}
    del row["filled_face"], row[SELL], row[BUY]
    face, sell, buy = subject.filled_face, subject.sell, subject.buy
    if subject.side:
        yield row if face is None else row | {"original_face": face}
    if sell:  # the float is only on the buy leg, so that a total does not count it twice
        yield row | asdict(sell) | {"side": SELL, "float_compensation": None}
    if buy:
        yield row | asdict(buy) | {"side": BUY}
