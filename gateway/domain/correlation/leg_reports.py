"""Sorts execution reports into legs. A leg is an OrderID(37) and a side, from the trade date on which it began."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from gateway.domain.correlation.placeholders import PlaceholderIds, since
from gateway.domain.facts import EXCHANGE_ID, EXEC_ID, ORDER_ID, SECONDARY_ORDER_ID, ExecutionReport, parent_id_of
from gateway.domain.fills import named_executions
from gateway.domain.ids import Side
from gateway.domain.lifecycle import OrdStatus

Reports = list[ExecutionReport]


class LegKey(NamedTuple):
    trade_date: date
    order_id: str
    side: Side
    suffix: str = ""  # tells apart the legs whose OrderID(37) is the same placeholder


def with_their_fills(reports: Reports) -> Reports:
    """Give each correction and bust the trade date and OrderID(37) of the fill that its ExecRefID(19) leads to."""
    by_exec_id: dict[str | None, Reports] = {}
    for report in reports:
        by_exec_id.setdefault(report.exec_id, []).append(report)
    first_of: dict[int, ExecutionReport] = {}  # by id(), so that a long chain of corrections is walked once

    def moved(report: ExecutionReport) -> ExecutionReport:
        fill = report
        for _ in reports:  # bounded, in case corrections name each other
            if id(fill) in first_of:
                fill = first_of[id(fill)]
                break
            named = named_executions(fill, by_exec_id.get(fill.exec_ref_id, ())) if fill.exec_ref_id else []
            if len({(found.trade_date, found.order_id if report.side else None) for found in named}) != 1:
                break
            fill = min(named, key=lambda found: found.journal_id)
        first_of[id(report)] = fill
        order_id = fill.order_id if report.side and fill.side and fill.order_id else report.order_id
        return replace(report, trade_date=fill.trade_date, order_id=order_id, stated_date=report.trade_date)

    return [moved(report) if report.exec_ref_id else report for report in reports]


def sort_into_legs(reports: Reports, placeholder_ids: PlaceholderIds) -> tuple[dict[LegKey, Reports], Reports]:
    """Return each leg's reports, and the reports of a trade that fit no leg."""
    plain: dict[tuple[date, str, Side], Reports] = {}
    later, strays = [], []
    for report in reports:
        if report.side and not report.exec_ref_id:
            plain.setdefault((report.trade_date, report.order_id or "", report.side), []).append(report)
        else:
            later.append(report)
    legs = {LegKey(*key): its for key, its in plain.items()}
    for key in [key for key, its in legs.items() if since(placeholder_ids, ORDER_ID, key.order_id, its[0])]:
        legs |= _separate(key, legs.pop(key), placeholder_ids)
    # A correction or bust belongs with the execution that it names, and a report with no side to its order's legs.
    waiting = {report.exec_id for report in later}
    for report in sorted(later, key=lambda report: (report.exec_ref_id in waiting, report.journal_id)):
        keys = _legs_of(report, legs, placeholder_ids)
        for key in keys:
            legs.setdefault(key, []).append(report)
        if not keys and report.trades:
            strays.append(report)
    return _across_days(legs), strays


def _across_days(legs: dict[LegKey, Reports]) -> dict[LegKey, Reports]:
    """A venue may use an OrderID(37) again on another day. It is the same order if CumQty(14) carries on."""
    unfilled: dict[object, LegKey] = {}
    for key in sorted(legs):
        reports = legs[key]
        name = key[1:], next(filter(None, (report.cusip for report in reports)), None)
        if name in unfilled and carries_on(reports):
            legs[unfilled[name]] += legs.pop(key)
        else:
            unfilled[name] = key
        filled = any(r.ord_status is OrdStatus.FILLED for r in reports) and not any(r.exec_ref_id for r in reports)
        if filled or not key.order_id or any(report.is_exchange for report in reports):
            del unfilled[name]
    return legs


def carries_on(reports: Reports) -> bool:
    """Whether these reports begin with a CumQty(14) that includes earlier executions."""
    first = min(
        (r for r in reports if r.cum_qty and not r.exec_ref_id), key=lambda r: (r.time, r.cum_qty), default=None
    )
    if first is None or first.ord_status is OrdStatus.ON_TERMS:
        return False
    return not first.executes or first.details.last_qty not in (None, first.cum_qty)


def _legs_of(report: ExecutionReport, legs: dict[LegKey, Reports], placeholder_ids: PlaceholderIds) -> list[LegKey]:
    """Return the legs of a correction, a bust or a report with no side. A change that fits none begins its own."""
    near = [key for key in legs if key.trade_date == report.trade_date and report.side in (None, key.side)]
    keys = [key for key in near if key.order_id == report.order_id]
    placeholder_from = since(placeholder_ids, ORDER_ID, report.order_id, report)
    if placeholder_from:
        names = _identifiers([report], placeholder_ids)
        keys = [key for key in keys if names & _identifiers(legs[key], placeholder_ids)]
    if report.side is None or len(keys) == 1:
        return keys
    keys = [key for key in near if any(other.exec_id == report.exec_ref_id for other in legs[key])]
    if len(keys) == 1:
        return keys
    suffix = f"#{report.journal_id}" if placeholder_from else ""
    return [LegKey(report.trade_date, report.order_id or "", report.side, suffix)]


def _separate(key: LegKey, reports: Reports, placeholder_ids: PlaceholderIds) -> dict[LegKey, Reports]:
    """Reports under a placeholder are one leg only if they share another id. The first order keeps the plain key."""
    placeholder_from = since(placeholder_ids, ORDER_ID, key.order_id, reports[0]) or 0
    groups: list[tuple[set[object], Reports]] = []
    for report in sorted(reports, key=lambda report: report.journal_id):
        names, its = _identifiers([report], placeholder_ids), [report]
        if report.journal_id < placeholder_from:
            names.add(key)
        for group in [group for group in groups if group[0] & names]:
            groups.remove(group)
            names, its = names | group[0], group[1] + its
        groups.append((names, its))
    return {
        key if key in names else key._replace(suffix=f"#{min(report.journal_id for report in its)}"): its
        for names, its in groups
    }


def _identifiers(reports: Sequence[ExecutionReport], placeholder_ids: PlaceholderIds) -> set[object]:
    """Return the reports' identifiers other than OrderID(37), leaving out placeholders."""
    found: set[object] = {parent_id for report in reports if (parent_id := parent_id_of(report.ref))}
    for r in reports:
        named = (
            (SECONDARY_ORDER_ID, r.secondary_order_id),
            (EXCHANGE_ID, r.exchange_id),
            (EXEC_ID, r.exec_id),
            (EXEC_ID, r.exec_ref_id),
        )
        found.update((kind, value) for kind, value in named if value and not since(placeholder_ids, kind, value, r))
    return found
