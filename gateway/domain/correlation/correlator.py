"""Ties reports into legs and legs into exchanges, by identifiers only: never by CUSIP or amount.

A leg with our ClOrdID(11) belongs to that request. A leg without one may join an exchange of ours by its
SecondaryOrderID(198) or Exchange ID. The legs that are left were traded on the screen. When every leg has its place, it
is given its accounts, and then its cash.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import product
from typing import NamedTuple

from gateway.domain.allocations import read_breakdown
from gateway.domain.amendments import follow
from gateway.domain.cash.calculation import cash_of, cash_of_trades
from gateway.domain.correlation.allocation_ties import side_of, tie_allocations
from gateway.domain.correlation.captures import CaptureBooking, Captures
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
    AnyRequest,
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
from gateway.domain.outbound import Outbound, parsed
from gateway.domain.reallocation import keep_old_accounts

SecondaryOrderId = tuple[date, str]


@dataclass(slots=True)
class Correlation:
    """The exchanges, orders and trades that a set of facts tells of."""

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
    captures: Captures = field(default_factory=Captures)
    accepted: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))  # journal ids, by kind of break

    def read_leg(self, side: Side, reports: Reports, suffix: str = "") -> Leg:
        return read_leg(side, reports, suffix, self.accepted["missing_report"] | self.accepted["face_mismatch"])

    def legs(self) -> list[Leg]:
        tied = [leg for exchange in self.exchanges for leg in exchange.legs]
        for order in self.orders:
            tied += order.duplicates if order.moved else [*order.trades, *order.duplicates]
        return [*tied, *self.ordinary, *self.untied, *(leg for _, leg in self.duplicates)]

    def parent_ids(self) -> set[str]:
        return {exchange.id for exchange in self.exchanges}.union(order.id for order in self.orders)

    def parents_of_legs(self) -> dict[Leg, str]:
        """Return the id of each leg's exchange, or else of its order. A possible double has neither."""
        ordered = {trade: order.id for order in self.orders for trade in order.trades}
        return ordered | {leg: exchange.id for exchange in self.exchanges for leg in exchange.legs}

    def is_in_doubt(self, parent_id: str) -> bool:
        """Return whether an exchange or order may never have reached the venue, which has said nothing of it."""
        legs = [leg for exchange in self.exchanges if exchange.id == parent_id for leg in exchange.legs]
        legs += [order.leg for order in self.orders if order.id == parent_id]
        lost = (ref for ref in self.outbound[parent_id].undelivered if parsed(ref).purpose == "order")
        return any(leg.stage is Stage.ORDERED for leg in legs) and any(lost)

    def add_exchange(self, exchange: Exchange, duplicates: Iterable[Leg]) -> None:
        self.exchanges.append(exchange)
        self.duplicates += [(exchange, leg) for leg in duplicates]


@dataclass(slots=True)
class _Claim:
    """The reports for one side of one of our requests."""

    trades: list[Reports] = field(default_factory=list)  # one list for each OrderID(37) that traded
    order: Reports = field(default_factory=list)  # those that speak of the order as a whole
    linked: list[Leg] = field(default_factory=list)  # legs without our ClOrdID(11) that belong to the request


_Claims = dict[tuple[str, Side], _Claim]  # by the request's id and the side


