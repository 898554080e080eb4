"""A leg: one side of an exchange, or an ordinary trade, as the set of its execution reports tells it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import attrgetter

from gateway.domain.allocations import NOT_ALLOCATED, Breakdown
from gateway.domain.cash.amounts import NO_CASH, Cash
from gateway.domain.facts import AllocationReport, ExecutionReport
from gateway.domain.fills import EXECUTIONS, TRADING, Fill, filled, origins, recency, surviving_fills
from gateway.domain.ids import BUY, Side
from gateway.domain.lifecycle import AGREED, DONE, LEG, Event, Stage


@dataclass(slots=True, eq=False)
class Leg:
    side: Side
    reports: list[ExecutionReport]
    stage: Stage = Stage.ORDERED
    current: ExecutionReport | None = None  # the report whose values stand
    ranked: Sequence[ExecutionReport] = ()  # `current`, then the others that trade and the rest, each newest first
    face: Decimal | None = None
    order_id: str | None = None
    secondary_order_id: str | None = None
    cusip: str | None = None
    settlement_date: date | None = None
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    traded: bool = False  # it has had terms or a fill, even if it is dead now
    is_exchange: bool = False
    outright: bool = False  # filled, and no fill is flagged as an exchange
    awaited: list[str] = field(default_factory=list)  # executions that are named but have not come
    breakdown: Breakdown = NOT_ALLOCATED
    fills: Sequence[Fill] = ()  # those that survive
    cash: Cash = NO_CASH
    suffix: str = ""  # tells it from other legs whose OrderID(37) is the same filler
    secondary_order_id_is_filler: bool = False
    tied_by_filler: bool = False  # its SecondaryOrderID(198) tied it to its exchange before proving to be a filler
    tied_by_person: bool = False
    entered_ids: tuple[str | None, ...] = ()  # the accounts whose Exchange ID a person entered; None is the whole leg
    allocation_reports: Sequence[AllocationReport] = ()

    @property
    def name(self) -> str:
        return "55" if self.side == BUY else "45"

    @property
    def key(self) -> str:
        return f"{self.current.trade_date.isoformat() if self.current else ''}/{self.order_id}/{self.side}{self.suffix}"

    @property
    def killed_after_fill(self) -> bool:
        """Only a bust undoes a fill, so a plain cancel or a reject beside one cannot be right."""
        return self.stage in DONE and any(
            report.event is Event.CANCEL or (report.event is Event.REJECT and report.report_kind != "status")
            for report in self.reports
        )


def read_leg(side: Side, reports: list[ExecutionReport], suffix: str = "") -> Leg:
    leg = Leg(side, reports, suffix=suffix)
    if not reports:
        return leg
    only = reports[0]
    if (
        len(reports) == 1 and only.event in (Event.TERMS, Event.FILL) and only.report_kind == "original"
    ):  # the usual case
        leg.current, leg.face, leg.stage = only, only.face, LEG[leg.stage, only.event]
        if only.event is Event.FILL and only.face:
            leg.fills = [Fill(only, only.details.last_qty or only.face, only.time)]
    else:
        leg.reports = _without_duplicates(reports)
        _settle(leg, leg.reports)
        _find_fills(leg, leg.reports)
    _gather_values(leg, leg.reports)
    return leg


def _without_duplicates(reports: list[ExecutionReport]) -> list[ExecutionReport]:
    """Keep each report's first copy, so that a duplicate is never the newest word. Status reports share no id."""
    reports = sorted(reports, key=attrgetter("journal_id"))
    if len({report.exec_id for report in reports}) == len(reports):
        return reports
    first: dict[object, ExecutionReport] = {}
    for report in reports:
        values = (report.face, report.details, report.is_exchange, report.exchange_id, report.float_compensation)
        names = (
            report.exec_id or report.journal_id,
            report.side,
            report.secondary_order_id,
            report.cusip,
            report.ref,
            report.text,
        )
        first.setdefault((names, report.event, report.report_kind, values), report)
    return list(first.values())


