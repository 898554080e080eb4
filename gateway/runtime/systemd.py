"""systemd's readiness and watchdog protocol, as in sd_notify(3). Without NOTIFY_SOCKET it does nothing."""

import contextlib
import os
import socket
import time


class Notifier:
    def __init__(self) -> None:
        """Read systemd's variables and remove them from the environment, since they are not meant for the children."""
        address, pid, period = (os.environ.pop(name, "") for name in ("NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"))
        self._address = "\0" + address[1:] if address.startswith("@") else address
        watched = period.isdecimal() and pid in ("", str(os.getpid()))
        self._every = int(period) / 1e6 / 3 if watched else 0.0
        self._due, self._ready = 0.0, False

    def running(self, ready: bool) -> None:
        """Tell systemd that we are alive, and once, that we are ready. Call it on every turn of the loop."""
        if ready and not self._ready:
            self._ready = self._send(b"READY=1")
        if self._every and (now := time.monotonic()) >= self._due and self._send(b"WATCHDOG=1"):
            self._due = now + self._every

    def stopping(self) -> None:
        self._send(b"STOPPING=1")

    def _send(self, state: bytes) -> bool:
        if self._address:
            with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
                return bool(manager.sendto(state, socket.MSG_DONTWAIT, self._address))
        return False
