"""Sorts the reports, trades, rows and bookings in a temporary SQLite file, so that they need not fit in memory."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from typing import Any

from gateway.audit.reports import SIDES, RawReport
from gateway.audit.stp import Row

View = dict[str, Any]  # a trade, or an event's data, as the API gives it

_SCHEMA = """
CREATE TABLE reports (order_id, side, exec_id, names, body);
CREATE TABLE trades (id PRIMARY KEY, order_id, side, owner, body);
CREATE TABLE stp (trade, body);
CREATE TABLE bookings (subject, action, body);
"""
_INDEXES = """
CREATE INDEX reports_by_order ON reports (order_id, side);
CREATE INDEX reports_by_execution ON reports (exec_id, order_id, side);
CREATE INDEX trades_by_order ON trades (order_id, side);
CREATE INDEX trades_by_owner ON trades (owner);
CREATE INDEX stp_by_trade ON stp (trade);
CREATE INDEX bookings_by_subject ON bookings (subject);
"""
# A report that names an execution goes to its OrderID, if the report's own lacks it and only one other has it.
_FOLLOW = """
UPDATE reports AS r SET order_id = (SELECT min(order_id) FROM reports WHERE exec_id = r.names AND side = r.side)
WHERE names != ''
  AND NOT EXISTS (SELECT 1 FROM reports WHERE exec_id = r.names AND order_id = r.order_id AND side = r.side)
  AND (SELECT count(DISTINCT order_id) FROM reports WHERE exec_id = r.names AND side = r.side) = 1
"""
_LONGEST_CHAIN = 10  # of corrections that each come under a new OrderID


class Scratch:
    def __init__(self) -> None:
        self._db = sqlite3.connect("")  # SQLite removes the file when it is closed
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add_report(self, report: RawReport) -> None:
        allocation = report.kind == "allocation"
        exec_id = "" if allocation else report.get("ExecID")
        names = report.get("ExecID" if allocation else "ExecRefID")
        row = report.get("OrderID"), SIDES[report.get("Side")], exec_id, names, json.dumps(report)
        self._db.execute("INSERT INTO reports VALUES (?, ?, ?, ?, ?)", row)

    def add_trade(self, body: str) -> None:
        view = json.loads(body)
        row = view["id"], view["order_id"] or "", view["side"], view["exchange"] or view.get("order"), body
        self._db.execute("INSERT INTO trades VALUES (?, ?, ?, ?, ?)", row)

    def add_rows(self, trade: str, rows: Iterable[Row]) -> None:
        self._db.execute("INSERT INTO stp VALUES (?, ?)", (trade, json.dumps(list(rows))))

    def add_booking(self, subject: str, action: str, body: str) -> None:
        self._db.execute("INSERT INTO bookings VALUES (?, ?, ?)", (subject, action, body))

    def sort(self) -> None:
        self._db.executescript(_INDEXES)
        for _ in range(_LONGEST_CHAIN):
            if not self._db.execute(_FOLLOW).rowcount:
                break

    def orders(self) -> Iterator[tuple[str, str]]:
        """Each OrderID(37) and side that a report or a stored trade has."""
        yield from self._db.execute("SELECT order_id, side FROM reports UNION SELECT order_id, side FROM trades")

    def reports(self, order_id: str, side: str, limit: int) -> list[RawReport]:
        query = "SELECT body FROM reports WHERE order_id = ? AND side = ? ORDER BY rowid LIMIT ?"
        return [RawReport(*found) for found in self._bodies(query, order_id, side, limit)]

    def trades(self, order_id: str, side: str) -> Iterator[View]:
        return self._bodies("SELECT body FROM trades WHERE order_id = ? AND side = ? ORDER BY rowid", order_id, side)

    def rows(self, trade: str) -> Iterator[Row]:
        for rows in self._bodies("SELECT body FROM stp WHERE trade = ? ORDER BY rowid", trade):
            yield from map(tuple, rows)

    def bookings(self, subject: str) -> list[tuple[str, str]]:
        query = "SELECT action, body FROM bookings WHERE subject = ? ORDER BY rowid"
        return self._db.execute(query, (subject,)).fetchall()

    def rows_of_no_trade(self) -> Iterator[str]:
        query = "SELECT DISTINCT trade FROM stp WHERE trade NOT IN (SELECT id FROM trades)"
        return (trade for (trade,) in self._db.execute(query))

    def bookings_of_no_trade(self) -> Iterator[str]:
        query = """SELECT DISTINCT subject FROM bookings AS b WHERE subject NOT IN (SELECT id FROM trades)
                   AND NOT EXISTS (SELECT 1 FROM trades WHERE owner = b.subject)"""
        return (subject for (subject,) in self._db.execute(query))

    def _bodies(self, query: str, *values: object) -> Iterator[Any]:
        return (json.loads(body) for (body,) in self._db.execute(query, values))
