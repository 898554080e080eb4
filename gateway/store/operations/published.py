"""All that has been published, a page at a time, for the independent check in `verify`."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import func, select

from gateway.store.database import Tx, in_pages
from gateway.store.tables import actions, events, records, stp_rows


def trade_bodies(tx: Tx) -> Iterator[tuple[int, str]]:
    query = select(records.c.number, records.c.body).where(records.c.kind == "trade")
    return ((row.number, row.body) for row in in_pages(tx, query, records.c.number))


def completed_exchanges(tx: Tx) -> Iterator[str]:
    query = select(records.c.number, records.c.id).where(records.c.kind == "exchange", records.c.status == "completed")
    return (row.id for row in in_pages(tx, query, records.c.number))


def stp_chunks(tx: Tx) -> Iterator[tuple[int, datetime, str, bytes]]:
    """The trade's number, the time, the file's name and the rows, in the order of writing."""
    query = select(stp_rows.c.id, stp_rows.c.trade, stp_rows.c.at, stp_rows.c.file, stp_rows.c.data)
    query = query.where(stp_rows.c.trade > 0)  # the others were found at a restore, and no trade here has them
    return ((row.trade, row.at, row.file, row.data) for row in in_pages(tx, query, stp_rows.c.id))


def booking_events(tx: Tx) -> Iterator[tuple[str, datetime, str | None, str]]:
    """The subject, time, action and body of each event that books, and of each that announces a trade."""
    query = select(events.c.number, events.c.subject, events.c.at, events.c.booking, events.c.body)
    query = query.where(events.c.booking.is_not(None) | (events.c.type == "trade.created"))
    return ((row.subject, row.at, row.booking, row.body) for row in in_pages(tx, query, events.c.number))


def last_read_again(tx: Tx, by: str) -> datetime | None:
    """When an `upgrade` or a `reread` last read the journal. What was published until then followed other rules."""
    query = select(func.max(actions.c.at)).where(actions.c.subject == "gateway", actions.c.kind == by)
    found: datetime | None = tx.scalar(query)
    return found
