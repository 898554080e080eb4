"""Pairs the journal's trades with the stored ones, by OrderID(37), side and trade date, and checks each."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from gateway.audit import compare, fills, stp
from gateway.audit.compare import FLOAT, Figures, MismatchError
from gateway.audit.fills import Figure, IrregularError, Total
from gateway.audit.reports import SIDES, RawReport
from gateway.audit.scratch import Scratch, View

MOST_REPORTS = 20_000  # under one OrderID and side
UNDER_A_BREAK, AWAITING_REBOOK = "a break that is pending, open or resolved", "a rebook that is awaited"
_SHARED = "an OrderID that is missing or shared"
_DONE = ("accepted", "ended_short")
_STANDING = (*_DONE, "part_filled")
_EXECUTIONS = ("fill", "correction", "bust")


@dataclass
class Audit:
    """Fill it and its scratch file, then call `run`."""

    scratch: Scratch
    quantity_units: set[int] = field(default_factory=set)
    completed: set[str] = field(default_factory=set)  # exchanges
    unbooked_by_first_release: set[str] = field(default_factory=set)  # screen trades
    set_aside: dict[str | int, str] = field(default_factory=dict)  # the reason, by id or by journal id
    compared: int = 0
    not_compared: Counter[str] = field(default_factory=Counter)
    _unplaced: dict[str, str] = field(default_factory=dict)  # what reports without a side or an OrderID name
    _summarised: set[str] = field(default_factory=set)  # what the fills with Side(54) B name
    _stray_accounts: bool = False  # an allocation report has come that this check cannot place
    _first_legs: dict[str, tuple[str, str, set[str]]] = field(default_factory=dict)

    def add_report(self, report: RawReport) -> None:
        sided = report.get("Side") in SIDES
        if report.kind == "allocation":
            placed = sided and bool(report.get("OrderID") or report.get("ExecID"))
            self._stray_accounts |= bool(report.accounts) and not placed
        else:
            placed = sided and bool(report.get("OrderID"))
        if placed:
            self.scratch.add_report(report)
        elif report.kind != "allocation" and (report.kind in _EXECUTIONS or report.number("CumQty")):
            names = filter(None, (report.get("OrderID"), report.owner, report.get("ExecRefID")))
            if report.get("Side") == "B" and report.kind in ("fill", "status", "calculated", "other"):
                self._summarised.update(names)
            else:
                self._unplaced.update(dict.fromkeys(names, "a report without a side or an OrderID"))

    def run(self) -> None:
        """Raises MismatchError at the first difference."""
        self.scratch.sort()
        for order_id, side in self.scratch.orders():
            reports = self.scratch.reports(order_id, side, MOST_REPORTS + 1)
            trades = self.scratch.trades(order_id, side)
            if not order_id or len(reports) > MOST_REPORTS:
                self.not_compared.update(_SHARED for _ in trades)
                continue
            for its_reports, its_trades in _by_day(reports, list(trades)):
                if its_trades or any(report.kind == "fill" for report in its_reports):
                    try:
                        self._check(f"the {side} with OrderID {order_id}", its_reports, its_trades)
                        self.compared += 1
                    except IrregularError as reason:
                        self.not_compared[str(reason)] += len(its_trades) or 1
        for trade in self.scratch.rows_of_no_trade():
            if trade not in self.set_aside:
                self._require_no_rows(trade, "is not stored")
        for subject in self.scratch.bookings_of_no_trade():
            if subject not in self.set_aside and self._booked(subject):
                raise MismatchError(f"{subject} stands booked, but has no stored trade")

    def _check(self, name: str, reports: Sequence[RawReport], trades: Sequence[View]) -> None:
        self._require_regular(reports, trades)
        total = fills.total(reports)
        standing = [view for view in trades if view["status"] in _STANDING]
        if len(standing) > 1:
            raise MismatchError(f"{name} is stored twice, as {standing[0]['id']} and {standing[1]['id']}")
        if total.face and not standing:
            raise MismatchError(f"{name} has {total.face:,f} filled in the journal, but no stored trade stands for it")
        for view in trades:
            figures: Figures = {}
            if view in standing:
                figures = self._figures(view, total, reports)
                compare.with_view(f"trade {view['id']} ({name})", view, total.face, figures)
                if total.filled and view["status"] not in _DONE:
                    raise MismatchError(f"trade {view['id']} is {view['status']}, but the journal has it filled")
                self._check_tie(view, reports)
            self._check_rows(view, figures)
            self._check_bookings(view, total.face, figures)

    def _require_regular(self, reports: Sequence[RawReport], trades: Sequence[View]) -> None:
        ids = [view.get(name) for view in trades for name in ("id", "exchange", "order", "order_id")]
        names = {*filter(None, ids), *(r.get(name) for r in reports for name in ("OrderID", "ExecID"))}
        names.update(report.owner for report in reports)
        for key in (*(view["id"] for view in trades), *ids, *(report.journal_id for report in reports)):
            if key in self.set_aside:
                raise IrregularError(self.set_aside[key])
        if any(view.get("awaiting_rebook") for view in trades):
            raise IrregularError(AWAITING_REBOOK)
        if reason := next((self._unplaced[name] for name in names if name in self._unplaced), None):
            raise IrregularError(reason)
        executions = [report for report in reports if report.kind == "fill"]
        if not any(report.filled for report in executions) and not self._summarised.isdisjoint(names):
            raise IrregularError("a fill for both legs at once")
        if len({r.owner for r in reports} - {""}) > 1 or len({r.get("SecurityID") for r in executions} - {""}) > 1:
            raise IrregularError(_SHARED)
        if len({report.day for report in executions}) > 1:
            raise IrregularError("fills on several days")

    def _figures(self, view: View, total: Total, reports: Sequence[RawReport]) -> Figures:
        """The journal's figures. Where it settles none the store's stands in, so that the rest must still agree."""
        stored = {name: Figure(compare.amount(view[name])) for name in ("price", *fills.CASH) if name in view}
        figures = stored | total.figures
        if view["side"] == "sell":
            return figures | {FLOAT: Figure(None)}
        accounts = view["allocations"]
        allocated = {(account["account"], Decimal(account["original_face"])) for account in accounts}
        if len(allocated) == len(accounts) and not self._stray_accounts:
            found = fills.added(compare.amount(account[FLOAT]) for account in accounts)
            if (stated := fills.account_floats(reports, allocated)) and found not in stated:
                compare.require(f"the sum of the accounts of trade {view['id']}", FLOAT, found, Figure(max(stated)))
        return figures

    def _check_tie(self, view: View, reports: Sequence[RawReport]) -> None:
        owner, exchange = max(report.owner for report in reports), view["exchange"]
        if owner and owner != (holder := exchange or view.get("order")):
            raise MismatchError(f"trade {view['id']} is stored under {holder or 'no order'}, but it names {owner}")
        if not exchange:
            return
        found = {f"ClOrdID {owner}"} if owner else set()
        for fields in (fields for report in reports for fields in (report.fields, *report.accounts)):
            found.update(f"{name} {fields[name]}" for name in ("SecondaryOrderID", "exchange_id") if name in fields)
        if exchange not in self._first_legs:
            self._first_legs[exchange] = view["id"], view["side"], found
            return
        other, side, others = self._first_legs.pop(exchange)
        # They differ if they have nothing in common, though they have identifiers of the same kind.
        kinds = [{identifier.partition(" ")[0] for identifier in leg} for leg in (found, others)]
        if side == view["side"] or (found.isdisjoint(others) and kinds[0] & kinds[1]):
            raise MismatchError(f"{other} and {view['id']} are stored as the legs of {exchange}, but are not so tied")

    def _check_rows(self, view: View, figures: Figures) -> None:
        if view["status"] not in _DONE or view["kind"] == "untied":
            self._require_no_rows(view["id"], f"is {'untied' if view['status'] in _DONE else view['status']}")
            return
        if not (rows := stp.live(self.scratch.rows(view["id"]))):
            raise MismatchError(f"trade {view['id']} is {view['status']}, but has no live STP row")
        where = f"the net of the STP rows of trade {view['id']}"
        compare.with_rows(where, rows, view, _with_account_float(view, figures), self.quantity_units)

    def _require_no_rows(self, trade: str, state: str) -> None:
        if stp.live(self.scratch.rows(trade)):
            raise MismatchError(f"trade {trade} {state}, but has a live STP row")

    def _check_bookings(self, view: View, face: Decimal, figures: Figures) -> None:
        trade, done = view["id"], view["status"] in _DONE and view["kind"] != "untied"
        exchange = view["exchange"] if view["kind"] == "exchange" or view["exchange"] in self.completed else None
        subject = exchange or view.get("order") or trade
        if subject != trade and self._booked(trade):
            raise MismatchError(f"trade {trade} is booked twice: by itself, and with {subject}")
        booked, due = self._booked(subject), done and (not exchange or exchange in self.completed)
        if booked and not due:
            raise MismatchError(f"{subject} stands booked, but trade {trade} is not one to book")
        if due and not booked and trade not in self.unbooked_by_first_release:
            raise MismatchError(f"{subject} is done, but no booking event stands for it")
        if booked and exchange:
            leg = booked[view["side"]]
            compare.with_view(f"the booking of {subject}'s {view['side']}", leg, face, figures)
            if view["side"] == "buy" and (paid := _with_account_float(view, figures).get(FLOAT)):
                whole = {"original_face": leg["original_face"], FLOAT: booked[FLOAT]}
                whole["allocations"] = booked["allocations"]
                compare.with_view(f"the booking of {subject}", whole, face, {FLOAT: paid})
        elif booked:
            compare.with_view(f"the booking of {subject}", booked, face, figures)

    def _booked(self, subject: str) -> View | None:
        """What an OMS holds after following the subject's booking events."""
        held = None
        for index, (action, body) in enumerate(self.scratch.bookings(subject)):
            if action == "book" and held:
                raise MismatchError(f"{subject} is booked twice, with no reverse between")
            if action != "book" and not held and (index or subject not in self.unbooked_by_first_release):
                raise MismatchError(f"{subject} has a {action} event, but was not booked")
            held = None if action == "reverse" else body
        return json.loads(held) if held else None