def correlate(facts: Iterable[Fact], placeholder_ids: PlaceholderIds = NO_PLACEHOLDERS) -> Correlation:
    """Return what the facts tell of. `placeholder_ids` are those that other facts than these have shown."""
    correlation, requests, executions = _sort_facts(facts)
    correlation.placeholder_ids = find_placeholders([*executions, *correlation.allocation_reports], placeholder_ids)
    correlation.repairs = standing_repairs(correlation.other)
    for repair in correlation.repairs:
        if repair.action == "void" and not repair.reports:
            correlation.outbound[repair.subject].voided = True
    if any(report.capture for report in executions):
        captured = CaptureBooking(executions, requests, correlation.placeholder_ids, correlation.captures)
        executions = captured.executions
        correlation.allocation_reports += captured.allocations(correlation.allocation_reports)
    requests |= {lost.id: lost for lost in recovered_requests(executions, requests, correlation.repairs)}
    executions = with_their_fills(executions)
    executions = [*executions, *busts_for(correlation.repairs, executions)]

    claims, unsolicited, strays = _sort_by_parent(correlation, executions, requests)
    correlation.other += strays
    ours = [requests[parent_id] for parent_id in sorted(requests)]
    correlation.orders = [_our_order(correlation, each, claims) for each in ours if isinstance(each, OrderRequest)]
    exchanges = [request for request in ours if isinstance(request, ExchangeRequest)]
    for leg, parent_id in _links(correlation, [request.id for request in exchanges], claims, unsolicited).items():
        unsolicited.remove(leg)
        claims[parent_id, leg.side].linked.append(leg)
    for request in exchanges:
        correlation.add_exchange(*_our_exchange(correlation, request, claims))
    _place_screen_legs(correlation, unsolicited)

    legs = [leg for leg in correlation.legs() if leg.reports]
    if correlation.allocation_reports:
        _allocate(correlation, legs)
    _apply_repairs(correlation)
    for leg in legs:
        assert leg.current
        placeholder_from = since(correlation.placeholder_ids, SECONDARY_ORDER_ID, leg.secondary_order_id, leg.current)
        leg.secondary_order_id_is_placeholder = bool(placeholder_from)
        if leg.traded:
            leg.cash = cash_of(leg)
    for order in correlation.orders:
        if len(order.trades) > 1:
            order.leg.cash = cash_of_trades(order.leg, order.trades)
    return correlation


def _sort_facts(facts: Iterable[Fact]) -> tuple[Correlation, dict[str, AnyRequest], Reports]:
    """Return a correlation with no legs yet, our requests by their ids, and the execution reports."""
    correlation = Correlation()
    requests: dict[str, AnyRequest] = {}
    executions = []
    for fact in facts:
        if isinstance(fact, ExecutionReport):
            executions.append(fact)
        elif isinstance(fact, AllocationReport):
            correlation.allocation_reports.append(fact)
        elif isinstance(fact, AnyRequest):
            requests[fact.id] = fact
        elif isinstance(fact, AboutRef | VenueResponse) and (parent_id := parent_id_of(fact.ref)):
            correlation.outbound[parent_id].add(fact)
        elif isinstance(fact, TradeCapture):
            correlation.captures.compared.append(fact)
        elif isinstance(fact, Resolution) and fact.accepts:
            correlation.accepted[fact.break_key.partition(":")[0]].add(fact.accepts)
        else:
            correlation.other.append(fact)
    return correlation, requests, executions


def _sort_by_parent(
    correlation: Correlation, executions: Reports, requests: Container[str]
) -> tuple[_Claims, list[Leg], Reports]:
    """Return the reports of our requests, the legs that have none of our ClOrdIDs, and the reports that fit no leg."""
    claims: _Claims = defaultdict(_Claim)
    loose = []
    for report in executions:
        parent_id = parent_id_of(report.ref)
        if parent_id and parent_id in requests and (not (report.side and report.order_id) or report.rejects):
            for side in (report.side,) if report.side else SIDES:
                claims[parent_id, side].order.append(report)
        else:
            loose.append(report)
    legs, strays = sort_into_legs(loose, correlation.placeholder_ids)
    unsolicited = []
    for key, reports in sorted(legs.items()):
        parent_ids = {name for report in reports if (name := parent_id_of(report.ref)) and name in requests}
        # Should the venue give two of our orders one OrderID, each keeps only the reports that name it.
        shared = len(parent_ids) > 1
        if shared:
            strays += [report for report in reports if parent_id_of(report.ref) not in parent_ids]
        if not parent_ids:
            unsolicited.append(correlation.read_leg(key.side, reports, key.suffix))
        for parent_id in parent_ids:
            its = [report for report in reports if not shared or parent_id_of(report.ref) == parent_id]
            if any(report.trades for report in its):
                claims[parent_id, key.side].trades.append(its)
            else:
                claims[parent_id, key.side].order += its
    return claims, unsolicited, strays


