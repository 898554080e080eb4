"""Backup and restore. A restored database is behind the venue, so it must not act until an operator has checked it."""

from pathlib import Path

from gateway.errors import ConflictError
from gateway.service.booking import found_rows
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.booking.upgrade import upgrade
from gateway.service.gateway import Gateway
from gateway.service.sessions import control as session_control
from gateway.service.sessions import restored
from gateway.store import actions, leader, schema
from gateway.store.access import sign_ins, tokens
from gateway.store.operations import backup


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
    upgrade(gateway, actor)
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
        tokens.suspend_all(work.tx, work.now)
        sign_ins.remove_all(work.tx)
    found_rows.take_in(gateway, None)
    with unit_of_work(gateway) as work:
        restored.open_break(work)
