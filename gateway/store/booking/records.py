"""Writes each exchange, order and trade as one row of `records`, with its lines."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Integer, Text, bindparam, delete, func, literal, select, update

from gateway.domain.calendar import new_york_date
from gateway.domain.trade_groups.changes import Change, Changes
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.lines import VIEWS, Line, RecordKind, RecordView, is_allocated, kind_of, lines_of
from gateway.domain.views.resources import ExchangeView, TradeView
from gateway.store import bulk, prepared
from gateway.store.database import Tx, among
from gateway.store.tables import breaks, lines, records

# The columns that hold the view's field of the same name.
_OF_ALL = ("id", "reference", "trade_date", "settlement_date", "awaiting_rebook")
_COPIED = {
    "exchange": (*_OF_ALL, "list_name", "origin", "next_move", "waiting_since"),
    "order": (*_OF_ALL, "cusip", "next_move", "waiting_since"),
    "trade": (
        *(*_OF_ALL, "cusip", "side", "order_id", "price", "factor", "current_face"),
        *("currency", "dealer", "security_type", "executed_at"),
    ),
}
_BLANK = dict.fromkeys(records.c.keys())
_RECORD_CHANGES = tuple(name for name in _BLANK if name not in ("kind", "number", "id"))
# The indexed columns that few reports change.
_SELDOM = (
    "reference",
    "day",
    "cusip",
    "buy_cusip",
    "settlement_date",
    "list_name",
    "origin",
    "parent_id",
    "trade_kind",
)
_LINE_CHANGES = tuple(column.key for column in lines.c if not column.primary_key)
_KIND, _NUMBER = bindparam("kind", type_=Text), bindparam("number", type_=BigInteger)
_RECORDS = select(records).where(records.c.kind == _KIND, among(records.c.number))
_LINES = select(lines.c.kind, lines.c.number, *(lines.c[name] for name in Line._fields)).order_by(lines.c.position)
_LINES_BY_NUMBER = _LINES.where(lines.c.kind.in_([literal(kind) for kind in VIEWS]), among(lines.c.number))
_DROP_RECORD = delete(records).where(records.c.kind == _KIND, records.c.number == _NUMBER)
_DROP_LINES = delete(lines).where(
    lines.c.kind == _KIND, lines.c.number == _NUMBER, lines.c.position >= bindparam("kept", type_=Integer)
)


class Record(NamedTuple):
    """An exchange, order or trade as it is to be stored."""

    group: int
    number: int
    view: RecordView
    body: str
    lines: list[Line]
    replaces: bool = True  # an earlier version may be stored

    @property
    def key(self) -> tuple[RecordKind, int]:
        return kind_of(self.view), self.number


def records_in(group: int, changes: Changes) -> Iterator[Record]:
    changed: list[Change[Any]] = [*changes.exchanges, *changes.orders, *changes.trades]
    for it in changed:
        yield Record(group, it.number, it.view, it.body, lines_of(it.view, held_back=it.held_back), it.stored)


def row_of(record: Record) -> dict[str, Any]:
    """Return the columns of a record."""
    view, (kind, number) = record.view, record.key
    row = _BLANK | {name: getattr(view, name) for name in _COPIED[kind]}
    row.update(kind=kind, number=number, trade_group=record.group, status=view.status.value, body=record.body)
    if isinstance(view, TradeView):
        row.update(day=view.trade_date, trade_kind=view.kind, parent_id=view.exchange or view.order)
        row.update(allocated=is_allocated(view), open_breaks=",".join(view.open_breaks) or None)
    else:
        row.update(day=new_york_date(view.created_at))
    if isinstance(view, ExchangeView):
        row.update(cusip=view.sell.cusip, buy_cusip=view.buy.cusip if view.buy else None)
    return row


def _stored_lines(tx: Tx, numbers: set[int]) -> dict[tuple[RecordKind, int], list[Line]]:
    found: dict[tuple[RecordKind, int], list[Line]] = {}
    for kind, number, *values in prepared.rows_among(tx, _LINES_BY_NUMBER, numbers):
        found.setdefault((kind, number), []).append(Line(*values))
    return found


def save(tx: Tx, changed: Sequence[Record]) -> None:
    """Store records. Of their lines, only those that differ from the stored ones are written."""
    stored = _stored_lines(tx, {record.number for record in changed if record.replaces})
    new_lines, shortened = [], []
    for record in changed:
        kind, number = record.key
        before = stored.get((kind, number), [])
        if len(before) > len(record.lines):
            shortened.append({"kind": kind, "number": number, "kept": len(record.lines)})
        for position, line in enumerate(record.lines):
            if position >= len(before) or before[position] != line:
                new_lines.append(line._asdict() | {"kind": kind, "number": number, "position": position})
    if shortened:
        tx.execute(_DROP_LINES, shortened)
    bulk.upsert(tx, records, list(map(row_of, changed)), _RECORD_CHANGES, seldom=_SELDOM)
    bulk.upsert(tx, lines, new_lines, _LINE_CHANGES)


def as_stored(tx: Tx, wanted: Sequence[Record]) -> dict[tuple[RecordKind, int], tuple[dict[str, Any], list[Line]]]:
    """Return the stored columns and lines of some records, for `verify` to compare with a replay."""
    found, its_lines = {}, _stored_lines(tx, {record.number for record in wanted})
    for kind in {record.key[0] for record in wanted}:
        for row in prepared.rows_among(tx, _RECORDS, (r.number for r in wanted if r.key[0] == kind), kind=kind):
            columns = dict(zip(_BLANK, row, strict=True))
            found[kind, columns["number"]] = columns, its_lines.get((kind, columns["number"]), [])
    return found


def counts(tx: Tx, after: Mapping[str, int]) -> dict[str, int]:
    """Return how many records of each kind have a number after the one given for it."""
    query = select(func.count()).select_from(records)
    return {kind: tx.scalar(query.where(records.c.kind == kind, records.c.number > after[kind])) or 0 for kind in VIEWS}


def remove(tx: Tx, kind: RecordKind, numbers: Sequence[int]) -> None:
    """Drop the records that turned out to be part of another."""
    if keys := [{"kind": kind, "number": number, "kept": 0} for number in numbers]:
        tx.execute(_DROP_RECORD, keys)
        tx.execute(_DROP_LINES, keys)


def move(tx: Tx, absorbed: TradeGroup, number: int) -> None:
    """Point a trade group's records and breaks at the group that absorbed it."""
    for kind, published in (("exchange", absorbed.exchanges), ("order", absorbed.orders), ("trade", absorbed.trades)):
        if numbers := [state.number for state in published.values()]:
            theirs = records.c.kind == kind, records.c.number.in_(numbers)
            tx.execute(update(records).where(*theirs).values(trade_group=number))
    if numbers := [int(name[1:]) for name in (*absorbed.closed, *(found.id for found in absorbed.breaks.values()))]:
        tx.execute(update(breaks).where(breaks.c.number.in_(numbers)).values(trade_group=number))