def _with_account_float(view: View, figures: Figures) -> Figures:
    """Where only the accounts state a float, the trade's is their sum."""
    accounts = view["allocations"]
    if FLOAT in figures or view[FLOAT] or not accounts or not all(a[FLOAT] and a["exchange_id"] for a in accounts):
        return figures
    return {**figures, FLOAT: Figure(sum((Decimal(account[FLOAT]) for account in accounts), Decimal(0)))}


def _by_day(reports: list[RawReport], trades: list[View]) -> list[tuple[list[RawReport], list[View]]]:
    """A venue may use an OrderID again on another day. A correction or bust goes with the fill that it names."""
    filled = [report for report in reports if report.kind == "fill"]
    days = {report.day for report in filled}
    orders = {(report.owner, report.day) for report in filled if report.owner}
    if len(days) < 2 or len(orders) > len({owner for owner, _ in orders}):
        return [(reports, trades)]
    by_day: dict[str, tuple[list[RawReport], list[View]]] = defaultdict(lambda: ([], []))
    executed: dict[str, set[str]] = defaultdict(set)
    for report in sorted(reports, key=lambda report: report.kind != "fill"):
        named = executed.get(report.get("ExecRefID"), {report.day})
        if report.day not in named and len(named) > 1:
            return [(reports, trades)]
        day = report.day if report.day in named else min(named)
        by_day[day][0].append(report)
        if report.kind in _EXECUTIONS:
            executed[report.get("ExecID")].add(day)
    for view in trades:
        by_day[view["trade_date"].replace("-", "")][1].append(view)
    return list(by_day.values()) if all(by_day[day][1] for day in days) else [(reports, trades)]
