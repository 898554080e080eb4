"""Connects to the PostgreSQL server that takes writes, and gives up on a server that has stopped answering."""

import math
import threading
import time
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_attempts
from sqlalchemy import Engine, event

from gateway.runtime import watchdog

_PING_SECONDS = 3
_IDENTIFY = "SELECT pg_postmaster_start_time(), current_setting('transaction_read_only')::boolean"


class TimedConnection(psycopg.Connection[Any]):
    seconds = math.inf

    def wait(self, gen: Any, *args: Any, **kwargs: Any) -> Any:
        """Every exchange with the server passes through here, and is resumed ten times a second while it waits."""
        return super().wait(self._in_time(gen), *args, **kwargs)

    def _in_time(self, exchange: Any) -> Any:
        deadline = time.monotonic() + self.seconds
        try:
            wanted = next(exchange)
            while (ready := (yield wanted)) or time.monotonic() < deadline:
                if not ready:
                    watchdog.beat()  # a wait that will end is not a hang
                wanted = exchange.send(ready)
        except StopIteration as done:
            return done.value
        self.pgconn.finish()
        raise psycopg.OperationalError(f"it did not answer within {self.seconds:g} seconds")


def impose(engine: Engine, seconds: float) -> None:
    def prepare(connection: TimedConnection, _record: object) -> None:
        # So that the server does not go on with a statement that nobody waits for.
        connection.execute(f"SET statement_timeout = {math.ceil(seconds * 1000)}")
        connection.commit()

    def lend(connection: TimedConnection, *_: object) -> None:
        connection.seconds = seconds

    def take_back(connection: TimedConnection | None, _record: object) -> None:
        if connection:  # its next call may be the pool's ping, which must leave time to try a new connection
            connection.seconds = min(seconds, _PING_SECONDS)

    event.listen(engine, "connect", prepare)
    event.listen(engine, "checkout", lend)
    event.listen(engine, "checkin", take_back)


class ServerConnection(TimedConnection):
    server: object  # when the server started, which tells it from any other, whatever address leads to it
    opened_read_only: bool

    @property
    def refuses_writes(self) -> bool:
        """As of the last answer. The server reports a change of this setting, but a pooler may not pass that on."""
        return self.opened_read_only or self.info.parameter_status("default_transaction_read_only") == "on"


class Connector:
    """Makes the pool's connections. It keeps to one server for as long as that server takes writes."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._silent, self._trying = seconds, False, threading.Lock()
        self._chosen: tuple[object, object] = None, None  # the address, and the server that was there

    def connect(self, _dialect: object, _record: object, _args: object, parameters: Any) -> ServerConnection:
        """While a server is silent, one caller tries and the rest fail at once, so that requests do not pile up."""
        if (alone := self._silent) and not self._trying.acquire(blocking=False):
            raise psycopg.OperationalError("it does not answer")
        try:
            # A standby may be behind, and would say that an order which the gateway has accepted does not exist.
            return self._choose(conninfo_attempts({"target_session_attrs": "primary", **parameters}))
        finally:
            if alone:
                self._trying.release()

    def _choose(self, addresses: list[dict[str, Any]]) -> ServerConnection:
        found: list[tuple[dict[str, Any], ServerConnection]] = []
        errors: list[tuple[str, Exception]] = []
        for address in sorted(addresses, key=lambda address: address != self._chosen[0]):
            watchdog.beat()
            try:
                found.append((address, connection := self._open(address)))
            except psycopg.OperationalError as error:
                errors.append((address.get("host", "localhost"), error))
                continue
            if (address, connection.server) == self._chosen and not connection.refuses_writes:
                break
        self._silent = not found and any(isinstance(error, psycopg.errors.ConnectionTimeout) for _, error in errors)
        if not found:
            raise psycopg.OperationalError("; ".join(f"{host}: {error}".splitlines()[0] for host, error in errors))
        address, best = min(found, key=lambda pair: pair[1].refuses_writes)  # a read-only primary still answers reads
        writers = {each.server: f"{each.info.host}:{each.info.port}" for _, each in found if not each.refuses_writes}
        for _, each in found:
            if each is not best or len(writers) > 1:
                each.close()
        if len(writers) > 1:
            raise psycopg.OperationalError(f"{' and '.join(writers.values())} each take writes: stop the old primary")
        self._chosen = address, best.server
        return best

    def _open(self, address: dict[str, Any]) -> ServerConnection:
        connection = ServerConnection.connect(**address)
        connection.seconds = self._seconds
        [(connection.server, connection.opened_read_only)] = connection.execute(_IDENTIFY).fetchall()
        connection.commit()
        return connection
