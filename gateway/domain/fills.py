"""A trade is its executions. This module finds those that survive, and checks their sum against CumQty(14).

The reports are first put in the order in which the venue made them, so the order in which they came does not matter.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from operator import attrgetter, itemgetter

from msgspec.structs import replace

from gateway.domain.facts import ExecutionReport, ReportedTerms, parent_id_of
from gateway.domain.lifecycle import ENDINGS, ExecType, OrdStatus
from gateway.domain.order_state import is_superseded

_ZERO = Decimal(0)
_DIRECTION = {ExecType.TRADE: 1, ExecType.CALCULATED: 1, ExecType.BUST: -1}
_made = attrgetter("time", "journal_id")
CLAIMS_FILLS = (OrdStatus.PARTIALLY_FILLED, OrdStatus.FILLED)


@dataclass(slots=True, eq=False)
class Fill:
    """One execution."""

    first: ExecutionReport
    report: ExecutionReport  # its latest version
    face: Decimal
    implied_price: Decimal | None = None  # by the step in AvgPx(6), which is all that a fill quoted in yield may have

    @property
    def time(self) -> datetime:
        return self.first.time

    @property
    def price(self) -> Decimal | None:
        """The price in percent of par. The AvgPx(6) of an order's only execution is that execution's price."""
        details = self.report.details
        return details.price or (details.avg_px if self.face == self.report.cum_qty else None) or details.price


def filled(fills: Iterable[Fill]) -> Decimal:
    return sum([fill.face for fill in fills], _ZERO)


def in_venue_order(reports: Sequence[ExecutionReport]) -> list[ExecutionReport]:
    """Sort by TransactTime(60) and then by arrival, without duplicates. A change follows the report that it names."""
    arrived = _without_duplicates(reports)
    by_exec_id = {report.exec_id: report for report in reversed(arrived) if report.exec_id}
    timed, latest = [], arrived[0].time
    for report in arrived:
        latest, named = max(latest, report.time), by_exec_id.get(report.exec_ref_id or "")
        # A change that repeats its execution's TransactTime(60) can only be placed by its arrival.
        timed.append((latest if named and report.time <= named.time else report.time, report))
    timed.sort(key=itemgetter(0))
    return _changes_after_executions(_untangled([report for _, report in timed]), by_exec_id)


def _without_duplicates(reports: Sequence[ExecutionReport]) -> list[ExecutionReport]:
    """Return the first copy of each report, in the order of arrival."""
    copies: dict[object, ExecutionReport] = {}
    for r in sorted(reports, key=attrgetter("journal_id")):
        answer = r.exec_type is ExecType.STATUS and r.time  # status answers may all have one ExecID(17)
        names = r.exec_id or r.journal_id, answer, r.side, r.order_id, r.secondary_order_id, r.cusip, r.ref, r.text
        values = r.cum_qty, r.details, r.is_exchange, r.exchange_id, r.float_compensation
        copies.setdefault((names, r.exec_type, r.ord_status, values), r)
    return list(copies.values())


def _changes_after_executions(reports: Sequence[ExecutionReport], exec_ids: Iterable[str]) -> list[ExecutionReport]:
    """Hold each correction or bust back until the report that it names, if that is among `exec_ids`."""
    ordered: list[ExecutionReport] = []
    waiting: dict[str | None, list[ExecutionReport]] = {exec_id: [] for exec_id in exec_ids}
    for report in reports:
        if report.exec_ref_id in waiting:
            waiting[report.exec_ref_id].append(report)
            continue
        ready = [report]
        for each in ready:  # the list grows, since a change may itself have been changed
            ready += waiting.pop(each.exec_id, ())
        ordered += ready
    return ordered + [report for changes in waiting.values() for report in changes]  # these name each other


def _untangled(reports: list[ExecutionReport]) -> list[ExecutionReport]:
    """Within one TransactTime(60), CumQty(14) orders a run of fills, which raise it, or of busts, which lower it."""
    ordered: list[ExecutionReport] = []
    for (_, sign), run in groupby(reports, key=lambda report: (report.time, _DIRECTION.get(report.exec_type, 0))):
        ordered += sorted(run, key=lambda r: (sign * (r.cum_qty or 0), r.exec_type is ExecType.CALCULATED))
    return ordered


@dataclass(slots=True)
class Executions:
    """What an order's reports prove to have traded."""

    surviving: dict[Fill, None] = field(default_factory=dict)  # oldest first
    busted: list[Fill] = field(default_factory=list)
    total: Decimal = _ZERO
    terms: ExecutionReport | None = None  # the Accepted on Terms report that stands, until an execution replaces it
    stated_by: ExecutionReport | None = None  # the report whose CumQty(14) checks the total
    waived: Decimal = _ZERO  # the part of CumQty(14) that an admin has agreed to do without
    stand_in: Fill | None = None  # for executions that never came, once an admin has accepted them
    by_exec_id: dict[tuple[date, str | None], Fill] = field(default_factory=dict)

    def add(self, report: ExecutionReport, face: Decimal) -> Fill:
        fill = Fill(report, report, face)
        self.surviving[fill], self.terms = None, None
        self.total += face
        return fill

    def remove(self, fills: Iterable[Fill]) -> list[Fill]:
        gone = [fill for fill in fills if fill in self.surviving]
        for fill in gone:
            del self.surviving[fill]
        self.total -= filled(gone)
        return gone

    def revise(self, fill: Fill, report: ExecutionReport, face: Decimal) -> Fill:
        self.total += face - fill.face if fill in self.surviving else 0
        fill.report, fill.face = report, face
        return fill

    def make_room(self) -> None:
        """What an admin took on trust gives way when the venue's own reports account for it."""
        stated = self.stated_by.cum_qty if self.stated_by else None
        if stated is None or (excess := self.total + self.waived - stated) <= 0:
            return
        if self.waived > 0:
            self.waived -= min(excess, self.waived)
        elif (fill := self.stand_in) and excess < fill.face:
            self.revise(fill, fill.report, fill.face - excess)
        elif fill:
            self.remove([fill])

    def disputed_by(self) -> ExecutionReport | None:
        """Return the report that says that more or less has traded than the executions add up to, if there is one."""
        report = self.stated_by
        return report if report and report.cum_qty != self.total + self.waived else None


