"""One row per FIX session: its sequence numbers, its connection and what the operator wants of it."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from sqlalchemy import Update, bindparam, literal_column, select, update
from sqlalchemy.dialects import postgresql, sqlite

from gateway.fix.codec import SESSION_TYPES
from gateway.store.database import Tx
from gateway.store.journal import IS_OUT, Entry
from gateway.store.tables import exchanges, messages, orders, outbox, sessions


class SessionRow(NamedTuple):
    name: str
    sender_comp_id: str
    target_comp_id: str
    epoch_started_at: datetime
    epoch: int = 1
    next_in: int = 1
    next_out: int = 1
    highest_in: int = 0
    fence: int = 0
    logged_on: bool = False
    connected: bool = False
    wanted: bool = True
    reset_pending: bool = False
    logged_out_cleanly: bool = False
    alarmed: bool = False
    low_logon: int | None = None
    address: str | None = None
    last_logout_text: str | None = None
    last_error: str | None = None
    unanswered_logon: int | None = None
    raised_from: int | None = None


_NAMED = sessions.c.name == bindparam("session")
_FIND = select(*(sessions.c[name] for name in SessionRow._fields)).where(_NAMED)
_CHANGE = update(sessions).where(_NAMED)


def find(tx: Tx, name: str) -> SessionRow | None:
    return SessionRow(*row) if (row := tx.execute(_FIND, {"session": name}).first()) else None


def lock(tx: Tx, new: SessionRow) -> SessionRow:
    """The session's row, held until commit. It starts as `new` if there is none."""
    insert = sqlite.insert(sessions) if tx.dialect.name == "sqlite" else postgresql.insert(sessions)
    tx.execute(insert.on_conflict_do_nothing(), new._asdict())
    return SessionRow(*tx.execute(_FIND.with_for_update(), {"session": new.name}).one())


def put(tx: Tx, row: SessionRow) -> None:
    """Write back a locked row."""
    tx.execute(_CHANGE, {"session": row.name, **row._asdict()})


def advance(tx: Tx, name: str, values: dict[str, object]) -> bool:
    """Record a connection's progress. False if the row no longer belongs to a connection."""
    return bool(tx.execute(_advancing(tuple(values)), {"session": name, **values}).rowcount)


@cache
def _advancing(columns: tuple[str, ...]) -> Update:
    """The columns are named in the statement, because Core ignores a parameter that matches none."""
    return _CHANGE.where(sessions.c.connected).values({column: bindparam(column) for column in columns})


def resendable(tx: Tx, name: str, epoch: int, first: int, last: int, limit: int) -> list[Entry]:
    """The first of our application messages with these numbers."""
    query = (
        select(messages)
        .where(IS_OUT, messages.c.session == name, messages.c.epoch == epoch, messages.c.seq_num.between(first, last))
        .where(messages.c.msg_type.not_in(sorted(SESSION_TYPES)))
    )
    return [Entry(*row) for row in tx.execute(query.order_by(messages.c.seq_num).limit(limit))]


def ever_queued(tx: Tx) -> bool:
    return tx.execute(select(outbox.c.id).limit(1)).first() is not None


def status_requests_wait(tx: Tx) -> bool:
    queued = outbox.c.state == literal_column("'queued'")  # a literal, or the partial index is not used
    return tx.execute(select(outbox.c.id).where(queued, outbox.c.msg_type == "H").limit(1)).first() is not None


def with_status(tx: Tx, kind: str, statuses: Sequence[str], after: int, limit: int) -> list[tuple[int, str]]:
    """The number and id of the next exchanges or orders in these statuses."""
    table = exchanges if kind == "exchange" else orders
    query = select(table.c.number, table.c.id).where(table.c.status.in_(statuses), table.c.number > after)
    return [(row.number, row.id) for row in tx.execute(query.order_by(table.c.number).limit(limit))]


def sent_in_epoch(tx: Tx, row: SessionRow, msg_types: Sequence[str]) -> Iterator[list[tuple[str, bytes]]]:
    """The MsgType and bytes of our messages of these types, a page at a time."""
    query = (
        select(messages.c.seq_num, messages.c.msg_type, messages.c.raw)
        .where(IS_OUT, messages.c.session == row.name, messages.c.epoch == row.epoch)
        .where(messages.c.seq_num > bindparam("after"), messages.c.msg_type.in_(msg_types))
        .order_by(messages.c.seq_num)
        .limit(5000)
    )
    after = 0
    while page := tx.execute(query, {"after": after}).all():
        yield [(found.msg_type, found.raw) for found in page]
        after = page[-1].seq_num
