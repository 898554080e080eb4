"""All that has been published, a page at a time, for the independent check in `verify`."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import Select, func, select

from gateway.store.database import Tx, among, fetch_among, in_pages, in_turns
from gateway.store.operations.extent import Extent
from gateway.store.tables import actions, events, records


def _rows(extent: Extent, query: Select[*tuple[Any, ...]], column: Any, values: Iterable[Any]) -> Iterator[Any]:
    """Yield all of a query's rows, or those with these values in a column. Each value's rows keep their order."""
    if extent.whole:
        return in_pages(extent.tx, query, query.selected_columns[0])
    query = query.where(among(column))
    return (row for turn in in_turns(sorted(values)) for row in sorted(fetch_among(extent.tx, query, turn)))


def trade_bodies(extent: Extent) -> Iterator[tuple[int, str]]:
    query = select(records.c.number, records.c.body).where(records.c.kind == "trade")
    return ((row.number, row.body) for row in _rows(extent, query, records.c.number, extent.trades))


def completed_exchanges(extent: Extent) -> Iterator[str]:
    # The status is not in the query, or the planner might read every completed exchange by its index.
    query = select(records.c.number, records.c.id, records.c.status).where(records.c.kind == "exchange")
    return (row.id for row in _rows(extent, query, records.c.id, extent.subjects) if row.status == "completed")


def booking_events(extent: Extent) -> Iterator[tuple[str, datetime, str | None, str]]:
    """The subject, time, action and body of each event that books, and of each that announces a trade."""
    query = select(events.c.number, events.c.subject, events.c.at, events.c.booking, events.c.body)
    query = query.where(events.c.booking.is_not(None) | (events.c.type == "trade.created"))
    rows = _rows(extent, query, events.c.subject, extent.subjects)
    return ((row.subject, row.at, row.booking, row.body) for row in rows)


def bookings(extent: Extent) -> Iterator[tuple[int, str]]:
    """The number and body of each event that books."""
    query = select(events.c.number, events.c.body).where(events.c.booking.is_not(None))
    return map(tuple, _rows(extent, query, events.c.subject, extent.subjects))


def last_read_again(tx: Tx, by: str) -> datetime | None:
    """When an `upgrade` or a `reread` last read the journal. What was published until then followed other rules."""
    query = select(func.max(actions.c.at)).where(actions.c.subject == "gateway", actions.c.kind == by)
    found: datetime | None = tx.scalar(query)
    return found
