"""Limits what is read to a caller's accounts. `Database.limited_to` marks the transactions, and queries ask here."""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import Any

import msgspec
from sqlalchemy import ColumnElement, false, null, select

from gateway.domain.facts import decode_fact
from gateway.domain.views.share import Accounts, View, is_own, share_of, whole_of
from gateway.store.booking.projections import EventRow
from gateway.store.database import Tx
from gateway.store.tables import actions, allocations, events, uploads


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


def unscoped(tx: Tx) -> None:
    """For a plan, which must see everything that its request touches in order to refuse it."""
    tx.execution_options(accounts=None)


def action_columns(tx: Tx) -> list[ColumnElement[Any]]:
    """Return the columns of an action as it is shown. A reason is free text, which a limited caller never reads."""
    reason = actions.c.reason if accounts_of(tx) is None else null().label("reason")
    return [actions.c.id, actions.c.at, actions.c.actor, actions.c.kind, actions.c.subject, reason]


def has_others_metadata(tx: Tx, subject: str) -> bool:
    """Return whether a limited caller's exchange or order has metadata from someone with other accounts."""
    if (key := key_of(tx)) is None:
        return False
    query = select(actions.c.fact).where(actions.c.subject == subject, actions.c.limited_to.is_distinct_from(key))
    return any(getattr(decode_fact(fact), "metadata", None) for fact in tx.scalars(query).all() if fact)


def body_for(tx: Tx, body: str, accounts: Accounts | None) -> str | None:
    if accounts is None:
        return body
    return _encoded(_share(tx, msgspec.json.decode(body), accounts))


def redact(tx: Tx, body: str) -> str | None:
    return body_for(tx, body, accounts_of(tx))


def _share(tx: Tx, view: View, accounts: Accounts) -> View | None:
    share = share_of(view, accounts)
    if share and view.get("metadata") and is_own(view, accounts) and not has_others_metadata(tx, view["id"]):
        share["metadata"] = view["metadata"]
    return share


def _encoded(view: View | None) -> str | None:
    return None if view is None else msgspec.json.encode(view).decode()


def on_account(tx: Tx, account: str | None) -> list[ColumnElement[bool]]:
    """A filter on another's account finds nothing, or it would show what that account is part of."""
    accounts = accounts_of(tx)
    return [] if accounts is None or account is None or account in accounts else [false()]


def on_allocations(tx: Tx) -> list[ColumnElement[bool]]:
    if (accounts := accounts_of(tx)) is None:
        return []
    return [allocations.c.account.in_(sorted(accounts)), allocations.c.position > 0]  # the others are former ones


def redact_events(tx: Tx, rows: Iterable[EventRow]) -> Iterator[EventRow]:
    if (accounts := accounts_of(tx)) is None:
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
        return _share(tx, view, accounts)
    query = select(events.c.body).where(events.c.subject == view["order"], events.c.number < row.number)
    query = query.where(events.c.type.startswith("order.")).limit(1)
    for first_or_last in (events.c.number, events.c.number.desc()):
        order = msgspec.json.decode(tx.scalar(query.order_by(first_or_last)) or "{}")
        named = {each["account"] for each in order.get("requested_allocations", ())}
        if not (named and named <= accounts):
            return None
    return whole_of(view)
