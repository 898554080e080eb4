"""Finds identifiers by how they begin, in any letter case, and messages by number, time and text."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Column, ColumnElement, false, or_, select

from gateway.domain.facts import VENUE_KEY_KINDS
from gateway.domain.notes import NOTE
from gateway.store import journal, scope
from gateway.store.blotters.blotter import Paging, SortedPage, conditions, page_of
from gateway.store.blotters.queries import ExchangeFilter
from gateway.store.booking.orders import OrderFilter
from gateway.store.database import Tx
from gateway.store.tables import (
    Bytewise,
    allocations,
    blotter_totals,
    exchanges,
    identifiers,
    lists,
    messages,
    orders,
    trades,
    uploads,
)

MOST_READ = 50_000  # messages that one search for text reads
_MOST_SPELLINGS = 16
_NAMES = {
    "list_name": lists.c.name,
    "upload": uploads.c.name,
    "sell_cusip": exchanges.c.sell_cusip,
    "buy_cusip": exchanges.c.buy_cusip,
    "order_cusip": orders.c.cusip,
    "trade_cusip": trades.c.cusip,
}


def _range(column: Column[str], prefix: str) -> ColumnElement[bool]:
    return (column >= prefix) & (column < prefix + "\U0010ffff")


def _begins(tx: Tx, column: Column[str], text: str, *within: ColumnElement[bool]) -> ColumnElement[bool]:
    """Tries each letter in both cases along the column's own index, so that no write pays for a second index."""
    if tx.dialect.name != "sqlite" and column.type is not Bytewise:  # its index is in a language's order
        return column.istartswith(text, autoescape=True)
    spellings = [""]
    for end, letter in enumerate(text, 1):
        spellings = [start + case for start in spellings for case in sorted({letter.upper(), letter.lower()})]
        if len(spellings) > 1 and end < len(text):
            probes = (select(column).where(_range(column, start), *within).exists() for start in spellings)
            stored = tx.execute(select(*probes)).one()
            spellings = [start for start, found in zip(spellings, stored, strict=True) if found][:_MOST_SPELLINGS]
    return or_(false(), *(_range(column, start) for start in spellings))


def _distinct(tx: Tx, column: Column[str], text: str, limit: int, *within: ColumnElement[bool]) -> list[str]:
    begins = _begins(tx, column, text, *within)
    return list(tx.scalars(select(column).where(begins, *within).distinct().order_by(column).limit(limit)))


def names(tx: Tx, text: str, limit: int) -> dict[str, list[str]]:
    """The values that a blotter could be filtered by. They are not yet limited to the caller's accounts."""
    found = {name: _distinct(tx, column, text, limit) for name, column in _NAMES.items()}
    found["upload"] += tx.scalars(select(uploads.c.id).where(uploads.c.id == text.upper()))
    line, own = blotter_totals.c, scope.accounts_of(tx)
    for kind in ("exchange", "order", "trade"):
        within = [line.kind == kind, line.counted > 0, *([] if own is None else [line.account.in_(sorted(own))])]
        found[f"{kind}_account"] = _distinct(tx, line.account, text, limit, *within)
    return {name: sorted(values) for name, values in found.items()}


def groups(tx: Tx, text: str, limit: int) -> dict[int, bool]:
    """Trade groups by an id, a reference, an Exchange ID or an identifier of the venue's, and whether it is whole."""
    found: list[Sequence[Any]] = []
    for column in (exchanges.c.reference, exchanges.c.id, orders.c.reference, orders.c.id, exchanges.c.exchange_id):
        query = select(column.table.c.trade_group, column).where(_begins(tx, column, text))
        visible = conditions(tx, ExchangeFilter() if column.table is exchanges else OrderFilter(), many=True)
        found += tx.execute(query.where(*visible).limit(limit)).all()
    query = select(exchanges.c.trade_group, allocations.c.exchange_id).where(
        _begins(tx, allocations.c.exchange_id, text), exchanges.c.number == allocations.c.exchange
    )
    found += tx.execute(query.where(*scope.on_allocations(tx)).limit(limit)).all()
    # These keys outlast a report that is replaced or cancelled. An Exchange ID among them may be any account's.
    for kind in VENUE_KEY_KINDS if scope.accounts_of(tx) is None else VENUE_KEY_KINDS[:-1]:
        begins = _begins(tx, identifiers.c.key, f"{kind}={text}")
        for ending in (_begins(tx, identifiers.c.key, f"{kind}={text}@"), begins):
            keys = tx.execute(select(identifiers).where(ending, identifiers.c.trade_group > 0).limit(limit))
            found += [(group, key.partition("=")[2].rpartition("@")[0]) for key, group in keys]
    whole: dict[int, bool] = {}
    for group, value in found:
        whole[group] = whole.get(group, False) or str(value).upper() == text.upper()
    return whole


@dataclass(frozen=True)
class MessageFilter:
    direction: str | None = None
    msg_type: str | None = None
    seq_num: int | None = None
    since: datetime | None = None
    before: datetime | None = None
    text: str | None = None  # in any letter case, with | between fields


def message_page(tx: Tx, wanted: MessageFilter, place: Paging) -> tuple[SortedPage, bool]:
    """The newest first, and whether it stopped at MOST_READ, in which case its cursor goes on from there."""
    entry = messages.c
    query = select(messages).where(
        entry.direction == wanted.direction if wanted.direction else entry.direction != NOTE,
        *([entry.msg_type == wanted.msg_type] if wanted.msg_type else []),
        *([entry.seq_num == wanted.seq_num] if wanted.seq_num is not None else []),
        *([entry.at >= wanted.since] if wanted.since else []),
        *([entry.at < wanted.before] if wanted.before else []),
    )
    if place.cursor is not None:
        query = query.where(entry.id > place.cursor if place.back else entry.id < place.cursor)
    text = (wanted.text or "").encode("latin-1", "replace").lower().replace(b"|", b"\x01")
    query = query.order_by(entry.id if place.back else entry.id.desc()).limit(MOST_READ if text else place.limit + 1)
    found: dict[int, journal.Entry] = {}
    with tx.execute(query, execution_options={"yield_per": 500}) as rows:
        for read, row in enumerate(rows, 1):
            if text in row.raw.lower().replace(b"|", b"\x01"):
                found[row.id] = journal.Entry(*row)
            if len(found) > place.limit:
                break
            if text and read == MOST_READ:
                short = page_of(found, place)
                return short._replace(**{"previous_cursor" if place.back else "next_cursor": row.id}), True
    if place.back and len(found) <= place.limit:
        return message_page(tx, wanted, place._replace(cursor=None, back=False))
    return page_of(found, place), False
