"""The row of each FIX session, and the queries that show what a session has sent, received or may have missed."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

from sqlalchemy import Update, bindparam, literal_column, select, update
from sqlalchemy.dialects import postgresql, sqlite

from gateway.domain.notes import HELD, IN, NOTE
from gateway.fix.codec import SESSION_TYPES
from gateway.fix.tags import MsgType
from gateway.store import prepared
from gateway.store.database import Tx, among, fetch_among
from gateway.store.journal import IS_OUT, Entry
from gateway.store.tables import BLOCK_LINE, events, lines, messages, outbox, records, sessions

_PAGE = 5000
_WAITING = records.c.kind.in_(("exchange", "order")), records.c.next_move.is_not(None)
_NEWEST_IN = select(messages.c.id, messages.c.raw).where(messages.c.direction == IN).order_by(messages.c.id.desc())
_OF_LOGGING_ON = [
    kind.value for kind in (MsgType.LOGON, MsgType.LOGOUT, MsgType.RESEND_REQUEST, MsgType.SEQUENCE_RESET)
]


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
    return SessionRow(*rows[0]) if (rows := prepared.rows(tx, _FIND, session=name)) else None


def lock(tx: Tx, new: SessionRow) -> SessionRow:
    """Return the session's row, locked until the commit. It starts as `new` if there is none."""
    insert = sqlite.insert(sessions) if tx.dialect.name == "sqlite" else postgresql.insert(sessions)
    tx.execute(insert.on_conflict_do_nothing(), new._asdict())
    return SessionRow(*tx.execute(_FIND.with_for_update(), {"session": new.name}).one())


def put(tx: Tx, row: SessionRow) -> None:
    """Write back a locked row."""
    tx.execute(_CHANGE, {"session": row.name, **row._asdict()})


def advance(tx: Tx, name: str, values: dict[str, object]) -> bool:
    """Record a connection's progress. Return False if the row no longer belongs to a connection."""
    return bool(prepared.rows(tx, _advancing(tuple(values)), session=name, **values))


@cache
def _advancing(columns: tuple[str, ...]) -> Update:
    """Return an update that names each column, because Core ignores a parameter that matches none."""
    values: dict[str, object] = {column: bindparam(column) for column in columns}
    return _CHANGE.where(sessions.c.connected).values(values).returning(sessions.c.name)


def resendable(tx: Tx, name: str, epoch: int, first: int, last: int, limit: int) -> list[Entry]:
    """Return the first of our application messages with these numbers."""
    query = (
        select(messages)
        .where(IS_OUT, messages.c.session == name, messages.c.epoch == epoch, messages.c.seq_num.between(first, last))
        .where(messages.c.msg_type.not_in(sorted(SESSION_TYPES)))
    )
    return [Entry(*row) for row in tx.execute(query.order_by(messages.c.seq_num).limit(limit))]


def last_sent(tx: Tx, name: str, epoch: int, first: int) -> list[Entry]:
    """Return a page of our messages from this number on, highest first.

    They are from the last epoch that has a lower number, since an operator may have begun a new one part of the way.
    """
    ours = select(messages).where(IS_OUT, messages.c.session == name)
    lower = ours.with_only_columns(messages.c.epoch).where(messages.c.seq_num < first)
    epoch = tx.scalar(lower.order_by(messages.c.epoch.desc()).limit(1)) or epoch
    query = ours.where(messages.c.epoch == epoch, messages.c.seq_num >= first).order_by(messages.c.seq_num.desc())
    return [Entry(*row) for row in tx.execute(query.limit(_PAGE))]


def ever_queued(tx: Tx) -> bool:
    return tx.execute(select(outbox.c.id).limit(1)).first() is not None


def status_requests_wait(tx: Tx) -> bool:
    queued = outbox.c.state == literal_column("'queued'")  # a literal, or the partial index is not used
    return tx.execute(select(outbox.c.id).where(queued, outbox.c.msg_type == "H").limit(1)).first() is not None


def with_status(tx: Tx, kind: str, statuses: Sequence[str], after: int, limit: int) -> list[tuple[int, str]]:
    """Return the number and id of the next exchanges or orders in these statuses."""
    query = select(records.c.number, records.c.id).where(records.c.kind == kind, records.c.status.in_(statuses))
    query = query.where(records.c.number > after)
    return [(row.number, row.id) for row in tx.execute(query.order_by(records.c.number + 0).limit(limit))]


def sent_in_epoch(tx: Tx, row: SessionRow, msg_types: Sequence[str]) -> Iterator[list[tuple[str, bytes]]]:
    """Yield the MsgType and bytes of our messages of these types, a page at a time."""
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


