"""Turns TradeCaptureReports (35=AE) into the execution reports and allocation reports that they stand for.

Where the profile books them, each is stored as an execution report with a `capture`. The versions of one trade are
gathered, and set beside the execution reports (35=8) of its order. A trade that those report too counts once. One that
may or may not be among them is not booked, and `capture_rules` makes it a break.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import asdict, replace

from gateway.domain.allocations import read_breakdown, same_allocations, total_face
from gateway.domain.correlation.placeholders import PlaceholderIds, since
from gateway.domain.facts import (
    EXEC_ID,
    ORDER_ID,
    SECONDARY_ORDER_ID,
    Allocation,
    AllocationReport,
    AnyRequest,
    ExecutionReport,
    TradeCapture,
    parent_id_of,
)
from gateway.domain.fills import Fill
from gateway.domain.ids import ORDER_PREFIX, Side
from gateway.domain.legs import Leg, read_leg
from gateway.domain.lifecycle import DEAD, ExecType, OrdStatus

Versions = list[TradeCapture]  # of one trade, oldest first
_ZERO = Decimal(0)


class Doubt(NamedTuple):
    capture: TradeCapture
    clause: str
    beside: int | None = None  # the journal id of a report of the trade that it puts in doubt


@dataclass(slots=True)
class Captures:
    """The TradeCaptureReports that book nothing."""

    compared: list[TradeCapture] = field(default_factory=list)  # they must agree with the executions
    doubts: list[Doubt] = field(default_factory=list)
    accounted_for: set[int] = field(default_factory=set)  # the journal ids of the executions that a booked one reports
    executes: bool = False  # another is an execution that no 35=8 reports

    def claimed(self, legs: Iterable[Leg]) -> set[Fill]:
        fills = (fill for leg in legs for fill in (*leg.fills, *leg.busted))
        return {fill for fill in fills if fill.first.capture or fill.first.journal_id in self.accounted_for}

    def journal_ids(self) -> set[int]:
        return {each.journal_id for each in (*self.compared, *(doubt.capture for doubt in self.doubts))}


def by_trade(captures: Iterable[TradeCapture]) -> list[Versions]:
    """Gather the versions of each report, by TradeReportID(571), TradeReportRefID(572) or ExecID(17)."""
    chains: dict[int, Versions] = {}
    holders: dict[object, list[int]] = defaultdict(list)
    merged: dict[int, int] = {}

    def holding(name: object) -> Iterable[int]:
        for at in holders[name]:
            while at in merged:
                at = merged[at]
            yield at

    ordered = sorted(captures, key=lambda each: (each.action != "new", each.time, each.journal_id))
    for at, each in enumerate(ordered):
        names = [name for name in (each.report_ref_id, each.report_id, each.exec_id and (each.exec_id,)) if name]
        named = {found for name in names for found in holding(name)}
        same = {found for found in named if _may_be_one(chains[found][0], each)}
        if not same and each.action == "cancel" and len(referred := set(holding(each.report_ref_id))) == 1:
            same = referred  # a reversal may have the other side
        if len({chains[found][0].sides for found in same if len(chains[found][0].sides) == 1}) > 1:
            same = set()  # both legs of an exchange have its identifiers
        first, *others = sorted(same | {at})
        chains[at] = [each]
        for other in others:
            chains[first] += chains.pop(other)
            merged[other] = first
        for name in names:
            holders[name] = list({*holding(name), first})
    for chain in chains.values():  # the last is the newest that no other refers to
        named_ids = {each.report_ref_id for each in chain if each.report_ref_id not in (None, each.report_id)}
        chain.sort(key=lambda each: (each.report_id not in named_ids, each.time, each.action != "new", each.journal_id))
    return list(chains.values())


def _may_be_one(first: TradeCapture, other: TradeCapture) -> bool:
    """A venue may use an identifier again on another day, on the other side, or on another order of ours."""
    if other.action == "new" and not other.report_ref_id and first.trade_date != other.trade_date:
        return False
    parent_ids = {parent_id_of(first.ref), parent_id_of(other.ref)} - {None}
    return len(parent_ids) < 2 and not (first.sides and other.sides and set(first.sides).isdisjoint(other.sides))


def versions_of(leg: Leg, fill: Fill) -> list[ExecutionReport]:
    found = [fill.first, fill.report]
    for report in leg.reports if fill.first is not fill.report else ():
        if report.executes and any(report.exec_ref_id == other.exec_id for other in found):
            found.append(report)
    return found


class _Trade(NamedTuple):
    """What the versions of one report come to."""

    versions: Versions
    first: ExecutionReport  # as it was first reported, or else its first change
    last: ExecutionReport  # with what its changes leave out taken from the version before
    cancel: ExecutionReport | None
    accounts: TradeCapture | None  # the newest version that has any

    @property
    def is_new(self) -> bool:
        return self.first.exec_type is ExecType.TRADE

    @property
    def face(self) -> Decimal:
        return self.first.details.last_qty or _ZERO


@dataclass(slots=True)
class _Order:
    leg: Leg  # by the execution reports alone
    size: Decimal | None  # the most that can have traded, if that is known
    total: Decimal  # of the executions that stand
    claimed: set[Fill] = field(default_factory=set)
    standing: list[tuple[_Trade, ExecutionReport]] = field(default_factory=list)  # each with its execution


def _differ(one: ExecutionReport, other: ExecutionReport) -> bool:
    ours, theirs = (
        (r.details.last_qty, r.details.price, r.details.net_money or None, r.cusip, r.settlement_date)
        for r in (one, other)
    )
    return any(None not in pair and pair[0] != pair[1] for pair in zip(ours, theirs, strict=True))


class CaptureBooking:
    """Works out `executions` and `allocations` for one trade group, and adds what it cannot book to `left`."""

    def __init__(
        self,
        reports: Sequence[ExecutionReport],
        requests: dict[str, AnyRequest],
        placeholder_ids: PlaceholderIds,
        left: Captures,
    ) -> None:
        self._requests, self._placeholder_ids, self._left = requests, placeholder_ids, left
        self._reported = [report for report in reports if not report.capture]
        self.executions = list(self._reported)
        self._orders: dict[object, _Order] = {}
        by_capture = {report.capture: report for report in reports if report.capture}
        trades = [self._net(versions, by_capture) for versions in by_trade(by_capture)]
        exec_ids = {report.exec_id for report in self._reported} - {None}
        # Those that name an execution claim it first.
        trades.sort(key=lambda it: (it.first.exec_id not in exec_ids, it.first.time, it.first.journal_id))
        for trade in trades:
            self._book(trade)

    def _net(self, versions: Versions, reports: dict[TradeCapture, ExecutionReport]) -> _Trade:
        begins = next((each for each in versions if each.action == "new"), versions[0])
        first = last = reports[begins]
        cancel = first if begins.action == "cancel" else None
        seen, accounts = [begins], begins if begins.allocations else None
        for each in versions:
            report = reports[each]
            same = [it for it in seen if not _differ(reports[it], report) and it.action != "cancel"]
            if each is begins or (each.action == "new" and any(it.report_id == each.report_id for it in same)):
                continue
            if each.action == "cancel":
                cancel = cancel or report
                continue
            if cancel and each.time <= cancel.time and not (each.action == "new" and each.report_ref_id):
                continue
            if cancel and each.action == "new" and (each.report_ref_id or not same):
                cancel = None  # it was cancelled in order to be reported afresh
            elif cancel:
                self._left.doubts.append(Doubt(each, "reports a trade that was cancelled", first.journal_id))
                continue
            elif each.action == "new":
                if not any(it.exec_id == each.exec_id or not (it.exec_id and each.exec_id) for it in same):
                    clause = f"has an identifier of report {begins.report_id}, but neither repeats nor replaces it"
                    self._left.doubts.append(Doubt(each, clause, first.journal_id))
                elif each.allocations and not accounts:
                    accounts = each
                continue
            seen.append(each)
            face, price = report.details.last_qty or last.details.last_qty, report.details.price
            quoted = price is not None or each.bond_yield is not None
            details = replace(report.details, last_qty=face, price=price if quoted else last.details.price)
            last, accounts = replace(report, details=details), each if each.allocations else accounts
        return _Trade(versions, first, last, cancel, accounts)

    def _book(self, trade: _Trade) -> None:
        reports = self._reports_of(trade)
        sides = {trade.first.side} if trade.first.side else {report.side for report in reports}
        if len(sides) != 1 or (side := sides.pop()) is None:
            if reports or trade.cancel or not trade.is_new:
                self._left.compared += trade.versions
            else:
                self._left.doubts.append(Doubt(trade.versions[-1], "does not show which side is ours"))
            return
        order = self._order(trade.first, side, reports)
        leg, exec_ids = order.leg, {each.exec_id for each in trade.versions} - {None}
        every = [*leg.fills, *leg.busted]
        named = next((it for it in every if any(r.exec_id in exec_ids for r in versions_of(leg, it))), None)
        free = [fill for fill in every if fill not in order.claimed and trade.is_new]
        alike = [fill for fill in free if trade.face in (fill.face, fill.first.details.last_qty)]
        twins = (it for it in alike if not _differ(it.first, trade.first) or not _differ(it.report, trade.last))
        if fill := named or next(twins, None):
            order.claimed.add(fill)
            self._left.accounted_for.add(fill.first.journal_id)
            if not (named or leg.bookable or leg.stage in DEAD):
                clause = f"may repeat execution {fill.first.exec_id}, or may be another like it"
                self._left.doubts.append(Doubt(trade.versions[-1], clause, fill.first.journal_id))
            self._revise(trade, order, fill)
        elif alike or not self._is_another_execution(trade, order):
            self._left.compared += trade.versions
            if leg.current and trade.face == leg.filled and not (trade.cancel or order.standing):
                order.standing.append((trade, leg.current))  # it sums the order up
        else:
            self._execute(trade, order)

    def _reports_of(self, trade: _Trade) -> list[ExecutionReport]:
        """Return the execution reports of a trade's order, without the changes to executions that only a 35=AE has."""
        first, parent_id = trade.first, parent_id_of(trade.first.ref)
        names = {(EXEC_ID, each.exec_id) for each in trade.versions}
        names.add((ORDER_ID, first.order_id) if first.order_id else (SECONDARY_ORDER_ID, first.secondary_order_id))
        names = {name for name in names if name[1] and not since(self._placeholder_ids, *name, first)}

        def is_named(r: ExecutionReport) -> bool:
            if parent_id and r.ref:
                return parent_id_of(r.ref) == parent_id
            own = (EXEC_ID, r.exec_id), (ORDER_ID, r.order_id), (SECONDARY_ORDER_ID, r.secondary_order_id)
            return (r.trade_date == first.trade_date or not trade.is_new) and not names.isdisjoint(own)

        sided = [r for r in self._reported if first.side is None or r.side in (None, first.side)]
        orders = {(r.order_id, r.side, r.cusip, r.trade_date) for r in sided if is_named(r)}
        found = [r for r in sided if (r.order_id, r.side, r.cusip, r.trade_date) in orders and not r.exec_ref_id]
        changes = [r for r in sided if r.exec_ref_id]
        for report in found:  # the list grows, since a change may itself have been changed
            found += [r for r in changes if r.exec_ref_id == report.exec_id]
            changes = [r for r in changes if r.exec_ref_id != report.exec_id]
        return found

    def _order(self, first: ExecutionReport, side: Side, reports: list[ExecutionReport]) -> _Order:
        parent_id = parent_id_of(first.ref) or next(filter(None, (parent_id_of(r.ref) for r in reports)), None)
        own = first.order_id or first.secondary_order_id or first.journal_id, first.cusip, first.trade_date
        key = side, parent_id or min((report.journal_id for report in reports), default=own)
        if key not in self._orders:
            leg, request = read_leg(side, reports), self._requests.get(parent_id or "")
            size = next((r.order_qty for r in reversed(leg.reports) if r.order_qty), request.face if request else None)
            if leg.bookable and leg.fills:
                size = leg.filled + leg.unseen
            self._orders[key] = _Order(leg, size, leg.filled)
        return self._orders[key]

    def _is_another_execution(self, trade: _Trade, order: _Order) -> bool:
        """Whether a trade that is none of the order's executions says enough to be booked, and the order has room."""
        first, leg = trade.first, order.leg
        if not (trade.is_new and trade.face and (first.cusip or first.ref or leg.cusip)):
            return False
        if not (first.exec_id or first.order_id or first.secondary_order_id or first.ref):
            return False  # nothing would show that an execution report is of the same trade
        if first.ref and first.ref[0] != ORDER_PREFIX and not (first.is_exchange or leg.is_exchange):
            return False  # only TradeEvent(7024) tells an exchange from an outright trade
        return not (leg.fills or leg.busted) or order.total + trade.face <= (order.size or 0)

    def _execute(self, trade: _Trade, order: _Order) -> None:
        first, leg = trade.first, order.leg
        filled = first.ord_status is OrdStatus.FILLED or order.total + trade.face >= (order.size or 0)
        execution = replace(
            first,
            side=leg.side,
            exec_id=first.exec_id or trade.versions[0].report_id or f"#{first.journal_id}",
            order_id=leg.order_id or first.order_id,
            cum_qty=trade.face,
            ord_status=OrdStatus.FILLED if filled else OrdStatus.PARTIALLY_FILLED,
            is_exchange=first.is_exchange or leg.is_exchange,
        )
        self.executions.append(execution)
        self._left.executes = True
        if trade.cancel or trade.last is not first:
            self._change(trade, execution)
        if not trade.cancel:
            order.total += trade.last.details.last_qty or _ZERO
            order.standing.append((trade, execution))

    def _revise(self, trade: _Trade, order: _Order, fill: Fill) -> None:
        """Apply to an execution that a 35=8 reports what only the 35=AE says. The later change stands."""
        last, theirs, stands = trade.last, fill.report, fill in order.leg.fills
        changed = last.exec_type is not ExecType.TRADE or last is not trade.first
        execution = replace(fill.first, side=order.leg.side)
        if trade.cancel:
            if stands:
                self._change(trade, execution)
            return
        if not _differ(last, theirs):
            self._lend_cash(last, theirs)
        elif not changed or (theirs is not fill.first and theirs.time == last.time):
            self._left.compared += trade.versions
        elif stands and (theirs is fill.first or theirs.time < last.time):
            self._change(trade, execution)
        if stands:
            order.standing.append((trade, execution))

    def _change(self, trade: _Trade, execution: ExecutionReport) -> None:
        report = trade.cancel or trade.last
        self.executions.append(
            replace(
                report,
                exec_type=ExecType.BUST if trade.cancel else ExecType.CORRECTION,
                exec_id=None if trade.cancel else report.exec_id or execution.exec_id,
                exec_ref_id=execution.exec_id,
                cum_qty=None if trade.cancel else report.details.last_qty,
                ord_status=None,
                trade_date=execution.trade_date,
                side=execution.side,
                ref=execution.ref,
                order_id=execution.order_id,
                is_exchange=execution.is_exchange,
            )
        )

    def _lend_cash(self, captured: ExecutionReport, theirs: ExecutionReport) -> None:
        """Give an execution report that has no amounts those of its 35=AE, so that it does not matter which came."""
        own = theirs.details
        if theirs.side and not (own.principal or own.accrued or own.net_money):
            details = replace(captured.details, **{name: value for name, value in asdict(own).items() if value})
            copy = theirs.exec_id, theirs.side, theirs.order_id, own
            self.executions = [
                replace(r, details=details, settlement_date=r.settlement_date or captured.settlement_date)
                if (r.exec_id, r.side, r.order_id, r.details) == copy
                else r
                for r in self.executions
            ]

    def allocations(self, reported: Sequence[AllocationReport]) -> list[AllocationReport]:
        """Return a report of each trade's accounts. An allocation report (35=AS) stands until a 35=AE changes them."""
        found = []
        for order in self._orders.values():
            for day in sorted({execution.trade_date for _, execution in order.standing}):
                its = [(it.accounts, r) for it, r in order.standing if it.accounts and r.trade_date == day]
                if not its:
                    continue
                newest, r = max(its, key=lambda each: (each[0].time, each[0].journal_id))
                exec_ids = tuple(each.exec_id for _, each in its if each.exec_id)
                # Accounts that add up to more than their execution are those of the whole order.
                whole = len(its) == 1 or total_face(newest.allocations) > (newest.face or 0)
                accounts = newest.allocations if whole else _added(each.allocations for each, _ in its)
                theirs = read_breakdown([each for each in reported if _allocates(each, r)], total_face(accounts))
                later = theirs.time and newest.action != "new" and newest.time > theirs.time
                if not theirs.reported or (later and not same_allocations(accounts, theirs.accounts)):
                    name = newest.report_id or f"#{newest.journal_id}"
                    report = AllocationReport(newest.journal_id, newest.time, day, name, "new", True, r.side)
                    found.append(replace(report, exec_ids=exec_ids, order_id=r.order_id, allocations=accounts))
        return found


def _allocates(report: AllocationReport, execution: ExecutionReport) -> bool:
    names = {report.order_id, report.secondary_order_id, *report.exec_ids, *report.parent_ids()} - {None}
    its = execution.order_id, execution.secondary_order_id, execution.exec_id, parent_id_of(execution.ref)
    return report.side in (None, execution.side) and report.trade_date == execution.trade_date and bool(names & {*its})


def _added(executions: Iterable[Sequence[Allocation]]) -> tuple[Allocation, ...]:
    """Return each account's face in several executions."""
    faces: dict[tuple[str, str | None], Decimal] = defaultdict(Decimal)
    for account in (account for accounts in executions for account in accounts):
        faces[account.account, account.exchange_id] += account.face
    return tuple(Allocation(account, face, exchange_id) for (account, exchange_id), face in faces.items())
