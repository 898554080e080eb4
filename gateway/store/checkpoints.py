"""Copying SQLite's write-ahead log into its file. A commit never does it, so nothing on its way to the venue waits.

A version with the WAL-reset bug (sqlite.org/wal.html) can lose a commit when one connection checkpoints while another
writes. There all the copying is done while a second connection holds the write lock.
"""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import structlog
from sqlalchemy import exc

from gateway.errors import UnavailableError
from gateway.store import outbox
from gateway.store.database import LOG_BYTES, Database, Tx

log = structlog.get_logger()

VERSION = sqlite3.sqlite_version
MOST_LOG_BYTES = 2 * LOG_BYTES  # beyond it, a checkpoint no longer gives way to queued messages
_PAUSE_SECONDS = 0.1
_LONG_PAUSE_SECONDS = 1.0  # after a failure, or when a reader is in the way


def has_reset_bug(version: tuple[int, ...]) -> bool:
    return not (version >= (3, 51, 3) or (3, 50, 7) <= version < (3, 51) or (3, 44, 6) <= version < (3, 45))


EXCLUSIVE = has_reset_bug(sqlite3.sqlite_version_info)


def log_of(database: Path) -> Path:
    return Path(f"{database.resolve()}-wal")


def log_bytes(database: Database) -> int:
    """Return the size of the write-ahead log's file, or 0 if there is none."""
    if database.path:
        with suppress(OSError):
            return log_of(database.path).stat().st_size
    return 0


def checkpoint(database: Database) -> int | None:
    """Return how many pages readers kept in the log, or None if it gave way to a queued message or a checkpoint."""
    with database.read() as copier:
        if not EXCLUSIVE:
            _copy(copier)  # most of it, while others write
        # On any version the log starts again only once all of it is copied, which needs a moment without writers.
        with database.write() as guard:
            if outbox.oldest(guard) and log_bytes(database) <= MOST_LOG_BYTES:
                return None
            return _copy(copier) and _copy(copier)  # an ordinary reader has finished by the second time


def _copy(copier: Tx) -> int | None:
    busy, pages, copied = copier.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").one()
    return None if busy else int(pages - copied)


class Checkpointer:
    """Spaces one caller's checkpoints, and logs what goes wrong. Every commit stands, so it raises nothing."""

    def __init__(self, database: Database) -> None:
        self._database, self._due = database, 0.0
        self._problem: str | None = None

    def run(self, above: int) -> None:
        """Make a checkpoint if the log has more than this many bytes."""
        if time.monotonic() < self._due or (size := log_bytes(self._database)) <= above:
            return
        held = problem = None
        try:
            if (held := checkpoint(self._database)) and size > MOST_LOG_BYTES:
                problem = "a reader keeps the log from being copied, and it grows until that reader ends"
        except (UnavailableError, exc.DBAPIError, sqlite3.Error) as error:
            problem = str(getattr(error, "orig", error))
        if problem and problem != self._problem:
            log.error("checkpoint failed", cause=problem, log_bytes=size)
        self._problem = problem
        self._due = time.monotonic() + (_LONG_PAUSE_SECONDS if held or problem else _PAUSE_SECONDS)


@contextmanager
def log_bounded(database: Database) -> Iterator[None]:
    """Keep the log near MOST_LOG_BYTES from a thread, for when no worker is there to keep it shorter."""
    checkpointer, stop = Checkpointer(database), threading.Event()

    def watch() -> None:
        while database.path and not stop.wait(_LONG_PAUSE_SECONDS):
            checkpointer.run(MOST_LOG_BYTES)

    (thread := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
