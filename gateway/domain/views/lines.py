"""The lines of an exchange, order or trade, from which every total is added up.

Each has a block line for its whole face, and a line for each account. Money is due only on a trade's lines: on its
accounts' if they add up to its face, and otherwise on its block, as in the STP file. So the money of an exchange or
an order is that of its trades, and adding up the lines that are due counts nothing twice.
"""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from gateway.domain.cash.amounts import ZERO
from gateway.domain.lifecycle import DEAD, DONE
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, TradeAllocationView, TradeView

RecordKind = Literal["exchange", "order", "trade"]
RecordView = ExchangeView | OrderView | TradeView
VIEWS: dict[RecordKind, type[RecordView]] = {"exchange": ExchangeView, "order": OrderView, "trade": TradeView}
DOLLARS = "USD"  # also the currency of a trade that has no Currency(15)

# An `account` has a part of the face. One that is only `named` has none, but a filter on it finds the record. The
# accounts that an exchange was `requested` for are kept for the check of repeats.
Role = Literal["block", "account", "named", "requested"]


class Line(NamedTuple):
    """The whole of a record, or one account's part of it. An amount of None is unknown."""

    role: Role
    account: str | None
    original_face: Decimal | None
    void: bool = False  # this face ended without trading, or was busted
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None
    derived: str | None = None  # the names of the values that the gateway worked out, separated by commas
    due: bool = False


class Totals(NamedTuple):
    """The sum of some records' lines. Sold, bought and float compensation count only money that is due."""

    rows: int = 0
    without_cash: int = 0  # rows with money due that is unknown, or is not in dollars
    face: Decimal = ZERO
    void_face: Decimal = ZERO  # which `face` leaves out
    float_compensation: Decimal = ZERO
    sold: Decimal = ZERO
    bought: Decimal = ZERO
    due_face: Decimal = ZERO
    due: int = 0  # rows with money due
    with_breaks: int = 0  # rows with an open break, whose money is due or is held back by it
    with_derived_shares: int = 0  # rows with an account's money due that the gateway worked out
    held_back: int = 0  # rows that have traded, and whose money a break keeps from being due

    @property
    def net(self) -> Decimal | None:
        return None if self.without_cash or self.held_back else self.sold - self.bought + self.float_compensation


def added(parts: Iterable[Totals]) -> Totals:
    return Totals._make(map(sum, zip(Totals(), *parts, strict=True)))


def kind_of(view: RecordView) -> RecordKind:
    return "trade" if isinstance(view, TradeView) else "order" if isinstance(view, OrderView) else "exchange"


def is_allocated(trade: TradeView) -> bool:
    """Return whether the trade's accounts add up to its face."""
    return bool(trade.allocations) and sum(each.original_face for each in trade.allocations) == trade.original_face


def lines_of(view: RecordView, *, held_back: bool = False) -> list[Line]:
    """Return a record's lines, the block first. `held_back` says that a break questions a trade's figures."""
    if isinstance(view, TradeView):
        return _trade_lines(view, held_back)
    return _order_lines(view) if isinstance(view, OrderView) else _exchange_lines(view)


def _trade_lines(trade: TradeView, held_back: bool) -> list[Line]:
    due = trade.status in DONE and trade.kind != "untied" and not held_back
    void, allocated = trade.status in DEAD, is_allocated(trade)

    def line(role: Role, account: str | None, part: TradeView | TradeAllocationView, is_due: bool) -> Line:
        amounts = part.float_compensation, part.principal, part.accrued_interest, part.net_money
        derived = ",".join(part.derived) or None
        return Line(role, account, part.original_face, void, part.exchange_id, *amounts, derived, is_due)

    accounts = [line("account", each.account, each, due and allocated) for each in trade.allocations]
    return [line("block", None, trade, due and not allocated), *accounts]


def _exchange_lines(exchange: ExchangeView) -> list[Line]:
    void = all(leg.stage in DEAD for leg in (exchange.sell, exchange.buy) if leg)
    requested = exchange.requested.allocations if exchange.requested else []
    return [
        Line("block", None, exchange.sell.original_face, void, exchange.exchange_id, exchange.float_compensation),
        *(Line("account", each.account, each.original_face, void, each.exchange_id) for each in exchange.allocations),
        *(Line("named", each.account, None, exchange_id=each.exchange_id) for each in exchange.former_allocations),
        *(Line("requested", each.account, None) for each in requested),
    ]


def _order_lines(order: OrderView) -> list[Line]:
    """An order that became an exchange is void, or it would count twice. So is the part that never filled."""
    void, ended = order.stage in DEAD or bool(order.exchange), order.stage in DONE
    face = order.filled_face if ended else order.original_face
    parts = [(each.account, each.original_face) for each in order.allocations or order.requested_allocations]
    if ended and sum(part for _, part in parts) != face:
        # The request does not say how several accounts share a smaller fill.
        parts = [(account, face if len(parts) == 1 else ZERO) for account, _ in parts]
    pending = order.pending_allocation.allocations if order.pending_allocation else []
    named = {each.account for each in (*order.requested_allocations, *pending)} - {account for account, _ in parts}
    return [
        Line("block", None, face, void),
        *(Line("account", account, part, void) for account, part in parts),
        *(Line("named", account, None) for account in sorted(named)),
        *([Line("block", None, order.original_face - face, void=True)] if order.original_face > face else []),
    ]