def _settle(leg: Leg, reports: list[ExecutionReport]) -> None:
    """Find the stage, and the report whose values stand."""
    known = {report.exec_id for report in reports}
    named = {report.exec_ref_id for report in reports if report.exec_ref_id}
    # A report for both legs can name only one leg's execution.
    leg.awaited = sorted({r.exec_ref_id for r in reports if r.side and r.exec_ref_id and r.exec_ref_id not in known})
    # A stage depends only on the set of its events, so one report of each kind is enough.
    kinds = {(report.event, report.report_kind == "status", bool(report.face)) for report in reports}
    events = {event for event, _, _ in kinds}
    leg.traded = not events.isdisjoint(TRADING)
    for event, is_status, has_face in kinds:
        # A venue that has forgotten an old order says "unknown", which does not undo what it agreed.
        forgotten = leg.traded and event is Event.REJECT and is_status
        # The day may end between terms and allocation. Such a report shows a CumQty(14), and expires nothing.
        carried_over = event is Event.EXPIRE and has_face and Event.PARTIAL not in events
        if event is not Event.BUST and not forgotten and not carried_over:
            leg.stage = LEG[leg.stage, event]

    standing = [report for report in reports if report.exec_id not in named or report.exec_ref_id == report.exec_id]
    executions = _own([report for report in standing if report.event in EXECUTIONS])
    leg.current = _last_execution(executions) or _last_terms(standing) or max(reports, key=recency)
    leg.face = leg.current.face
    if leg.current.event is Event.TERMS:
        # A restatement of the order changes the face, but an allocation instruction still quotes the terms.
        agreed = (leg.current.time, leg.current.journal_id)
        restated = [
            r for r in standing if r.report_kind == "restatement" and r.face and (r.time, r.journal_id) > agreed
        ]
        leg.face = max(restated, key=recency).face if restated else leg.face
    if Event.BUST in events:
        _apply_busts(leg, reports, executions)


def _find_fills(leg: Leg, reports: list[ExecutionReport]) -> None:
    current = leg.current
    if leg.stage not in AGREED or current is None or current.event is Event.TERMS:
        return
    executions = _own([r for r in reports if r.event in EXECUTIONS and r.report_kind in ("original", "correction")])
    leg.fills = surviving_fills(executions, reports)
    total = filled(leg.fills)
    if total == leg.face:
        return
    # After a bust or a correction the greatest CumQty(14) need not be the latest.
    latest = max((r for r in reports if r.event in TRADING), key=lambda report: (report.time, report.journal_id))
    if latest.face == total and any(report.exec_ref_id for report in reports):
        leg.face = total
    # A correction of an earlier fill may repeat that fill's CumQty(14), which takes nothing from the later fills.
    elif earlier := _earlier_fill_corrected(current, executions, total):
        if (earlier.face, earlier.details.last_qty) == (current.face, current.details.last_qty):
            leg.face = total
    # One report for the whole face stands for all before it, if it amends them or repeats an exchange's Accepted.
    elif leg.face and current.details.last_qty in (None, leg.face) and current.face == leg.face:
        amends = current.report_kind in ("correction", "restatement")
        amends = amends and (current.is_exchange or not _begun_twice(leg.fills, executions))
        if amends or (current.report_kind == "original" and current.is_exchange):
            leg.fills = [Fill(current, leg.face, min((fill.time for fill in leg.fills), default=current.time))]


def _earlier_fill_corrected(
    current: ExecutionReport, executions: list[ExecutionReport], total: Decimal
) -> ExecutionReport | None:
    """The fill that `current` corrects, if it was not the last and the correction is not for the whole face."""
    if current.report_kind != "correction" or not current.exec_ref_id:
        return None
    fills = [report for report in executions if report.report_kind == "original"]
    whole, named = max((fill.face or 0 for fill in fills), default=0), origins(executions)(current.exec_id)
    if (current.face or 0) >= min(whole, total):
        return None
    return next((fill for fill in fills if fill.exec_id == named and fill.face != whole), None)


def _begun_twice(fills: Sequence[Fill], executions: list[ExecutionReport]) -> bool:
    """Two fills that each began CumQty(14) afresh may be two trades, so amending one says nothing of the other."""
    origin = origins(executions)
    standing = {origin(fill.report.exec_id) for fill in fills}
    firsts = {r.exec_id for r in executions if r.report_kind == "original" and r.details.last_qty == r.face}
    return len(standing & firsts) > 1


