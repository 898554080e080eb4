"""The table, QuickFIX and SQLite in this process. Nothing moves except in `until`, and the time is a number."""

import contextlib
import signal
import socket

from gateway.service.sessions.numbers import NAME, ROLE
from gateway.service.sessions.store import SqlSessionStore
from gateway.session.events import Event
from gateway.session.recovery import Gap
from gateway.session.state import Session, SessionSpec
from gateway.session.transport import Passwords, Transport
from gateway.store.leader import Leadership
from tests.session.rig import Rig

_interrupt = signal.getsignal(signal.SIGINT)
from gateway.session.connection import Connection  # noqa: E402
from gateway.session.engine import Engine, EngineDirectory  # noqa: E402

signal.signal(signal.SIGINT, _interrupt)  # importing QuickFIX resets it

STEP_SECONDS = 0.1


class Bench(Rig):
    def __init__(self, directory, files: EngineDirectory, venue):
        super().__init__(directory, None, venue)
        self.files, self.now, self.store, self.connection, self.stopping = files, 0.0, None, None, False
        self.resources = contextlib.ExitStack()
        venue.until = self.until

    def launch(self, **settings):
        self.settings |= settings
        self.spec, self.gap, self.stopping = SessionSpec(NAME, self.fix), Gap(NAME), False
        self.store = SqlSessionStore(self.database, self.spec, Leadership(self.database, ROLE, "first"), lambda: None)
        assert self.store.lead()

    def stop(self):
        self.stopping = True
        self.until(lambda: not self.connection, "the connection to end")
        self.store.resign()

    def until(self, probe, what="a condition", seconds=15):
        deadline = self.now + seconds
        while not (found := probe()):
            assert self.now < deadline, f"waited {seconds} s for {what}"
            self.now += STEP_SECONDS
            self._step()
        return found

    def _step(self):
        wanted = self.store.should_be_up() and not self.stopping
        if not self.connection:
            if not (wanted and self.venue.accepting):
                return
            self._connect()
        if not wanted:
            self.connection.handle(Event.STOP, self.now)
        self.connection.orders_waiting = True
        going_on = self.connection.turn(self.now)
        with contextlib.suppress(BlockingIOError):
            while chunk := self.theirs.recv(1 << 16, socket.MSG_DONTWAIT):
                self.venue.feed(self.theirs, chunk)
        if not going_on:
            self._disconnect()

    def _connect(self):
        ours, self.theirs = map(self.resources.enter_context, socket.socketpair())
        self.venue.connections += 1
        self.venue.attach(self.theirs)
        state = self.store.begin("bench")
        engine = self.resources.enter_context(contextlib.closing(Engine(self.fix, self.files, state)))
        session = Session(self.spec, state, self.gap, self.now)
        self.connection = Connection(session, self.store, Transport(ours), engine, Passwords())

    def _disconnect(self):
        self.venue.disconnect()
        self.connection = None
        self.resources.close()

    def close(self):
        self._disconnect()
        if self.store:
            self.store.resign()
        super().close()
