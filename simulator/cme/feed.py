"""The venue: it keeps every report, replays them out of order to a subscriber, and then sends new ones as they come."""

import random
from collections import deque
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from gateway.fix.codec import Field, peek
from gateway.fix.values import timestamp
from simulator.acceptor import Connection
from simulator.cme.reports import reports_of
from simulator.faults import Faults, Outgoing
from simulator.session import Identity, Session, SessionRejectError
from simulator.storage import Storage


@dataclass(frozen=True)
class Options:
    port: int = 0
    party_id: str = "FIRM"
    username: str | None = None
    password: str | None = None
    tls_certificate: Path | None = None
    tls_key: Path | None = None


class _StpSession(Session):
    def _log_on(self, connection: Connection, raw: bytes, seq_num: int) -> None:
        if (peek(raw, 57), peek(raw, 141), seq_num) == ("STP", "Y", 1):
            super()._log_on(connection, raw, seq_num)
        else:
            connection.close()


class Feed:
    def __init__(self, options: Options, storage: Storage) -> None:
        self._party, self._storage, self._faults = options.party_id, storage, Faults({}, 0, 0.2)
        identity = Identity("CME", "CLIENT", options.username, options.password)
        self.session = _StpSession(identity, storage, self._faults, self._subscribe)
        self._random = random.Random(0)
        self._run, self._trades = f"{datetime.now(UTC):%y%m%d%H%M%S}", 0  # so that a restart repeats no trade's id
        self._history: list[tuple[datetime, Outgoing]] = []
        self._waiting: deque[Outgoing] = deque()
        self._request_id, self._subscribed_in = "", 0
        self._allowance: int | None = None

    def make_trades(self, count: int, seconds_ago: float = 0) -> list[str]:
        """Returns each one's SecondaryTradeID(1040)."""
        names, at = [], datetime.now(UTC) - timedelta(seconds=seconds_ago)
        for _ in range(count):
            self._trades += 1
            names.append(f"{self._run}{self._trades:06}")
            for msg_type, fields in reports_of(names[-1], self._trades, at):
                self.publish(msg_type, fields)
        return names

    def publish(self, msg_type: str, fields: list[Field]) -> None:
        self._history.append((timestamp(dict(fields).get(779)) or datetime.now(UTC), (msg_type, fields)))
        self._waiting.append((msg_type, fields))
        self._send()

    def allow(self, reports: int | None) -> None:
        """Stall after this many more reports. None lifts the limit."""
        self._allowance = reports
        self._send()

    def entitle(self, party_id: str) -> None:
        self._party = party_id

    def inject(self, fault: str, count: int = 1) -> None:
        self._faults.inject(fault, count)

    def disconnect(self) -> None:
        self.session.disconnect()

    def transcript(self) -> list[dict[str, Any]]:
        return self._storage.transcript(0, -1)

    def _subscribe(self, raw: bytes) -> None:
        if peek(raw, 35) != "AD":
            raise SessionRejectError(11, 35, "Only a Trade Capture Report Request is taken")
        if not (request_id := peek(raw, 568)):
            raise SessionRejectError(1, 568, "Required tag missing: 568")
        answer = [(568, request_id), (569, "1"), (263, "1")]
        if (peek(raw, 569), peek(raw, 263)) != ("1", "1"):
            self.session.send("AQ", [*answer, (749, "2"), (750, "2"), (58, "Only subscriptions are played")])
        elif peek(raw, 448) != self._party:
            self.session.send("AQ", [*answer, (749, "3"), (750, "2"), (58, "Invalid parties")])
        else:
            self.session.send("AQ", [*answer, (749, "0"), (750, "0")])
            since = timestamp(peek(raw, 779)) or datetime.now(UTC)
            replay = [report for at, report in self._history if at >= since]
            self._random.shuffle(replay)
            self._waiting, self._request_id, self._subscribed_in = deque(replay), request_id, self.session.numbers.epoch
            self._send()

    def _send(self) -> None:
        if not (self.session.logged_on and self._subscribed_in == self.session.numbers.epoch):
            self._waiting.clear()
        while self._waiting and self._allowance != 0:
            msg_type, fields = self._waiting.popleft()
            self.session.send(msg_type, [(568, self._request_id), *fields])
            if self._allowance:
                self._allowance -= 1
