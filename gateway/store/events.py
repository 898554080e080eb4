"""The event feed. A caller who is limited to some accounts reads each event cut down to those accounts."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import NamedTuple

import msgspec
from sqlalchemy import select

from gateway.domain.trade_groups.changes import BookingAction
from gateway.domain.views.share import Accounts, View, whole_of
from gateway.store import bulk, scope
from gateway.store.booking import bookings
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import events


class EventRow(NamedTuple):
    number: int
    at: datetime
    type: str
    subject: str
    booking: BookingAction | None
    body: str


def save(tx: Tx, rows: Sequence[EventRow]) -> None:
    bulk.insert(tx, events, [row._asdict() for row in rows])
    bookings.save(tx, ((row.number, row.body) for row in rows if row.booking))


def after(tx: Tx, cursor: int, limit: int) -> tuple[list[EventRow], int]:
    """Return the next events and the cursor to go on from, which has passed the events that the caller may not see."""
    found: list[EventRow] = []
    size = limit if scope.accounts_of(tx) is None else max(limit, 100)
    query = select(events).order_by(events.c.number).limit(size)
    while True:
        rows = [EventRow(*row) for row in tx.execute(query.where(events.c.number > cursor))]
        found += islice(_redacted(tx, rows), limit - len(found))
        if len(found) == limit:
            return found, found[-1].number
        cursor = rows[-1].number if rows else cursor
        if len(rows) < size:
            return found, cursor


def times(tx: Tx, subjects: Sequence[str]) -> list[tuple[int, datetime]]:
    """Return the number and time of each event about these subjects."""
    query = select(events.c.number, events.c.at).where(among(events.c.subject))
    return sorted(map(tuple, fetch_among(tx, query, subjects)))


def about(tx: Tx, subjects: Sequence[str]) -> list[EventRow]:
    rows = sorted(EventRow(*row) for row in tx.execute(select(events).where(events.c.subject.in_(subjects))))
    return list(_redacted(tx, rows))


def _redacted(tx: Tx, rows: Iterable[EventRow]) -> Iterator[EventRow]:
    if (accounts := scope.accounts_of(tx)) is None:
        return iter(rows)
    return filter(None, (_event(tx, row, accounts) for row in rows))


def _event(tx: Tx, row: EventRow, accounts: Accounts) -> EventRow | None:
    """Return an event as these accounts get it. Its booking takes them from the part that they held to the new one."""
    earlier = select(events).where(events.c.subject == row.subject, events.c.number < row.number)
    share, merged = _share_in(tx, row, accounts), row.type.endswith(".merged")
    before = after = share if _is_bookable(share) and row.booking else None
    if row.booking == "book":
        before = None
    elif row.booking:
        query = earlier.where(events.c.booking.is_not(None)).order_by(events.c.number.desc()).limit(1)
        if last := tx.execute(query).first():  # the first release gave no booking to trades done on the screen
            before = _share_in(tx, EventRow(*last), accounts)
            before = before if _is_bookable(before) and last.booking != "reverse" else None
        elif merged:
            before = {"id": row.subject}
    if merged:
        known = any(_share_in(tx, EventRow(*found), accounts) for found in tx.execute(earlier).all())
        return row._replace(booking="reverse" if before else None) if known else None
    if after and row.booking != "reverse":
        return row._replace(booking="rebook" if before else "book", body=_encoded(after) or "")
    if before and (share is None or row.booking != "reverse"):  # a reallocation has moved it out of these accounts
        row, share = row._replace(type=f"{row.type.partition('.')[0]}.updated"), before
    return row._replace(booking="reverse" if before else None, body=body) if (body := _encoded(share)) else None


def _is_bookable(share: View | None) -> bool:
    """The accounts of a shared order have no part in what has filled until the venue allocates it."""
    return share is not None and share.get("filled_face") != "0"


def _share_in(tx: Tx, row: EventRow, accounts: Accounts) -> View | None:
    """Return the accounts' part of an event's data.

    An order that is wholly theirs is booked before the venue allocates it. When it fills on a second day its trades
    take over that booking, so they are theirs too, although they have no accounts yet.
    """
    view = msgspec.json.decode(row.body)
    if not (row.type.startswith("trade.") and view.get("order") and not view["allocations"]):
        return scope.share_for(tx, view, accounts)
    query = select(events.c.body).where(events.c.subject == view["order"], events.c.number < row.number)
    query = query.where(events.c.type.startswith("order.")).limit(1)
    for first_or_last in (events.c.number, events.c.number.desc()):
        order = msgspec.json.decode(tx.scalar(query.order_by(first_or_last)) or "{}")
        named = {each["account"] for each in order.get("requested_allocations", ())}
        if not (named and named <= accounts):
            return None
    return whole_of(view)


def _encoded(view: View | None) -> str | None:
    return None if view is None else msgspec.json.encode(view).decode()
