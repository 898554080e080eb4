"""Messages that wait for the session. A row leaves `queued` once, by a conditional update."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import and_, bindparam, exists, func, literal_column, or_, select, update

from gateway.store import bulk, prepared
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import counters, outbox

QUEUED, SENT, WITHDRAWN, EXPIRED = "queued", "sent", "withdrawn", "expired"
ORDER_TYPES = ("D", "AB", "E")
HALTED = "halted"  # a counter, 1 or 0


class Queued(NamedTuple):
    id: int
    ref: str
    msg_type: str
    body: str  # the fields after the header, each ending in SOH
    with_next: bool
    created_at: datetime
    deadline: datetime | None


# A literal, or the partial index is not used.
_IS_QUEUED = outbox.c.state == literal_column(f"'{QUEUED}'")
_WAITING = select(*(outbox.c[name] for name in Queued._fields)).where(_IS_QUEUED).order_by(outbox.c.id)
# A halt holds back orders and amendments, and lets everything else through.
_HALTED = exists().where(counters.c.name == HALTED, counters.c.value > 0)
_MAY_LEAVE = or_(~_HALTED, and_(*(outbox.c.msg_type != msg_type for msg_type in (*ORDER_TYPES, "G"))))
_NEXT = _WAITING.where(_MAY_LEAVE).limit(bindparam("limit")).with_for_update(of=outbox)
_OLDEST = select(outbox.c.created_at).where(_IS_QUEUED).order_by(outbox.c.id).limit(1)
_LEAVE = update(outbox).where(outbox.c.id == bindparam("row"), _IS_QUEUED)
_SEND = _LEAVE.values(state=SENT, message_id=bindparam("entry"))


def enqueue(
    tx: Tx,
    messages: Sequence[tuple[str, str, str]],
    now: datetime,
    deadline: datetime | None = None,
    *,
    together: bool = True,
) -> None:
    """Add (ref, MsgType, body) rows: one, or a pair that must leave together, or any number that need not."""
    queued = {"state": QUEUED, "created_at": now, "deadline": deadline, "message_id": None}
    rows = [
        dict(queued, ref=ref, msg_type=msg_type, body=body, with_next=together and number < len(messages))
        for number, (ref, msg_type, body) in enumerate(messages, 1)
    ]
    bulk.insert(tx, outbox, rows)


def oldest(tx: Tx) -> datetime | None:
    """Return when the row at the head of the queue was made, or None if nothing waits."""
    return next((created_at for (created_at,) in prepared.rows(tx, _OLDEST)), None)


def depth(tx: Tx) -> int:
    return tx.execute(select(func.count()).where(_IS_QUEUED)).scalar_one()


def claim(tx: Tx, limit: int) -> list[Queued]:
    """Lock the next rows, never parting two that must leave together."""
    rows = [Queued(*row) for row in prepared.rows(tx, _NEXT, limit=limit + 1)]
    # At most two rows leave together, so one beyond the limit is enough.
    return rows if len(rows) > limit and rows[limit - 1].with_next else rows[:limit]


def claim_all(tx: Tx) -> list[Queued]:
    return [Queued(*row) for row in tx.execute(_WAITING.with_for_update())]


def claim_overdue(tx: Tx, now: datetime) -> list[Queued]:
    return [Queued(*row) for row in tx.execute(_WAITING.where(outbox.c.deadline <= now).with_for_update())]


def expired_since(tx: Tx, since: datetime) -> list[Queued]:
    """Return the rows that expired at a deadline from this time on."""
    query = select(*(outbox.c[name] for name in Queued._fields)).where(outbox.c.state == EXPIRED)
    return [Queued(*row) for row in tx.execute(query.where(outbox.c.deadline >= since))]


def claim_named(tx: Tx, refs: Sequence[str], msg_types: Sequence[str], *, lock: bool = True) -> list[Queued]:
    query = _WAITING.where(outbox.c.ref.in_(refs), outbox.c.msg_type.in_(msg_types))
    return [Queued(*row) for row in tx.execute(query.with_for_update() if lock else query)]


def mark_sent(tx: Tx, message_ids: dict[int, int]) -> None:
    """Tie claimed rows, by id, to their journal entries."""
    prepared.for_each(tx, _SEND, [{"row": row, "entry": entry} for row, entry in message_ids.items()])


def mark(tx: Tx, rows: Sequence[Queued], state: str) -> None:
    if rows:
        tx.execute(_LEAVE.values(state=state), [{"row": row.id} for row in rows])


def rewrite(tx: Tx, row: Queued, body: str) -> None:
    tx.execute(_LEAVE.values(body=body), {"row": row.id})


def overdue_among(tx: Tx, message_ids: Sequence[int], now: datetime) -> set[int]:
    """Return which of these journal entries are orders past their deadline."""
    query = select(outbox.c.message_id).where(outbox.c.deadline <= now, among(outbox.c.message_id))
    return {row.message_id for row in fetch_among(tx, query, message_ids)}


def has_any(tx: Tx, refs: Sequence[str]) -> bool:
    """Return whether an order under one of these names was ever queued."""
    query = select(outbox.c.id).where(among(outbox.c.ref), outbox.c.msg_type.in_(ORDER_TYPES))
    return bool(fetch_among(tx, query.limit(1), refs))


def list_message_id(tx: Tx, name: str) -> int | None:
    return tx.execute(select(outbox.c.message_id).where(outbox.c.ref == name, outbox.c.msg_type == "E")).scalar()