def _ties(correlation: Correlation, reports: Iterable[ExecutionReport]) -> set[SecondaryOrderId]:
    """Return each SecondaryOrderID(198) that was not yet known to be a placeholder when its report came."""
    ties = set()
    for report in reports:
        placeholder_from = since(correlation.placeholder_ids, SECONDARY_ORDER_ID, report.secondary_order_id, report)
        if report.secondary_order_id and not (placeholder_from and placeholder_from <= report.journal_id):
            ties.add((report.trade_date, report.secondary_order_id))
    return ties


def _trusted(correlation: Correlation, ties: Iterable[SecondaryOrderId]) -> set[SecondaryOrderId]:
    """Return the SecondaryOrderIDs that have not since proved to be placeholders."""
    known = correlation.placeholder_ids
    return {(day, value) for day, value in ties if venue_key(SECONDARY_ORDER_ID, value, day) not in known}


class _Evidence(NamedTuple):
    """The identifiers that may tie legs when no SecondaryOrderID(198) does."""

    exchange_ids: set[str]  # all that the legs or their accounts have had, so that a reallocation unties nothing
    ties: set[SecondaryOrderId]  # those that are no placeholders

    def agrees(self, other: "_Evidence") -> bool:
        """One Exchange ID may itself be a placeholder, so it takes two to outweigh different SecondaryOrderIDs."""
        ties_differ = self.ties and other.ties and self.ties.isdisjoint(other.ties)
        return len(self.exchange_ids & other.exchange_ids) >= (2 if ties_differ else 1)

    def contradicts(self, other: "_Evidence") -> bool:
        return bool(self.exchange_ids and other.exchange_ids) and self.exchange_ids.isdisjoint(other.exchange_ids)


def _evidence(correlation: Correlation, legs: list[Leg], parent_id: str | None = None) -> _Evidence:
    parent_ids = dict.fromkeys(legs, parent_id) if parent_id else {}
    found, _ = tie_allocations(correlation.allocation_reports, legs, parent_ids, correlation.placeholder_ids)
    executions = [report for leg in legs for report in leg.reports]
    allocations = [report for reports in found.values() for report in reports if report.accepted]
    given = [(report.exchange_id, report.trade_date) for report in executions]
    given += [(account.exchange_id, report.trade_date) for report in allocations for account in report.allocations]
    keys = {venue_key(EXCHANGE_ID, exchange_id, day) for exchange_id, day in given if exchange_id}
    return _Evidence(keys - correlation.placeholder_ids.keys(), _trusted(correlation, _ties(correlation, executions)))


def _links(correlation: Correlation, exchanges: list[str], claims: _Claims, unsolicited: list[Leg]) -> dict[Leg, str]:
    """Return the exchange of ours for each leg that has one, but lacks our ClOrdID(11).

    SecondaryOrderID(198) decides first, then the Exchange IDs, and then a person's repair.
    """
    if not unsolicited:
        return {}

    @cache
    def evidence(parent_id: str) -> _Evidence:
        legs = [read_leg(side, reports) for side in SIDES for reports in claims[parent_id, side].trades]
        return _evidence(correlation, legs, parent_id)

    links: dict[Leg, str] = {}
    for parent_id in exchanges:
        both = [claims[parent_id, side] for side in SIDES]
        reports = [report for claim in both for group in (claim.order, *claim.trades) for report in group]
        ties = _ties(correlation, (report for report in reports if report.trades)) or _ties(correlation, reports)
        for leg in unsolicited:
            if leg in links or not (shared := ties & _ties(correlation, leg.reports)):
                continue
            if _trusted(correlation, shared):
                links[leg] = parent_id
            elif leg.is_exchange and not evidence(parent_id).contradicts(_evidence(correlation, [leg])):
                links[leg], leg.tied_by_placeholder = parent_id, True
    for leg in unsolicited:
        if exchanges and leg not in links:
            its = _evidence(correlation, [leg])
            if len(agreeing := [parent_id for parent_id in exchanges if evidence(parent_id).agrees(its)]) == 1:
                links[leg] = agreeing[0]
    for repair in correlation.repairs:
        if repair.action == "tie" and repair.subject in exchanges:
            links |= {leg: repair.subject for leg in unsolicited if leg not in links and holds(leg, repair)}
    return links


