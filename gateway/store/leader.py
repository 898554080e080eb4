"""One leader per role: a lock that dies with its holder, and a fencing number that every write checks."""

import fcntl
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import bindparam, insert, select, text, update

from gateway.errors import ConflictError, LostLeadershipError, UnavailableError
from gateway.runtime import watchdog
from gateway.store import prepared
from gateway.store.database import APPLICATION, FROZEN_SECONDS, Database, Tx, outages, server_of
from gateway.store.tables import leaders

RENEW_SECONDS = 1.0
# Shorter than FROZEN_SECONDS, so that a leader stops acting before a standby can start.
LEASE_SECONDS = 4.0
STALE_AFTER = timedelta(seconds=5)

_OURS = (leaders.c.role == bindparam("our_role")) & (leaders.c.fence == bindparam("our_fence"))
# On PostgreSQL each of these locks the row that a successor must change. On SQLite any write locks the database.
_HOLD = select(leaders.c.fence).where(_OURS).with_for_update(read=True)
_HEARTBEAT = update(leaders).where(_OURS).values(heartbeat_at=bindparam("now")).returning(leaders.c.fence)
# The server's own time-outs miss a client that froze in a pipeline, and its row locks would stay for ever.
_END_FROZEN_WRITERS = f"""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND application_name = '{APPLICATION}'
      AND backend_xid IS NOT NULL AND wait_event_type = 'Client'
      AND abs(extract(epoch FROM now() - state_change)) > {LEASE_SECONDS}
"""
# The time-out frees the lock of a leader that is frozen or cut off. One statement, so that it cannot freeze between.
_TAKE = text(
    "SELECT CASE WHEN pg_try_advisory_lock(:key) "
    f"THEN set_config('idle_session_timeout', '{FROZEN_SECONDS}s', false) END"
)


class Leader(NamedTuple):
    role: str
    fence: int
    instance: str | None
    heartbeat_at: datetime | None

    def alive(self, now: datetime) -> bool:
        """Return whether the heartbeat is recent. One far in the future is stale too: the clock has stepped back."""
        return self.heartbeat_at is not None and abs(now - self.heartbeat_at) < STALE_AFTER


def current(tx: Tx) -> dict[str, Leader]:
    return {row.role: Leader(*row) for row in tx.execute(select(leaders))}


class Leadership:
    """One process's claim to a role. `instance` names the `serve` that the process belongs to."""

    def __init__(self, database: Database, role: str, instance: str | None = None) -> None:
        self._database, self.role, self.instance = database, role, instance
        self._lock = _FileLock(database.path, role) if database.path else _AdvisoryLock(database, role)
        self._fence: int | None = None
        self._renewed = self._last_heartbeat = 0.0

    @property
    def held(self) -> bool:
        return self._fence is not None

    @property
    def fresh(self) -> bool:
        """Whether nobody else can have taken over yet. Ask this just before acting outside the database."""
        return self.held and time.monotonic() - self._renewed < LEASE_SECONDS

    def acquire(self) -> bool:
        """Take the lead if it is free. Never waits for the holder."""
        started = time.monotonic()
        try:
            if self._lock.take():
                self._fence, self._renewed = self._raise_fence(), started
        finally:
            if not self.held:
                self._lock.release()
        return self.held

    def _raise_fence(self) -> int:
        claim = {"instance": self.instance, "heartbeat_at": datetime.now(UTC)}
        raised = update(leaders).where(leaders.c.role == self.role).values(fence=leaders.c.fence + 1, **claim)
        with self._database.write() as tx:
            self._check_server(tx)
            fence: int | None = tx.execute(raised.returning(leaders.c.fence)).scalar()
            if fence is None:
                tx.execute(insert(leaders).values(role=self.role, fence=1, **claim))
            return fence or 1

    def check(self, tx: Tx) -> None:
        """Keep a successor out until this write commits, or raise LostLeadershipError. Call it first in each write."""
        watchdog.beat()
        self._check_server(tx)
        if (now := time.monotonic()) - self._last_heartbeat < RENEW_SECONDS / 2:
            self._on_our_row(tx, _HOLD)
            return
        self._on_our_row(tx, _HEARTBEAT, now=datetime.now(UTC))
        self._last_heartbeat = now
        if self._database.path:
            # The heartbeat is all that SQLite needs. A renewal after this commit could wait behind a checkpoint.
            self._renewed = now

    def _on_our_row(self, tx: Tx, statement: prepared.Statement, **values: object) -> None:
        if not prepared.rows(tx, statement, our_role=self.role, our_fence=self._fence or 0, **values):
            raise LostLeadershipError(f"another process now leads the {self.role}")

    def _check_server(self, tx: Tx) -> None:
        """Refuse another server. A promoted standby has our fencing number, but not our lock or our latest commits."""
        if server_of(tx) != self._lock.server:
            raise LostLeadershipError(f"the database has changed servers since this process took the {self.role}")

    def renew(self) -> None:
        """Renew the lease if it is due. Call it on each turn of the loop. After an error, `release` and start again."""
        if (started := time.monotonic()) - self._renewed >= RENEW_SECONDS:
            self._lock.touch()
            self._last_heartbeat = 0.0
            with self._database.write() as tx:
                self.check(tx)
            self._renewed = started

    def release(self) -> None:
        self._fence = None
        self._lock.release()


@contextmanager
def nobody_leading(database: Path, roles: Iterable[str]) -> Iterator[None]:
    """Keep every process out of these roles on an SQLite database. Raises ConflictError if one is taken."""
    with ExitStack() as held:
        for role in roles:
            lock = _FileLock(database, role)
            held.callback(lock.release)
            if not lock.take():
                raise ConflictError(f"the {role} process is running on {database}: stop the gateway first")
        yield


class _FileLock:
    server = None

    def __init__(self, database: Path, role: str) -> None:
        database = database.resolve()
        self._path = database.with_name(f"{database.name}.{role}.lock")
        self._files = ExitStack()

    def take(self) -> bool:
        try:
            fcntl.flock(self._files.enter_context(self._path.open("ab")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError as error:
            raise UnavailableError(f"the database is unavailable: {self._path}: {error.strerror}") from None
        return True

    def touch(self) -> None:
        """Do nothing, since the kernel holds the lock for as long as the process lives."""

    def release(self) -> None:
        self._files.close()


class _AdvisoryLock:
    def __init__(self, database: Database, role: str) -> None:
        self._engine, self._key = database.engine, zlib.crc32(f"freddie-gateway {role}".encode())
        self._holder: Tx | None = None
        self.server: object = None  # the one that granted the lock

    def take(self) -> bool:
        with outages():
            self._holder = self._engine.connect().execution_options(isolation_level="AUTOCOMMIT")
            if not self._holder.scalar(_TAKE, {"key": self._key}):
                self._holder.close()
                self._holder = None
                return False
            self.server = server_of(self._holder)
        self.touch()
        return True

    def touch(self) -> None:
        if self._holder:
            with outages():
                self._holder.exec_driver_sql(_END_FROZEN_WRITERS)

    def release(self) -> None:
        if self._holder:
            self._holder.invalidate()  # closes the connection, and with it the lock
            self._holder.close()
            self._holder = None
