"""Reads the latest actions and messages, and whether an account or the whole database has been used."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, func, select

from gateway.store import journal, scope
from gateway.store.database import Tx
from gateway.store.tables import actions, lines, messages, records

_LOOK_BACK = 20_000  # journal entries or actions, where no index serves


def actions_on(tx: Tx, subjects: Sequence[str], kinds: Sequence[str], limit: int) -> Sequence[Any]:
    """Return the latest actions of some kinds on some subjects, newest first and without their facts."""
    query = select(*scope.action_columns(tx)).where(actions.c.subject.in_(subjects), actions.c.kind.in_(kinds))
    return tx.execute(query.order_by(actions.c.id.desc()).limit(limit)).all()


def asked_for(tx: Tx, kind: str, limit: int) -> list[tuple[datetime, str]]:
    """Return the time and subject of the latest actions of one kind."""
    query = select(actions.c.at, actions.c.subject).where(actions.c.id > last_action_id(tx) - _LOOK_BACK)
    rows = tx.execute(query.where(actions.c.kind == kind).order_by(actions.c.id.desc()).limit(limit))
    return [(row.at, row.subject) for row in rows]


def last_action_id(tx: Tx) -> int:
    return tx.scalar(select(func.max(actions.c.id))) or 0


def received(tx: Tx, session: str, msg_type: str | None = None) -> journal.Entry | None:
    query = select(messages).where(messages.c.session == session, messages.c.direction == "in")
    if msg_type:
        query = query.where(messages.c.msg_type == msg_type)
    else:
        query = query.where(messages.c.id > (tx.scalar(select(func.max(messages.c.id))) or 0) - _LOOK_BACK)
    row = tx.execute(query.order_by(messages.c.id.desc()).limit(1)).first()
    return journal.Entry(*row) if row else None


def unused_accounts(tx: Tx, accounts: Sequence[str]) -> set[str]:
    """Return the accounts that no exchange or trade has had."""
    used = select(lines.c.number).where(lines.c.kind.in_(("exchange", "trade")), lines.c.account == bindparam("name"))
    return {name for name in accounts if not tx.execute(used.limit(1), {"name": name}).first()}


def has_traded(tx: Tx) -> bool:
    """Return whether the database holds a request, or a report of a trade."""
    reports = select(messages.c.id).where(messages.c.msg_type.in_(("8", "AS", "AE")))
    return any(tx.execute(query.limit(1)).first() for query in (select(records.c.id), reports))
