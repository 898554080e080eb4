"""The figures of each event that books, as rows for `report_bookings`, since SQL cannot read compressed bodies."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

import msgspec
from msgspec.structs import asdict

from gateway.domain.ids import BUY, SELL
from gateway.store import bulk
from gateway.store.database import Tx
from gateway.store.tables import bookings


class _Figures(msgspec.Struct):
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