def _own(reports: list[ExecutionReport]) -> list[ExecutionReport]:
    """A summary for both legs of a multileg order gives way to the leg's own reports."""
    if any(report.side for report in reports):
        return [report for report in reports if report.side or report.report_kind in ("restatement", "correction")]
    return reports


def _last_execution(executions: list[ExecutionReport]) -> ExecutionReport | None:
    """CumQty(14) only grows from fill to fill, whatever their times. An amendment may also lower it."""
    fills = [report for report in executions if report.report_kind in ("original", "status")]
    candidates = [report for report in executions if report.report_kind in ("restatement", "correction")]
    if candidates:
        fills = [report for report in fills if report.report_kind == "original"]
    if fills:
        candidates.append(max(fills, key=_progress))
    return max(candidates, key=recency, default=None)


def _progress(fill: ExecutionReport) -> tuple[object, ...]:
    whole, original = fill.event is Event.FILL, fill.report_kind == "original"
    return whole, whole and original, fill.face, original, recency(fill)


def _last_terms(reports: list[ExecutionReport]) -> ExecutionReport | None:
    terms = _own([report for report in reports if report.event is Event.TERMS])
    return max(terms, key=lambda report: (report.report_kind != "status", recency(report)), default=None)


def _apply_busts(leg: Leg, reports: list[ExecutionReport], executions: list[ExecutionReport]) -> None:
    origin, busts = origins(reports), [report for report in reports if report.event is Event.BUST]
    gone = {origin(bust.exec_ref_id) for bust in busts}
    whole = None in gone or any(r.event is Event.TERMS and r.exec_id in gone for r in reports)
    whole = whole or any(bust.side is None and not bust.face for bust in busts)
    survivors = [r for r in executions if r.report_kind in ("original", "correction") and origin(r.exec_id) not in gone]
    survivor = None if whole else _last_execution(survivors)
    awaited = set(leg.awaited)
    last = max((bust for bust in busts if bust.exec_ref_id not in awaited), key=recency, default=None)
    if survivor and last and last.face and last.time >= survivor.time:
        leg.current, leg.face = survivor, last.face
    elif survivor and not (last and last.time > survivor.time):
        leg.current, leg.face = survivor, survivor.face
    elif leg.stage is Stage.PART_FILLED and last and last.leaves_working:
        leg.stage, leg.face = Stage.ACKNOWLEDGED, None
    else:
        leg.stage = LEG[leg.stage, Event.BUST]
        if shown := _last_execution(_own([report for report in reports if report.event in EXECUTIONS])):
            leg.current, leg.face = shown, shown.face


def _gather_values(leg: Leg, ranked: list[ExecutionReport]) -> None:
    """Take each value from the current report, or else from the best other report that has it."""
    assert leg.current
    if len(ranked) > 1:
        others = [report for report in sorted(ranked, key=recency, reverse=True) if report is not leg.current]
        ranked = [leg.current, *sorted(others, key=lambda report: report.event not in TRADING)]
    leg.ranked = ranked
    # A report for both legs carries the parent order's id, which is second best.
    leg.order_id = next((r.order_id for r in ranked if r.order_id and r.side), leg.current.order_id)
    filled = exchange_fill = False
    for report in ranked:
        leg.secondary_order_id = leg.secondary_order_id or report.secondary_order_id
        leg.cusip = leg.cusip or report.cusip
        leg.settlement_date = leg.settlement_date or report.settlement_date
        leg.exchange_id = leg.exchange_id or report.exchange_id
        leg.is_exchange = leg.is_exchange or report.is_exchange
        leg.traded = leg.traded or report.event in TRADING
        # A figure for another face is out of date.
        if leg.float_compensation is None and leg.side == BUY and report.face == leg.face:
            leg.float_compensation = report.float_compensation
        if report.event in EXECUTIONS:
            filled = filled or report.report_kind == "original"
            exchange_fill = exchange_fill or report.is_exchange
    leg.outright = not exchange_fill if filled else leg.stage in DONE and not leg.is_exchange
