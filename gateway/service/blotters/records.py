"""Reads what is stored. Exchanges, orders, trades and breaks come back as the JSON that was published."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import product
from typing import Any, Literal, get_args

import msgspec

from gateway.domain.ids import number_in
from gateway.domain.trade_groups.changes import BookingAction
from gateway.domain.trade_groups.group import TradeGroup
from gateway.errors import NotFoundError
from gateway.service.gateway import Gateway
from gateway.store import actions, journal, state
from gateway.store.actions import ActionFilter
from gateway.store.blotters import listings, queries
from gateway.store.blotters.queries import ExchangeFilter, Page, PageRequest, Stored, TradeFilter
from gateway.store.booking import orders, trade_groups
from gateway.store.booking.orders import OrderFilter
from gateway.store.booking.projections import EventRow
from gateway.store.booking.totals import DECODERS
from gateway.store.database import Tx
from gateway.store.trading import lists

__all__ = ["ActionFilter", "ExchangeFilter", "OrderFilter", "Page", "PageRequest", "Records", "TradeFilter"]

Kind = Literal["exchange", "order"]
PAGE_BYTES = 4 * 1024 * 1024
_EVENTS_AT_A_TIME = 50
BY_ID = {"exchange": queries.exchanges_by_id, "order": orders.by_id, "trade": queries.trades_by_id}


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


def find(tx: Tx, kind: str, name: str) -> Stored:
    """An exchange, order, trade or break."""
    stored = queries.break_by_number(tx, number_in(name, "B")) if kind == "break" else BY_ID[kind](tx, [name]).get(name)
    if stored is None:
        raise NotFoundError(f"there is no {kind} {name}")
    return stored


def find_all(tx: Tx, ids: Sequence[str]) -> list[tuple[str, Stored]]:
    """The exchanges, orders and trades that have these ids, each with its kind."""
    return [(kind, stored) for kind, by_id in BY_ID.items() for stored in by_id(tx, ids).values()]


def views_of(tx: Tx, ids: Sequence[str]) -> list[Any]:
    return [DECODERS[kind].decode(stored.body) for kind, stored in find_all(tx, ids)]


def groups_of(tx: Tx, ids: Sequence[str]) -> list[TradeGroup]:
    return list(trade_groups.load(tx, list({stored.group for _, stored in find_all(tx, ids)})).values())


def holder_of(tx: Tx, reference: str) -> str | None:
    """The id of the exchange or order that has a reference."""
    return (queries.ids_by_reference(tx, [reference]) or orders.ids_by_reference(tx, [reference])).get(reference)


def named(gateway: Gateway, name: str) -> tuple[Kind, str]:
    """The exchange or order with this id, or else with this reference."""
    with gateway.database.read() as tx:
        for candidate, kind in product((name, holder_of(tx, name) or name), get_args(Kind)):
            if BY_ID[kind](tx, [candidate]):
                return kind, candidate
    raise NotFoundError(f"no exchange or order has the id or reference {name}")


class Records:
    def __init__(self, gateway: Gateway) -> None:
        self._read = gateway.database.read

    def one(self, kind: Kind | Literal["break", "trade"], name: str) -> str:
        with self._read() as tx:
            return find(tx, kind, name).body

    def exchange(self, exchange_id: str) -> str:
        return self.one("exchange", exchange_id)

    def orders(self, wanted: OrderFilter, page_request: PageRequest) -> Page[str]:
        with self._read() as tx:
            return listings.page(tx, wanted, page_request)

    def exchanges(self, wanted: ExchangeFilter, page_request: PageRequest) -> Page[str]:
        with self._read() as tx:
            return listings.page(tx, wanted, page_request)

    def listed(self, name: str) -> list[str]:
        with self._read() as tx:
            members = lists.members(tx, name)
            stored = queries.exchanges_by_id(tx, members)
        if not stored:
            raise NotFoundError(f"there is no list named {name}")
        return [stored[member].body for member in members if member in stored]

    def trades(self, trade_date: TradeFilter | date | None, page_request: PageRequest) -> Page[str]:
        with self._read() as tx:
            return listings.trade_page(tx, trade_date, page_request)

    def breaks(self, status: str | None, page_request: PageRequest) -> Page[str]:
        with self._read() as tx:
            return queries.break_page(tx, status, page_request)

    def one_break(self, break_id: str) -> str:
        return self.one("break", break_id)

    def messages(self, direction: str | None, msg_type: str | None, page_request: PageRequest) -> Page[MessageView]:
        with self._read() as tx:
            found = queries.message_page(tx, direction, msg_type, page_request)
        return Page([view_message(entry) for entry in found.items], found.next_cursor)

    def actions(self, page_request: PageRequest, wanted: ActionFilter | None = None) -> Page[ActionView]:
        with self._read() as tx:
            found = actions.matching(tx, wanted or ActionFilter(), page_request)
        return Page([ActionView(*row) for row in found.items], found.next_cursor)

    def last_event(self) -> int:
        with self._read() as tx:
            return state.last_event(tx)

    def events(self, cursor: int, limit: int) -> list[EventView]:
        with self._read() as tx:
            return [view_event(row) for row in queries.events_after(tx, cursor, limit)]

    def event_page(self, cursor: int, limit: int) -> tuple[list[EventView], int]:
        """As many as fit in PAGE_BYTES, but at least one, with the cursor to go on from."""
        page: list[EventView] = []
        size = 0
        with self._read() as tx:
            while wanted := min(_EVENTS_AT_A_TIME, limit - len(page)):
                rows, cursor = queries.event_page(tx, cursor, wanted)
                for event in map(view_event, rows):
                    if (size := size + len(msgspec.json.encode(event))) > PAGE_BYTES and page:
                        return page, page[-1].id
                    page.append(event)
                if len(rows) < wanted:
                    break
        return page, cursor
