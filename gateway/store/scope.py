"""Limits what is read to a caller's accounts. `Database.limited_to` marks the transactions, and queries ask here."""

from collections.abc import Iterable, Iterator
from hashlib import sha256

import msgspec
from sqlalchemy import ColumnElement, false, select

from gateway.domain.views.share import share_of
from gateway.store.booking.projections import EventRow
from gateway.store.database import Tx
from gateway.store.tables import allocations, events, uploads


def accounts_of(tx: Tx) -> frozenset[str] | None:
    accounts: frozenset[str] | None = tx.get_execution_options().get("accounts")
    return accounts


def key_of(tx: Tx) -> str | None:
    """The same for all callers who have the same accounts, in a write too. None for those who have every account."""
    accounts = tx.get_execution_options().get("limited_to")
    return None if accounts is None else sha256(msgspec.json.encode(sorted(accounts))).hexdigest()


def on_uploads(tx: Tx) -> list[ColumnElement[bool]]:
    """A file and its preview cannot be cut down, so they are shown only to callers with the uploader's accounts."""
    return [uploads.c.limited_to == key] if (key := key_of(tx)) else []


def lift(tx: Tx) -> None:
    """For a plan, which must see everything that its request touches in order to refuse it."""
    tx.execution_options(accounts=None)


def body_for(body: str, accounts: frozenset[str] | None) -> str | None:
    if accounts is None:
        return body
    share = share_of(msgspec.json.decode(body), accounts)
    return None if share is None else msgspec.json.encode(share).decode()


def shown(tx: Tx, body: str) -> str | None:
    return body_for(body, accounts_of(tx))


def on_account(tx: Tx, account: str | None) -> list[ColumnElement[bool]]:
    """A filter on another's account finds nothing, or it would show what that account is part of."""
    accounts = accounts_of(tx)
    return [] if accounts is None or account is None or account in accounts else [false()]


def on_allocations(tx: Tx) -> list[ColumnElement[bool]]:
    if (accounts := accounts_of(tx)) is None:
        return []
    return [allocations.c.account.in_(sorted(accounts)), allocations.c.position > 0]  # the others are former ones


def shown_events(tx: Tx, rows: Iterable[EventRow]) -> Iterator[EventRow]:
    return iter(rows) if accounts_of(tx) is None else filter(None, (_event(tx, row) for row in rows))


def _event(tx: Tx, row: EventRow) -> EventRow | None:
    """A reallocation can move a booking into these accounts or out of them, which for them is a book or a reverse."""
    body, merged = shown(tx, row.body), row.type.endswith(".merged")
    if not merged and row.booking not in ("rebook", "reverse"):
        return row._replace(body=body) if body else None
    query = select(events).where(events.c.subject == row.subject, events.c.number < row.number)
    earlier = sorted(EventRow(*found) for found in tx.execute(query))
    last = next((event for event in reversed(earlier) if event.booking), None)
    booked = shown(tx, last.body) if last and last.booking != "reverse" else None
    if merged:
        known = any(shown(tx, event.body) for event in earlier)
        return row._replace(booking=row.booking if booked or not last else None) if known else None
    if body is None:
        kind = f"{row.type.partition('.')[0]}.updated"
        return row._replace(type=kind, booking="reverse", body=booked) if booked else None
    if last and not booked:
        return row._replace(body=body, booking="book" if row.booking == "rebook" else None)
    return row._replace(body=body)
