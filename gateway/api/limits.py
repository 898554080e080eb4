"""Keeps one client from crowding out the others: requests take turns, tokens have a rate, and stalled clients go."""

import asyncio
import contextlib
import fcntl
import struct
import termios
import threading
import time
from collections.abc import Collection

from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from gateway.api.problems import problem

URGENT = ("/livez", "/healthz", "/readyz", "/metrics", "/v1/halt")
TURNS = 32  # of the 40 threads that run requests
LONGEST_WAIT_SECONDS = 9  # with SQLite's wait for its lock, a 503 still comes within 15 seconds
_BUSY = "The gateway is too busy. Send the same request again: a repeat is safe."
_HEADERS = {"Retry-After": "1", "Connection": "close"}
_CROWDED_SECONDS = 2  # how long a client may stall while there are too many connections


class Admission:
    """Middleware that runs TURNS requests at once, and answers 503 when too many wait, or one waits too long."""

    def __init__(self, app: ASGIApp, most_requests: int, urgent: Collection[str] = URGENT) -> None:
        self._app, self._room, self._urgent, self._turns = app, most_requests, urgent, asyncio.Semaphore(TURNS)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"] in self._urgent:
            return await self._app(scope, receive, send)
        turn = _Turn(self._turns, receive, send)
        self._room -= 1
        try:
            if self._room >= 0 and await turn.take():
                return await self._app(scope, turn.receive, turn.send)
            return await problem(503, _BUSY, headers=_HEADERS)(scope, receive, send)
        finally:
            self._room += 1
            turn.give_up()


class _Turn:
    """One request's right to run. It is given up while waiting for the client, or slow clients would hold all."""

    def __init__(self, turns: asyncio.Semaphore, receive: Receive, send: Send) -> None:
        self._turns, self._receive, self._send = turns, receive, send
        self._held = self._answering = False

    async def take(self) -> bool:
        try:
            async with asyncio.timeout(LONGEST_WAIT_SECONDS):
                self._held = await self._turns.acquire()
        except TimeoutError:
            return False
        return True

    def give_up(self) -> None:
        if self._held:
            self._held = False
            self._turns.release()

    async def receive(self) -> Message:
        self.give_up()
        message = await self._receive()
        whole = message["type"] == "http.request" and not message.get("more_body")
        if whole and not self._answering and not await self.take():
            raise HTTPException(503, _BUSY, _HEADERS)
        return message

    async def send(self, message: Message) -> None:
        self._answering = True
        self.give_up()
        await self._send(message)


class RateLimit:
    """Limits each caller's requests with a token bucket that holds one second's worth."""

    def __init__(self, per_second: int) -> None:
        self._rate, self._lock = per_second, threading.Lock()
        self._buckets: dict[str, tuple[float, float]] = {}  # what is left, and since when

    def admit(self, caller: str) -> None:
        with self._lock:
            now = time.monotonic()
            left, since = self._buckets.get(caller, (self._rate, now))
            left = min(self._rate, left + (now - since) * self._rate)
            self._buckets[caller] = (left - 1 if left >= 1 else left, now)
        if left < 1:
            raise HTTPException(429, f"A token may make {self._rate:,} requests a second.", {"Retry-After": "1"})


def watched_protocol(stall_seconds: float, most_connections: int) -> type[asyncio.Protocol]:
    check_every = min(1.0, stall_seconds / 4)

    class Watched(HttpToolsProtocol):
        """Drops a stalled client. A part of a body counts as progress, but the headers must all come in time."""

        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            self._heard = self._drained = time.monotonic()
            self._unsent = 0
            self._watch = self.loop.call_later(check_every, self._check)

        def connection_lost(self, exc: Exception | None) -> None:
            self._watch.cancel()
            super().connection_lost(exc)

        def on_headers_complete(self) -> None:
            self._heard = time.monotonic()
            super().on_headers_complete()

        def on_body(self, body: bytes) -> None:
            if not self.cycle.response_complete:
                self._heard = time.monotonic()
            super().on_body(body)

        def on_response_complete(self) -> None:
            self._heard = time.monotonic()
            super().on_response_complete()

        def resume_writing(self) -> None:
            self._drained = time.monotonic()
            super().resume_writing()

        def _check(self) -> None:
            now, unsent, cycle = time.monotonic(), _unsent(self.transport), self.cycle
            clients_turn = not cycle or cycle.response_complete or (cycle.more_body and not self.flow.read_paused)
            if unsent or not clients_turn:
                self._heard = now
            if not unsent or unsent < self._unsent:
                self._drained = now
            self._unsent = unsent
            crowded = len(self.connections) > most_connections
            if now - min(self._heard, self._drained) >= (_CROWDED_SECONDS if crowded else stall_seconds):
                self.connections.discard(self)  # at once, so that no more are dropped than must be
                self.transport.abort()
            else:
                self._watch = self.loop.call_later(check_every, self._check)

    return Watched


def _unsent(transport: asyncio.Transport) -> int:
    """Return the bytes not yet sent. The kernel's count too, or they would hide a slow reader's progress."""
    held = 0
    with contextlib.suppress(OSError, ValueError, AttributeError):  # a closing transport has no socket
        held += transport.get_write_buffer_size()
        held += struct.unpack("i", fcntl.ioctl(transport.get_extra_info("socket"), termios.TIOCOUTQ, bytes(4)))[0]
    return held