def read_executions(reports: Sequence[ExecutionReport], accepted: Container[int] = ()) -> Executions:
    """Apply the reports, in the venue's order. An admin has accepted the CumQty(14) of those in `accepted`."""
    found = Executions()
    on_terms = {report.exec_id for report in reports if report.ord_status is OrdStatus.ON_TERMS}
    # A summary for both legs of a multileg order gives way to the leg's own reports.
    has_own = {report.exec_type for report in reports if report.side}
    last: ExecutionReport | None = None  # to execute or change anything
    for report in reports:
        kind, before = report.exec_type, found.total
        if not report.side and kind in (ExecType.TERMS, ExecType.TRADE) and kind in has_own:
            continue
        if kind is ExecType.BUST:
            _bust(found, report, on_terms)
        elif report.ord_status is OrdStatus.ON_TERMS:
            repeats = kind is ExecType.STATUS or (kind is ExecType.RESTATED and not report.details.price)
            if last is None and not (repeats and found.terms):
                found.terms = report
        elif kind in (ExecType.TRADE, ExecType.CORRECTION, ExecType.RESTATED):
            fill = _execute(found, report)
            if not report.capture:
                _note_cum_qty(found, report, last, afresh=kind is ExecType.CORRECTION and found.total != before)
            elif found.stated_by and found.total != before and (found.stated_by.cum_qty or 0) <= before + found.waived:
                found.stated_by = None  # a 35=AE has no CumQty(14), and outdates the one that the total had met
            if fill:
                found.by_exec_id[report.trade_date, report.exec_id] = fill
                if fill.first is report and last and last.cum_qty == before:
                    fill.implied_price = _price_of_step(last, report)
                last = report
        elif is_superseded(report, reports):
            continue
        elif not on_terms or last or _claims_fills(report):  # terms show a CumQty(14) that no execution adds up to
            _note_cum_qty(found, report, last)
        if report.trades:
            found.make_room()
        if report.journal_id in accepted and found.disputed_by():
            _accept(found, report)
    return found


