"""A silence is a time when the session was due to be open, and no process led it on this database.

It may have been an outage, or this may be an older copy of a database that went on sending. A venue that then expects
exactly our next number, in the same epoch, has had nothing more. Any other Logon cannot show which it was, so what
waited through the silence is put in doubt. Nothing is proved, so trading goes on.
"""

from datetime import UTC, datetime, timedelta

from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType
from gateway.service.sessions.numbers import INSTRUCTIONS, NAME, ROLE, ask_status, put_in_doubt
from gateway.session.schedule import open_longer_than
from gateway.settings import ScheduleSettings
from gateway.store import counters, leader, outbox, sessions
from gateway.store.database import Database, Tx
from gateway.store.sessions import SessionRow

LONGEST_RESTART = timedelta(minutes=3)
_SINCE, _UNTIL = "silent since", "silent until"  # counters, in microseconds, until a Logon has ended the silence
_MICROSECOND, _ZERO = timedelta(microseconds=1), datetime.fromtimestamp(0, UTC)


def note(database: Database, schedule: ScheduleSettings | None, now: datetime) -> None:
    """Record any silence since the last leader's heartbeat. Call it before taking the lead, which overwrites that."""
    with database.read() as tx:
        last = leader.current(tx).get(ROLE)
    if last and last.heartbeat_at and open_longer_than(schedule, last.heartbeat_at, now, LONGEST_RESTART):
        with database.write() as tx:
            counters.put(tx, _SINCE, counters.value(tx, _SINCE) or (last.heartbeat_at - _ZERO) // _MICROSECOND)
            counters.put(tx, _UNTIL, (now - _ZERO) // _MICROSECOND)


def pending(tx: Tx) -> bool:
    return bool(counters.value(tx, _SINCE))


def _moment(tx: Tx, name: str) -> datetime:
    return _ZERO + counters.value(tx, name) * _MICROSECOND


def venue_expects(tx: Tx, row: SessionRow, number: int, logon: int, now: datetime) -> None:
    """End the silence if the venue expects the number of our Logon. If it is behind, doubt what it asks for again."""
    if number < logon:
        sent = (each for each in sessions.last_sent(tx, NAME, row.epoch, number) if each.msg_type in INSTRUCTIONS)
        put_in_doubt(tx, row.epoch, [refs_in(each.msg_type, each.raw.decode("latin-1")) for each in sent], now)
        ask_status(tx)
    elif row.epoch_started_at <= _moment(tx, _SINCE):
        counters.put(tx, _SINCE, 0)


def end_in_doubt(tx: Tx, row: SessionRow, schedule: ScheduleSettings | None, now: datetime) -> None:
    """Put in doubt what another copy of the database had time to send. A cancel still leaves: twice does no harm."""
    since, until = _moment(tx, _SINCE), _moment(tx, _UNTIL)
    waited = [
        each
        for each in (*outbox.claim_all(tx), *outbox.expired_since(tx, since))
        if each.msg_type in INSTRUCTIONS and each.msg_type != MsgType.ORDER_CANCEL_REQUEST
        if open_longer_than(schedule, start := max(since, each.created_at), until, LONGEST_RESTART)
        if open_longer_than(schedule, start, each.deadline or until, timedelta(0))
    ]
    if waited:
        outbox.mark(tx, waited, outbox.EXPIRED)
        put_in_doubt(tx, row.epoch, [refs_in(each.msg_type, each.body) for each in waited], now)
        ask_status(tx)
    counters.put(tx, _SINCE, 0)
