"""Builds an exchange's view."""

from gateway.domain.allocations import read_breakdown
from gateway.domain.cash.amounts import FLOAT
from gateway.domain.exchange import Exchange
from gateway.domain.facts import ExchangeRequest
from gateway.domain.lifecycle import DEAD, Stage, Status
from gateway.domain.views.legs import account_differences, differences, view_allocations, view_leg
from gateway.domain.views.pending import view_pending_allocation, view_split
from gateway.domain.views.resources import AllocationView, BreakState, Difference, ExchangeView, RequestView
from gateway.domain.views.waiting import last_moved, waiting_for


def view_exchange(exchange: Exchange, status: Status, standing: BreakState, dealer: str) -> ExchangeView:
    request, sell, buy, open_breaks = exchange.request, exchange.sell, exchange.buy, standing.open_breaks
    reported = sell.breakdown.reported or bool(buy and buy.breakdown.reported)
    next_move, waiting = standing.waiting(waiting_for(exchange, status))
    began = request.at if request else min(report.time for leg in exchange.legs for report in leg.reports)
    allocations = _allocations(exchange, status, reported)
    return ExchangeView(
        id=exchange.id,
        reference=(request.reference or None) if request else None,
        origin="oms" if request else "venue",
        status=Status.BROKEN if open_breaks else status,
        waiting_for=waiting,
        next_move=next_move,
        reason=exchange.reason(),
        sell=view_leg(sell, request.face if request else None, dealer),
        buy=view_leg(buy, request.face if request else None, dealer) if buy else None,
        secondary_order_id=sell.secondary_order_id or (buy.secondary_order_id if buy else None),
        exchange_id=None if reported else (buy.exchange_id if buy else None) or sell.exchange_id,
        float_compensation=exchange.float_compensation(),
        allocations=allocations,
        former_allocations=_former(exchange, allocations),
        trade_date=sell.current.trade_date if sell.current and sell.traded else None,
        settlement_date=sell.settlement_date,
        style=request.style if request else None,
        allocation_mode=request.allocation_mode if request else None,
        list_name=request.list_name if request else None,
        trader=request.trader if request else None,
        created_at=began,
        requested=_requested(request) if request and not request.recovered else None,
        differences=_differences(exchange, request) if request and not request.recovered else [],
        open_breaks=[found.id for found in open_breaks],
        pair_check=request.pair_check if request else None,
        metadata=exchange.outbound.metadata(request.metadata if request else ()),
        repeat_of=request.repeat_of if request else None,
        sent_again_from=request.sent_again_from if request else None,
        approval=step.approval if (step := exchange.outbound.approval) else None,
        approval_status=step.status if step else None,
        waiting_since=standing.since(last_moved(began, exchange.outbound, exchange.legs)) if next_move else None,
        cancel_refusal=exchange.outbound.cancel_refusal(),
        pending_allocation=view_pending_allocation(exchange.outbound, exchange.legs),
        recovered=bool(request and request.recovered),
        order=exchange.order.id if exchange.order else None,
    )


def _former(exchange: Exchange, standing: list[AllocationView]) -> list[AllocationView]:
    """Return the accounts that have left the exchange, or that stay under another Exchange ID."""
    if all(len(leg.allocation_reports) < 2 for leg in exchange.legs):
        return []
    found = {
        (a.account, a.exchange_id): AllocationView(a.account, a.face, a.exchange_id, None, void=True)
        for leg in exchange.legs
        for report in leg.allocation_reports
        if report.accepted
        # Accounts that wait for the other leg's have yet to stand.
        if leg not in exchange.reallocated_alone or report.journal_id <= leg.breakdown.journal_id
        for a in report.allocations
    }
    named = {(a.account, each) for a in standing for each in (a.exchange_id, None)}
    named.update((account, None) for account, exchange_id in found if exchange_id)
    return [found[key] for key in sorted(found.keys() - named, key=str)]


def _allocations(exchange: Exchange, status: Status, reported: bool) -> list[AllocationView]:
    if void := all(leg.stage in DEAD for leg in exchange.legs):
        for leg in reversed(exchange.legs):  # a venue may cancel the allocation reports of what it busts
            last = read_breakdown([r for r in leg.allocation_reports if r.action != "cancel"], None).accounts
            if last and not leg.breakdown.accounts:
                return [AllocationView(a.account, a.face, a.exchange_id, None, void=True) for a in last]
    for leg in reversed(exchange.legs):  # the 55 first, for its float compensation
        if leg.breakdown.accounts:
            return [
                AllocationView(
                    a.account,
                    a.original_face,
                    a.exchange_id,
                    a.float_compensation,
                    [FLOAT] * (FLOAT in a.derived),
                    void,
                )
                for a in view_allocations(leg, exchange.other_leg(leg))
            ]
    if reported or status is Status.COMPLETED or exchange.request is None:
        return []
    return [AllocationView(a.account, a.face, None, None) for a in exchange.request.allocations]


def _requested(request: ExchangeRequest) -> RequestView:
    accounts = view_split(request.allocations)
    return RequestView(request.sell_cusip, request.buy_cusip, request.face, request.settlement_date, accounts)


def _differences(exchange: Exchange, request: ExchangeRequest) -> list[Difference]:
    found = []
    for leg in exchange.legs:
        face = None if leg.stage is Stage.PART_FILLED else leg.face
        found += differences(
            (f"{leg.side}.cusip", request.cusip(leg.side), leg.cusip),
            (f"{leg.side}.original_face", request.face, face),
            (f"{leg.side}.settlement_date", request.settlement_date, leg.settlement_date),
        )
    asked = exchange.outbound.last_allocations(exchange.legs) or request.allocations
    given = next((leg.breakdown.accounts for leg in reversed(exchange.legs) if leg.breakdown.accounts), ())
    return found + account_differences(asked, given)
