"""The worker process: the correlator and the STP writer, led by one process at a time."""

import gc
import time
from collections.abc import Callable

import structlog

from gateway.errors import LostLeadershipError, UnavailableError
from gateway.service.approvals.deciding import expire_overdue
from gateway.service.booking.correlate import apply_journal, open_due_breaks, review_open_breaks
from gateway.service.booking.parser_versions import take_over_parsing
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
    leadership, outage = Leadership(gateway.database, ROLE, instance), None
    gateway.reader  # noqa: B018 - load the dictionary before the first burst
    # A batch makes many short-lived objects and no cycles, so frequent collections only cost time.
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)
    while not stopping():
        try:
            if _lead(gateway, leadership):
                term = _Term(gateway, leadership)
                while not stopping():
                    term.turn()
                    outage = None
                term.stp_writer.record()
        except (UnavailableError, LostLeadershipError) as error:
            leadership.release()
            if str(error) != outage:
                log.warning("worker paused", cause=(outage := str(error)))
        if not stopping():
            time.sleep(STANDBY_SECONDS)
    leadership.release()


class _Term:
    """The worker's loop while it has the lead. Each turn applies the journal, and other work is done at intervals."""

    def __init__(self, gateway: Gateway, leadership: Leadership) -> None:
        self._gateway, self._leadership = gateway, leadership
        self.stp_writer, self._checkpointer = StpWriter(gateway, leadership), Checkpointer(gateway.database)
        self._next_poll = self._next_round = 0.0
        self._checkpoint_due = False

    def turn(self) -> None:
        gateway, leadership, now = self._gateway, self._leadership, time.monotonic()
        poll_due, round_due = now >= self._next_poll, now >= self._next_round
        if round_due:
            _lead(gateway, leadership)
        leadership.renew()
        if poll_due and restored.take_next_step(gateway, leadership):
            return
        applied = apply_journal(gateway, leadership, self.stp_writer)
        again = poll_due and expire_overdue(gateway, leadership)
        if poll_due and not again:
            self._next_poll = now + POLL_SECONDS
        if round_due:
            ask_about_live_orders(gateway)
            self._next_round = now + ROUND_SECONDS
        if poll_due or not applied:
            again |= open_due_breaks(gateway, leadership)
        if again or round_due or not applied:
            again |= self.stp_writer.export()
        self._checkpoint_due |= applied or again
        if not (again or gateway.worker_wakeup.wait(POLL_SECONDS)) and self._checkpoint_due:
            self.stp_writer.record()
            self._checkpointer.run(above=0)
            self._checkpoint_due = False
        if poll_due:
            self._checkpointer.run(above=LOG_BYTES)


def _lead(gateway: Gateway, leadership: Leadership) -> bool:
    """Take the lead or give it up, and return whether this worker has it.

    Under `serve`, the STP writer goes where the FIX session goes, unless the worker there is dead or frozen.
    """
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
        take_over_parsing(gateway, leadership)
        restored.check_files(gateway, leadership)
        review_open_breaks(gateway, leadership)
    elif home and not away and not claimed:
        with gateway.database.write() as tx:
            counters.put(tx, _CLAIMED, 1)
    return leadership.held
