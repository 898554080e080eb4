"""Finds the executions that survive their corrections, their busts and what people have decided."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, groupby
from typing import NamedTuple

from gateway.checker.reports import Report

ZERO = Decimal(0)
_DIRECTIONS = {"fill": 1, "calculated": 1, "bust": -1}
_VARY_IN_A_DUPLICATE = dict.fromkeys(
    ("SendingTime", "OrigSendingTime", "TransactTime", "ClOrdID", "OrigClOrdID", "OrderQty")
)


class Decisions(NamedTuple):
    """What people have decided about a trade group, and what it waits for."""

    resolved: Collection[str] = ()  # the kinds of the breaks that were resolved
    accepted: Collection[int] = ()  # the journal ids of the reports whose CumQty(14) an admin has accepted
    voided: Collection[int] = ()  # the journal id of one report of each voided trade
    tied: Collection[int] = ()  # the journal ids of the reports that a person has tied
    exchange_ids: Collection[str] = ()  # those that a person has entered
    open: bool = False  # a break is open
    pending: bool = False  # a break is in its grace period, or the trade has more messages than the limit
    awaiting_rebook: bool = False
    merged: Collection[str] = ()  # the exchanges and trades that `rebook` will merge into others
    not_booked: Collection[int] = ()  # the journal ids of the TradeCaptureReports that are only compared
    dealers_sides: Collection[tuple[int, str]] = ()  # each side of a TradeCaptureReport that was not taken for ours


@dataclass(slots=True, eq=False)
class Execution:
    order: "Order"
    first: Report
    last: Report  # its latest version
    exec_id: str  # of that version
    face: Decimal
    price: Decimal | None
    stands_in: bool = False  # for executions that never came, by a CumQty(14) that an admin has accepted


@dataclass(slots=True, eq=False)
class Order:
    """The reports on one side that share our ClOrdID(11) or an OrderID(37), and what they leave standing."""

    parent_id: str = ""
    reports: list[Report] = field(default_factory=list)
    names: set[tuple[str, str]] = field(default_factory=set)
    executions: list[Execution] = field(default_factory=list)
    by_exec_id: dict[str, dict[str, Execution]] = field(default_factory=lambda: defaultdict(dict))  # and by day
    face: Decimal = ZERO
    cum_qty: Decimal = ZERO  # what the venue says has traded
    waived: Decimal = ZERO  # the part of that which an admin has agreed to do without
    order_id: str = ""  # the newest that the venue has given it

    def apply(self, report: Report, *, accepted: bool) -> None:
        before, cum_qty, kind, status = self.face, report.cum_qty or ZERO, report.kind, report.body["OrdStatus"]
        self.order_id = self.order_id if ("37", report.order_id) in self.names else report.order_id or self.order_id
        self.parent_id = self.parent_id or report.parent_id
        self.reports.append(report)
        self.names.update(_names(report, "ExecID"))
        if kind == "bust":
            self._bust(report)
            # It may leave CumQty(14) out, or repeat the filled order's.
            silent = report.cum_qty is None or (not self.face and cum_qty == report.body.number("OrderQty"))
            self.cum_qty = self.face + self.waived if silent else cum_qty
        elif report.on_terms or (kind == "other" and status == "4" and report.order_id not in ("", self.order_id)):
            return  # terms execute nothing, and nor does the cancel of an OrderID(37) that has been replaced
        elif kind in ("fill", "correction", "restatement"):
            self._execute(report)
            cum_qty = self.face + self.waived if report.captured else cum_qty  # a 35=AE has none
            self.cum_qty = cum_qty if kind != "fill" and self.face != before else max(self.cum_qty, cum_qty)
        elif self.face or self.cum_qty or report.filled or status == "1":
            self.cum_qty = cum_qty if cum_qty or not self.face or (kind, status) == ("status", "0") else self.cum_qty
        if accepted and report.cum_qty is not None and self.cum_qty != self.face + self.waived:
            self._accept(report, cum_qty)
        elif kind in ("fill", "correction", "bust") and (excess := self.face + self.waived - self.cum_qty) > 0:
            self._give_way(excess)

    def remove(self, gone: Collection[Execution]) -> None:
        self.executions = [each for each in self.executions if each not in gone]
        self.face = face_of(self.executions)

    def _named(self, report: Report) -> Execution | None:
        if name := report.body["ExecRefID"] if report.kind in ("correction", "bust") else "":
            by_day = self.by_exec_id[name]
            return by_day.get(report.day) or next(reversed(by_day.values()), None)
        return self.by_exec_id[report.exec_id].get(report.day) if report.exec_id else None

    def _execute(self, report: Report) -> None:
        face, cum_qty, kind = report.last_qty, report.cum_qty or ZERO, report.kind
        # A report for all that has traded revises it, unless it is the fill of an ordinary trade.
        whole = face in (None, cum_qty) and bool(self.executions)
        if kind == "fill":
            whole &= report.flagged and cum_qty == self.face
        elif kind == "restatement":
            whole &= bool(face and report.price) and (report.flagged or cum_qty == self.face)
        if found := self._named(report):
            face = face or (found.face == self.face and cum_qty) or found.face
        elif whole:
            found, face = self.executions[0], cum_qty
            self.remove(self.executions[1:])
        elif (face := face or cum_qty - self.face) > 0 and kind != "restatement":
            self.executions.append(found := Execution(self, report, report, "", ZERO, None))
        else:
            return
        self.face += face - found.face if found in self.executions[::-1] else 0
        found.last, found.exec_id, found.face, found.price = report, report.exec_id, face, report.price
        self.by_exec_id[report.exec_id][found.first.day] = found

    def _bust(self, bust: Report) -> None:
        name = bust.body["ExecRefID"]
        if bust.both and not bust.cum_qty:
            self.remove(self.executions)
        elif name and (found := self._named(bust)):
            self.remove([found])
        elif not name or any(report.on_terms and report.exec_id == name for report in self.reports):
            remains = 0 < (bust.cum_qty or 0) < self.face
            self.remove([] if remains else self.of_day(bust.day))

    def of_day(self, day: str) -> list[Execution]:
        """Return what a bust of the whole trade takes away."""
        return [each for each in self.executions if each.first.day == day] or self.executions

    def _accept(self, report: Report, cum_qty: Decimal) -> None:
        unseen, self.cum_qty = cum_qty - self.face - self.waived, cum_qty
        if unseen > 0 and report.parent_id and report.average and (value := value_of(self.executions)) is not None:
            price = round((report.average * cum_qty - value) / unseen, 8) if value else report.average
            self.executions.append(Execution(self, report, report, "", unseen, price, stands_in=True))
            self.face += unseen
        else:
            self.waived += unseen

    def _give_way(self, excess: Decimal) -> None:
        """Reduce the face that an admin accepted without reports, as the venue's own come to account for it."""
        stand_in = next((each for each in reversed(self.executions) if each.stands_in), None)
        if self.waived > 0:
            self.waived -= min(excess, self.waived)
        elif stand_in:
            stand_in.face -= min(excess, stand_in.face)
            self.remove([] if stand_in.face else [stand_in])


