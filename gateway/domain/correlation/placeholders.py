"""Finds placeholders: an OrderID(37) or SecondaryOrderID(198) that the venue puts on unrelated orders.

Nothing lists them. An identifier is a placeholder from the first report that shows it on an unrelated order, and from
then on it ties nothing. The orders that had it alone until then keep what it tied, so that nothing booked is moved.
"""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

from gateway.domain.facts import (
    EXCHANGE_ID,
    EXEC_ID,
    ORDER_ID,
    SECONDARY_ORDER_ID,
    AllocationReport,
    ExecutionReport,
    Fact,
    parent_id_of,
    venue_key,
)
from gateway.domain.ids import SIDES
from gateway.domain.lifecycle import ExecType, OrdStatus

PlaceholderIds = Mapping[str, int]  # a correlation key, and the journal id from which it is a placeholder
NO_PLACEHOLDERS: PlaceholderIds = MappingProxyType({})
Report = ExecutionReport | AllocationReport

# No exchange has more orders than this, even with both legs busted and done again.
_MOST_ORDERS = 8
_DEAD = (OrdStatus.CANCELLED, OrdStatus.EXPIRED, OrdStatus.DONE_FOR_DAY)
_FIRST_HAND = (ExecType.ORDER, ExecType.TERMS, ExecType.TRADE)  # these revise or repeat no other report


def find_placeholders(facts: Sequence[Fact], known: PlaceholderIds) -> PlaceholderIds:
    """Return the `known` placeholders, with those that the facts show."""
    reports = [fact for fact in facts if isinstance(fact, ExecutionReport) and not (fact.ref and fact.rejects)]
    if not _several_orders(reports):
        return known
    allocations = [fact for fact in facts if isinstance(fact, AllocationReport)]
    found = dict(known)
    for key, journal_id in (*_execution_placeholders(reports), *_account_placeholders(allocations)):
        found[key] = min(journal_id, found.get(key, journal_id))
    return found


def _several_orders(reports: Sequence[ExecutionReport]) -> bool:
    """Whether the reports may be of more than one order on a side, or of more than one request of ours."""
    orders = {(r.side, r.order_id, r.secondary_order_id, r.cusip, parent_id_of(r.ref)) for r in reports}
    sides, parent_ids = {order[0] for order in orders}, {order[-1] for order in orders} - {None}
    return len(orders) > len(sides) or len(parent_ids) > 1


def _execution_placeholders(reports: Sequence[ExecutionReport]) -> Iterator[tuple[str, int]]:
    """Yield the key of each identifier that is on unrelated orders, with the journal id of a report that shows it."""
    holders: dict[tuple[str, str], list[ExecutionReport]] = {}
    for r in sorted(reports, key=lambda report: report.journal_id):
        identifiers = {
            ORDER_ID: r.order_id,
            SECONDARY_ORDER_ID: r.secondary_order_id,
            EXEC_ID: r.exec_id,
            EXCHANGE_ID: r.exchange_id,
        }
        for kind, value in identifiers.items():
            if value:
                holders.setdefault((kind, venue_key(kind, value, r.trade_date)), []).append(r)
    dead = {(r.side, r.order_id) for r in reports if r.exec_type is ExecType.BUST or r.ord_status in _DEAD}
    for (kind, key), its in holders.items():
        live = [report for report in its if (report.side, report.order_id) not in dead]
        for journal_id in (_second_parent(its), _second_trade(its) if kind == ORDER_ID else _unrelated_orders(live)):
            if journal_id:
                yield key, journal_id


def _account_placeholders(reports: Sequence[AllocationReport]) -> Iterator[tuple[str, int]]:
    """Yield the key of each account's Exchange ID that comes on a second order of one side, and that journal id."""
    first: dict[object, str] = {}
    for report in sorted(reports, key=lambda report: report.journal_id):
        if order := report.order_id or next(iter(report.parent_ids()), None):
            for exchange_id in {account.exchange_id for account in report.allocations if account.exchange_id}:
                key = venue_key(EXCHANGE_ID, exchange_id, report.trade_date)
                if first.setdefault((key, report.side, bool(report.order_id)), order) != order:
                    yield key, report.journal_id


def since(placeholder_ids: PlaceholderIds, kind: str, value: str | None, report: Report) -> int | None:
    """Return the journal id from which this identifier of a report is a placeholder, or None if it is not one."""
    return placeholder_ids.get(venue_key(kind, value, report.trade_date)) if placeholder_ids and value else None


def _second_parent(reports: Sequence[ExecutionReport]) -> int | None:
    """Return the journal id of the first report that names a second request of ours."""
    owned = [(parent_id, report.journal_id) for report in reports if (parent_id := parent_id_of(report.ref))]
    return next((journal_id for parent_id, journal_id in owned if parent_id != owned[0][0]), None)


def _second_trade(reports: Sequence[ExecutionReport]) -> int | None:
    """Return the journal id at which an order that is not ours gains a second security or SecondaryOrderID(198)."""
    first: dict[object, tuple[str, str | None]] = {}
    for report in reports:
        cusip = report.cusip if report.executes else None
        for name, value in (("cusip", cusip), ("198", report.secondary_order_id if report.is_exchange else None)):
            if value and report.exec_type in _FIRST_HAND:
                seen, ref = first.setdefault((report.side, name), (value, report.ref))
                if value != seen and not (ref and report.ref):
                    return report.journal_id
    return None


def _unrelated_orders(reports: Sequence[ExecutionReport]) -> int | None:
    """Return the journal id at which these reports prove to be of unrelated orders.

    A second trade on one side may only be a double. It is unrelated in another security, or if both sides have two.
    """
    originals = [r for r in reversed(reports) if r.exec_type in _FIRST_HAND]
    by_order_id = {(r.side, r.order_id): r for r in originals}.values()  # each order's first report
    firsts = [list({r.ref or r.order_id: r for r in by_order_id if r.side == side}.values()) for side in SIDES]
    securities = any(len({report.cusip for report in side} - {None}) > 1 for side in firsts)
    if securities or all(len(side) > 1 for side in firsts) or sum(map(len, firsts)) > _MOST_ORDERS:
        return min(sorted(report.journal_id for report in side)[1] for side in firsts if len(side) > 1)
    return None
