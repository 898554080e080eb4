"""Ties reports into legs and legs into exchanges, by identifiers only: never by CUSIP or amount."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from datetime import date
from hashlib import blake2b

from gateway.domain.allocations import read_breakdown
from gateway.domain.exchange import Exchange
from gateway.domain.facts import (
    AboutRef,
    AllocationReport,
    Answer,
    ExchangeRequest,
    ExecutionReport,
    Fact,
    OrderRequest,
    owner_of,
)
from gateway.domain.ids import BUY, SELL, SIDES, Side, base32, parse_ref
from gateway.domain.legs import TRADING, Leg, read_leg
from gateway.domain.lifecycle import DEAD, Event
from gateway.domain.orders import Outbound
from gateway.domain.ordinary.order import Order

Reports = list[ExecutionReport]
Tie = tuple[date, str]
LegKey = tuple[date, str, Side]


@dataclass(slots=True)
class Picture:
    """What a set of facts amounts to."""

    exchanges: list[Exchange] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    ordinary: list[Leg] = field(default_factory=list)  # done on the screen
    untied: list[Leg] = field(default_factory=list)  # flagged as exchanges, with no other leg to tie to
    surplus: list[tuple[Exchange, Leg]] = field(default_factory=list)  # a second trade for a side that has one
    allocation_reports: list[AllocationReport] = field(default_factory=list)
    untied_reports: list[AllocationReport] = field(default_factory=list)
    outbound: dict[str, Outbound] = field(default_factory=lambda: defaultdict(Outbound))
    other: list[Fact] = field(default_factory=list)  # the facts that belong to no leg or order

    def legs(self) -> list[Leg]:
        tied = [leg for exchange in self.exchanges for leg in exchange.legs]
        for order in self.orders:
            tied += [order.leg, *order.surplus]
        return [*tied, *self.ordinary, *self.untied, *(leg for _, leg in self.surplus)]

    def owners(self) -> set[str]:
        return {exchange.id for exchange in self.exchanges}.union(order.id for order in self.orders)


def correlate(facts: Iterable[Fact]) -> Picture:
    picture = Picture()
    requests: dict[str, ExchangeRequest] = {}
    orders: dict[str, OrderRequest] = {}
    executions: Reports = []
    allocations = picture.allocation_reports
    for fact in facts:
        if isinstance(fact, ExecutionReport):
            executions.append(fact)
        elif isinstance(fact, AllocationReport):
            allocations.append(fact)
        elif isinstance(fact, ExchangeRequest):
            requests[fact.id] = fact
        elif isinstance(fact, AboutRef | Answer) and (owner := owner_of(fact.ref)):
            picture.outbound[owner].add(fact)
        elif isinstance(fact, OrderRequest):
            orders[fact.id] = fact
        else:
            picture.other.append(fact)

    ours, unsolicited = _sort_by_owner(picture, executions, {*requests, *orders} if orders else requests)
    if orders:
        picture.orders = [_our_order(orders[owner], picture.outbound[owner], ours) for owner in sorted(orders)]
    for owner in sorted(requests):
        _tie_our_exchange(picture, requests[owner], ours, unsolicited)
    _tie_the_rest(picture, [read_leg(side, reports) for side, reports in unsolicited])
    if allocations:
        _tie_allocations(picture, allocations)
    return picture


@dataclass(slots=True)
class _Claim:
    """The reports for one side of one of our requests."""

    trades: list[Reports] = field(default_factory=list)  # one list for each OrderID(37) that traded
    order: Reports = field(default_factory=list)  # those that speak of the order as a whole


def _sort_by_owner(
    picture: Picture, executions: Reports, requests: Container[str]
) -> tuple[dict[tuple[str, Side], _Claim], list[tuple[Side, Reports]]]:
    """A leg is a trade date, an OrderID(37) and a side. It is ours if any of its reports has our ClOrdID(11)."""
    ours: dict[tuple[str, Side], _Claim] = defaultdict(_Claim)
    loose = []
    for report in executions:
        owner = owner_of(report.ref)
        if owner and owner in requests and (not (report.side and report.order_id) or report.event is Event.REJECT):
            for side in (report.side,) if report.side else SIDES:
                ours[owner, side].order.append(report)
        else:
            loose.append(report)
    unsolicited = []
    for (_, _, side), reports in sorted(_group_into_legs(picture, loose).items()):
        owners = {owner for report in reports if (owner := owner_of(report.ref)) and owner in requests}
        if not owners:
            unsolicited.append((side, reports))
        for owner in owners:
            # Should the venue give two of our orders one OrderID, each keeps only the reports that name it.
            its = reports if len(owners) == 1 else [report for report in reports if owner_of(report.ref) == owner]
            if any(report.event in TRADING for report in its):
                ours[owner, side].trades.append(its)
            else:
                ours[owner, side].order += its
        if len(owners) > 1:
            picture.other += [report for report in reports if owner_of(report.ref) not in owners]
    return ours, unsolicited


def _group_into_legs(picture: Picture, reports: Reports) -> dict[LegKey, Reports]:
    legs: dict[LegKey, Reports] = {}
    later = []
    for report in reports:
        if report.side and not report.names:
            legs.setdefault((report.trade_date, report.order_id or "", report.side), []).append(report)
        else:
            later.append(report)
    # A correction or bust belongs with the execution that it names, and a report with no side to its order's legs.
    while later:
        named = {report.exec_id for report in later}
        ready = [report for report in later if not report.names or report.names not in named] or later
        for report in ready:
            near = [key for key in legs if key[0] == report.trade_date and report.side in (None, key[2])]
            keys = [key for key in near if key[1] == report.order_id]
            if report.side and not keys:
                keys = [key for key in near if any(other.exec_id == report.names for other in legs[key])]
                keys = keys if len(keys) == 1 else [(report.trade_date, report.order_id or "", report.side)]
            for key in keys:
                legs.setdefault(key, []).append(report)
            if not keys and report.event in TRADING:
                picture.other.append(report)
        later = [report for report in later if report not in ready]
    return legs


def _ties(reports: Iterable[ExecutionReport]) -> set[Tie]:
    return {(report.trade_date, report.tie) for report in reports if report.tie}


def _tie_our_exchange(
    picture: Picture,
    request: ExchangeRequest,
    ours: dict[tuple[str, Side], _Claim],
    unsolicited: list[tuple[Side, Reports]],
) -> None:
    claims = {side: ours[request.id, side] for side in SIDES}
    linked: dict[Side, list[Reports]] = {SELL: [], BUY: []}
    if unsolicited:
        reports = [r for claim in claims.values() for group in (claim.order, *claim.trades) for r in group]
        ties = _ties(report for report in reports if report.event in TRADING) or _ties(reports)
        for entry in [entry for entry in unsolicited if ties & _ties(entry[1])]:
            unsolicited.remove(entry)
            linked[entry[0]].append(entry[1])

    sell, *extra_sells = _legs_of_side(SELL, claims[SELL], linked[SELL])
    buy, *extra_buys = _legs_of_side(BUY, claims[BUY], linked[BUY])
    exchange = Exchange(request.id, request, picture.outbound[request.id], sell, buy)
    if request.style == "single" and not buy.reports:
        exchange.buy = None
    for leg in exchange.legs:
        leg.cusip = leg.cusip or request.cusip(leg.side)
        leg.settlement_date = leg.settlement_date or request.settlement_date
        for order in request.orders():
            if order.covers(leg.side):
                exchange.outbound.end(leg, order)
    picture.exchanges.append(exchange)
    picture.surplus += [(exchange, leg) for leg in (*extra_sells, *extra_buys)]


def _our_order(request: OrderRequest, outbound: Outbound, ours: dict[tuple[str, Side], _Claim]) -> Order:
    """Only ClOrdID(11) ties a trade to an ordinary order. Its SecondaryOrderID(198) ties it to nothing."""
    other_side = BUY if request.side == SELL else SELL
    leg, *surplus = _legs_of_side(request.side, ours[request.id, request.side], [])
    surplus += [x for x in _legs_of_side(other_side, ours[request.id, other_side], []) if x.reports]
    for each in (leg, *surplus):
        each.cusip = each.cusip or request.cusip
        each.settlement_date = each.settlement_date or request.settlement_date
    outbound.end(leg, request.ref)
    return Order(request, outbound, leg, surplus)


def _legs_of_side(side: Side, claim: _Claim, linked: list[Reports]) -> list[Leg]:
    """The side's leg, then any others that claim its place."""
    groups = claim.trades + linked
    if len(groups) <= 1:
        return [read_leg(side, (groups[0] if groups else []) + claim.order)]
    by_order_id: dict[str | None, Reports] = defaultdict(list)  # terms and fill may differ in trade date
    for reports in groups:
        by_order_id[reports[0].order_id] += reports
    first, *rest = sorted((read_leg(side, reports) for reports in by_order_id.values()), key=_precedence)
    return [read_leg(side, first.reports + claim.order), *rest]


