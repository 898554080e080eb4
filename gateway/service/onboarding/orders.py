"""Gives the orders that another OMS sent the ClOrdIDs that the gateway would have given them.

A venue may tie its reports together by ClOrdID(11) alone, which the correlator trusts only in the gateway's own form.
With those, it rebuilds each request from the reports, as it does after a restore.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress

from gateway.domain.ids import BUY, ORDER_PREFIX, SELL, Purpose, Ref, derived_id, parse_ref
from gateway.fix.codec import UnparseableError, peek, split
from gateway.fix.tags import MsgType, Tag
from gateway.service.onboarding.logs import LogMessage, Progress, VenueLog
from gateway.tradeweb.fields import SIDES
from gateway.tradeweb.profile import Profile

_EXCHANGE_PREFIX = "X"
_ORDERS = (MsgType.NEW_ORDER_SINGLE, MsgType.NEW_ORDER_MULTILEG, MsgType.NEW_ORDER_LIST)
_CHANGES: dict[str, Purpose] = {
    MsgType.ORDER_CANCEL_REQUEST: "cancel",
    MsgType.ORDER_CANCEL_REPLACE_REQUEST: "amendment",
}
_SCHEMA = """
CREATE TABLE orders (id INTEGER PRIMARY KEY, side, link, is_exchange, changes DEFAULT 0);
CREATE TABLE names (name, day, id, purpose, attempt, PRIMARY KEY (name, day));
"""
# An OMS may number its orders afresh each day, so a name is the latest that had been sent, or else the first.
_FIND = """
SELECT id, side, link, is_exchange, purpose, attempt FROM names JOIN orders USING (id)
WHERE name = :name ORDER BY day > :day, abs(day - :day) LIMIT 1
"""


def with_our_ids(log: VenueLog, profile: Profile, progress: Progress) -> Iterator[LogMessage]:
    """Yield the venue's messages, with a ClOrdID of our form for each that a request in the log has."""
    places = profile.places()
    tags = {its[name].tag for its, _ in places.values() for name in ("ClOrdID", "OrigClOrdID") if name in its}
    names = re.compile(rb"(\x01(?:%s)=)([^\x01]+)" % b"|".join(b"%d" % tag for tag in tags))
    with closing(sqlite3.connect(log.spool.with_suffix(".orders"))) as database:  # on disk, to bound the memory
        orders = _Orders(database)
        for request in log.requests():
            with suppress(UnparseableError):
                orders.add(request, profile.order_link_tag)
        flag = b"\x01%d=%s\x01" % (places["8"][0]["TradeEvent"].tag, profile.trade_event_exchange.encode())
        for report in log.read("Finding orders", progress) if orders.count else ():
            for _, name in names.findall(report.raw) if flag in report.raw else ():
                orders.mark_exchange(name.decode("latin-1"), _day(report))
        for message in log.read("Booking", progress):

            def ours(field: re.Match[bytes], message: LogMessage = message) -> bytes:
                ref = orders.ref(field[2].decode("latin-1"), _day(message))
                return field[1] + str(ref).encode() if ref else field[0]

            yield message._replace(raw=names.sub(ours, message.raw)) if orders.count else message


def _day(message: LogMessage) -> int:
    sent = peek(message.raw, Tag.OrigSendingTime) or peek(message.raw, Tag.SendingTime) or ""
    return int(sent[:8]) if sent[:8].isdecimal() else 0


class _Orders:
    def __init__(self, database: sqlite3.Connection) -> None:
        database.executescript(f"DROP TABLE IF EXISTS orders; DROP TABLE IF EXISTS names; {_SCHEMA}")
        self._run, self.count = database.execute, 0

    def add(self, request: LogMessage, link_tag: int) -> None:
        entries: list[dict[int, str]] = [{}]
        for tag, value in split(request.raw):
            if tag == Tag.ClOrdID and request.msg_type == MsgType.NEW_ORDER_LIST:
                entries.append({})
            entries[-1].setdefault(tag, value)
        day = _day(request)
        for entry in entries:
            name, link = entry.get(Tag.ClOrdID), entry.get(link_tag)
            if not name or parse_ref(name):
                continue
            if request.msg_type in _ORDERS:
                self.count += 1
                side = None if request.msg_type == MsgType.NEW_ORDER_MULTILEG else SIDES.get(entry.get(Tag.Side))
                self._run("INSERT INTO orders VALUES (?, ?, ?, 0, 0)", (self.count, side, link and f"{day}/{link}"))
                self._name(name, day, self.count, "order", 0)
            elif request.msg_type in _CHANGES and (found := self._find(entry.get(Tag.OrigClOrdID), day)):
                [[attempt]] = self._run(
                    "UPDATE orders SET changes = changes + 1 WHERE id = ? RETURNING changes", found[:1]
                )
                self._name(name, day, found[0], _CHANGES[request.msg_type], attempt)

    def _name(self, name: str, day: int, order: int, purpose: Purpose, attempt: int) -> None:
        self._run("INSERT OR IGNORE INTO names VALUES (?, ?, ?, ?, ?)", (name, day, order, purpose, attempt))

    def _find(self, name: str | None, day: int) -> sqlite3.Row | None:
        found: sqlite3.Row | None = self._run(_FIND, {"name": name, "day": day}).fetchone()
        return found

    def mark_exchange(self, name: str, day: int) -> None:
        """The venue's flag decides, since the other OMS may mark its exchanges in a way that the profile lacks."""
        if found := self._find(name, day):
            self._run("UPDATE orders SET is_exchange = 1 WHERE id = ?", found[:1])

    def ref(self, name: str, day: int) -> Ref | None:
        if not (found := self._find(name, day)):
            return None
        number, side, link, is_exchange, purpose, attempt = found
        # The gateway sends neither a 55 alone nor a multileg order that is no exchange.
        if (side == BUY and not link) if is_exchange else side not in (BUY, SELL):
            return None
        parent_id = (
            derived_id(_EXCHANGE_PREFIX, link or str(number)) if is_exchange else derived_id(ORDER_PREFIX, str(number))
        )
        return Ref(parent_id, side, purpose, attempt)
