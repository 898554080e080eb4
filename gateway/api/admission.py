"""Ordinary requests take turns, which leaves threads and connections for the probes and the halt."""

import asyncio
from collections.abc import Collection

from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gateway.api.problems import problem

URGENT = ("/livez", "/healthz", "/readyz", "/metrics", "/v1/halt")
TURNS = 32  # of the 40 threads that run requests
LONGEST_WAIT_SECONDS = 9  # with SQLite's wait for its lock, a 503 still comes within 15 seconds
_BUSY = "The gateway is too busy. Send the same request again: a repeat is safe."
_HEADERS = {"Retry-After": "1", "Connection": "close"}


class Admission:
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
    """It is not held while the request waits for its client, or a few slow clients would hold them all."""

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
