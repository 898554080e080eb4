"""The state of a database that may lack what a lost one did, and the numbers that must pass the lost one's."""

from datetime import datetime

from sqlalchemy import func, insert, select, update

from gateway.store import counters
from gateway.store.actions import Action
from gateway.store.database import Tx
from gateway.store.tables import actions, events

# Counters. Each is 0 in a database that has never been restored.
PROOF = "restore proof"  # until the worker acts on it, the first journal id of the connection that gave the proof
RESTORED_AT = "restored at"  # in `ids.milliseconds`
RECOVERING_FROM = "recovering from"  # until the venue has resent all, the first journal id that was not applied
WITNESS = "restore witness"  # the journal id of the backup's last report, until the venue has resent it
FILES_LOST_AT = "stp files lost at"  # in seconds
FOUND_ROWS = "stp rows found"  # 1 once any restore has found rows beyond its backup
ROWS_KEPT = "restore rows kept"  # how many the last restore found

# A lost database, restored or not, gave out fewer event, journal and action ids than this in each millisecond.
IDS_A_MILLISECOND = 1000


def is_recovering(tx: Tx) -> bool:
    return any(counters.read(tx, [PROOF, RECOVERING_FROM]).values())


def number_after(tx: Tx, last: int | None) -> int:
    """Return the next number of an approval or a reconciliation."""
    return max(last or 0, counters.value(tx, RESTORED_AT)) + 1


def move_events(tx: Tx, since: datetime, above: int, to: int) -> int:
    """Number the last events again from `to`, if they are from this time on and `above` a number. Return the last."""
    before = select(events.c.number).where(events.c.at < since).order_by(events.c.number.desc()).limit(1)
    kept = max(tx.scalar(before) or 0, above)
    last = tx.scalar(select(func.max(events.c.number))) or 0
    if last > kept:
        tx.execute(update(events).where(events.c.number > kept).values(number=events.c.number + (to - kept)))
    return to + max(last - kept, 0)


def record_action_from(tx: Tx, action: Action, number: int) -> None:
    """Record an action with at least this id. The ids of later actions follow it."""
    number = max(number, (tx.scalar(select(func.max(actions.c.id))) or 0) + 1)
    tx.execute(insert(actions).values(id=number, **action._asdict()))
    if tx.dialect.name == "postgresql":
        tx.execute(select(func.setval(func.pg_get_serial_sequence(actions.name, "id"), number)))