def _precedence(leg: Leg) -> tuple[object, ...]:
    solicited = any(parse_ref(report.ref) for report in leg.reports)
    return leg.stage in DEAD, not leg.traded, not solicited, min(report.time for report in leg.reports), leg.key


def _tie_the_rest(picture: Picture, legs: list[Leg]) -> None:
    """Two flagged legs with one SecondaryOrderID(198), neither of them ours, were begun on the screen."""
    by_tie: dict[Tie, list[Leg]] = defaultdict(list)
    for leg in legs:
        if not leg.flagged:
            picture.ordinary.append(leg)
        elif leg.tie:
            by_tie[min(tie for tie in _ties(leg.reports) if tie[1] == leg.tie)].append(leg)
        else:
            picture.untied.append(leg)
    for (day, tie), tied in sorted(by_tie.items()):
        sells, buys = (sorted((leg for leg in tied if leg.side == side), key=_precedence) for side in SIDES)
        if not (sells and buys):
            picture.untied += tied
            continue
        name = "V" + base32(int.from_bytes(blake2b(f"{day}/{tie}".encode(), digest_size=9).digest()))
        exchange = Exchange(name, None, picture.outbound[name], sells[0], buys[0])
        picture.exchanges.append(exchange)
        picture.surplus += [(exchange, leg) for leg in (*sells[1:], *buys[1:])]


