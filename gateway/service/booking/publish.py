"""Turns the correlator's changes into rows, events and totals."""

from collections.abc import Iterator, Mapping
from datetime import datetime

import structlog

from gateway.domain.facts import Amendment, to_json
from gateway.domain.trade_groups.changes import BookingAction, Changes
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.numbers import Numbers, face_counter
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.runtime import stats
from gateway.store import breaks as stored_breaks
from gateway.store import counters, events
from gateway.store.booking import records, stp_rows
from gateway.store.database import Tx

log = structlog.get_logger()

RECOVERED = "recovered"  # how many exchanges and orders have ever been rebuilt, so that a submit can skip the look-up
_BREAK_EVENTS = {"open": "break.opened", "explained": "break.explained", "resolved": "break.resolved"}


def publish(
    tx: Tx, changes: Mapping[int, Changes], numbers: Numbers, totals: stats.Counters, now: datetime
) -> dict[str, str]:
    """Store the changes, and return the new body of each exchange and order that changed."""
    breaks = [(number, found) for number, change in changes.items() for found in change.breaks]
    merged = [record for change in changes.values() for record in change.merged_exchanges.values()]
    records.remove(tx, "exchange", [record.number for record in merged])
    records.remove(tx, "trade", [number for change in changes.values() for number in change.merged_trades])
    records.save(tx, [record for number, change in changes.items() for record in records.records_in(number, change)])
    stored_breaks.save(tx, [*breaks, *((n, found) for n, it in changes.items() for found in it.restated_breaks)])
    news = (event for change in changes.values() for event in _events(change))
    events.save(tx, [events.EventRow(numbers.next_event(now), now, *event) for event in news])

    for change in changes.values():
        for number, trade in change.claimed.items():
            stp_rows.claim(tx, number, trade)

    bodies = {}
    exchanges = [exchange for change in changes.values() for exchange in change.exchanges]
    orders = [order for change in changes.values() for order in change.orders]
    for counter, changed in ((stats.EXCHANGES, exchanges), (stats.ORDERS, orders)):
        for parent in changed:
            bodies[parent.view.id] = parent.body
            totals.count(counter, parent.view.status)
            if parent.before:
                totals.count(counter, parent.before, by=-1)
            elif parent.view.recovered:
                numbers.next(RECOVERED)
                if isinstance(parent.view, ExchangeView):
                    totals[face_counter(parent.view.created_at)] += _face(parent.view)
    for change in changes.values():
        for order in change.orders:
            _count_lost_face(tx, order.view, change.group, totals)
    for record in merged:
        totals.count(stats.EXCHANGES, record.status, by=-1)
    for _, found in breaks:
        totals.count(stats.BREAKS, found.kind, by=1 if found.status == "open" else -1)
        report = log.warning if found.status == "open" else log.info
        report(f"break {found.status}", id=found.id, kind=found.kind, exchange=found.exchange, detail=found.detail)
    return bodies


def _face(view: ExchangeView) -> int:
    return int(max(leg.original_face or 0 for leg in (view.sell, view.buy) if leg))


def _count_lost_face(tx: Tx, view: OrderView, group: TradeGroup, totals: stats.Counters) -> None:
    """Count towards the daily limit, once, the face of an order or of amendments that a lost database sent."""
    if not (view.recovered or view.amendments):
        return
    stored = {fact.ref for fact in group.facts if isinstance(fact, Amendment)}
    lost = [each for each in view.amendments if each.cl_ord_id not in stored]
    if view.recovered:
        face = max([int(view.original_face or 0), *(int(each.previous_face) for each in lost)])
    else:
        face = sum(max(int(each.original_face - each.previous_face), 0) for each in lost)
    if face and (added := face - counters.value(tx, name := f"lost face {view.id}")) > 0:
        totals[name] += added
        totals[face_counter(lost[-1].requested_at if lost else view.created_at)] += added


def _events(change: Changes) -> Iterator[tuple[str, str, BookingAction | None, str]]:
    """Yield the type, subject, booking action and body of each event."""
    for found in change.breaks:
        yield _BREAK_EVENTS[found.status], found.exchange or found.id, None, to_json(found)
    yield from change.taken_back
    for kind, merged, booking in change.retractions:
        yield kind, merged.id, booking, to_json(merged)
    # A reversal comes first, so that an OMS never holds a trade under two subjects at once.
    yield from sorted(_of_subjects(change), key=lambda event: event[2] != "reverse")


def _of_subjects(change: Changes) -> Iterator[tuple[str, str, BookingAction | None, str]]:
    for trade in change.trades:
        if trade.announce:
            yield f"trade.{'updated' if trade.before else 'created'}", trade.view.id, trade.booking, trade.body
    for noun, changed in (("exchange", change.exchanges), ("order", change.orders)):
        for parent in changed:
            if parent.announce:
                status = "updated" if parent.view.status == parent.before else parent.view.status
                yield f"{noun}.{status}", parent.view.id, parent.booking, parent.body
