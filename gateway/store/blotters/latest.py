"""The last that was done or said, and which accounts have been used."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import func, select

from gateway.store import journal, scope
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import actions, allocations, messages, trade_allocations

_LOOK_BACK = 20_000  # journal entries, where no index serves


def actions_on(tx: Tx, subjects: Sequence[str], kinds: Sequence[str], limit: int) -> Sequence[Any]:
    """Newest first, without their facts."""
    query = select(*scope.action_columns(tx)).where(actions.c.subject.in_(subjects), actions.c.kind.in_(kinds))
    return tx.execute(query.order_by(actions.c.id.desc()).limit(limit)).all()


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
    """Exchanges' accounts have an index, so trades are read only for the names that are left."""
    left = {
        name
        for name in accounts
        if not tx.execute(select(allocations.c.exchange).where(allocations.c.account == name).limit(1)).first()
    }
    query = select(trade_allocations.c.account).where(among(trade_allocations.c.account)).distinct()
    return left - {row.account for row in fetch_among(tx, query, sorted(left))}