def _our_exchange(correlation: Correlation, request: ExchangeRequest, claims: _Claims) -> tuple[Exchange, list[Leg]]:
    """Return the exchange, and any further legs that claim a place in it."""
    sell, *extra_sells = _legs_of_side(correlation, SELL, claims[request.id, SELL])
    buy, *extra_buys = _legs_of_side(correlation, BUY, claims[request.id, BUY])
    unpicked = request.style == "single" and not buy.reports
    exchange = Exchange(request.id, request, correlation.outbound[request.id], sell, None if unpicked else buy)
    orders = request.orders()
    for leg in exchange.legs:
        leg.cusip = leg.cusip or request.cusip(leg.side) or None
        leg.settlement_date = leg.settlement_date or request.settlement_date
        for order in orders:
            if order.covers(leg.side):
                exchange.outbound.end(leg, order)
    return exchange, [*extra_sells, *extra_buys]


def _our_order(correlation: Correlation, request: OrderRequest, claims: _Claims) -> Order:
    """Only ClOrdID(11) ties a trade to an ordinary order. Its SecondaryOrderID(198) ties it to nothing."""
    other_side, outbound = BUY if request.side == SELL else SELL, correlation.outbound[request.id]
    leg, *duplicates = _legs_of_side(correlation, request.side, claims[request.id, request.side])
    duplicates += [x for x in _legs_of_side(correlation, other_side, claims[request.id, other_side]) if x.reports]
    for each in (leg, *duplicates):
        each.cusip = each.cusip or request.cusip or None
        each.settlement_date = each.settlement_date or request.settlement_date
    outbound.end(leg, request.ref)
    terms, amendments = follow(request, outbound, leg)
    moved = not correlation.accepted["flagged_as_exchange"].isdisjoint(report.journal_id for report in leg.reports)
    return Order(terms, outbound, leg, [leg] if moved else by_trade_date(leg), duplicates, amendments, moved)


def _legs_of_side(correlation: Correlation, side: Side, claim: _Claim) -> list[Leg]:
    """Return the side's leg, and then any others that claim its place."""
    if not claim.linked and len(claim.trades) <= 1:  # there is nothing to choose between
        return [correlation.read_leg(side, (claim.trades[0] if claim.trades else []) + claim.order)]
    by_order_id: dict[tuple[str | None, str], Reports] = defaultdict(list)  # one order may span several trade dates
    for reports in claim.trades:
        by_order_id[reports[0].order_id, ""] += reports
    for leg in claim.linked:
        by_order_id[leg.reports[0].order_id, leg.suffix] += leg.reports
    legs = [correlation.read_leg(side, reports, suffix) for (_, suffix), reports in by_order_id.items()]
    legs.sort(key=_precedence)
    chain = _one_order(legs, claim)
    whole = correlation.read_leg(side, [*(r for leg in chain for r in leg.reports), *claim.order], legs[0].suffix)
    whole.tied_by_placeholder = not claim.trades and any(leg.tied_by_placeholder for leg in claim.linked)
    return [whole, *(leg for leg in legs if leg not in chain)]


