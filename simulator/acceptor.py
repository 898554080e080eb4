"""Sockets and TLS under a session."""

import asyncio
import ssl
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import cast

from gateway.fix.codec import Frame, Framer


class Connection(asyncio.Protocol):
    def __init__(self, on_frame: Callable[["Connection", Frame], None], on_lost: Callable[["Connection"], None]):
        self._on_frame, self._on_lost = on_frame, on_lost
        self._framer = Framer()
        self._held: deque[tuple[float, bytes]] = deque()
        self.open = True
        self.last_received = self.last_sent = time.monotonic()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        self.last_received = time.monotonic()
        for frame in self._framer.feed(data):
            if self.open:
                self._on_frame(self, frame)

    def connection_lost(self, exc: Exception | None) -> None:
        self.close()

    def write(self, data: bytes, delay: float = 0) -> None:
        """Delayed bytes hold up all that follow, as on a slow line."""
        self.last_sent = time.monotonic()
        self._held.append((self.last_sent + delay, data))
        if len(self._held) == 1:
            self._drain()

    def close(self) -> None:
        if self.open:
            self.open = False
            self._transport.close()
            self._on_lost(self)

    def _drain(self) -> None:
        while self._held and not self._transport.is_closing():
            if (wait := self._held[0][0] - time.monotonic()) > 0:
                asyncio.get_running_loop().call_later(wait, self._drain)
                return
            self._transport.write(self._held.popleft()[1])


def tls_context(certificate: Path | None, key: Path | None, client_ca: Path | None) -> ssl.SSLContext | None:
    if not certificate:
        if key or client_ca:
            raise ValueError("a TLS key or client CA needs a TLS certificate too")
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(certificate, key)
        if client_ca:
            context.load_verify_locations(client_ca)
            context.verify_mode = ssl.CERT_REQUIRED
    except OSError as error:
        raise ValueError(f"cannot load the TLS certificate, key or client CA: {error}") from None
    return context
