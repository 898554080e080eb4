"""The state of a database that may lack what a lost one did, and the numbers that must pass the lost one's."""

from sqlalchemy import func, insert, select

from gateway.store import counters
from gateway.store.actions import Action
from gateway.store.database import Tx
from gateway.store.tables import actions

# Counters. Each is 0 in a database that has never been restored.
PROOF = "restore proof"  # until the worker acts on it, the first journal id of the connection that gave the proof
RESTORED_AT = "restored at"  # in `ids.milliseconds`
RECOVERING_FROM = "recovering from"  # until the venue has resent all, the first journal id that was not applied
WITNESS = "restore witness"  # the journal id of the backup's last report, or else its last message, until it is resent
FILES_LOST_AT = "stp files lost at"  # in seconds
FOUND_ROWS = "stp rows found"  # 1 once any restore has found rows beyond its backup
COUNTED_IDS = "restored counted ids"  # 1 if the backup is from a release that numbered its trades
ROWS_KEPT = "restore rows kept"  # how many the last restore found


def is_recovering(tx: Tx) -> bool:
    return any(counters.read(tx, [PROOF, RECOVERING_FROM]).values())


def number_after(tx: Tx, last: int | None) -> int:
    """Return the next number of an approval or a reconciliation."""
    return max(last or 0, counters.value(tx, RESTORED_AT)) + 1


def record_action_from(tx: Tx, action: Action, number: int) -> None:
    """Record an action with at least this id. The ids of later actions follow it."""
    number = max(number, (tx.scalar(select(func.max(actions.c.id))) or 0) + 1)
    tx.execute(insert(actions).values(id=number, **action._asdict()))
    if tx.dialect.name == "postgresql":
        tx.execute(select(func.setval(func.pg_get_serial_sequence(actions.name, "id"), number)))