def _tie_allocations(picture: Picture, reports: list[AllocationReport]) -> None:
    legs = [leg for leg in picture.legs() if leg.reports]
    found: dict[Leg, list[AllocationReport]] = defaultdict(list)
    waiting = []
    for report in reports:
        if leg := _leg_named(report, legs):
            found[leg].append(report)
        else:
            waiting.append(report)
    # A later fragment, a replacement or a cancel may carry no identifier but that of its report.
    while followers := [(report, leg) for report in waiting if (leg := _leg_of_same_report(report, found))]:
        for report, leg in followers:
            found[leg].append(report)
            waiting.remove(report)
    for leg, its_reports in found.items():
        leg.breakdown = read_breakdown(its_reports)
    picture.untied_reports = [report for report in waiting if report.counts]


def _leg_named(report: AllocationReport, legs: list[Leg]) -> Leg | None:
    """By ExecID(17), else by OrderID(37), else by SecondaryOrderID(198), and only if one leg fits."""
    legs = [leg for leg in legs if report.side in (None, leg.side)]
    fits = []
    if report.exec_ids:
        fits = [leg for leg in legs if any(r.exec_id in report.exec_ids for r in leg.reports)]
        if len(fits) > 1:
            fits = [leg for leg in fits if any(r.trade_date == report.trade_date for r in leg.reports)]
        # A fill that we know only from a status report has no ExecID to match.
        legs = fits or [leg for leg in legs if leg.current and leg.current.form == "status"]
    if len(fits) != 1 and report.order_id:
        fits = [leg for leg in legs if any(r.order_id == report.order_id for r in leg.reports)]
    if len(fits) != 1 and report.tie:
        fits = [leg for leg in legs if leg.tie == report.tie]
    return fits[0] if len(fits) == 1 else None


def _leg_of_same_report(report: AllocationReport, found: dict[Leg, list[AllocationReport]]) -> Leg | None:
    if report.action != "cancel" and (report.exec_ids or report.order_id or report.tie):
        return None
    fits = [
        leg
        for leg, reports in found.items()
        if report.side in (None, leg.side) and any(r.report_id in (report.report_id, report.names) for r in reports)
    ]
    return fits[0] if len(fits) == 1 else None
