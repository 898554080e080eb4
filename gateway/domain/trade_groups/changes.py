"""What leaves the correlator: the views that changed, booking actions and STP rows."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from hashlib import blake2b
from typing import Generic, Literal, NamedTuple, TypeVar

import msgspec

from gateway.domain.facts import to_json
from gateway.domain.trade_groups.group import PublishedState, TradeGroup
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import BreakView, ExchangeView, MergedView, TradeView

BookingAction = Literal["book", "rebook", "reverse"]


View = TypeVar("View", ExchangeView, OrderView, TradeView)


class Change(NamedTuple, Generic[View]):
    number: int
    view: View
    body: str
    before: str | None  # its last status, or None if it is new
    booking: BookingAction | None
    announce: bool = True  # otherwise it is stored, but is no event
    stored: bool = True  # whether it replaces a row
    held_back: bool = False  # a break keeps this trade from the STP file, so its money is not due


class Retraction(NamedTuple):
    """An exchange or trade that was published, and has turned out to be part of another."""

    type: Literal["exchange.merged", "trade.merged"]
    view: MergedView
    booking: BookingAction | None


@dataclass(slots=True)
class Changes:
    group: TradeGroup
    exchanges: list[Change[ExchangeView]] = field(default_factory=list)
    orders: list[Change[OrderView]] = field(default_factory=list)
    trades: list[Change[TradeView]] = field(default_factory=list)
    breaks: list[BreakView] = field(default_factory=list)
    restated_breaks: list[BreakView] = field(default_factory=list)  # still open, so they are stored but are no event
    rows: list[tuple[int, int, bytes]] = field(default_factory=list)  # trade, how many rows, their bytes
    retractions: list[Retraction] = field(default_factory=list)
    merged_exchanges: dict[str, PublishedState] = field(default_factory=dict)  # to be removed from the tables
    merged_trades: list[int] = field(default_factory=list)
    # After a restore: events that book and reverse what only the lost database may have booked, as their type, subject,
    # action and body; and the trade that has taken over the rows under each trade date and STP trade number.
    taken_back: list[tuple[str, str, BookingAction, str]] = field(default_factory=list)
    claimed: dict[tuple[date, int], int] = field(default_factory=dict)


def digest_of(text: str) -> str:
    return blake2b(text.encode(), digest_size=8).hexdigest()


def terms_digest(view: ExchangeView | OrderView | TradeView | None) -> str | None:
    """Return the digest of what the OMS books for a view."""
    return digest_of(to_json(view.booking_terms())) if view else None


def body_of(view: object) -> str:
    """Return a view's JSON. Python spells some decimals with an exponent, which no amount may have."""
    body = to_json(view)
    if "E-" in body or "E+" in body:
        return to_json(_plain(msgspec.to_builtins(view, builtin_types=[Decimal])))
    return body


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return f"{value:f}" if isinstance(value, Decimal) else value
