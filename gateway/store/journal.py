"""The append-only, hash-chained journal of FIX messages and of the session's own notes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import bindparam, func, literal_column, select

from gateway.domain.notes import NOTE, OUT, Draft
from gateway.runtime import stats
from gateway.store import bulk, counters
from gateway.store.database import Tx, among, fetch_among, in_pages
from gateway.store.tables import messages

HEAD = "journal"
GENESIS = bytes(32)


class Entry(NamedTuple):
    id: int
    session: str
    epoch: int
    direction: str
    seq_num: int | None
    msg_type: str
    at: datetime
    raw: bytes
    fault: str | None
    hash: bytes


_HASH = select(messages.c.hash).where(messages.c.id == bindparam("id"))
_AFTER = select(messages).where(messages.c.id > bindparam("id")).order_by(messages.c.id).limit(bindparam("limit"))
# A literal, or the partial index is not used.
IS_OUT = messages.c.direction == literal_column(f"'{OUT}'")


def chain(previous: bytes, number: int, at: str, entry: Draft | Entry) -> bytes:
    head = (
        f"{number}|{at}|{entry.session}|{entry.epoch}|{entry.direction}|{entry.seq_num or ''}|{entry.msg_type}|"
        f"{entry.fault or ''}\x00"
    )
    return sha256(previous + head.encode() + entry.raw).digest()


def stamp(at: datetime) -> str:
    return at.isoformat(timespec="microseconds")


def append(tx: Tx, drafts: Sequence[Draft], at: datetime, counts: stats.Counters | None = None, first: int = 0) -> int:
    """Add entries, and return the first one's id. The ids that follow are consecutive.

    That id is at least `first`, which only a restore gives. The entries are counted for the metrics, and any other
    `counts` are stored with theirs.
    """
    if not drafts:
        return 0
    last = counters.advance(tx, HEAD, len(drafts)) - len(drafts)
    previous = tx.scalar(_HASH, {"id": last}) or GENESIS
    if first > last + 1:
        last = counters.advance(tx, HEAD, first - last - 1) - len(drafts)
    rows, when = [], stamp(at)
    for number, draft in enumerate(drafts, last + 1):
        previous = chain(previous, number, when, draft)
        rows.append(dict(draft._asdict(), id=number, at=at, hash=previous))
    counts = stats.Counters(counts)
    for (session, direction, msg_type), count in Counter((d.session, d.direction, d.msg_type) for d in drafts).items():
        if direction != NOTE:
            known = len(msg_type) <= 2 and msg_type.isalnum()  # or a venue could make any number of time series
            counts.count(stats.MESSAGES, session, direction, msg_type if known else "other", by=count)
    with bulk.together(tx):
        bulk.insert(tx, messages, rows)
        counters.add(tx, counts)
    return last + 1


def after(tx: Tx, journal_id: int, limit: int) -> list[Entry]:
    return list(map(Entry._make, tx.execute(_AFTER, {"id": journal_id, "limit": limit}).all()))


def count_after(tx: Tx, journal_id: int) -> int:
    return tx.execute(select(func.count()).where(messages.c.id > journal_id)).scalar_one()


def everything(tx: Tx) -> Iterator[Entry]:
    return map(Entry._make, in_pages(tx, select(messages), messages.c.id))


def by_ids(tx: Tx, ids: Sequence[int]) -> list[Entry]:
    return sorted(Entry(*row) for row in fetch_among(tx, select(messages).where(among(messages.c.id)), ids))


def sent_between(tx: Tx, session: str, epoch: int, first: int, last: int) -> list[Entry]:
    """Our messages of one epoch with these sequence numbers, gap fills included."""
    query = select(messages).where(
        IS_OUT, messages.c.session == session, messages.c.epoch == epoch, messages.c.seq_num.between(first, last)
    )
    return [Entry(*row) for row in tx.execute(query.order_by(messages.c.seq_num, messages.c.id))]
