"""Moves a stopped installation from SQLite to PostgreSQL. At no moment can both databases trade."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gateway.cme.profile import SESSION as CME
from gateway.errors import ConflictError, DifferenceError, GatewayError
from gateway.service.booking import worker
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.operations.verify import Verified, verify
from gateway.service.sessions.store import NAME, ROLE, new_row
from gateway.store import actions, counters, leader, sessions
from gateway.store.database import Database
from gateway.store.operations import backup
from gateway.store.operations import copy_database as transfer
from gateway.store.outbox import HALTED


class Copied(NamedTuple):
    target: str  # without its password
    rows: dict[str, int]
    left_behind: list[str]  # tables that are not the gateway's
    checked: list[Verified]


def copy_database(gateway: Gateway, url: str, actor: str, archives: Sequence[Path] = ()) -> Copied:
    """The original is left halted and logged out, in case somebody starts it by mistake."""
    source = gateway.database
    with closing(Database(url)) as target:
        if not source.path or target.path:
            raise ConflictError(f"`db copy` goes from SQLite to PostgreSQL, not from {source} to {target}")
        with leader.nobody_leading(source.path, (ROLE, worker.ROLE, CME)):
            _verified(gateway, archives, "Nothing was copied")
            # Its lock keeps out an API process that runs alone, until the halt does.
            with unit_of_work(gateway) as work:
                rows, left_behind = transfer.copy(work.tx, target), transfer.foreign_tables(work.tx)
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
