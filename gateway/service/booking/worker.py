"""The worker process: the correlator and the STP writer, led by one process at a time."""

import gc
import time
from collections.abc import Callable

import structlog

from gateway.errors import LostLeadershipError, UnavailableError
from gateway.service.approvals.deciding import expire_overdue
from gateway.service.booking.correlate import apply_journal, open_due_breaks, review_open_breaks
from gateway.service.booking.stp_writer import StpWriter
from gateway.service.gateway import Gateway
from gateway.service.sessions import restored
from gateway.service.sessions.status_checks import ROUND_SECONDS, ask_about_live_orders
from gateway.store import counters, leader
from gateway.store.checkpoints import Checkpointer
from gateway.store.database import LOG_BYTES
from gateway.store.leader import Leadership

log = structlog.get_logger()

ROLE = "worker"
POLL_SECONDS = 0.2
STANDBY_SECONDS = 0.3
_CLAIMED = "worker claimed"  # 1 while the worker beside the session waits for another to give way


def run_worker(gateway: Gateway, instance: str | None, stopping: Callable[[], bool]) -> None:
    leadership = Leadership(gateway.database, ROLE, instance)
    stp_writer, checkpointer = StpWriter(gateway, leadership), Checkpointer(gateway.database)
    gateway.reader  # noqa: B018 - load the dictionary before the first burst
    # A batch makes many short-lived objects and no cycles, so frequent collections only cost time.
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)
    outage, checked, checkpoint_due = None, 0.0, False
    next_round = next_expiry = 0.0
    while not stopping():
        try:
            if not leadership.held or time.monotonic() - checked > leader.RENEW_SECONDS:
                checked = time.monotonic()
                if not _lead(gateway, leadership):
                    time.sleep(STANDBY_SECONDS)
                    continue
            leadership.renew()
            if (due := time.monotonic() >= next_expiry) and restored.take_next_step(gateway, leadership):
                continue
            busy = apply_journal(gateway, leadership)
            if due:
                busy |= (expired := expire_overdue(gateway, leadership))
                next_expiry = time.monotonic() + (0 if expired else POLL_SECONDS)
            # Pending breaks wait while the journal is behind: the message that explains one may already be in it.
            busy = busy or open_due_breaks(gateway, leadership)
            if time.monotonic() >= next_round:
                ask_about_live_orders(gateway)
                next_round = time.monotonic() + ROUND_SECONDS
            if stp_writer.export() or busy:
                checkpoint_due = True
            elif not gateway.worker_wakeup.wait(POLL_SECONDS) and checkpoint_due:
                checkpointer.run(above=0)
                checkpoint_due = False
            checkpointer.run(above=LOG_BYTES)
            outage = None
        except (UnavailableError, LostLeadershipError) as error:
            leadership.release()
            if str(error) != outage:
                log.warning("worker paused", cause=(outage := str(error)))
            time.sleep(STANDBY_SECONDS)
    leadership.release()


def _lead(gateway: Gateway, leadership: Leadership) -> bool:
    """Under `serve`, the STP writer goes where the FIX session goes, unless the worker there is dead or frozen."""
    with gateway.database.read() as tx:
        leaders, claimed = leader.current(tx), counters.value(tx, _CLAIMED)
    live = {role: found.instance for role, found in leaders.items() if found.alive(gateway.clock())}
    # A session that nobody leads must not hold up what is already in the journal.
    home = live.get("session") if leadership.instance else None
    away = home not in (None, leadership.instance)
    if leadership.held:
        if away and claimed:
            raise LostLeadershipError("another instance now leads the session")
    elif not (away and ROLE in live) and leadership.acquire():
        log.info("leading the correlator and the STP writer")
        with gateway.database.write() as tx:
            counters.put(tx, _CLAIMED, 0)
        restored.check_files(gateway, leadership)
        review_open_breaks(gateway, leadership)
    elif home and not away and not claimed:
        with gateway.database.write() as tx:
            counters.put(tx, _CLAIMED, 1)
    return leadership.held