def _price_of_step(before: ExecutionReport, after: ExecutionReport) -> Decimal | None:
    """Return the price of the execution between two reports, from the change in AvgPx(6) times CumQty(14)."""
    old, new = ((r.details.avg_px or _ZERO) * (r.cum_qty or _ZERO) for r in (before, after))
    face = (after.cum_qty or _ZERO) - (before.cum_qty or _ZERO)
    return _tidy((new - old) / face) if old and new and face > 0 else None


def _tidy(price: Decimal) -> Decimal:
    return Decimal(f"{price:.8f}".rstrip("0").rstrip("."))


def _claims_fills(report: ExecutionReport) -> bool:
    calculated = report.ord_status is OrdStatus.CALCULATED and report.exec_type is ExecType.STATUS
    return calculated or report.ord_status in CLAIMS_FILLS


def _execute(found: Executions, report: ExecutionReport) -> Fill | None:
    """Apply a fill, a correction or a restatement, and return the execution that it adds or revises."""
    face, cum_qty, kind = report.details.last_qty, report.cum_qty or _ZERO, report.exec_type
    name = report.exec_ref_id or report.exec_id
    if name and (fill := found.by_exec_id.get((report.trade_date, name))):
        return found.revise(fill, report, face or (cum_qty if fill.face == found.total and cum_qty else fill.face))
    if _stands_for_all(found, report):
        first, *others = found.surviving
        found.remove(others)
        return found.revise(first, report, cum_qty)
    face = face or cum_qty - found.total  # without a LastQty(32), the step in CumQty(14) is the execution
    return found.add(report, face) if face > 0 and kind is not ExecType.RESTATED else None


def _stands_for_all(found: Executions, report: ExecutionReport) -> bool:
    """Whether a report that names no known execution replaces all that has traded, and does not add to it."""
    face, cum_qty = report.details.last_qty, report.cum_qty or _ZERO
    if not found.surviving or face not in (None, cum_qty):
        return False
    if report.exec_type is ExecType.TRADE:
        return report.is_exchange and cum_qty == found.total
    if report.exec_type is ExecType.RESTATED:
        return bool(face and report.details.price) and (report.is_exchange or cum_qty == found.total)
    # A correction may name an execution that has not come, but that cannot be one of another day.
    return not report.exec_ref_id or all(fill.first.trade_date == report.trade_date for fill in found.surviving)


def _bust(found: Executions, bust: ExecutionReport, on_terms: Container[str | None]) -> None:
    """Remove the executions that a bust undoes. `on_terms` has the ExecID(17) of each Accepted on Terms report."""
    before = found.total
    if bust.exec_ref_id and (fill := found.by_exec_id.get((bust.trade_date, bust.exec_ref_id))):
        fills = [fill]
    elif bust.exec_ref_id and bust.exec_ref_id not in on_terms:
        fills = []
    else:  # it names no execution, so it is for the whole trade, unless its CumQty(14) says that a part remains
        of_its_day = [fill for fill in found.surviving if fill.first.trade_date == bust.trade_date]
        fills = [] if 0 < (bust.cum_qty or 0) < before else of_its_day or list(found.surviving)
        found.terms = None
    if not (bust.side or bust.cum_qty):  # a bust of both legs can name only one leg's execution
        fills, found.terms = list(found.surviving), None
    found.busted += found.remove(fills)
    # Some venues leave the CumQty(14) of a filled order on its bust. No other execution can account for that much.
    repeats = bust.cum_qty == bust.order_qty and not found.surviving and bust.cum_qty in (before, found.waived)
    found.stated_by = None if bust.cum_qty is None or repeats else bust


