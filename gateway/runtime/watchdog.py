"""How a child shows `serve` that it is not hung: its main loop writes to a pipe. Run alone, it writes nothing."""

import contextlib
import os
import threading
import time

STARTING, WORKING = b"s", b"w"
_EVERY_SECONDS = 0.2
_LONGEST_START_SECONDS = 120

_pipe: int | None = None
_due = 0.0


def start(pipe: int) -> None:
    """Begin to write signs of life. Imports can be slow, so a thread writes them until the main loop has begun."""
    global _pipe
    _pipe, give_up_at = pipe, time.monotonic() + _LONGEST_START_SECONDS
    os.set_blocking(pipe, False)

    def while_starting() -> None:
        while not _due and time.monotonic() < give_up_at:
            _write(pipe, STARTING)
            time.sleep(_EVERY_SECONDS)

    threading.Thread(target=while_starting, daemon=True).start()


def beat() -> None:
    global _due
    if _pipe is not None and (now := time.monotonic()) >= _due:
        _due = now + _EVERY_SECONDS
        _write(_pipe, WORKING)


def _write(pipe: int, sign: bytes) -> None:
    with contextlib.suppress(OSError):  # `serve` is frozen or gone
        os.write(pipe, sign)