def face_of(executions: Iterable[Execution]) -> Decimal:
    return sum((each.face for each in executions), ZERO)


def value_of(executions: Sequence[Execution]) -> Decimal | None:
    """Return the sum of face times price, or None if a price is unknown."""
    values = [each.face * each.price for each in executions if each.price]
    return sum(values, ZERO) if len(values) == len(executions) else None


def orders_in(reports: Sequence[Report], decisions: Decisions) -> list[Order]:
    """Return the orders in a trade group's reports, which must be in the order of their arrival."""
    own = {(r.side, r.parent_id or r.order_id, r.kind) for r in reports if not r.both and r.kind in ("fill", "terms")}
    found: list[Order] = []
    for side in ("sell", "buy"):
        orders: list[Order] = []
        its = (r for r in reports if r.side == side and r.kind != "allocation")
        for report in _in_order([r for r in its if not (r.both and (side, r.parent_id or r.order_id, r.kind) in own)]):
            if not (order := _order_of(report, orders)):
                orders.append(order := Order())
            order.apply(report, accepted=report.journal_id in decisions.accepted)
        found += orders
    for order in found if decisions.voided else ():
        for report in (report for report in order.reports if report.journal_id in decisions.voided):
            order.remove(order.of_day(report.day))
            order.cum_qty = order.face + order.waived
    return found


