"""Finds the leg that each allocation report is about."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from gateway.domain.correlation.placeholders import PlaceholderIds, since
from gateway.domain.facts import ORDER_ID, SECONDARY_ORDER_ID, AllocationReport
from gateway.domain.ids import Side, parse_ref
from gateway.domain.legs import Leg

ParentIds = Mapping[Leg, str]  # the exchange or order of each leg that has one


def tie_allocations(
    reports: Sequence[AllocationReport], legs: Sequence[Leg], parent_ids: ParentIds, placeholder_ids: PlaceholderIds
) -> tuple[dict[Leg, list[AllocationReport]], list[AllocationReport]]:
    """Return each leg's reports, and those that fit no one leg."""
    found: dict[Leg, list[AllocationReport]] = defaultdict(list)
    waiting = []
    for report in reports:
        leg = _leg_named(report, legs, parent_ids, placeholder_ids)
        if leg and not _contradicts(report, leg, parent_ids):
            found[leg].append(report)
        else:
            waiting.append(report)
    # A later fragment, a replacement or a cancel may carry no identifier but that of its report.
    while followers := [(report, leg) for report in waiting if (leg := _leg_of_same_report(report, found))]:
        for report, leg in followers:
            found[leg].append(report)
            waiting.remove(report)
    return found, waiting


def side_of(report: AllocationReport) -> Side | None:
    """Return the report's Side(54), or else that of the one order or instruction of ours that it names."""
    sides = {ref.side for text in (*report.refs, report.alloc_id) if (ref := parse_ref(text))}
    return report.side or (sides.pop() if len(sides) == 1 else None)


def _leg_named(
    report: AllocationReport, legs: Sequence[Leg], parent_ids: ParentIds, placeholder_ids: PlaceholderIds
) -> Leg | None:
    """Return the one leg that fits by ExecID(17), OrderID(37), our ClOrdID(11) or SecondaryOrderID(198), in turn."""
    legs = [leg for leg in legs if report.side in (None, leg.side) and _same_day(report, leg, parent_ids)]
    fits = []
    if report.exec_ids:
        fits = [leg for leg in legs if any(r.exec_id in report.exec_ids for r in leg.reports)]
        if len(fits) > 1:
            fits = [leg for leg in fits if any(r.trade_date == report.trade_date for r in leg.reports)]
        # It may name an execution that we know of only by CumQty(14).
        legs = fits or [leg for leg in legs if leg.disputed_by or any(not fill.first.exec_id for fill in leg.fills)]
    # An order that filled on several days has a trade for each.
    sides = {leg.side for leg in legs if leg.trade_date == report.trade_date}
    legs = [leg for leg in legs if leg.trade_date == report.trade_date or leg.side not in sides]

    def trusted(kind: str, value: str | None) -> list[Leg]:
        """A placeholder names only the legs that had it before it proved to be one, in a report of that time."""
        placeholder_from = since(placeholder_ids, kind, value, report)
        if not value or (placeholder_from and report.journal_id >= placeholder_from):
            return []
        return [
            leg for leg in legs if not placeholder_from or any(r.journal_id < placeholder_from for r in leg.reports)
        ]

    if len(fits) != 1:
        candidates = trusted(ORDER_ID, report.order_id)
        fits = [leg for leg in candidates if any(r.order_id == report.order_id for r in leg.reports)]
    if len(fits) != 1 and (named := report.parent_ids()):
        fits = [leg for leg in legs if parent_ids.get(leg) in named and side_of(report) in (None, leg.side)]
    if len(fits) != 1:
        candidates = trusted(SECONDARY_ORDER_ID, report.secondary_order_id)
        fits = [leg for leg in candidates if leg.secondary_order_id == report.secondary_order_id]
    return fits[0] if len(fits) == 1 else None


def _same_day(report: AllocationReport, leg: Leg, parent_ids: ParentIds) -> bool:
    """Whether the report has one of the leg's dates, or names its request. The venue's ids recur on other days."""
    dated = any(report.trade_date in (r.trade_date, r.stated_date) for r in leg.reports)
    return dated or parent_ids.get(leg) in report.parent_ids()


def _contradicts(report: AllocationReport, leg: Leg, parent_ids: ParentIds) -> bool:
    """Whether the report names another request of ours than the leg's, or another security."""
    named = report.parent_ids()
    if named and leg in parent_ids and parent_ids[leg] not in named and named[0] in parent_ids.values():
        return True
    return report.cusip not in (None, leg.cusip) and all(r.cusip != report.cusip for r in leg.reports)


def _leg_of_same_report(report: AllocationReport, found: dict[Leg, list[AllocationReport]]) -> Leg | None:
    if report.action != "cancel" and (report.exec_ids or report.order_id or report.secondary_order_id):
        return None
    fits = [
        leg
        for leg, reports in found.items()
        if report.side in (None, leg.side)
        and any(r.report_id in (report.report_id, report.alloc_report_ref_id) for r in reports)
    ]
    return fits[0] if len(fits) == 1 else None