def held(tx: Tx, session: str, epoch: int, first: int, last: int) -> list[tuple[int, bytes]]:
    """Return the number and bytes of each message that came beyond a gap, in sequence."""
    query = (
        select(messages.c.seq_num, messages.c.raw)
        .where(messages.c.msg_type == HELD, messages.c.direction == NOTE, messages.c.session == session)
        .where(messages.c.epoch == epoch, messages.c.seq_num.between(first, last))
        .order_by(messages.c.seq_num, messages.c.id)
    )
    return list(dict.fromkeys((row.seq_num, row.raw) for row in tx.execute(query)))


def last_before(tx: Tx, session: str, epoch: int, seq_num: int) -> Entry | None:
    """Return the venue's latest message below this number, except a gap fill, which is newer than its number."""
    query = (
        select(messages)
        .where(messages.c.direction == IN, messages.c.session == session, messages.c.fault.is_(None))
        .where(messages.c.msg_type != MsgType.SEQUENCE_RESET.value)
        .where((messages.c.epoch < epoch) | ((messages.c.epoch == epoch) & (messages.c.seq_num < seq_num)))
    )
    return Entry(*row) if (row := tx.execute(query.order_by(messages.c.id.desc()).limit(1)).first()) else None


def last_heard(tx: Tx, session: str, before: int) -> datetime | None:
    """Return when a session was last known to be established, before this journal id."""
    query = _NEWEST_IN.with_only_columns(messages.c.at).where(messages.c.session == session, messages.c.id < before)
    return tx.execute(query.where(messages.c.msg_type.not_in(_OF_LOGGING_ON)).limit(1)).scalar()


def witness(tx: Tx, session: str, epoch: int, before: int) -> int | None:
    """Return the journal id of the venue's last report in this epoch, or else of its last message, before an id."""
    query = _NEWEST_IN.add_columns(messages.c.epoch).where(messages.c.session == session, messages.c.fault.is_(None))
    query = query.where(messages.c.id < before).limit(1)
    report = tx.execute(query.where(messages.c.msg_type.not_in(sorted(SESSION_TYPES)))).first()
    return report.id if report and report.epoch == epoch else tx.scalar(query)


def first_received(tx: Tx, session: str, epoch: int, after: int) -> bytes | None:
    """Return the venue's message 1 of an epoch that began after this journal id."""
    query = select(messages.c.raw).where(messages.c.direction == IN, messages.c.session == session)
    query = query.where(messages.c.id > after, messages.c.epoch == epoch, messages.c.seq_num == 1)
    return tx.execute(query.order_by(messages.c.id).limit(1)).scalar()


def last_received(tx: Tx, session: str, most: int) -> Iterator[tuple[int, bytes]]:
    """Yield the journal id and the bytes of the venue's application messages, newest first."""
    query = _NEWEST_IN.where(messages.c.session == session, messages.c.msg_type.not_in(sorted(SESSION_TYPES)))
    page = tx.execute(query.limit(_PAGE)).all()
    for _ in range(0, most, _PAGE):
        yield from ((row.id, row.raw) for row in page)
        page = page and tx.execute(query.where(messages.c.id < page[-1].id).limit(_PAGE)).all()


def unfinished(tx: Tx, most: int) -> tuple[list[str], int]:
    """Return the ids of the first exchanges and orders that wait for something, and how many there are."""
    ids = tx.scalars(select(records.c.id).where(*_WAITING).order_by(records.c.kind.concat(""), records.c.number)).all()
    return list(ids[:most]), len(ids)


def groups_under_way(tx: Tx, since: datetime | None) -> set[int]:
    """Return the trade groups that wait for something at the venue, and those that have changed since this time."""
    row, groups = records.c, select(records.c.trade_group)
    found = set(tx.scalars(groups.where(*_WAITING, row.status.not_in(("queued", "awaiting_approval")))))
    if since:
        working = row.status.in_(("on_terms", "part_filled")), row.trade_kind.concat("") == "ordinary"
        found.update(tx.scalars(groups.where(row.kind == "trade", *working)))
        found |= _without_cash(tx, _changed_since(tx, since))
    return found


def _changed_since(tx: Tx, since: datetime) -> list[str]:
    subjects: set[str] = set()
    query = select(events.c.number, events.c.at, events.c.subject).order_by(events.c.number.desc()).limit(_PAGE)
    page = tx.execute(query).all()
    while page:
        subjects.update(row.subject for row in page if row.at >= since)
        page = tx.execute(query.where(events.c.number < page[-1].number)).all() if page[-1].at >= since else []
    return sorted(subjects)


def _without_cash(tx: Tx, subjects: Sequence[str]) -> set[int]:
    query = select(records.c.trade_group).outerjoin(lines, BLOCK_LINE)
    query = query.where(records.c.kind.concat("") == "trade", lines.c.net_money.is_(None))
    columns = records.c.parent_id, records.c.id
    return {group for column in columns for (group,) in fetch_among(tx, query.where(among(column)), subjects)}
