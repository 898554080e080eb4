"""Reads what is stored. Exchanges, orders, trades and breaks come back as the JSON that was published."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from typing import Any, Literal, get_args

import msgspec

from gateway.domain.trade_groups.changes import BookingAction
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.lines import RecordKind
from gateway.errors import NotFoundError
from gateway.service.gateway import Gateway
from gateway.store import actions, breaks, events, journal, state
from gateway.store.actions import ActionFilter
from gateway.store.blotters import reader, search
from gateway.store.blotters.filters import RecordFilter
from gateway.store.blotters.reader import Stored
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.events import EventRow
from gateway.store.paging import Page, PageRequest
from gateway.store.trading import lists

__all__ = ["ActionFilter", "Page", "PageRequest", "RecordFilter", "Records"]

Kind = Literal["exchange", "order"]
PAGE_BYTES = 4 * 1024 * 1024
_EVENTS_AT_A_TIME = 50


@dataclass(slots=True)
class MessageView:
    """`raw` is the message as it crossed the wire, each byte as one Latin-1 character, with passwords masked."""

    id: int
    session: str
    epoch: int
    direction: str
    seq_num: int | None
    msg_type: str
    at: datetime
    raw: str
    fault: str | None


@dataclass(slots=True)
class EventView:
    """`data` is the exchange, order, trade or break as it stood. `booking` tells the OMS what to do with it."""

    id: int
    at: datetime
    type: str
    subject: str
    booking: BookingAction | None
    data: Any


@dataclass(slots=True)
class ActionView:
    id: int
    at: datetime
    actor: str
    kind: str
    subject: str
    reason: str | None


def view_message(entry: journal.Entry) -> MessageView:
    raw = entry.raw.decode("latin-1")
    return MessageView(
        entry.id, entry.session, entry.epoch, entry.direction, entry.seq_num, entry.msg_type, entry.at, raw, entry.fault
    )


def view_event(row: EventRow) -> EventView:
    return EventView(row.number, row.at, row.type, row.subject, row.booking, msgspec.Raw(row.body))


def require_enabled(gateway: Gateway, kind: Kind) -> None:
    if kind == "order" and not gateway.settings.orders.enabled:
        raise NotFoundError("ordinary orders are off: set orders.enabled to true (GATEWAY_ORDERS__ENABLED)")


def find(tx: Tx, kind: RecordKind, name: str) -> Stored:
    if (stored := reader.find(tx, [name], kind).get(name)) is None:
        raise NotFoundError(f"there is no {kind} {name}")
    return stored


def find_break(tx: Tx, name: str) -> breaks.StoredBreak:
    if (stored := breaks.find(tx, name)) is None:
        raise NotFoundError(f"there is no break {name}")
    return stored


def views_of(tx: Tx, ids: Sequence[str], kind: RecordKind | None = None) -> list[Any]:
    """Return the exchanges, orders and trades that have these ids, oldest first."""
    return [stored.view for stored in reader.find(tx, ids, kind).values()]


def groups_of(tx: Tx, ids: Sequence[str]) -> list[TradeGroup]:
    return list(trade_groups.load(tx, list({stored.group for stored in reader.find(tx, ids).values()})).values())


def holder_of(tx: Tx, reference: str) -> str | None:
    """Return the id of the exchange or order that has a reference."""
    found = (row.id for kind in get_args(Kind) for row in reader.by_reference(tx, kind, [reference]).values())
    return next(found, None)


def named(gateway: Gateway, name: str) -> tuple[Kind, str]:
    """Return the kind and id of the exchange or order with this id, or else with this reference."""
    with gateway.database.read() as tx:
        for candidate, kind in product((name, holder_of(tx, name) or name), get_args(Kind)):
            if reader.find(tx, [candidate], kind):
                return kind, candidate
    raise NotFoundError(f"no exchange or order has the id or reference {name}")


class Records:
    def __init__(self, gateway: Gateway) -> None:
        self._read = gateway.database.read

    def one(self, kind: RecordKind, name: str) -> str:
        with self._read(scoped=True) as tx:
            return find(tx, kind, name).body

    def exchange(self, exchange_id: str) -> str:
        return self.one("exchange", exchange_id)

    def page(self, wanted: RecordFilter, page_request: PageRequest) -> Page[str]:
        with self._read(scoped=True) as tx:
            return reader.page(tx, wanted, page_request).of(lambda stored: stored.body)

    def listed(self, name: str) -> list[str]:
        with self._read(scoped=True) as tx:
            members = lists.members(tx, name)
            stored = reader.find(tx, members)
        if not stored:
            raise NotFoundError(f"there is no list named {name}")
        return [stored[member].body for member in members if member in stored]

    def breaks(self, status: str | None, page_request: PageRequest) -> Page[str]:
        with self._read() as tx:
            return breaks.page(tx, status, page_request)

    def one_break(self, break_id: str) -> str:
        with self._read() as tx:
            return find_break(tx, break_id).body

    def messages(self, direction: str | None, msg_type: str | None, page_request: PageRequest) -> Page[MessageView]:
        with self._read() as tx:
            return search.message_page(tx, search.MessageFilter(direction, msg_type), page_request)[0].of(view_message)

    def actions(self, page_request: PageRequest, wanted: ActionFilter | None = None) -> Page[ActionView]:
        with self._read() as tx:
            return actions.matching(tx, wanted or ActionFilter(), page_request).of(lambda row: ActionView(*row))

    def last_event(self) -> int:
        with self._read(scoped=True) as tx:
            return state.last_event(tx)

    def events(self, cursor: int, limit: int) -> list[EventView]:
        with self._read(scoped=True) as tx:
            return [view_event(row) for row in events.after(tx, cursor, limit)[0]]

    def event_page(self, cursor: int, limit: int) -> tuple[list[EventView], int]:
        """Return as many events as fit in PAGE_BYTES, but at least one, with the cursor to go on from."""
        page: list[EventView] = []
        size = 0
        with self._read(scoped=True) as tx:
            while wanted := min(_EVENTS_AT_A_TIME, limit - len(page)):
                rows, cursor = events.after(tx, cursor, wanted)
                for event in map(view_event, rows):
                    if (size := size + len(msgspec.json.encode(event))) > PAGE_BYTES and page:
                        return page, page[-1].id
                    page.append(event)
                if len(rows) < wanted:
                    break
        return page, cursor
