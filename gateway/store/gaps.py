"""What is read when the venue's messages may have been lost: those held beyond the gap, and the trades under way."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from sqlalchemy import func, select

from gateway.domain.notes import HELD, IN, NOTE
from gateway.fix.codec import SESSION_TYPES
from gateway.fix.tags import MsgType
from gateway.store.database import Tx, among, fetch_among
from gateway.store.journal import Entry
from gateway.store.tables import events, exchanges, messages, orders, trades

_PAGE = 5000
_NEWEST_IN = select(messages.c.id, messages.c.raw).where(messages.c.direction == IN).order_by(messages.c.id.desc())
_OF_LOGGING_ON = [
    kind.value for kind in (MsgType.LOGON, MsgType.LOGOUT, MsgType.RESEND_REQUEST, MsgType.SEQUENCE_RESET)
]


def held(tx: Tx, session: str, epoch: int, first: int, last: int) -> list[tuple[int, bytes]]:
    """The number and bytes of each message that came beyond a gap, in sequence."""
    query = (
        select(messages.c.seq_num, messages.c.raw)
        .where(messages.c.msg_type == HELD, messages.c.direction == NOTE, messages.c.session == session)
        .where(messages.c.epoch == epoch, messages.c.seq_num.between(first, last))
        .order_by(messages.c.seq_num, messages.c.id)
    )
    return list(dict.fromkeys((row.seq_num, row.raw) for row in tx.execute(query)))


def last_before(tx: Tx, session: str, epoch: int, seq_num: int) -> Entry | None:
    """The venue's latest message below this number. A gap fill is left out, since it is newer than its number."""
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


def last_report(tx: Tx, session: str, epoch: int) -> int:
    """Return the journal id of the venue's last application message, or 0 if this epoch has had none."""
    query = _NEWEST_IN.add_columns(messages.c.epoch).where(messages.c.session == session, messages.c.fault.is_(None))
    row = tx.execute(query.where(messages.c.msg_type.not_in(sorted(SESSION_TYPES))).limit(1)).first()
    return row.id if row and row.epoch == epoch else 0


def last_received(tx: Tx, session: str, most: int) -> Iterator[tuple[int, bytes]]:
    """Yield the journal id and the bytes of the venue's application messages, newest first."""
    query = _NEWEST_IN.where(messages.c.session == session, messages.c.msg_type.not_in(sorted(SESSION_TYPES)))
    page = tx.execute(query.limit(_PAGE)).all()
    for _ in range(0, most, _PAGE):
        yield from ((row.id, row.raw) for row in page)
        page = page and tx.execute(query.where(messages.c.id < page[-1].id).limit(_PAGE)).all()


def unfinished(tx: Tx, most: int) -> tuple[list[str], int]:
    """The ids of the first exchanges and orders that wait for something, and how many there are."""
    ids: list[str] = []
    count = 0
    for table in (exchanges, orders):
        waits = table.c.next_move.is_not(None)
        ids += tx.scalars(select(table.c.id).where(waits).order_by(table.c.number).limit(most))
        count += tx.scalar(select(func.count()).select_from(table).where(waits)) or 0
    return ids[:most], count


def groups_under_way(tx: Tx, since: datetime | None) -> set[int]:
    """The trade groups that wait for something at the venue, and those that have changed since this time."""
    found: set[int] = set()
    for table in (exchanges, orders):
        waits = table.c.next_move.is_not(None), table.c.status.not_in(("queued", "awaiting_approval"))
        found.update(tx.scalars(select(table.c.trade_group).where(*waits)))
    if since:
        working = trades.c.status.in_(("on_terms", "part_filled")), trades.c.kind == "ordinary"
        found.update(tx.scalars(select(trades.c.trade_group).where(*working)))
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
    query = select(trades.c.trade_group).where(trades.c.net_money.is_(None))
    columns = trades.c.exchange, trades.c.order, trades.c.id
    return {group for column in columns for (group,) in fetch_among(tx, query.where(among(column)), subjects)}
