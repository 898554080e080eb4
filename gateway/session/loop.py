"""The session's one loop: lead, connect, pump the connection, and start again from the database after any failure."""

import select
import socket
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

import structlog

from gateway.errors import LostLeadershipError, UnavailableError
from gateway.runtime.wakeup import WakeUp
from gateway.session.connection import Connection, SessionStore
from gateway.session.engine import Engine, EngineDirectory, EngineError
from gateway.session.events import Event
from gateway.session.reader import printable
from gateway.session.recovery import Gap
from gateway.session.state import Session, SessionSpec
from gateway.session.transport import Transport, TransportError, addresses, dial, read_passwords

POLL_SECONDS = 0.125  # for orders queued on another machine, which cannot wake this process
REVIEW_SECONDS = 0.5  # for the operator, the schedule and deadlines
STANDBY_SECONDS = 0.5
GIVE_WAY_SECONDS = 3  # without a connection. It doubles each time, since the venue may be down for everybody.
_LONGEST_GIVE_WAY_SECONDS = 300

log = structlog.get_logger()


class SessionLoop:
    def __init__(
        self, spec: SessionSpec, store: SessionStore, files: EngineDirectory, wake: WakeUp, stopping: Callable[[], bool]
    ) -> None:
        self._spec, self._store, self._files, self._wakeup, self._stopping = spec, store, files, wake, stopping
        self._gap, self._review_at, self._wanted = Gap(spec.name), 0.0, False
        self._unreachable_since: float | None = None
        self._give_way_after = GIVE_WAY_SECONDS
        self._taken: dict[str, str | None] = {}  # the new password that each host is taken to have

    def run(self) -> None:
        standing_by = False
        while not self._stopping():
            pause = STANDBY_SECONDS
            try:
                if self._store.lead():
                    log.info("leading", session=self._spec.name)
                    standing_by = False
                    self._lead()
                elif not standing_by:
                    log.info("standing by", session=self._spec.name)
                    standing_by = True
            except (UnavailableError, LostLeadershipError, EngineError) as error:
                log.error("starting again from the database", session=self._spec.name, reason=str(error))
                pause = min(self._spec.fix.reconnect_seconds, 2)
            finally:
                self._store.resign()
            self._pause(pause)

    def _pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while not self._stopping() and time.monotonic() < until:
            time.sleep(POLL_SECONDS)

    def _lead(self) -> None:
        hosts, failures, connect_at = addresses(self._spec.fix), 0, 0.0
        self._gap, self._review_at, self._unreachable_since = Gap(self._spec.name), 0.0, None
        while not self._stopping():
            if not self._should_be_up() or time.monotonic() < connect_at:
                time.sleep(min(POLL_SECONDS, self._spec.fix.reconnect_seconds))
                continue
            if wait := self._store.claim_attempt():
                connect_at = time.monotonic() + wait
                continue
            failures = 0 if self._connect(hosts[failures % len(hosts)]) else failures + 1
            self._review_at = 0.0
            if failures % len(hosts) == 0:  # a backup is tried at once
                connect_at = time.monotonic() + self._spec.fix.reconnect_seconds
                if self._gave_way():
                    return

    def _gave_way(self) -> bool:
        """Leave the lead free for a moment if the venue has been out of reach. Return whether a standby took it."""
        if self._unreachable_since is None or time.monotonic() - self._unreachable_since < self._give_way_after:
            return False
        log.warning("offering the lead to any standby", session=self._spec.name)
        self._unreachable_since, self._give_way_after = None, min(2 * self._give_way_after, _LONGEST_GIVE_WAY_SECONDS)
        self._store.resign()
        self._pause(3 * STANDBY_SECONDS)
        return not self._store.lead()

    def _should_be_up(self) -> bool:
        """Return whether a connection is wanted. This also renews the lease and expires overdue orders."""
        self._store.keep_lead()
        if (now := time.monotonic()) >= self._review_at:
            self._review_at = now + REVIEW_SECONDS
            self._store.expire_overdue()
            self._wanted = self._store.should_be_up()
        return self._wanted and not self._stopping()

    def _connect(self, address: str) -> bool:
        """Run one connection to its end, and return whether it logged on."""
        self._unreachable_since = self._unreachable_since or time.monotonic()
        try:
            passwords = read_passwords(self._spec.fix)
            peer = self._dial(address)
        except TransportError as error:
            self._store.report(printable(str(error)))
            return False
        if peer is None:
            return False
        self._unreachable_since, self._give_way_after = None, GIVE_WAY_SECONDS
        with peer:
            if (state := self._store.begin(address)) is None:
                return False
            with closing(Engine(self._spec.fix, self._files, state)) as engine:
                session, transport = Session(self._spec, state, self._gap, time.monotonic()), Transport(peer)
                passwords = replace(passwords, changed=passwords.new == self._taken.get(address))
                try:
                    self._pump(Connection(session, self._store, transport, engine, passwords), transport, engine)
                finally:
                    # Nothing stored says which password the venue has, so a failed Logon is followed by the other.
                    self._taken[address] = passwords.new if session.logon or not passwords.changed else None
                return bool(session.logon)

    def _dial(self, address: str) -> socket.socket | None:
        outcome = dial(address, self._spec.fix.tls)
        while self._should_be_up():
            with suppress(TimeoutError):
                return outcome.result(POLL_SECONDS)
        outcome.add_done_callback(lambda late: None if late.exception() else late.result().close())
        return None

    def _pump(self, connection: Connection, transport: Transport, engine: Engine) -> None:
        venue, loopback, wakeup, poll_at = transport.fileno(), engine.fileno(), self._wakeup.fileno(), 0.0
        while connection.turn(time.monotonic()):
            if not self._should_be_up():
                connection.handle(Event.STOP, time.monotonic())
            if (now := time.monotonic()) >= poll_at:
                poll_at = now + POLL_SECONDS
                connection.orders_waiting = connection.orders_waiting or self._store.has_queued()
            wait = 0 if connection.busy else poll_at - now
            ready, _, _ = select.select([venue, loopback, wakeup], [venue] if transport.backlog else [], [], wait)
            if wakeup in ready and self._wakeup.clear():
                connection.orders_waiting = True
