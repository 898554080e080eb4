"""Sorts execution reports into legs. A leg is a trade date, an OrderID(37) and a side."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from gateway.domain.correlation.fillers import Fillers, since
from gateway.domain.facts import EXCHANGE_ID, EXEC_ID, ORDER_ID, SECONDARY_ORDER_ID, ExecutionReport, owner_of
from gateway.domain.fills import TRADING, named_executions
from gateway.domain.ids import Side

Reports = list[ExecutionReport]


class LegKey(NamedTuple):
    trade_date: date
    order_id: str
    side: Side
    suffix: str = ""  # tells apart the legs whose OrderID(37) is the same filler


def with_their_fills(reports: Reports) -> Reports:
    """Give each correction and bust the trade date and OrderID(37) of the fill that its ExecRefID(19) leads to."""
    if not any(report.exec_ref_id for report in reports):
        return reports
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


def sort_into_legs(reports: Reports, fillers: Fillers) -> tuple[dict[LegKey, Reports], Reports]:
    """The legs, and the reports of a trade that fit none."""
    plain: dict[tuple[date, str, Side], Reports] = {}
    later, strays = [], []
    for report in reports:
        if report.side and not report.exec_ref_id:
            plain.setdefault((report.trade_date, report.order_id or "", report.side), []).append(report)
        else:
            later.append(report)
    legs = {LegKey(*key): its for key, its in plain.items()}
    for key in [key for key, its in legs.items() if since(fillers, ORDER_ID, key.order_id, its[0])]:
        legs |= _separate(key, legs.pop(key), fillers)
    # A correction or bust belongs with the execution that it names, and a report with no side to its order's legs.
    waiting = {report.exec_id for report in later}
    for report in sorted(later, key=lambda report: (report.exec_ref_id in waiting, report.journal_id)):
        keys = _legs_of(report, legs, fillers)
        for key in keys:
            legs.setdefault(key, []).append(report)
        if not keys and report.event in TRADING:
            strays.append(report)
    return legs, strays


def _legs_of(report: ExecutionReport, legs: dict[LegKey, Reports], fillers: Fillers) -> list[LegKey]:
    near = [key for key in legs if key.trade_date == report.trade_date and report.side in (None, key.side)]
    keys = [key for key in near if key.order_id == report.order_id]
    filler = since(fillers, ORDER_ID, report.order_id, report)
    if filler:
        keys = [key for key in keys if _identifiers([report], fillers) & _identifiers(legs[key], fillers)]
    if report.side is None or len(keys) == 1:
        return keys
    keys = [key for key in near if any(other.exec_id == report.exec_ref_id for other in legs[key])]
    own = LegKey(report.trade_date, report.order_id or "", report.side, f"#{report.journal_id}" if filler else "")
    return keys if len(keys) == 1 else [own]


def _separate(key: LegKey, reports: Reports, fillers: Fillers) -> dict[LegKey, Reports]:
    """Reports under a filler are one leg only if they share another identifier. The first order keeps the plain key."""
    filler = since(fillers, ORDER_ID, key.order_id, reports[0]) or 0
    groups: list[tuple[set[object], Reports]] = []
    for report in sorted(reports, key=lambda report: report.journal_id):
        names, its = _identifiers([report], fillers), [report]
        if report.journal_id < filler:
            names.add(key)
        for group in [group for group in groups if group[0] & names]:
            groups.remove(group)
            names, its = names | group[0], group[1] + its
        groups.append((names, its))
    return {
        key if key in names else key._replace(suffix=f"#{min(report.journal_id for report in its)}"): its
        for names, its in groups
    }


def _identifiers(reports: Sequence[ExecutionReport], fillers: Fillers) -> set[object]:
    found: set[object] = {owner for report in reports if (owner := owner_of(report.ref))}
    for r in reports:
        named = (
            (SECONDARY_ORDER_ID, r.secondary_order_id),
            (EXCHANGE_ID, r.exchange_id),
            (EXEC_ID, r.exec_id),
            (EXEC_ID, r.exec_ref_id),
        )
        found.update((kind, value) for kind, value in named if value and not since(fillers, kind, value, r))
    return found