def _note_cum_qty(
    found: Executions, report: ExecutionReport, last: ExecutionReport | None, *, afresh: bool = False
) -> None:
    """CumQty(14) only grows between changes, so the highest counts, unless a later report sums the order up anew."""
    cum_qty, stated = report.cum_qty, found.stated_by
    if cum_qty is None:
        # An OrderCancelReject has no CumQty(14), but its OrdStatus(39) may still claim executions.
        seen = last and (report.ord_status is not OrdStatus.FILLED or last.ord_status is OrdStatus.FILLED)
        if report.ord_status in CLAIMS_FILLS and not (seen or found.disputed_by()):
            found.stated_by = report
    elif afresh:
        found.stated_by = report
    elif cum_qty or _says_none_traded(report, last):
        sums_up = report.exec_type not in (ExecType.TRADE, ExecType.CORRECTION)
        later = sums_up and all(_made(each) < _made(report) for each in (last, stated) if each)
        if stated and stated.cum_qty is None and not later and report.ord_status is not stated.ord_status:
            return
        if stated is None or later or cum_qty > (stated.cum_qty or 0):
            found.stated_by = report


def _says_none_traded(report: ExecutionReport, last: ExecutionReport | None) -> bool:
    """Whether a CumQty(14) of zero is meant. A reject has no order to count, and a filled order cannot be cancelled."""
    if report.ord_status in (None, OrdStatus.REJECTED):
        return False
    ends = report.exec_type is ExecType.ORDER and report.ord_status in ENDINGS
    return report.exec_type in (ExecType.STATUS, ExecType.REPLACED) or (
        ends and not (last and last.ord_status is OrdStatus.FILLED)
    )


def _accept(found: Executions, report: ExecutionReport) -> None:
    """Take the venue's word for executions that never came: they are one, at the price that AvgPx(6) leaves for it.

    That is done only on an order of ours. On any other, CumQty(14) may include a trade that is booked under another
    OrderID(37), so the difference is waived.
    """
    unseen, average = (report.cum_qty or _ZERO) - found.total - found.waived, report.details.avg_px
    values = [fill.face * fill.price for fill in found.surviving if fill.price]
    if report.cum_qty is None:
        found.stated_by = None
    elif unseen > 0 and report.ref and average and len(values) == len(found.surviving):
        price = _tidy((average * report.cum_qty - sum(values)) / unseen) if values else average
        details = ReportedTerms() if values else report.details
        stand_in = replace(details, price=price, last_qty=unseen, avg_px=average)
        found.stand_in = found.add(replace(report, exec_type=ExecType.TRADE, exec_id=None, details=stand_in), unseen)
    else:
        found.waived += unseen


def named_executions(change: ExecutionReport, reports: Sequence[ExecutionReport]) -> list[ExecutionReport]:
    """Return the reports that fit a correction's or a bust's ExecRefID(19) best, whatever TradeDate(75) it carries.

    A venue may use an ExecID again on another day. So one of another day must also agree in something else.
    """
    parent_id, day = parent_id_of(change.ref), change.trade_date

    def fit(report: ExecutionReport) -> tuple[bool, bool, bool, bool]:
        return (
            parent_id is not None and parent_id_of(report.ref) == parent_id,
            change.order_id is not None and report.order_id == change.order_id,
            report.trade_date == day,
            change.cusip is not None and report.cusip == change.cusip,
        )

    found = [
        report
        for report in reports
        if report.exec_id == change.exec_ref_id
        and report is not change
        and (change.side is None or report.side in (None, change.side))
        and (parent_id in (None, parent_id_of(report.ref)) or (report.ref is None and report.trade_date == day))
        and (report.trade_date <= day or report.time <= change.time)
        and any(fit(report))
    ]
    best = max(map(fit, found), default=None)
    return [report for report in found if fit(report) == best]
