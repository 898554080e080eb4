"""PostgreSQL connections that give up. A frozen server still acknowledges packets and runs none of its own timers."""

import math
import time
from typing import Any

import psycopg
from sqlalchemy import Engine, event

from gateway.runtime import watchdog

_PING_SECONDS = 3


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
