"""Backs the database up, restores it, and copies it from SQLite to PostgreSQL. No two copies can ever both trade."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gateway.cme.profile import SESSION as CME
from gateway.errors import ConflictError, DifferenceError, GatewayError
from gateway.service.booking import found_rows, worker
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.booking.upgrade import upgrade
from gateway.service.gateway import Gateway
from gateway.service.operations.verify import Verified, verify
from gateway.service.sessions import control as session_control
from gateway.service.sessions import restored
from gateway.service.sessions.numbers import NAME, ROLE, new_row
from gateway.store import access, actions, counters, leader, schema, sessions
from gateway.store.database import Database
from gateway.store.operations import backup
from gateway.store.outbox import HALTED
from gateway.store.restored import COUNTED_IDS

_LAST_TO_COUNT_TRADES = "0013"  # the schema of release 0.1.0


def back_up(gateway: Gateway, file: Path, actor: str) -> None:
    if file.exists():
        raise ConflictError(f"{file} exists already")
    backup.dump(gateway.database, file)
    if schema.revision(gateway.database) == schema.known_revisions()[-1]:  # an older one has another table of actions
        with gateway.database.write() as tx:
            actions.record(tx, actions.Action(gateway.clock(), actor, "backup", "gateway", str(file)))


def restore(gateway: Gateway, file: Path, actor: str) -> None:
    if schema.revision(gateway.database) and not schema.half_restored(gateway.database):
        raise ConflictError(f"{gateway.database} holds data already: restore into a new database or data directory")
    backup.load(gateway.database, file)
    counted_ids = (schema.revision(gateway.database) or "") <= _LAST_TO_COUNT_TRADES
    upgrade(gateway, actor)
    with gateway.database.write() as tx:
        counters.put(tx, COUNTED_IDS, int(counted_ids))
    _make_safe(gateway, actor, f"restored from {file.name}", in_place=False)
    with gateway.database.write() as tx:
        backup.unmark(tx)


def restore_in_place(gateway: Gateway, actor: str) -> None:
    """Treat the present database as restored, as after promoting a replica or going back to a snapshot."""
    with gateway.database.read() as tx:
        if any(found.alive(gateway.clock()) for found in leader.current(tx).values()):
            raise ConflictError("the gateway is running on this database: stop every instance, and wait five seconds")
    _make_safe(gateway, actor, "restored in place", in_place=True)


def _make_safe(gateway: Gateway, actor: str, reason: str, *, in_place: bool) -> None:
    session_control.log_out(gateway.database, gateway.settings.fix, actor, reason)
    with unit_of_work(gateway) as work:
        restored.enter(work, actor, reason, running=in_place)
        # Any of them may have been revoked since.
        access.suspend_tokens(work.tx, work.now)
        access.remove_all_sign_ins(work.tx)
    found_rows.take_in(gateway, None)
    with unit_of_work(gateway) as work:
        restored.open_break(work)


class Copied(NamedTuple):
    target: str  # without its password
    rows: dict[str, int]
    left_behind: list[str]  # tables that are not the gateway's
    checked: list[Verified]


def copy_database(gateway: Gateway, url: str, actor: str, archives: Sequence[Path] = ()) -> Copied:
    """Copy SQLite to PostgreSQL. The original is left halted and logged out, in case somebody starts it by mistake."""
    source = gateway.database
    with closing(Database(url)) as target:
        if not source.path or target.path:
            raise ConflictError(f"`db copy` goes from SQLite to PostgreSQL, not from {source} to {target}")
        with leader.nobody_leading(source.path, (ROLE, worker.ROLE, CME)):
            _verified(gateway, archives, "Nothing was copied")
            # Its lock keeps out an API process that runs alone, until the halt does.
            with unit_of_work(gateway) as work:
                rows, left_behind = backup.copy(work.tx, target), backup.foreign_tables(work.tx)
                checked = _verified(replace(gateway, database=target), archives, "Drop that database")
                counters.put(work.tx, HALTED, 1)
                work.act(actor, "halt", "gateway", reason=f"copied to {target}")
                for name, fix in ((NAME, gateway.settings.fix), (CME, gateway.settings.cme)):
                    if fix:
                        session = sessions.lock(work.tx, new_row(name, fix, work.now))
                        sessions.put(work.tx, session._replace(wanted=False))
                        work.act(actor, "session.log_out", name, reason=f"copied to {target}")
            with target.write() as tx:
                actions.record(tx, actions.Action(gateway.clock(), actor, "copy", "gateway", f"from {source}"))
                backup.unmark(tx)
        return Copied(str(target), rows, left_behind, checked)


def _verified(gateway: Gateway, archives: Sequence[Path], otherwise: str) -> list[Verified]:
    try:
        return list(verify(gateway, archives))
    except DifferenceError as error:
        raise GatewayError(f"{gateway.database} does not pass `verify`: {error}. {otherwise}") from None
