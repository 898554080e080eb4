"""An order as users see it: the REST API's resource."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from gateway.domain.exchange import last_refusal
from gateway.domain.facts import AllocationMode, ApprovalStatus, OrderType
from gateway.domain.ids import Side
from gateway.domain.lifecycle import DEAD, ExecType, Stage
from gateway.domain.order import Order, OrderStatus
from gateway.domain.views.legs import account_differences, cash_fields, differences, view_accounts, view_fills
from gateway.domain.views.pending import (
    AmendmentView,
    PendingAllocationView,
    SplitView,
    view_amendment,
    view_pending_allocation,
    view_split,
)
from gateway.domain.views.resources import (
    AccountView,
    BreakState,
    CashView,
    Difference,
    FillView,
    RepairView,
    cash_terms,
)
from gateway.domain.views.waiting import (
    FOR_ALLOCATION,
    FOR_SESSION,
    NOTHING,
    Move,
    Wait,
    for_another_attempt,
    for_approval,
    for_cancel,
    for_instructions,
    for_reallocation,
    last_moved,
    unsent,
)


@dataclass(slots=True)
class OrderView(CashView):
    """`original_face` is as last amended. Book `filled_face` at `price`, in `allocations`, which add up to it."""

    id: str
    reference: str
    status: OrderStatus
    waiting_for: str | None
    next_move: Move | None
    reason: str | None
    side: Side
    cusip: str
    order_type: OrderType
    limit_price: Decimal | None
    original_face: Decimal
    filled_face: Decimal
    price: Decimal | None
    stage: Stage
    order_id: str | None
    trade_date: date | None
    settlement_date: date
    allocation_mode: AllocationMode
    allocations: list[AccountView]
    requested_allocations: list[SplitView]
    trader: str | None
    created_at: datetime
    open_breaks: list[str]
    fills: list[FillView] = field(default_factory=list)
    awaiting_rebook: bool = False
    approval: str | None = None  # its id, if the request needed one
    approval_status: ApprovalStatus | None = None
    recovered: bool = False  # its request was lost. Until a person gives its reference, that is its id.
    repairs: list[RepairView] = field(default_factory=list)
    waiting_since: datetime | None = None
    pending_allocation: PendingAllocationView | None = None
    amendments: list[AmendmentView] = field(default_factory=list)
    metadata: dict[str, str] = field(default_factory=dict)
    cancel_refusal: str | None = None  # why the venue refused our last cancel request
    differences: list[Difference] = field(default_factory=list)
    exchange: str | None = None  # the exchange that it became, when a trader moved it to the exchange screen

    def booking_terms(self) -> tuple[object, ...]:
        dates = self.trade_date, self.settlement_date
        return self.cusip, self.filled_face, self.price, dates, cash_terms(self, self.allocations)


def view_order(order: Order, standing: BreakState) -> OrderView:
    request, leg, open_breaks = order.request, order.leg, standing.open_breaks
    report = leg.current if leg.traded else None
    next_move, waiting = standing.waiting(_waiting_for(order))
    cash = cash_fields(leg)
    cash["security_type"] = cash.get("security_type") or request.security_type
    return OrderView(
        id=order.id,
        reference=request.reference or request.id,
        recovered=request.recovered,
        status=OrderStatus.BROKEN if open_breaks else order.status(),
        waiting_for=waiting,
        next_move=next_move,
        reason=last_refusal([leg], order.outbound),
        side=request.side,
        cusip=leg.cusip or request.cusip,
        order_type="limit" if request.limit_price else "market",
        limit_price=request.limit_price,
        original_face=request.face,
        filled_face=order.filled,
        price=leg.cash.details.price,
        stage=leg.stage,
        order_id=leg.order_id,
        trade_date=report.trade_date if report else None,
        settlement_date=leg.settlement_date or request.settlement_date,
        allocation_mode=request.allocation_mode,
        allocations=[a for x in order.trades if x.fills or x is leg for a in view_accounts(x)]
        if order.allocated()
        else [],
        requested_allocations=view_split(order.outbound.last_allocations([order.to_allocate]) or request.allocations),
        trader=request.trader,
        metadata=order.outbound.metadata(request.metadata),
        created_at=request.at,
        open_breaks=[found.id for found in open_breaks],
        fills=view_fills(leg),
        approval=step.approval if (step := order.outbound.approval) else None,
        approval_status=step.status if step else None,
        waiting_since=standing.since(last_moved(request.at, order.outbound, [leg])) if next_move else None,
        cancel_refusal=order.outbound.cancel_refusal(),
        pending_allocation=view_pending_allocation(order.outbound, [order.to_allocate]),
        amendments=[view_amendment(amended) for amended in order.amendments],
        differences=[] if request.recovered else _differences(order),
        exchange=order.exchange,
        **cash,
    )


def _differences(order: Order) -> list[Difference]:
    asked, leg, trade = order.asked, order.leg, order.to_allocate
    sized = (r.order_qty for r in leg.reports[::-1] if r.exec_type in (ExecType.RESTATED, ExecType.REPLACED))
    face = leg.face if leg.stage in (Stage.ACCEPTED, Stage.ON_TERMS) else next(filter(None, sized), None)
    found = differences(
        ("cusip", asked.cusip, leg.cusip),
        ("original_face", asked.face, face),
        ("limit_price", asked.limit_price, order.request.limit_price),
        ("settlement_date", asked.settlement_date, leg.settlement_date),
    )
    accounts = order.outbound.last_allocations([trade]) or asked.allocations
    return found + account_differences(accounts, trade.breakdown.accounts)


def _waiting_for(order: Order) -> Wait:
    status = order.status()
    if status is OrderStatus.COMPLETED:
        return for_reallocation(order.outbound, [order.to_allocate])
    if order.leg.stage in DEAD or order.exchange:
        return NOTHING
    if status is OrderStatus.AWAITING_APPROVAL:
        return for_approval(order.outbound)
    if status is OrderStatus.QUEUED:
        return FOR_SESSION
    if status is not OrderStatus.ACCEPTED and (cancel := for_cancel(order.outbound, [order.request.ref])):
        return cancel
    if amending := order.amending:
        return unsent("amendment") if amending.status == "queued" else ("venue", "The venue's answer to our amendment.")
    if status is OrderStatus.SENT:
        return "trader", "A trader to execute it on Tradeweb's screen."
    if status is OrderStatus.PART_FILLED:
        return "trader", f"The rest of the order: {order.filled:,} of {order.request.face:,} has filled."
    if not order.allocated() and (allocation := _for_allocation(order)):
        return allocation
    return "venue", f"The venue's {'allocation' if status is OrderStatus.ACCEPTED else 'Accepted'} report."


def _for_allocation(order: Order) -> Wait | None:
    leg, request = order.to_allocate, order.request
    if leg.breakdown.gaps:
        return "venue", f"The venue to send {leg.breakdown.gaps[0].words}."
    if again := for_another_attempt(order.outbound, [leg]):
        return again
    if instructed := for_instructions(order.outbound, [leg]):
        return instructed
    if leg.breakdown.reported or (request.allocations and leg.face != request.face):
        return "allocator", f"A new allocation, of the {leg.face:,} that traded."
    return FOR_ALLOCATION if request.allocation_mode == "post" else None
