"""Chooses, among the servers that a PostgreSQL URL leads to, the one that takes writes."""

import threading
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_attempts

from gateway.runtime import watchdog
from gateway.store.deadline import TimedConnection

_IDENTIFY = "SELECT pg_postmaster_start_time(), current_setting('transaction_read_only')::boolean"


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