def _one_order(legs: list[Leg], claim: _Claim) -> list[Leg]:
    """Return the first leg, with those others that are the same order under another OrderID(37).

    Our order is its chain of ClOrdIDs, whatever OrderIDs the venue gives it. An OrderID(37) stays apart only if all
    that it traded has been undone, or if it begins CumQty(14) afresh beside another, which may be a double.
    """
    first = legs[0]
    # A 55 that the trader picked has no ClOrdID(11), and is one order as long as it is in one security.
    ours = [leg for leg in legs if any(r.ref for r in leg.reports) or (not claim.trades and leg.cusip == first.cusip)]
    if not any(carries_on(leg.reports) for leg in ours):
        # The newest OrderID has the order's ending, unless the order had already ended or been agreed under another.
        newest = max(ours, key=lambda leg: leg.reports[0].time, default=None)
        unsettled = all(leg.stage in (Stage.ACKNOWLEDGED, Stage.PART_FILLED, *DEAD) for leg in ours)
        ending = newest if unsettled and first.stage not in DEAD else None
        ours = [leg for leg in ours if leg.stage not in DEAD or leg is ending]
    if any(leg.fills for leg in ours):
        afresh = [leg for leg in ours if leg.fills and not carries_on(leg.reports)]
    else:
        afresh = [leg for leg in ours if leg.stage is Stage.ON_TERMS]
    chain = [leg for leg in ours if leg not in afresh[1:]]
    return chain if first in chain else [first]


def _precedence(leg: Leg) -> tuple[object, ...]:
    """Return a sort key that puts first the leg with the best claim to a side."""
    solicited = any(parse_ref(report.ref) for report in leg.reports)
    return leg.stage in DEAD, not leg.traded, not solicited, min(report.time for report in leg.reports), leg.key


def _place_screen_legs(correlation: Correlation, unsolicited: list[Leg]) -> None:
    """Add the trades and exchanges that were done on the screen, and those that our orders became there."""
    moved, legs = [order for order in correlation.orders if order.moved], list(unsolicited)
    for order in moved:  # its other leg may carry its ClOrdID(11) too
        others = [leg for leg in order.duplicates if leg.is_exchange and leg.side != order.leg.side]
        order.duplicates = [leg for leg in order.duplicates if leg not in others]
        legs += [order.leg, *others]
    correlation.ordinary = [trade for leg in legs if not leg.is_exchange for trade in by_trade_date(leg)]
    by_tie, alone = _tie_by_secondary_order_id(correlation, [leg for leg in legs if leg.is_exchange])
    by_exchange_id, correlation.untied = _tie_by_exchange_id(correlation, alone)
    for seed, tied in (*by_tie, *by_exchange_id):
        sell, *extra_sells = sorted((leg for leg in tied if leg.side == SELL), key=_precedence)
        buy, *extra_buys = sorted((leg for leg in tied if leg.side == BUY), key=_precedence)
        name = derived_id(SCREEN_PREFIX, seed)
        exchange = Exchange(name, None, correlation.outbound[name], sell, buy)
        correlation.add_exchange(exchange, [*extra_sells, *extra_buys])
        for order in moved:
            if order.leg in exchange.legs:
                order.exchange, exchange.order = name, order.request


_Tied = list[tuple[str, list[Leg]]]  # for each exchange, the text that its id is derived from, and its legs


