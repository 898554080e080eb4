"""Exchanges, trades and breaks as users see them. These classes are the REST API's resources."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from gateway.domain.breaks.pending import Figures
from gateway.domain.facts import (
    AllocationMode,
    ApprovalStatus,
    PairCheck,
    RepairAction,
    Style,
)
from gateway.domain.ids import Side
from gateway.domain.lifecycle import Stage, Status
from gateway.domain.views.pending import PendingAllocationView, SplitView
from gateway.domain.views.waiting import NOTHING, Move, Wait


@dataclass(slots=True)
class AllocationView:
    account: str
    original_face: Decimal
    exchange_id: str | None
    float_compensation: Decimal | None
    derived: list[str] = field(default_factory=list)
    void: bool = False  # the venue once confirmed it, and it no longer stands


@dataclass(slots=True)
class AccountView:
    """One account's part of a trade. `derived` names the amounts that the gateway worked out."""

    account: str
    original_face: Decimal
    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None
    derived: list[str] = field(default_factory=list)


@dataclass(slots=True)
class TradeAllocationView(AccountView):
    exchange_id: str | None = None
    float_compensation: Decimal | None = None


@dataclass(slots=True)
class FillView:
    exec_id: str | None
    original_face: Decimal
    price: Decimal | None
    executed_at: datetime


@dataclass(slots=True, kw_only=True)
class CashView:
    """For a whole trade. Null is unknown, and `derived` names the values that the gateway worked out."""

    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None
    factor: Decimal | None = None
    current_face: Decimal | None = None
    currency: str | None = None
    dealer: str | None = None
    security_type: str | None = None
    executed_at: datetime | None = None
    derived: list[str] = field(default_factory=list)


@dataclass(slots=True)
class LegView(CashView):
    """`allocations` has each account's part of this leg's cash, and is empty while the cash is unknown."""

    cusip: str | None
    original_face: Decimal | None
    order_id: str | None
    exec_id: str | None
    stage: Stage
    price: Decimal | None
    allocations: list[AccountView] = field(default_factory=list)


@dataclass(slots=True)
class RequestView:
    sell_cusip: str
    buy_cusip: str | None
    original_face: Decimal
    settlement_date: date
    allocations: list[SplitView]


@dataclass(slots=True)
class Difference:
    field: str
    requested: str
    confirmed: str


@dataclass(slots=True)
class RepairView:
    """Something that a person entered, and the venue did not send."""

    id: str
    action: RepairAction
    value: str | None
    account: str | None
    entered_by: str
    reason: str
    at: datetime


@dataclass(slots=True)
class ExchangeView:
    """The values are the venue's once it has spoken. `requested` keeps ours."""

    id: str
    reference: str | None
    origin: Literal["oms", "venue"]
    status: Status
    waiting_for: str | None
    next_move: Move | None
    reason: str | None
    sell: LegView
    buy: LegView | None
    secondary_order_id: str | None
    exchange_id: str | None
    float_compensation: Decimal | None
    allocations: list[AllocationView]
    trade_date: date | None
    settlement_date: date | None
    style: Style | None
    allocation_mode: AllocationMode | None
    list_name: str | None
    trader: str | None
    created_at: datetime
    requested: RequestView | None
    differences: list[Difference]
    open_breaks: list[str]
    pair_check: PairCheck | None = None
    awaiting_rebook: bool = False  # an upgrade found that it would now be booked differently
    approval: str | None = None  # its id, if the request needed one
    approval_status: ApprovalStatus | None = None
    former_allocations: list[AllocationView] = field(default_factory=list)  # those that a reallocation replaced
    recovered: bool = False  # its request was lost, and it was rebuilt from the venue's reports
    repairs: list[RepairView] = field(default_factory=list)
    waiting_since: datetime | None = None
    pending_allocation: PendingAllocationView | None = None
    repeat_of: str | None = None  # an exchange that already sold its pool when it was submitted, and that it may repeat
    sent_again_from: str | None = None  # the ended exchange that it was made from
    metadata: dict[str, str] = field(default_factory=dict)
    cancel_refusal: str | None = None  # why the venue refused our last cancel request
    order: str | None = None  # the ordinary order that it was, until a trader moved it to the exchange screen

    def booking_terms(self) -> tuple[object, ...]:
        legs = [(x.cusip, x.original_face, x.price, cash_terms(x, x.allocations)) for x in (self.sell, self.buy) if x]
        accounts = [(a.account, a.original_face, a.exchange_id, a.float_compensation) for a in self.allocations]
        return legs, self.trade_date, self.settlement_date, self.exchange_id, self.float_compensation, accounts


TradeKind = Literal["exchange", "ordinary", "outright", "untied"]


@dataclass(slots=True)
class TradeView(CashView):
    """`kind` is `outright` for a leg of ours that was not flagged, and `untied` for a leg that lacks its other leg."""

    id: str
    kind: TradeKind
    exchange: str | None
    reference: str | None
    status: Stage
    side: Side
    cusip: str | None
    original_face: Decimal | None
    price: Decimal | None
    trade_date: date
    settlement_date: date | None
    order_id: str | None
    secondary_order_id: str | None
    exec_id: str | None
    exchange_id: str | None
    float_compensation: Decimal | None
    allocations: list[TradeAllocationView]
    order: str | None = None  # our ordinary order, if the trade is its fill
    fills: list[FillView] = field(default_factory=list)
    open_breaks: list[str] = field(default_factory=list)
    awaiting_rebook: bool = False
    repairs: list[RepairView] = field(default_factory=list)

    def booking_terms(self) -> tuple[object, ...]:
        dates = self.trade_date, self.settlement_date
        return self.cusip, self.original_face, self.price, dates, cash_terms(self, self.allocations)


@dataclass(slots=True)
class MergedView:
    """An exchange or trade that turned out to be part of another. `into` is that one, where it is known."""

    id: str
    into: str | None = None


BreakStatus = Literal["open", "explained", "resolved"]


@dataclass(slots=True)
class BreakView:
    """`explained` means that later messages closed it, and `resolved` that a person did."""

    id: str
    kind: str
    detail: str
    exchange: str | None  # or its order, which `order` then repeats
    status: BreakStatus
    opened_at: datetime
    closed_at: datetime | None = None
    resolved_by: str | None = None
    reason: str | None = None
    trade: str | None = None  # the trade that it is about, if it is about one
    order: str | None = None
    figures: Figures | None = None  # `questioned` needs `accept_figures` to resolve it, and `impossible` never can be
    message: int | None = None  # the journal id of the report that `accept_figures` would accept


class BreakState(NamedTuple):
    """What stands between an exchange, order or trade and its booking."""

    open_breaks: Sequence[BreakView] = ()
    pending: Sequence[str] = ()  # the details of breaks in their grace period

    def waiting(self, otherwise: Wait) -> Wait:
        if self.open_breaks:
            first = self.open_breaks[0]
            return "operator", f"A person to look into break {first.id}. {first.detail}"
        if self.pending and otherwise == NOTHING:
            return "venue", f"A message that explains this, or else it becomes a break. {self.pending[0]}"
        return otherwise

    def since(self, otherwise: datetime) -> datetime:
        return self.open_breaks[0].opened_at if self.open_breaks else otherwise


def cash_terms(trade: CashView, accounts: Sequence[AccountView]) -> tuple[object, ...]:
    """The part of a trade's cash whose change is a reason to rebook it."""
    shares = [(a.account, a.original_face, a.principal, a.accrued_interest, a.net_money) for a in accounts]
    return trade.principal, trade.accrued_interest, trade.net_money, trade.factor, trade.dealer, shares
