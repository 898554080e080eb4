"""The append-only, hash-chained journal of FIX messages and of the session's own notes."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import bindparam, func, literal_column, select

from gateway.domain.notes import NOTE, OUT, Draft
from gateway.runtime import stats
from gateway.store import bulk, prepared, state
from gateway.store.database import Tx, among, fetch_among, in_pages, in_turns
from gateway.store.tables import messages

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


_UNAPPLIED = (
    select(messages)
    .where(messages.c.id > func.coalesce(state.APPLIED, 0))
    .order_by(messages.c.id)
    .limit(bindparam("limit"))
)
# A literal, or the partial index is not used.
IS_OUT = messages.c.direction == literal_column(f"'{OUT}'")


def chain(previous: bytes, number: int, at: str, entry: Draft | Entry) -> bytes:
    columns = (
        f"{number}|{at}|{entry.session}|{entry.epoch}|{entry.direction}|{entry.seq_num or ''}|{entry.msg_type}|"
        f"{entry.fault or ''}\x00"
    )
    return sha256(previous + columns.encode() + entry.raw).digest()


def stamp(at: datetime) -> str:
    return at.isoformat(timespec="microseconds")


def append(tx: Tx, drafts: Sequence[Draft], at: datetime, counts: stats.Counters | None = None, first: int = 0) -> int:
    """Add entries, and return the first one's id. The ids that follow are consecutive.

    That id is at least `first`, which only a restore gives. The entries are counted for the metrics, and any other
    `counts` are stored with theirs.
    """
    if not drafts:
        return 0
    last = state.lock(tx, "journal")
    first, rows, when = max(first, last.journal_id + 1), [], stamp(at)
    for number, draft in enumerate(drafts, first):
        last.journal_id, last.hash = number, chain(last.hash or GENESIS, number, when, draft)
        rows.append(dict(draft._asdict(), id=number, at=at, hash=last.hash))
        if draft.direction != NOTE:
            last.count({_metric_of(draft.session, draft.direction, draft.msg_type): 1})
    last.count(counts or {})
    with bulk.together(tx):
        bulk.insert(tx, messages, rows)
        state.save(tx, "journal", last)
    return first


def _metric_of(session: str, direction: str, msg_type: str) -> str:
    known = len(msg_type) <= 2 and msg_type.isalnum()  # or a venue could make any number of time series
    return stats.key(stats.MESSAGES, session, direction, msg_type if known else "other")


def head(tx: Tx) -> int:
    """Return the id of the last entry."""
    return state.read(tx, "journal").journal_id


def lock_head(tx: Tx) -> int:
    """Return the id of the last entry. No other transaction can append until this one commits."""
    return state.lock(tx, "journal").journal_id


def unapplied(tx: Tx, limit: int) -> list[Entry]:
    """Return the first entries that trade state does not yet reflect."""
    return list(map(Entry._make, prepared.rows(tx, _UNAPPLIED, limit=limit)))


def count_after(tx: Tx, journal_id: int) -> int:
    return tx.execute(select(func.count()).where(messages.c.id > journal_id)).scalar_one()


def first_since(tx: Tx, moment: datetime) -> int | None:
    found: int | None = tx.scalar(select(func.min(messages.c.id)).where(messages.c.at >= moment))
    return found


def everything(tx: Tx, after: int = 0) -> Iterator[Entry]:
    return map(Entry._make, in_pages(tx, select(messages), messages.c.id, after))


def hash_before(tx: Tx, journal_id: int) -> bytes:
    """Return the hash to which an entry is chained. After a restore, the ids of the two are not consecutive."""
    query = select(messages.c.hash).where(messages.c.id < journal_id).order_by(messages.c.id.desc()).limit(1)
    return tx.scalar(query) or GENESIS


def each_of(tx: Tx, ids: Iterable[int]) -> Iterator[Entry]:
    """Yield some entries in order, without holding them all."""
    return (entry for turn in in_turns(sorted(ids)) for entry in by_ids(tx, turn))


def by_ids(tx: Tx, ids: Sequence[int]) -> list[Entry]:
    return sorted(Entry(*row) for row in fetch_among(tx, select(messages).where(among(messages.c.id)), ids))


def sent_between(tx: Tx, session: str, epoch: int, first: int, last: int) -> list[Entry]:
    """Return our messages of one epoch with these sequence numbers, gap fills included."""
    query = select(messages).where(
        IS_OUT, messages.c.session == session, messages.c.epoch == epoch, messages.c.seq_num.between(first, last)
    )
    return [Entry(*row) for row in tx.execute(query.order_by(messages.c.seq_num, messages.c.id))]
