"""Connections and transactions. Every difference between SQLite and PostgreSQL connections is here."""

import json
import math
import select
import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, urlencode

from sqlalchemy import (
    ColumnElement,
    Connection,
    Dialect,
    Engine,
    Executable,
    FunctionElement,
    Pool,
    Select,
    TypeDecorator,
    bindparam,
    create_engine,
    event,
    exc,
    make_url,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.types import NullType

from gateway.errors import ConfigurationError, ForbiddenError, UnavailableError
from gateway.runtime import watchdog
from gateway.store.tables import metadata

Tx = Connection
Inode = tuple[int, int]
BUSY_SECONDS = 5
# PostgreSQL ends a connection that holds locks in silence for this long, so a frozen process cannot block the rest.
FROZEN_SECONDS = 6
APPLICATION = "freddie-gateway"
LOG_BYTES = 32 * 1024 * 1024  # SQLite cuts its write-ahead log back to this when it starts the log again
# The parameters of a PostgreSQL connection that are never shown, and never put on a command line.
SECRETS = ("password", "sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key")
_URL_FORMS = (
    "database_url must be sqlite:///FILE or postgresql+psycopg://USER@HOST:PORT/NAME. For several hosts, write "
    "postgresql+psycopg://USER@/NAME?host=HOST:PORT&host=HOST:PORT. In a password, write @ as %40"
)
_READ_ONLY = "25006"  # PostgreSQL's SQLSTATE
_MOST_PARAMETERS = 10_000
_PAGE = 500
_TURN = 100
_POLL_SECONDS = 0.003  # the longest pause between two tries for SQLite's write lock
_LONG_WRITE_SECONDS = 0.015
_QUIET_SECONDS = 0.5  # after which a connection is tried before it is used
# The DB-API's names, which SQLAlchemy and both drivers share.
_OUTAGES = {"OperationalError", "InterfaceError", "InternalError"}
# Of long values, where the server has it.
_QUICKER_COMPRESSION = (
    "SELECT set_config(name, 'lz4', false) FROM pg_settings "
    "WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
)
# With less, a crash or a failover could undo the record of what was sent. A later reload of the server cannot lower it.
_DURABLE_COMMITS = (
    "SELECT set_config(name, CASE WHEN setting IN ('off', 'local') THEN 'on' ELSE setting END, false) "
    "FROM pg_settings WHERE name = 'synchronous_commit'"
)
_SQLITE_PRAGMAS = (
    "journal_mode=WAL",
    "synchronous=FULL",
    "fullfsync=ON",
    "wal_autocheckpoint=0",  # it would run inside a commit, and so before the wire: see `checkpoints`
    f"journal_size_limit={LOG_BYTES}",
)

T = TypeVar("T")

# These change no value. Without them, sqlite3 makes a slow search for an adapter each time that it binds one.
sqlite3.register_adapter(type(None), lambda _: None)
sqlite3.register_adapter(bytes, bytes)


class Database:
    accounts: frozenset[str] | None = None  # those that reads are limited to

    def __init__(self, url: str, timeout: float | None = None) -> None:
        """`timeout` is the seconds that PostgreSQL has to answer each call. SQLite waits only for its lock."""
        try:
            self.url = make_url(url)
            if self.url.drivername in ("postgresql", "postgres"):
                self.url = self.url.set(drivername="postgresql+psycopg")
            if self.url.password and "@" in f"{self.url.host}{self.url.database}":
                raise ValueError("the rest of the password would be logged as the host's name")
            self.path = Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None
            self.engine = create_engine(
                self.url, hide_parameters=True, pool_size=8, max_overflow=40, **self._engine_options()
            )
        except (exc.ArgumentError, ValueError, TypeError):
            raise ConfigurationError(_URL_FORMS) from None
        except ImportError:
            raise ConfigurationError("PostgreSQL needs the `postgres` extra: freddie-gateway[postgres]") from None
        event.listen(self.engine, "connect", _prepare_sqlite if self.path else _prepare_postgresql)
        if not self.path:
            from gateway.store import postgresql  # they need the `postgres` extra

            event.listen(self.engine, "do_connect", postgresql.Connector(timeout or math.inf).connect)
            event.listen(self.engine, "checkout", partial(_check_connection, self.engine.dialect))
            event.listen(self.engine, "checkin", lambda _, record: record.info.update(used=time.monotonic()))
            if timeout:
                postgresql.impose(self.engine, timeout)
        # Ending a read with ROLLBACK would make psycopg forget its prepared statements.
        self._reader = self.engine if self.path else self.engine.execution_options(isolation_level="AUTOCOMMIT")
        self._opened: Inode | None = None  # the file behind the pool's SQLite connections
        self._spare: dict[Pool, Tx] = {}  # by its pool, so that one from before a `close` is never used
        self._free_until = [0.0]  # in a list, which the views from `limited_to` share

    def limited_to(self, accounts: frozenset[str]) -> "Database":
        """Return a view on the same connections for a caller who is limited to some accounts.

        It refuses every transaction but those opened as `scoped`, whose code promises to read through `store.scope`
        and to change only their accounts' trades. So a new route or page is closed to such callers until it does.
        """
        limited = copy(self)
        limited.accounts = accounts
        return limited

    def _admit(self, scoped: bool) -> None:
        if self.accounts is not None and not scoped:
            raise ForbiddenError("This shows or changes every account, and you are limited to some.")

    def _marked(self, tx: Tx, *, hides: bool = True) -> Tx:
        if self.accounts is None:
            return tx
        return tx.execution_options(limited_to=self.accounts, accounts=self.accounts if hides else None)

    def _engine_options(self) -> dict[str, Any]:
        if self.path:
            # A connection that has just been used still has its pages and its statements.
            return {"creator": partial(_open_sqlite, self.path.absolute()), "pool_use_lifo": True}
        if self.url.get_backend_name() != "postgresql":
            raise ValueError(self.url.get_backend_name())
        arguments = {"connect_timeout": 3, "tcp_user_timeout": 5000, "application_name": APPLICATION}
        # Without probes, that time-out misses a network that fails after the server has acknowledged a statement.
        arguments |= {"keepalives_idle": 2, "keepalives_interval": 1}
        return {"pool_timeout": 5, "connect_args": arguments}

    def _check_file(self, began_with: Inode | None = None) -> Inode | None:
        """Raise UnavailableError if the file has been deleted or replaced. SQLite would go on committing to it."""
        if not self.path:
            return None
        try:
            status = self.path.stat()
        except OSError as error:
            raise UnavailableError(f"the database is unavailable: {self.path}: {error.strerror}") from None
        found = status.st_dev, status.st_ino
        if (began_with or self._opened or found) != found:
            self.close()
            self._opened = found
            raise UnavailableError(f"the database is unavailable: {self.path} has been replaced")
        self._opened = found
        return found

    def __str__(self) -> str:
        if self.path:
            return str(self.path)
        query = urlencode(self.url.difference_update_query(SECRETS).query, doseq=True, safe=":,/", quote_via=quote)
        return self.url.set(query={}).render_as_string(hide_password=True) + (query and f"?{query}")

    @contextmanager
    def _connect(self, engine: Engine) -> Iterator[Tx]:
        """Lend a connection. One is kept out of SQLite's pool, which costs more than a message's statements."""
        pool, keeps = self.engine.pool, self.path and self.accounts is None
        tx = (keeps and self._spare.pop(pool, None)) or engine.connect()
        try:
            yield tx
            if keeps:
                tx.rollback()
        except BaseException:
            tx.close()
            raise
        if not (keeps and self._spare.setdefault(pool, tx) is tx):
            tx.close()

    @contextmanager
    def write(self, *, scoped: bool = False) -> Iterator[Tx]:
        """Yield a transaction that is durable once the block ends."""
        self._admit(scoped)
        file = self._check_file()
        try:
            with self._connect(self.engine) as tx, tx.begin():
                if self.path:
                    if (pause := self._free_until[0] - time.monotonic()) > 0:
                        time.sleep(pause)
                    # A read that turns into a write would fail at once if another process had written meanwhile.
                    _begin_immediate(driver(tx))
                began = time.monotonic()
                yield self._marked(tx, hides=False)
        except Exception as error:
            if _refuses_writes(error):  # the connections would stay with a demoted server, or a read-only file
                self.close()
            _raise_if_outage(error)
            raise
        # SQLite has no queue for its lock, so a run of long transactions would keep the FIX session out until it ends.
        if (now := time.monotonic()) - began > _LONG_WRITE_SECONDS:
            self._free_until[0] = now + _POLL_SECONDS
        self._check_file(file)

    @contextmanager
    def read(self, *, scoped: bool = False) -> Iterator[Tx]:
        """Yield a connection whose statements each see what is committed."""
        self._admit(scoped)
        self._check_file()
        with outages(), self._connect(self._reader) as tx:
            yield self._marked(tx)

    @contextmanager
    def snapshot(self, *, scoped: bool = False) -> Iterator[Tx]:
        """Yield a connection whose reads all see one moment, however long they take."""
        self._admit(scoped)
        self._check_file()
        with outages(), self.engine.connect() as tx:
            if self.path:
                driver(tx).execute("BEGIN")
            else:
                tx.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                tx.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            yield self._marked(tx)

    def server_problem(self, *, production: bool) -> str | None:
        """Say what is unsafe about the PostgreSQL server, where no setting of a connection can mend it."""
        if self.path:
            return None
        with self.read() as one, self.read() as other:
            if len({tx.exec_driver_sql("SELECT pg_backend_pid()").scalar() for tx in (one, other)}) == 1:
                return f"{self} is behind a pooler that would share the leader's lock. Put the pooler in session mode."
            if production and one.exec_driver_sql("SHOW fsync").scalar() == "off":
                return f"{self} runs with fsync off, so a power cut could undo the record of an order. Turn it on."
        return None

    def close(self) -> None:
        """Close the connections that are not in use. The next transaction opens a new one."""
        if spare := self._spare.pop(self.engine.pool, None):
            spare.close()
        self.engine.dispose()


def driver(tx: Tx) -> Any:
    return tx.connection.dbapi_connection


def server_of(tx: Tx) -> object:
    """Return a value that differs between PostgreSQL servers, and between runs of one. On SQLite it is None."""
    return getattr(driver(tx), "server", None)


def lift_deadline(tx: Tx) -> None:
    """Let the rest of this transaction take any time. It is for a long operation that a person has started."""
    if tx.dialect.name == "postgresql":
        tx.exec_driver_sql("SET LOCAL statement_timeout = 0")
        tx.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        driver(tx).seconds = math.inf


def in_chunks(values: Sequence[T]) -> Iterator[Sequence[T]]:
    """Yield slices that are small enough for one IN clause."""
    return (values[at : at + _MOST_PARAMETERS] for at in range(0, len(values), _MOST_PARAMETERS))


def in_turns(values: Iterable[T]) -> Iterator[list[T]]:
    """Yield lists that are short enough for all their rows to be held at once."""
    rest = iter(values)
    while turn := list(islice(rest, _TURN)):
        yield turn


class _Values(TypeDecorator[Sequence[object]]):
    impl = NullType
    cache_ok = True

    def process_bind_param(self, value: Sequence[object] | None, dialect: Dialect) -> object:
        return json.dumps(value) if dialect.name == "sqlite" else value


class _AnyOf(FunctionElement[Any]):
    inherit_cache = True


@compiles(_AnyOf)
def _any_of(element: _AnyOf, compiler: SQLCompiler, **options: Any) -> str:
    values = compiler.process(element.clauses, **options)
    return f"IN (SELECT value FROM json_each({values}))" if compiler.dialect.name == "sqlite" else f"= ANY({values})"


def among(column: ColumnElement[Any]) -> ColumnElement[bool]:
    """Return an IN clause whose values `fetch_among` supplies. They are one parameter, so the SQL is prepared once."""
    return column.bool_op("")(_AnyOf(bindparam("values", type_=_Values())))


def fetch_among(tx: Tx, query: Executable, values: Iterable[object], **others: object) -> Sequence[Any]:
    wanted = list(values)
    return tx.execute(query, {"values": wanted, **others}).all() if wanted else []


def in_pages(tx: Tx, query: Select[*tuple[Any, ...]], key: ColumnElement[int], after: int = 0) -> Iterator[Any]:
    """Yield every row, in the order of `key`, without holding them all. The query's first column must be the key."""
    query, last_key = query.order_by(key).limit(_PAGE), after
    while rows := tx.execute(query.where(key > last_key)).all():
        yield from rows
        last_key = rows[-1][0]


def is_outage(error: Exception) -> bool:
    """Return whether trying again later may work. A faulty statement is a bug, and is never retried."""
    cause = getattr(error, "orig", error)
    if getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR:
        # SQLite calls a faulty statement operational too. But if one of our tables has gone, the file was emptied.
        return str(cause).removeprefix("no such table: ") in metadata.tables
    named = not _OUTAGES.isdisjoint(kind.__name__ for kind in type(error).__mro__)
    return named or isinstance(error, exc.TimeoutError | UnavailableError)


@contextmanager
def outages() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        _raise_if_outage(error)
        raise


def _raise_if_outage(error: Exception) -> None:
    if is_outage(error) and not isinstance(error, UnavailableError):
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        raise UnavailableError(f"the database is unavailable: {cause}") from error


def _refuses_writes(error: Exception) -> bool:
    cause = getattr(error, "orig", error)
    sqlite_code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
    return getattr(cause, "sqlstate", None) == _READ_ONLY or sqlite_code == sqlite3.SQLITE_READONLY


def _open_sqlite(path: Path) -> sqlite3.Connection:
    """Take the write lock. SQLite's own wait backs off to 100 ms, in which a busy neighbour would keep taking it."""
    log = path.with_name(f"{path.name}-wal")
    with suppress(FileNotFoundError):
        # SQLite deletes the log of an empty file, and with it the latest commits of the file that belongs here.
        if log.stat().st_size and not path.stat().st_size:
            raise sqlite3.OperationalError(f"{path} is empty, but {log.name} is not: put the database back")
    uri = f"file:{quote(bytes(path))}?mode=rw"
    return sqlite3.connect(uri, BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=True)


def _begin_immediate(connection: sqlite3.Connection) -> None:
    """Take the write lock. SQLite's own wait backs off to 100 ms, in which a busy neighbour takes it many times."""
    started = time.monotonic()
    connection.execute("PRAGMA busy_timeout=0")
    try:
        while True:
            try:
                connection.execute("BEGIN IMMEDIATE")
                return
            except sqlite3.OperationalError as error:
                waited = time.monotonic() - started
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or waited > BUSY_SECONDS:
                    raise
                watchdog.beat()  # a wait that will end is not a hang
                time.sleep(min(_POLL_SECONDS, 0.0001 + waited / 10))
    finally:
        connection.execute(f"PRAGMA busy_timeout={BUSY_SECONDS * 1000}")


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    for pragma in _SQLITE_PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")


def _check_connection(dialect: Dialect, connection: Any, record: Any, _proxy: object) -> None:
    """Ping a connection only if it has been quiet, or its socket is readable, as when the server has closed it."""
    try:
        (socket := select.poll()).register(connection.fileno(), select.POLLIN)
        if time.monotonic() - record.info.get("used", math.inf) > _QUIET_SECONDS or socket.poll(0):
            dialect.do_ping(connection)
    except dialect.loaded_dbapi.Error as error:
        raise exc.InvalidatePoolError from error
    if connection.refuses_writes and "used" in record.info:  # another server may have taken over, even if nobody writes
        raise exc.InvalidatePoolError


def _prepare_postgresql(connection: Any, _record: object) -> None:
    connection.execute(f"SET idle_in_transaction_session_timeout = '{FROZEN_SECONDS}s'")
    connection.execute(f"SET lock_timeout = '{FROZEN_SECONDS + 2}s'")
    # Every frequent query has an index. A table without statistics looks small, and a plan made then would scan it.
    connection.execute("SET enable_seqscan = off")
    connection.execute("SET jit = off")  # which the cost of any remaining scan would now set off
    connection.execute(_QUICKER_COMPRESSION)
    connection.execute(_DURABLE_COMMITS)
    connection.commit()
