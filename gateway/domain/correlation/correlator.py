"""Ties reports into legs and legs into exchanges, by identifiers only: never by CUSIP or amount."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from gateway.domain.allocations import read_breakdown
from gateway.domain.amendments import follow
from gateway.domain.cash.calculation import cash_of, cash_of_trades
from gateway.domain.correlation.allocation_ties import side_of, tie_allocations
from gateway.domain.correlation.leg_reports import Reports, carries_on, sort_into_legs, with_their_fills
from gateway.domain.correlation.placeholders import NO_PLACEHOLDERS, PlaceholderIds, find_placeholders, since
from gateway.domain.correlation.recovered import recovered_requests
from gateway.domain.correlation.repairs import busts_for, holds, standing_repairs, supply_exchange_id
from gateway.domain.exchange import Exchange
from gateway.domain.facts import (
    EXCHANGE_ID,
    SECONDARY_ORDER_ID,
    AboutRef,
    AllocationReport,
    ExchangeRequest,
    ExecutionReport,
    Fact,
    OrderRequest,
    Repair,
    Resolution,
    TradeCapture,
    VenueResponse,
    parent_id_of,
    venue_key,
)
from gateway.domain.ids import BUY, SCREEN_PREFIX, SELL, SIDES, Ref, Side, derived_id, parse_ref
from gateway.domain.legs import Leg, by_trade_date, read_leg
from gateway.domain.lifecycle import DEAD, Stage
from gateway.domain.order import Order
from gateway.domain.outbound import Outbound
from gateway.domain.reallocation import keep_old_accounts

SecondaryOrderId = tuple[date, str]


@dataclass(slots=True)
class Correlation:
    """What a set of facts amounts to."""

    exchanges: list[Exchange] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    ordinary: list[Leg] = field(default_factory=list)  # done on the screen
    untied: list[Leg] = field(default_factory=list)  # flagged as exchanges, with no other leg to tie to
    duplicates: list[tuple[Exchange, Leg]] = field(default_factory=list)  # a second trade for a side that has one
    allocation_reports: list[AllocationReport] = field(default_factory=list)
    untied_reports: list[AllocationReport] = field(default_factory=list)
    outbound: dict[str, Outbound] = field(default_factory=lambda: defaultdict(Outbound))
    other: list[Fact] = field(default_factory=list)  # the facts that belong to no leg or order
    placeholder_ids: PlaceholderIds = field(default_factory=dict)
    repairs: list[Repair] = field(default_factory=list)  # those that have not been undone
    captures: list[TradeCapture] = field(default_factory=list)
    accepted: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))  # journal ids, by kind of break

    def read_leg(self, side: Side, reports: Reports, suffix: str = "") -> Leg:
        return read_leg(side, reports, suffix, self.accepted["missing_report"] | self.accepted["face_mismatch"])

    def legs(self) -> list[Leg]:
        tied = [leg for exchange in self.exchanges for leg in exchange.legs]
        for order in self.orders:
            tied += [*([] if order.moved else order.trades), *order.duplicates]
        return [*tied, *self.ordinary, *self.untied, *(leg for _, leg in self.duplicates)]

    def parent_ids(self) -> set[str]:
        return {exchange.id for exchange in self.exchanges}.union(order.id for order in self.orders)


def correlate(facts: Iterable[Fact], placeholder_ids: PlaceholderIds = NO_PLACEHOLDERS) -> Correlation:
    """`placeholder_ids` are those that other facts than these have shown."""
    correlation = Correlation()
    requests: dict[str, ExchangeRequest] = {}
    orders: dict[str, OrderRequest] = {}
    executions: Reports = []
    allocations = correlation.allocation_reports
    for fact in facts:
        if isinstance(fact, ExecutionReport):
            executions.append(fact)
        elif isinstance(fact, AllocationReport):
            allocations.append(fact)
        elif isinstance(fact, ExchangeRequest):
            requests[fact.id] = fact
        elif isinstance(fact, AboutRef | VenueResponse) and (parent_id := parent_id_of(fact.ref)):
            correlation.outbound[parent_id].add(fact)
        elif isinstance(fact, OrderRequest):
            orders[fact.id] = fact
        elif isinstance(fact, TradeCapture):
            correlation.captures.append(fact)
        elif isinstance(fact, Resolution) and fact.accepts:
            correlation.accepted[fact.break_key.partition(":")[0]].add(fact.accepts)
        else:
            correlation.other.append(fact)

    correlation.placeholder_ids = find_placeholders([*executions, *allocations], placeholder_ids)
    repairs = correlation.repairs = standing_repairs(correlation.other)
    for lost in recovered_requests(executions, {*requests, *orders}, repairs):
        if isinstance(lost, OrderRequest):
            orders[lost.id] = lost
        else:
            requests[lost.id] = lost
    executions = with_their_fills(executions)
    ours, unsolicited = _sort_by_parent(
        correlation, [*executions, *busts_for(repairs, executions)], {*requests, *orders}
    )
    correlation.orders = [_our_order(correlation, orders[parent_id], ours) for parent_id in sorted(orders)]
    if unsolicited and requests:
        _link(
            correlation,
            {parent_id: [ours[parent_id, side] for side in SIDES] for parent_id in sorted(requests)},
            unsolicited,
        )
    for repair in (repair for repair in repairs if repair.action == "tie" and repair.subject in requests):
        for leg in [leg for leg in unsolicited if holds(leg, repair)]:
            unsolicited.remove(leg)
            ours[repair.subject, leg.side].linked.append(leg)
    for parent_id in sorted(requests):
        _our_exchange(correlation, requests[parent_id], ours[parent_id, SELL], ours[parent_id, BUY])
    moved = [order for order in correlation.orders if order.moved]
    for order in moved:  # its other leg may carry its ClOrdID(11) too
        others = [leg for leg in order.duplicates if leg.is_exchange and leg.side != order.leg.side]
        order.duplicates = [leg for leg in order.duplicates if leg not in others]
        unsolicited += [order.leg, *others]
    if unsolicited:
        _tie_the_rest(correlation, unsolicited)
    for order, exchange in ((o, e) for o in moved for e in correlation.exchanges if o.leg in e.legs):
        order.exchange, exchange.order = exchange.id, order.request
    legs = [leg for leg in correlation.legs() if leg.reports]
    if allocations:
        _allocate(correlation, legs)
    for repair, exchange in ((r, e) for r in repairs for e in correlation.exchanges if e.id == r.subject):
        if repair.action == "exchange_id":
            supply_exchange_id(exchange, repair)
        for leg in (leg for leg in exchange.legs if repair.action == "tie" and holds(leg, repair)):
            leg.tied_by_person, leg.tied_by_placeholder = True, False
    for leg in legs:
        assert leg.current
        leg.secondary_order_id_is_placeholder = bool(
            since(correlation.placeholder_ids, SECONDARY_ORDER_ID, leg.secondary_order_id, leg.current)
        )
        if leg.traded:
            leg.cash = cash_of(leg)
    for order in correlation.orders:
        if len(order.trades) > 1:
            order.leg.cash = cash_of_trades(order.leg, order.trades)
    return correlation


@dataclass(slots=True)
class _Claim:
    """The reports for one side of one of our requests."""

    trades: list[Reports] = field(default_factory=list)  # one list for each OrderID(37) that traded
    order: Reports = field(default_factory=list)  # those that speak of the order as a whole
    linked: list[Leg] = field(default_factory=list)  # legs without our ClOrdID(11) that belong to the request


def _sort_by_parent(
    correlation: Correlation, executions: Reports, requests: Container[str]
) -> tuple[dict[tuple[str, Side], _Claim], list[Leg]]:
    """A leg is ours if any of its reports has our ClOrdID(11)."""
    ours: dict[tuple[str, Side], _Claim] = defaultdict(_Claim)
    loose = []
    for report in executions:
        parent_id = parent_id_of(report.ref)
        if parent_id and parent_id in requests and (not (report.side and report.order_id) or report.rejects):
            for side in (report.side,) if report.side else SIDES:
                ours[parent_id, side].order.append(report)
        else:
            loose.append(report)
    legs, strays = sort_into_legs(loose, correlation.placeholder_ids)
    correlation.other += strays
    unsolicited = []
    for key, reports in sorted(legs.items()):
        parent_ids = {
            parent_id
            for ref in {report.ref for report in reports}
            if (parent_id := parent_id_of(ref)) and parent_id in requests
        }
        if not parent_ids:
            unsolicited.append(correlation.read_leg(key.side, reports, key.suffix))
        for parent_id in parent_ids:
            # Should the venue give two of our orders one OrderID, each keeps only the reports that name it.
            its = (
                reports
                if len(parent_ids) == 1
                else [report for report in reports if parent_id_of(report.ref) == parent_id]
            )
            if any(report.trades for report in its):
                ours[parent_id, key.side].trades.append(its)
            else:
                ours[parent_id, key.side].order += its
        if len(parent_ids) > 1:
            correlation.other += [report for report in reports if parent_id_of(report.ref) not in parent_ids]
    return ours, unsolicited


def _ties(correlation: Correlation, reports: Iterable[ExecutionReport]) -> set[SecondaryOrderId]:
    """Each SecondaryOrderID(198) that was not yet known to be a placeholder when its report came."""
    return {
        (r.trade_date, r.secondary_order_id)
        for r in reports
        if r.secondary_order_id
        and r.journal_id
        < (since(correlation.placeholder_ids, SECONDARY_ORDER_ID, r.secondary_order_id, r) or r.journal_id + 1)
    }


def _all_placeholders(correlation: Correlation, ties: Iterable[SecondaryOrderId]) -> bool:
    return all(
        venue_key(SECONDARY_ORDER_ID, secondary_order_id, day) in correlation.placeholder_ids
        for day, secondary_order_id in ties
    )


class _Evidence(NamedTuple):
    """What may tie legs when no SecondaryOrderID(198) does."""

    exchange_ids: set[str]  # all that the legs or their accounts have had, so that a reallocation unties nothing
    ties: set[SecondaryOrderId]  # those that are no placeholders

    def agrees(self, other: "_Evidence") -> bool:
        """One Exchange ID may itself be a placeholder, so it does not outweigh two different SecondaryOrderIDs."""
        secondary_order_ids_differ = self.ties and other.ties and not self.ties & other.ties
        return len(self.exchange_ids & other.exchange_ids) > bool(secondary_order_ids_differ)

    def contradicts(self, other: "_Evidence") -> bool:
        return bool(self.exchange_ids and other.exchange_ids) and not self.exchange_ids & other.exchange_ids


def _evidence(correlation: Correlation, legs: list[Leg], parent_id: str | None = None) -> _Evidence:
    parent_ids = dict.fromkeys(legs, parent_id) if parent_id else {}
    found, _ = tie_allocations(correlation.allocation_reports, legs, parent_ids, correlation.placeholder_ids)
    given: list[tuple[str | None, ExecutionReport | AllocationReport]] = []
    for leg in legs:
        given += [(report.exchange_id, report) for report in leg.reports]
        given += [
            (a.exchange_id, report) for report in found.get(leg, ()) if report.accepted for a in report.allocations
        ]
    return _Evidence(
        {venue_key(EXCHANGE_ID, each, report.trade_date) for each, report in given if each}
        - correlation.placeholder_ids.keys(),
        {
            secondary_order_id
            for leg in legs
            for secondary_order_id in _ties(correlation, leg.reports)
            if not _all_placeholders(correlation, [secondary_order_id])
        },
    )


def _link(correlation: Correlation, claims: dict[str, list[_Claim]], unsolicited: list[Leg]) -> None:
    """Give our exchanges their legs that lack our ClOrdID(11): by SecondaryOrderID(198), else by Exchange ID."""

    def evidence(parent_id: str) -> _Evidence:
        sides = zip(SIDES, claims[parent_id], strict=True)
        return _evidence(correlation, [read_leg(side, its) for side, claim in sides for its in claim.trades], parent_id)

    def link(parent_id: str, leg: Leg) -> None:
        unsolicited.remove(leg)
        claims[parent_id][SIDES.index(leg.side)].linked.append(leg)

    for parent_id, both in claims.items():
        reports = [r for claim in both for group in (claim.order, *claim.trades) for r in group]
        ties = _ties(correlation, (r for r in reports if r.trades)) or _ties(correlation, reports)
        for leg in list(unsolicited) if ties else ():
            if not (shared := ties & _ties(correlation, leg.reports)):
                continue
            if not _all_placeholders(correlation, shared):
                link(parent_id, leg)
            elif leg.is_exchange and not evidence(parent_id).contradicts(_evidence(correlation, [leg])):
                leg.tied_by_placeholder = True
                link(parent_id, leg)
    if unsolicited:
        held = {parent_id: evidence(parent_id) for parent_id in claims}
        for leg in list(unsolicited):
            its = _evidence(correlation, [leg])
            if len(parent_ids := [parent_id for parent_id, ours in held.items() if ours.agrees(its)]) == 1:
                link(parent_ids[0], leg)


def _our_exchange(correlation: Correlation, request: ExchangeRequest, sells: _Claim, buys: _Claim) -> None:
    outbound = correlation.outbound[request.id]
    sell, *extra_sells = _legs_of_side(correlation, SELL, sells)
    buy, *extra_buys = _legs_of_side(correlation, BUY, buys)
    exchange = Exchange(request.id, request, outbound, sell, buy)
    if request.style == "single" and not buy.reports:
        exchange.buy = None
    for leg in exchange.legs:
        leg.cusip = leg.cusip or request.cusip(leg.side) or None
        leg.settlement_date = leg.settlement_date or request.settlement_date
        for order in request.orders():
            if order.covers(leg.side):
                exchange.outbound.end(leg, order)
    correlation.exchanges.append(exchange)
    correlation.duplicates += [(exchange, leg) for leg in (*extra_sells, *extra_buys)]


def _our_order(correlation: Correlation, request: OrderRequest, ours: dict[tuple[str, Side], _Claim]) -> Order:
    """Only ClOrdID(11) ties a trade to an ordinary order. Its SecondaryOrderID(198) ties it to nothing."""
    other_side, outbound = BUY if request.side == SELL else SELL, correlation.outbound[request.id]
    leg, *duplicates = _legs_of_side(correlation, request.side, ours[request.id, request.side])
    duplicates += [x for x in _legs_of_side(correlation, other_side, ours[request.id, other_side]) if x.reports]
    for each in (leg, *duplicates):
        each.cusip = each.cusip or request.cusip or None
        each.settlement_date = each.settlement_date or request.settlement_date
    outbound.end(leg, request.ref)
    terms, amendments = follow(request, outbound, leg)
    moved = not correlation.accepted["flagged_as_exchange"].isdisjoint(report.journal_id for report in leg.reports)
    return Order(terms, outbound, leg, [leg] if moved else by_trade_date(leg), duplicates, amendments, moved)


def _legs_of_side(correlation: Correlation, side: Side, claim: _Claim) -> list[Leg]:
    """Return the side's leg, and then any others that claim its place.

    Our order is its chain of ClOrdIDs, whatever OrderIDs the venue gives it. An OrderID(37) stays apart only if all
    that it traded has been undone, or if it begins CumQty(14) afresh beside another, which may be a double.
    """
    if not claim.linked and len(claim.trades) <= 1:
        return [correlation.read_leg(side, (claim.trades[0] if claim.trades else []) + claim.order)]
    by_order_id: dict[tuple[str | None, str], Reports] = defaultdict(list)  # one order may span several trade dates
    for reports, suffix in (*((its, "") for its in claim.trades), *((x.reports, x.suffix) for x in claim.linked)):
        by_order_id[reports[0].order_id, suffix] += reports
    legs = sorted((correlation.read_leg(side, its, key[1]) for key, its in by_order_id.items()), key=_precedence)
    # A 55 that the trader picked has no ClOrdID(11), and is one order as long as it is in one security.
    solicited = [
        leg for leg in legs if any(r.ref for r in leg.reports) or (not claim.trades and leg.cusip == legs[0].cusip)
    ]
    newest = max(solicited, key=lambda leg: leg.reports[0].time, default=None)
    # The newest OrderID has the order's ending, unless the order had already ended or been agreed under another.
    ends_them = all(leg.stage in (Stage.ACKNOWLEDGED, Stage.PART_FILLED, *DEAD) for leg in solicited)
    ends_them = ends_them and legs[0].stage not in DEAD
    carried = any(carries_on(leg.reports) for leg in solicited)
    solicited = [leg for leg in solicited if leg.stage not in DEAD or carried or (leg is newest and ends_them)]
    afresh = [leg for leg in solicited if leg.fills and not carries_on(leg.reports)]
    if not any(leg.fills for leg in solicited):
        afresh = [leg for leg in solicited if leg.stage is Stage.ON_TERMS]
    chain = [leg for leg in solicited if leg not in afresh[1:]]
    chain = chain if legs[0] in chain else legs[:1]
    whole = correlation.read_leg(side, [*(r for leg in chain for r in leg.reports), *claim.order], legs[0].suffix)
    whole.tied_by_placeholder = not claim.trades and any(leg.tied_by_placeholder for leg in claim.linked)
    return [whole, *(leg for leg in legs if leg not in chain)]


def _precedence(leg: Leg) -> tuple[object, ...]:
    solicited = any(parse_ref(report.ref) for report in leg.reports)
    return leg.stage in DEAD, not leg.traded, not solicited, min(report.time for report in leg.reports), leg.key


def _tie_the_rest(correlation: Correlation, legs: list[Leg]) -> None:
    """Two flagged legs, not ours, with one SecondaryOrderID(198) or Exchange ID were begun on the screen."""
    by_tie: dict[SecondaryOrderId, list[Leg]] = defaultdict(list)
    alone = []
    for leg in legs:
        if not leg.is_exchange:
            correlation.ordinary += by_trade_date(leg)
        elif ties := [
            secondary_order_id
            for secondary_order_id in _ties(correlation, leg.reports)
            if secondary_order_id[1] == leg.secondary_order_id
        ]:
            by_tie[min(ties)].append(leg)
        else:
            alone.append(leg)
    for (day, secondary_order_id), tied in sorted(by_tie.items()):
        if _all_placeholders(correlation, [(day, secondary_order_id)]):
            sells, buys = (_evidence(correlation, [leg for leg in tied if leg.side == side]) for side in SIDES)
            if sells.contradicts(buys):
                alone += tied
                continue
            for leg in tied:
                leg.tied_by_placeholder = True
        if not _screen_exchange(correlation, tied, f"{day}/{secondary_order_id}"):
            alone += tied
    ids = {leg: _evidence(correlation, [leg]) for leg in alone} if len(alone) > 1 else {}
    for sell in sorted((leg for leg in ids if leg.side == SELL), key=_precedence):
        tied = [leg for leg in alone if ids[leg].agrees(ids[sell])]
        if sell in tied and _screen_exchange(correlation, tied, sell.key):
            alone = [leg for leg in alone if leg not in tied]
    correlation.untied += alone


def _screen_exchange(correlation: Correlation, legs: list[Leg], seed: str) -> bool:
    sells, buys = (sorted((leg for leg in legs if leg.side == side), key=_precedence) for side in SIDES)
    if not (sells and buys):
        return False
    name = derived_id(SCREEN_PREFIX, seed)
    exchange = Exchange(name, None, correlation.outbound[name], sells[0], buys[0])
    correlation.exchanges.append(exchange)
    correlation.duplicates += [(exchange, leg) for leg in (*sells[1:], *buys[1:])]
    return True


def _allocate(correlation: Correlation, legs: list[Leg]) -> None:
    parent_ids = {leg: exchange.id for exchange in correlation.exchanges for leg in exchange.legs}
    ordered = {trade: order.id for order in correlation.orders for trade in order.trades}
    ordered |= {leg: each.order.id for each in correlation.exchanges if each.order for leg in each.legs}
    found, untied = tie_allocations(
        correlation.allocation_reports, legs, parent_ids | ordered, correlation.placeholder_ids
    )
    parent_ids = ordered | parent_ids  # a moved order's reports name the order, but its exchange allocates it
    for repair in (repair for repair in correlation.repairs if repair.action == "tie"):
        named = {(r.report_id, r.side) for r in untied if r.journal_id in repair.reports}
        for leg in (leg for leg in legs if parent_ids.get(leg) == repair.subject and leg.side == repair.side):
            found[leg] += [report for report in untied if (report.report_id, report.side) in named]
            untied = [report for report in untied if (report.report_id, report.side) not in named]
    for leg, reports in found.items():
        leg.allocation_reports = sorted(reports, key=lambda report: report.journal_id)
        leg.breakdown = read_breakdown(reports)
    for exchange in correlation.exchanges:
        keep_old_accounts(exchange, found)
    correlation.untied_reports = [report for report in untied if report.accepted]
    refusals = [
        (r, Ref(parent_ids[x], x.side)) for x, its in found.items() for r in its if r.refused and x in parent_ids
    ]
    refusals += [
        (r, Ref(o, side_of(r))) for r in untied if r.refused for o in r.parent_ids() if o in parent_ids.values()
    ]
    for report, order in refusals:
        correlation.outbound[order.parent_id].refuse_allocation(report, order)