def _tie_by_secondary_order_id(correlation: Correlation, legs: list[Leg]) -> tuple[_Tied, list[Leg]]:
    """Return the legs that share a SecondaryOrderID(198) with a leg on the other side, and the rest."""
    by_tie: dict[SecondaryOrderId, list[Leg]] = defaultdict(list)
    found, alone = [], []
    for leg in legs:
        if ties := [tie for tie in _ties(correlation, leg.reports) if tie[1] == leg.secondary_order_id]:
            by_tie[min(ties)].append(leg)
        else:
            alone.append(leg)
    for (day, value), tied in sorted(by_tie.items()):
        if not _trusted(correlation, [(day, value)]):
            sells, buys = (_evidence(correlation, [leg for leg in tied if leg.side == side]) for side in SIDES)
            if sells.contradicts(buys):
                alone += tied
                continue
            for leg in tied:
                leg.tied_by_placeholder = True
        if _has_both_sides(tied):
            found.append((f"{day}/{value}", tied))
        else:
            alone += tied
    return found, alone


def _tie_by_exchange_id(correlation: Correlation, legs: list[Leg]) -> tuple[_Tied, list[Leg]]:
    """Return the legs that share an Exchange ID with a leg on the other side, and the rest."""
    if not _has_both_sides(legs):
        return [], legs
    evidence = {leg: _evidence(correlation, [leg]) for leg in legs}
    found, alone = [], legs
    for sell in sorted((leg for leg in legs if leg.side == SELL), key=_precedence):
        tied = [leg for leg in alone if evidence[leg].agrees(evidence[sell])]
        if sell in tied and _has_both_sides(tied):
            found.append((sell.key, tied))
            alone = [leg for leg in alone if leg not in tied]
    return found, alone


def _has_both_sides(legs: list[Leg]) -> bool:
    return len({leg.side for leg in legs}) == 2


def _allocate(correlation: Correlation, legs: list[Leg]) -> None:
    """Give each leg its allocation reports and its accounts, and each request the refusals of its instructions."""
    parent_ids = correlation.parents_of_legs()
    # A moved order's reports name the order, but its exchange allocates it.
    moved = {leg: each.order.id for each in correlation.exchanges if each.order for leg in each.legs}
    reports = correlation.allocation_reports
    found, untied = tie_allocations(reports, legs, parent_ids | moved, correlation.placeholder_ids)
    for repair in correlation.repairs:
        named = {(report.report_id, report.side) for report in untied if report.journal_id in repair.reports}
        for leg in legs:
            if repair.action == "tie" and (parent_ids.get(leg), leg.side) == (repair.subject, repair.side):
                found[leg] += [report for report in untied if (report.report_id, report.side) in named]
                untied = [report for report in untied if (report.report_id, report.side) not in named]
    for leg, its in found.items():
        leg.allocation_reports = sorted(its, key=lambda report: report.journal_id)
        leg.breakdown = read_breakdown(its, leg.face)
    for exchange in correlation.exchanges:
        keep_old_accounts(exchange, found)
    correlation.untied_reports = [report for report in untied if report.accepted]
    for report, order in _refusals(found, untied, parent_ids):
        correlation.outbound[order.parent_id].refuse_allocation(report, order)


def _refusals(
    found: dict[Leg, list[AllocationReport]], untied: list[AllocationReport], parent_ids: dict[Leg, str]
) -> Iterator[tuple[AllocationReport, Ref]]:
    """Yield each allocation report that refuses an allocation, with the order of ours that it is about."""
    for leg, reports in found.items():
        for report in reports:
            if report.refused and leg in parent_ids:
                yield report, Ref(parent_ids[leg], leg.side)
    for report in untied:
        for parent_id in report.parent_ids():
            if report.refused and parent_id in parent_ids.values():
                yield report, Ref(parent_id, side_of(report))


def _apply_repairs(correlation: Correlation) -> None:
    """Enter the Exchange IDs that a person has supplied, and mark the legs that a person has tied."""
    for repair, exchange in product(correlation.repairs, correlation.exchanges):
        if exchange.id == repair.subject and repair.action == "exchange_id":
            supply_exchange_id(exchange, repair)
        elif exchange.id == repair.subject and repair.action == "tie":
            for leg in exchange.legs:
                if holds(leg, repair):
                    leg.tied_by_person, leg.tied_by_placeholder = True, False
