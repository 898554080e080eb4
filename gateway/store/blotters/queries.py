"""Reads for people and programs. Pages are cut by key, so the last is as quick as the first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Select, select

from gateway.domain.ids import TRADE_PREFIX
from gateway.domain.notes import NOTE
from gateway.store import journal, scope
from gateway.store.booking.projections import EventRow
from gateway.store.database import Tx, among, fetch_among, in_chunks
from gateway.store.tables import (
    actions,
    allocations,
    breaks,
    events,
    exchanges,
    messages,
    orders,
    trades,
    upload_lists,
    uploads,
)

T = TypeVar("T")
AnySelect = Select[*tuple[Any, ...]]


class PageRequest(NamedTuple):
    """Which page: the rows after `cursor`, or before it when the newest come first."""

    limit: int = 100
    cursor: int | None = None
    newest_first: bool = False


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    next_cursor: int | None


class Stored(NamedTuple):
    number: int
    group: int
    body: str


@dataclass(frozen=True)
class ExchangeFilter:
    status: str | None = None
    reference: str | None = None
    list_name: str | None = None
    origin: str | None = None
    account: str | None = None
    day: date | None = None
    sell_cusip: str | None = None
    buy_cusip: str | None = None
    next_move: str | None = None
    upload: str | None = None  # its id or its name
    cusip: str | None = None  # of either leg
    day_from: date | None = None
    day_to: date | None = None
    settles_from: date | None = None
    settles_to: date | None = None


@dataclass(frozen=True)
class TradeFilter:
    trade_date: date | None = None
    kind: str | None = None
    status: str | None = None
    side: str | None = None
    reference: str | None = None
    cusip: str | None = None
    account: str | None = None
    day_from: date | None = None  # of the trade date
    day_to: date | None = None
    settles_from: date | None = None
    settles_to: date | None = None


_EXCHANGES = select(exchanges.c.number, exchanges.c.trade_group, exchanges.c.body)
_BY_ID = _EXCHANGES.add_columns(exchanges.c.id).where(among(exchanges.c.id))
_BY_REFERENCE = select(exchanges.c.reference, exchanges.c.id).where(among(exchanges.c.reference))


def page(tx: Tx, query: AnySelect, key: ColumnElement[int], page_request: PageRequest) -> Page[Any]:
    """One page of a query whose first column is `key`."""
    if page_request.cursor is not None:
        query = query.where(key < page_request.cursor if page_request.newest_first else key > page_request.cursor)
    rows = tx.execute(
        query.order_by(key.desc() if page_request.newest_first else key).limit(page_request.limit + 1)
    ).all()
    return Page(
        list(rows[: page_request.limit]), rows[page_request.limit - 1][0] if len(rows) > page_request.limit else None
    )


def bodies(tx: Tx, query: AnySelect, key: ColumnElement[int], page_request: PageRequest) -> Page[str]:
    """Reads on past what the caller may not see, so that only the last page is short."""
    items: list[str] = []
    while True:
        found = page(tx, query, key, page_request)
        for row in found.items:
            if body := scope.redact(tx, row.body):
                items.append(body)
            if len(items) == page_request.limit:
                return Page(items, found.next_cursor if row is found.items[-1] else row[0])
        if found.next_cursor is None:
            return Page(items, None)
        page_request = page_request._replace(cursor=found.next_cursor)


def shown_by_name(tx: Tx, rows: Iterable[Sequence[Any]]) -> dict[Any, Stored]:
    """From rows of a number, a trade group, a body and a name."""
    return {
        name: Stored(number, group, shown) for number, group, body, name in rows if (shown := scope.redact(tx, body))
    }


def exchanges_by_id(tx: Tx, ids: Sequence[str]) -> dict[str, Stored]:
    return shown_by_name(tx, fetch_among(tx, _BY_ID, ids))


def ids_by_reference(tx: Tx, references: Sequence[str]) -> dict[str, str]:
    return dict(fetch_among(tx, _BY_REFERENCE, references))


def between(column: ColumnElement[Any], first: date | None, last: date | None) -> list[ColumnElement[bool]]:
    return [*([column >= first] if first else []), *([column <= last] if last else [])]


def conditions_of(wanted: ExchangeFilter) -> list[ColumnElement[bool]]:
    """All but the account, which is in another table."""
    given = {name: value for name, value in vars(wanted).items() if value is not None}
    columns: dict[str, ColumnElement[Any]] = {name: exchanges.c[name] for name in given if name in exchanges.c}
    if "status" in given and given.keys() - {"status", "origin"}:
        # Any other index is narrower than the status's, and a concatenation keeps the planner from choosing that one.
        columns["status"] = exchanges.c.status.concat("")
    conditions = [column == given[name] for name, column in columns.items()]
    conditions += between(exchanges.c.day, wanted.day_from, wanted.day_to)
    conditions += between(exchanges.c.settlement_date, wanted.settles_from, wanted.settles_to)
    if wanted.cusip is not None:
        conditions.append((exchanges.c.sell_cusip == wanted.cusip) | (exchanges.c.buy_cusip == wanted.cusip))
    if wanted.upload is not None:
        ids = select(uploads.c.id).where((uploads.c.id == wanted.upload) | (uploads.c.name == wanted.upload))
        conditions.append(
            exchanges.c.list_name.in_(select(upload_lists.c.list_name).where(upload_lists.c.upload.in_(ids)))
        )
    return conditions


def groups_named(tx: Tx, value: str, limit: int) -> list[int]:
    """By our id, the OMS's reference or an Exchange ID."""
    holders = select(allocations.c.exchange).where(allocations.c.exchange_id == value, *scope.on_allocations(tx))
    conditions = (
        exchanges.c.id == value,
        exchanges.c.reference == value,
        exchanges.c.exchange_id == value,
        exchanges.c.number.in_(holders),
    )
    queries = [select(exchanges.c.trade_group).where(condition).limit(limit) for condition in conditions]
    queries.append(select(orders.c.trade_group).where(orders.c.reference == value))
    return list(dict.fromkeys(number for query in queries for number in tx.scalars(query)))


