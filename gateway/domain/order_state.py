"""An order's state is what the venue last said of it, by OrdStatus(39) and LeavesQty(151).

An order that has ended goes back to work only on a report that has face left to fill, and that cannot be an older
report which merely came late. In doubt the order is live, since an OMS may order again what it believes has ended.
"""

from collections.abc import Container, Sequence
from datetime import date
from typing import NamedTuple

from gateway.domain.facts import ExecutionReport
from gateway.domain.lifecycle import ENDINGS, ExecType, OrdStatus

_CHANGES = (ExecType.CORRECTION, ExecType.BUST)
_END_OF_DAY = (OrdStatus.DONE_FOR_DAY, OrdStatus.CALCULATED)


class OrderState(NamedTuple):
    ending: OrdStatus | None  # None while the order is live
    last_ended: date | None  # the last trade date on which it ended, even if it is live again
    cancelled: bool  # the venue has cancelled or rejected it, whatever else it says
    forgotten_by: ExecutionReport | None  # a status answer that calls it unknown, while it is live


def read_state(
    reports: Sequence[ExecutionReport], accepted: Container[int], *, traded: bool, on_terms: bool
) -> OrderState:
    """Return the order's state after these reports, which are in the venue's order.

    `on_terms` means that the leg has terms and no execution. A person has agreed with the `accepted` journal ids.
    """
    forgotten_by: ExecutionReport | None = None
    end: ExecutionReport | None = None
    replaced: ExecutionReport | None = None
    last_ended, cancelled, executed = None, False, False
    in_force = {report.amendment for report in reports if not report.rejects}
    for report in reports:
        status, executed = report.ord_status, executed or report.executes
        if report.exec_type is ExecType.REPLACED:
            replaced = report
        if status is None:
            continue
        if status not in ENDINGS:
            if end and _reopens(report, end):
                end, cancelled = None, False
            forgotten_by = None
            continue
        if report.rejects and report.exec_type is ExecType.STATUS and not all(each.rejects for each in reports):
            # A venue calls an order unknown if it has forgotten it, or knows it by the ClOrdID(11) of an amendment.
            if on_terms or in_force - {None}:
                continue
            if report.journal_id not in accepted:
                forgotten_by = report
                continue
        # The day may end between terms and allocation. Such a report shows a CumQty(14), and expires nothing.
        carried_over = on_terms and report.cum_qty and status in (OrdStatus.EXPIRED, *_END_OF_DAY)
        # Under the ClOrdID(11) of an amendment that is not in force, a reject is of the amendment alone.
        of_amendment = report.rejects and report.amendment and report.amendment not in in_force
        if carried_over or of_amendment or (status is OrdStatus.CALCULATED and not (traded or report.cum_qty)):
            continue
        # An ending that was real when it came has had its trade booked, and a later report must not unbook that.
        superseded = is_superseded(report, reports)
        if superseded and is_superseded(report, [each for each in reports if each.journal_id <= report.journal_id]):
            continue
        day = max(report.trade_date, report.stated_date or report.trade_date)
        if executed or report.cum_qty:  # an ending before any execution makes no later one bookable
            last_ended = max(day, last_ended or day)
        if status in _END_OF_DAY and report.leaves_qty:
            continue  # the day's trade is whole, but the rest works again tomorrow
        crossed = replaced and replaced.time >= report.time and report.executes and _reopens(replaced, report)
        if crossed or superseded:
            continue
        cancelled |= report.exec_type is ExecType.ORDER and status in (OrdStatus.CANCELLED, OrdStatus.REJECTED)
        if end is None or report.exec_type in _CHANGES or ENDINGS.index(status) >= ENDINGS.index(end.ord_status):
            end = report
    return OrderState(end.ord_status if end else None, last_ended, cancelled, None if end else forgotten_by)


def _reopens(report: ExecutionReport, end: ExecutionReport) -> bool:
    """Whether the report puts an order back to work after the report that ended it."""
    kind, cum_qty, ended_at = report.exec_type, report.cum_qty or 0, end.cum_qty or 0
    if kind is ExecType.REPLACED and end.ord_status is OrdStatus.FILLED:  # a larger face crossed the last fill
        return (report.order_qty or 0) > max(ended_at, end.order_qty or 0)
    if not report.leaves_qty:
        return False
    if kind in _CHANGES or cum_qty > ended_at:
        return True
    says_so = kind in (ExecType.RESTATED, ExecType.REPLACED, ExecType.STATUS) or end.ord_status in _END_OF_DAY
    return says_so and cum_qty == ended_at and (report.time > end.time or kind is not ExecType.TRADE)


def is_superseded(ending: ExecutionReport, reports: Sequence[ExecutionReport]) -> bool:
    """Whether the report ends only an OrderID(37) that the venue has replaced with another."""
    if ending.ord_status not in ENDINGS or ending.exec_type not in (ExecType.ORDER, ExecType.STATUS):
        return False
    if ending.answers_cancel or not ending.side:
        return False
    names = list(dict.fromkeys(report.order_id for report in reports if report.side and report.order_id))
    if ending.order_id not in names:
        return False
    newer = names[names.index(ending.order_id) + 1 :]
    return any(_outlives(report, ending) for report in reports if report.order_id in newer)


def _outlives(report: ExecutionReport, ending: ExecutionReport) -> bool:
    """Whether a report under a newer OrderID(37) shows that the order went on after the ending."""
    if report.ord_status in (OrdStatus.WORKING, OrdStatus.PARTIALLY_FILLED):
        # A venue may give each fill an OrderID of its own. The ending's CumQty(14) then includes those fills.
        return report.exec_type is not ExecType.TRADE or (report.cum_qty or 0) > (ending.cum_qty or 0)
    return report.ord_status is OrdStatus.FILLED
