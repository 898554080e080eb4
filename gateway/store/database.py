"""Connections and transactions. Every difference between SQLite and PostgreSQL connections is here."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import Connection, create_engine, event, exc, make_url

from gateway.errors import ConfigurationError, UnavailableError

Tx = Connection
BUSY_SECONDS = 5
# PostgreSQL ends a connection that holds locks in silence for this long, so a frozen process cannot block the rest.
FROZEN_SECONDS = 6
_MOST_PARAMETERS = 10_000
OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError, sqlite3.OperationalError)

T = TypeVar("T")


class Database:
    def __init__(self, url: str) -> None:
        try:
            self.url = make_url(url)
            if self.url.drivername in ("postgresql", "postgres"):
                self.url = self.url.set(drivername="postgresql+psycopg")
            self.path = Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None
            self.engine = create_engine(
                self.url, hide_parameters=True, pool_size=8, max_overflow=40, **self._engine_options()
            )
        except (exc.ArgumentError, ValueError, TypeError):
            raise ConfigurationError("database_url must be sqlite:///FILE or postgresql+psycopg://...") from None
        except ImportError:
            raise ConfigurationError("PostgreSQL needs the `postgres` extra: freddie-gateway[postgres]") from None
        event.listen(self.engine, "connect", _prepare_sqlite if self.path else _prepare_postgresql)

    def _engine_options(self) -> dict[str, Any]:
        if self.path:
            return {"connect_args": {"timeout": BUSY_SECONDS, "isolation_level": None}}
        if self.url.get_backend_name() != "postgresql":
            raise ValueError(self.url.get_backend_name())
        return {"pool_pre_ping": True, "connect_args": {"connect_timeout": 3, "tcp_user_timeout": 5000}}

    def __str__(self) -> str:
        return str(self.path or self.url.set(query={}).render_as_string(hide_password=True))

    @contextmanager
    def write(self) -> Iterator[Tx]:
        """A transaction that is durable once the block ends."""
        with outages(), self.engine.begin() as tx:
            if self.path:
                # A read that turns into a write would fail at once if another process had written meanwhile.
                driver(tx).execute("BEGIN IMMEDIATE")
            yield tx

    @contextmanager
    def read(self) -> Iterator[Tx]:
        """Statements that each see what is committed."""
        with outages(), self.engine.connect() as tx:
            yield tx

    @contextmanager
    def snapshot(self) -> Iterator[Tx]:
        """Reads that all see one moment, however long they take."""
        with self.read() as tx:
            if self.path:
                driver(tx).execute("BEGIN")
            else:
                tx.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                tx.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            yield tx

    def close(self) -> None:
        self.engine.dispose()


def driver(tx: Tx) -> Any:
    return tx.connection.driver_connection


def in_chunks(values: Sequence[T]) -> Iterator[Sequence[T]]:
    """Slices small enough for one IN clause."""
    return (values[at : at + _MOST_PARAMETERS] for at in range(0, len(values), _MOST_PARAMETERS))


@contextmanager
def outages() -> Iterator[None]:
    try:
        yield
    except OUTAGES as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        raise UnavailableError(f"the database is unavailable: {cause}") from error


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "fullfsync=ON", "journal_size_limit=67108864"):
        connection.execute(f"PRAGMA {pragma}")


def _prepare_postgresql(connection: Any, _record: object) -> None:
    connection.execute(f"SET idle_in_transaction_session_timeout = '{FROZEN_SECONDS}s'")
    connection.execute(f"SET lock_timeout = '{FROZEN_SECONDS + 2}s'")
    connection.commit()