def _in_order(reports: Sequence[Report]) -> Iterator[Report]:
    """Yield each report once, by TransactTime(60) and then by arrival, and never before the report that it names."""
    distinct: dict[object, Report] = {}
    for r in reports:
        content = frozenset((r.body | _VARY_IN_A_DUPLICATE).items())
        distinct.setdefault((content, r.parent_id, r.exec_id or r.journal_id, r.kind == "status" and r.time), r)
    times, timed, latest = {r.exec_id: r.time for r in reversed(distinct.values()) if r.exec_id}, [], ""
    for r in distinct.values():
        latest = max(latest, r.time)
        timed.append((latest if r.time <= times.get(r.body["ExecRefID"], "") else r.time, r.journal_id, r))
    waiting: dict[str, list[Report]] = {exec_id: [] for exec_id in times}
    # Within one TransactTime(60), CumQty(14) orders a run of fills, which raise it, or of busts, which lower it.
    runs = groupby((r for *_, r in sorted(timed)), lambda r: (r.time, _DIRECTIONS.get(r.kind, 0)))
    ordered = (sorted(run, key=lambda r: (sign * (r.cum_qty or 0), r.kind != "fill")) for (_, sign), run in runs)
    for report in chain.from_iterable(ordered):
        ready = [report]
        if report.kind in ("correction", "bust") and report.body["ExecRefID"] in waiting:
            waiting[report.body["ExecRefID"]].append(ready.pop())
        for each in ready:
            ready += waiting.pop(each.exec_id, ())
        yield from ready
    yield from (report for changes in waiting.values() for report in changes)


def _names(report: Report, execution: str) -> list[tuple[str, str]]:
    """Return a report's identifiers by tag. The first three name its order, and the rest only break a tie."""
    values = report.body[execution], report.parent_id, report.order_id, report.day, report.body["SecondaryOrderID"]
    return list(zip(("17", "11", "37", "75", "198", "48"), (*values, report.cusip), strict=True))


def _order_of(report: Report, orders: Sequence[Order]) -> Order | None:
    names = _names(report, "ExecRefID")
    fits = [
        (fit, at)
        for at, order in enumerate(orders)
        if any((fit := [bool(name[1]) and name in order.names for name in names])[:3])
        if not (report.parent_id and order.parent_id) or report.parent_id == order.parent_id
    ]
    order = orders[max(fits)[1]] if fits else None
    # A fill that begins CumQty(14) afresh under other identifiers is another order's, or a double.
    orphan = report.kind == "correction" and not report.parent_id and names[0][1] and not (fits and max(fits)[0][0])
    afresh = report.kind == "terms" or ((report.kind == "fill" or orphan) and report.last_qty in (None, report.cum_qty))
    if order and afresh and order.executions and order.cum_qty == order.face + order.waived:
        same = (each.first for each in order.executions if each.first.order_id == report.order_id)
        return order if any((report.parent_id and r.parent_id) or _trade(r) == _trade(report) for r in same) else None
    return order


def _trade(fill: Report) -> tuple[object, ...]:
    return fill.day, fill.cusip, fill.flagged and fill.body["SecondaryOrderID"]