def trade_conditions(wanted: TradeFilter) -> list[ColumnElement[bool]]:
    exact = ("trade_date", "kind", "status", "side", "reference", "cusip")
    conditions = [trades.c[name] == value for name in exact if (value := getattr(wanted, name)) is not None]
    conditions += between(trades.c.trade_date, wanted.day_from, wanted.day_to)
    return [*conditions, *between(trades.c.settlement_date, wanted.settles_from, wanted.settles_to)]


def groups_traded_on(tx: Tx, days: Sequence[date]) -> set[int]:
    query = select(trades.c.trade_group)
    return {number for chunk in in_chunks(days) for number in tx.scalars(query.where(trades.c.trade_date.in_(chunk)))}


def trades_by_id(tx: Tx, ids: Sequence[str]) -> dict[str, Stored]:
    names = [name for name in ids if name.startswith(TRADE_PREFIX)]
    query = select(trades.c.number, trades.c.trade_group, trades.c.body, trades.c.id).where(among(trades.c.id))
    return shown_by_name(tx, fetch_among(tx, query, names)) if names else {}


def break_page(tx: Tx, status: str | None, page_request: PageRequest) -> Page[str]:
    query = select(breaks.c.number, breaks.c.body)
    return bodies(tx, query.where(breaks.c.status == status) if status else query, breaks.c.number, page_request)


def break_by_number(tx: Tx, number: int) -> Stored | None:
    query = select(breaks.c.number, breaks.c.trade_group, breaks.c.body).where(breaks.c.number == number)
    row = tx.execute(query).first()
    return Stored(*row) if row and scope.redact(tx, row.body) else None


def break_is_open(tx: Tx, number: int) -> bool:
    return bool(tx.scalar(select(breaks.c.status).where(breaks.c.number == number)) == "open")


def message_page(tx: Tx, direction: str | None, msg_type: str | None, page_request: PageRequest) -> Page[journal.Entry]:
    query = select(messages).where(messages.c.direction == direction if direction else messages.c.direction != NOTE)
    found = page(tx, query.where(messages.c.msg_type == msg_type) if msg_type else query, messages.c.id, page_request)
    return Page([journal.Entry(*row) for row in found.items], found.next_cursor)


def action_page(tx: Tx, page_request: PageRequest) -> Page[Any]:
    return page(tx, select(*scope.action_columns(tx)), actions.c.id, page_request)


def events_after(tx: Tx, cursor: int, limit: int) -> list[EventRow]:
    return event_page(tx, cursor, limit)[0]


def event_page(tx: Tx, cursor: int, limit: int) -> tuple[list[EventRow], int]:
    """With the cursor to go on from, which has passed the events that the caller may not see."""
    found: list[EventRow] = []
    size = limit if scope.accounts_of(tx) is None else max(limit, 100)
    query = select(events).order_by(events.c.number).limit(size)
    while True:
        rows = [EventRow(*row) for row in tx.execute(query.where(events.c.number > cursor))]
        found += islice(scope.redact_events(tx, rows), limit - len(found))
        if len(found) == limit:
            return found, found[-1].number
        cursor = rows[-1].number if rows else cursor
        if len(rows) < size:
            return found, cursor


def event_times(tx: Tx, subjects: Sequence[str]) -> list[tuple[int, datetime]]:
    """The number and time of each of their events, without the bodies."""
    query = select(events.c.number, events.c.at).where(among(events.c.subject))
    return sorted(map(tuple, fetch_among(tx, query, subjects)))


def events_about(tx: Tx, subjects: Sequence[str]) -> list[EventRow]:
    rows = sorted(EventRow(*row) for row in tx.execute(select(events).where(events.c.subject.in_(subjects))))
    return list(scope.redact_events(tx, rows))


def has_traded(tx: Tx) -> bool:
    """Whether it holds a request, or a report of a trade."""
    reports = select(messages.c.id).where(messages.c.msg_type.in_(("8", "AS", "AE")))
    return any(tx.execute(query.limit(1)).first() for query in (select(exchanges.c.id), select(orders.c.id), reports))
