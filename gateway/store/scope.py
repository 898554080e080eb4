"""Limits what is read to a caller's accounts. `Database.limited_to` marks the transactions, and queries ask here."""

from hashlib import sha256
from typing import Any

import msgspec
from sqlalchemy import ColumnElement, null, select

from gateway.domain.facts import decode_fact
from gateway.domain.views.share import Accounts, View, is_own, share_of
from gateway.store.database import Tx
from gateway.store.tables import actions, lines, uploads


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
    """Return the JSON of some accounts' part of an exchange, order or trade, or None if they have no part."""
    if accounts is None:
        return body
    share = share_for(tx, msgspec.json.decode(body), accounts)
    return None if share is None else msgspec.json.encode(share).decode()


def redact(tx: Tx, body: str) -> str | None:
    return body_for(tx, body, accounts_of(tx))


def share_for(tx: Tx, view: View, accounts: Accounts) -> View | None:
    share = share_of(view, accounts)
    if share and view.get("metadata") and is_own(view, accounts) and not has_others_metadata(tx, view["id"]):
        share["metadata"] = view["metadata"]
    return share


def on_lines(tx: Tx) -> list[ColumnElement[bool]]:
    """Return the conditions for the lines that a limited caller may find a record by: their accounts' own parts."""
    if (accounts := accounts_of(tx)) is None:
        return []
    return [lines.c.account.concat("").in_(sorted(accounts)), lines.c.role == "account"]
