"""The fills of a leg that survive its duplicates, corrections and busts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from gateway.domain.facts import ExecutionReport, owner_of
from gateway.domain.lifecycle import Event

EXECUTIONS = (Event.FILL, Event.PARTIAL)
TRADING = (Event.TERMS, Event.FILL, Event.PARTIAL, Event.BUST)
_ZERO = Decimal(0)
FILL, BUST = Event.FILL, Event.BUST  # looking a member up is slow, and these are compared with every report


@dataclass(slots=True)
class Fill:
    report: ExecutionReport  # its latest version
    face: Decimal
    time: datetime  # of its first version
    price: Decimal | None = field(init=False)

    def __post_init__(self) -> None:
        details = self.report.details
        self.price = details.price or (details.avg_px if self.face == self.report.face else None) or details.price


def recency(report: ExecutionReport) -> tuple[datetime, bool, bool, int]:
    return report.time, report.event is FILL, report.report_kind != "original", report.journal_id


def filled(fills: Sequence[Fill]) -> Decimal:
    return sum([fill.face for fill in fills], _ZERO)


def origins(reports: Sequence[ExecutionReport]) -> Callable[[str | None], str | None]:
    """A function from an ExecID(17) to that of the fill which its chain of corrections began with."""
    corrected = {
        report.exec_id: report.exec_ref_id
        for report in reports
        if report.report_kind == "correction" and report.exec_ref_id
    }
    if not corrected:
        return lambda exec_id: exec_id
    known: dict[str | None, str | None] = {}

    def origin(exec_id: str | None) -> str | None:
        chain: dict[str | None, None] = {}
        while exec_id in corrected and exec_id not in known and exec_id not in chain:  # corrections may name each other
            chain[exec_id], exec_id = None, corrected[exec_id]
        exec_id = known.get(exec_id, exec_id)
        known.update(dict.fromkeys(chain, exec_id))
        return exec_id

    return origin


def surviving_fills(executions: Sequence[ExecutionReport], reports: Sequence[ExecutionReport]) -> list[Fill]:
    """Oldest first. `executions` are the leg's fills and corrections, and `reports` all that it has."""
    fills = _as_reported(executions, reports) or _after_changes(executions, reports)
    return sorted(fills, key=lambda fill: (fill.time, fill.report.face, fill.report.exec_id or ""))


def _as_reported(executions: Sequence[ExecutionReport], reports: Sequence[ExecutionReport]) -> list[Fill] | None:
    """The usual case: each report is one fill, with an ExecID(17) and a LastQty(32), and none names another."""
    fills = [Fill(r, r.details.last_qty, r.time) for r in executions if r.exec_id and r.details.last_qty]
    distinct = len({fill.report.exec_id for fill in fills}) == len(executions)
    return fills if distinct and not any(report.exec_ref_id for report in reports) else None


def _after_changes(executions: Sequence[ExecutionReport], reports: Sequence[ExecutionReport]) -> list[Fill]:
    origin = origins(reports)
    busted = {origin(report.exec_ref_id) for report in reports if report.event is BUST}
    versions: dict[object, list[ExecutionReport]] = {}
    by_cum_qty: dict[Decimal | None, list[ExecutionReport]] = {}
    for report in () if all(execution.details.last_qty for execution in executions) else reports:
        by_cum_qty.setdefault(report.face, []).append(report)
    for report in executions:
        if not (by_cum_qty and _repeats_cum_qty(report, by_cum_qty[report.face])):
            versions.setdefault(origin(report.exec_id) or report.journal_id, []).append(report)
    fills, before = [], _ZERO
    ends = [(name, _first_and_last(chain)) for name, chain in versions.items()]
    for name, (first, last) in sorted(ends, key=lambda each: _place(each[1][0])):
        # Without a LastQty(32), the step in CumQty(14) is the fill.
        cum_qty = (last if len(versions) == 1 else first).face or before
        face = last.details.last_qty or (len(versions) > 1 and first.details.last_qty) or cum_qty - before
        before = cum_qty
        if name not in busted and face > 0:
            fills.append(Fill(last, face, first.time))
    return fills


def _first_and_last(versions: Sequence[ExecutionReport]) -> tuple[ExecutionReport, ExecutionReport]:
    if len(versions) == 1:
        return versions[0], versions[0]
    replaced = {report.exec_ref_id for report in versions if report.exec_ref_id != report.exec_id}
    standing = [report for report in versions if report.exec_id not in replaced]
    return min(versions, key=_place), max(standing or versions, key=recency)


def _repeats_cum_qty(report: ExecutionReport, reports: Sequence[ExecutionReport]) -> bool:
    """Where the profile's Accepted is 150=B, a Calculated report looks like a fill, but has no LastQty(32)."""
    if report.report_kind != "original" or report.details.last_qty:
        return False
    return any(
        other.face == report.face and (other.details.last_qty or other.exec_ref_id)
        for other in reports
        if other.event is not Event.TERMS and other.exec_ref_id != report.exec_id and other.exec_id != report.exec_id
    )


def _place(report: ExecutionReport) -> tuple[bool, Decimal, datetime, int]:
    return report.report_kind != "original", report.face or _ZERO, report.time, report.journal_id


def named_executions(amendment: ExecutionReport, reports: Sequence[ExecutionReport]) -> list[ExecutionReport]:
    """The reports that fit a correction's or a bust's ExecRefID(19) best, whatever TradeDate(75) it carries.

    A venue may use an ExecID again on another day. So one of another day must also agree in something else.
    """
    owner, day = owner_of(amendment.ref), amendment.trade_date

    def fit(report: ExecutionReport) -> tuple[bool, bool, bool, bool]:
        return (
            owner is not None and owner_of(report.ref) == owner,
            amendment.order_id is not None and report.order_id == amendment.order_id,
            report.trade_date == day,
            amendment.cusip is not None and report.cusip == amendment.cusip,
        )

    found = [
        report
        for report in reports
        if report.exec_id == amendment.exec_ref_id
        and report is not amendment
        and (amendment.side is None or report.side in (None, amendment.side))
        and (owner in (None, owner_of(report.ref)) or (report.ref is None and report.trade_date == day))
        and (report.trade_date <= day or report.time <= amendment.time)
        and any(fit(report))
    ]
    best = max(map(fit, found), default=None)
    return [report for report in found if fit(report) == best]
