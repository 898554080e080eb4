"""Turns a filter of exchanges, orders or trades into SQL that leads with the narrowest index.

SQLite has no statistics to choose an index by, and PostgreSQL has none for a young table. So one condition is left
for the planner to use, and the others are hidden from it inside a CASE.
"""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from sqlalchemy import Column, ColumnElement, Executable, and_, bindparam, case, false, func, select, union

from gateway.domain.views.lines import RecordKind
from gateway.store import scope
from gateway.store.database import Tx
from gateway.store.paging import AnySelect, PageRequest, between
from gateway.store.tables import lines, records, upload_lists, uploads

Conditions = list[ColumnElement[bool]]

_FEW = 1000  # up to this many lines of some accounts are quicker to list than to pick out among all records
# Most records have these values, so their indexes narrow nothing.
_USUAL = {("exchange", "completed"), ("order", "completed"), ("trade", "accepted")}
_USUAL |= {("exchange", "oms"), ("trade", "exchange")}


@dataclass(frozen=True)
class RecordFilter:
    """Finds the records of one kind that meet every condition given."""

    kind: RecordKind
    ids: tuple[str, ...] | None = None
    status: str | None = None
    reference: str | None = None
    account: str | None = None
    cusip: str | None = None  # of either leg of an exchange
    day: date | None = None  # in New York, of the request or the first report. A trade's is its trade date.
    day_from: date | None = None
    day_to: date | None = None
    settles_from: date | None = None
    settles_to: date | None = None
    next_move: str | None = None  # of exchanges and orders
    list_name: str | None = None  # this and the next four are of exchanges
    upload: str | None = None  # its id or its name
    origin: str | None = None
    sell_cusip: str | None = None
    buy_cusip: str | None = None
    trade_kind: str | None = None  # this and the next are of trades
    side: str | None = None


def accounts_shown(tx: Tx, wanted: RecordFilter) -> frozenset[str] | None:
    """Return the accounts whose part of each record is shown, or None if the whole is.

    A limited caller's filter on another's account finds nothing, or it would show what that account is part of.
    """
    own = scope.accounts_of(tx)
    if wanted.account is None:
        return own
    return frozenset([wanted.account] if own is None or wanted.account in own else [])


def hidden(*conditions: ColumnElement[bool]) -> Conditions:
    """Return the conditions in a form that no index serves."""
    return [case((and_(*conditions), 1), else_=0) == 1] if conditions else []


def _equal(wanted: RecordFilter) -> tuple[Conditions, Conditions, Conditions]:
    """Return the tests of equality: the narrow ones, narrowest first, those for an unusual value, and the rest."""
    row, narrow, unusual, usual = records.c, Conditions(), Conditions(), Conditions()
    if wanted.ids is not None:
        narrow.append(row.id.in_(wanted.ids))
    if wanted.upload is not None:
        ids = select(uploads.c.id).where((uploads.c.id == wanted.upload) | (uploads.c.name == wanted.upload))
        narrow.append(row.list_name.in_(select(upload_lists.c.list_name).where(upload_lists.c.upload.in_(ids))))
    for name in ("reference", "list_name", "next_move", "day", "sell_cusip", "buy_cusip"):
        if (value := getattr(wanted, name)) is not None:
            narrow.append(row[name.removeprefix("sell_")] == value)
    if wanted.cusip is not None:
        other = records.alias().c
        legs = other.cusip, other.buy_cusip
        either = (select(other.number).where(other.kind == "exchange", leg == wanted.cusip) for leg in legs)
        narrow.append(row.number.in_(union(*either)) if wanted.kind == "exchange" else row.cusip == wanted.cusip)
    for name in ("status", "origin", "trade_kind"):
        if (value := getattr(wanted, name)) is not None:
            (usual if (wanted.kind, value) in _USUAL else unusual).append(row[name] == value)
    return narrow, unusual, [*usual, *[row.side == wanted.side] * (wanted.side is not None)]


def _dates(wanted: RecordFilter) -> list[tuple[Column[Any], date | None, date | None]]:
    ranges = [(records.c.day, wanted.day_from, wanted.day_to)]
    if wanted.kind != "order":
        ranges.append((records.c.settlement_date, wanted.settles_from, wanted.settles_to))
    return [(column, first, last) for column, first, last in ranges if first or last]


def settling(wanted: RecordFilter, row: Any) -> Conditions:
    """An order that fills on several days settles on several, so its range of dates also applies to each trade."""
    return between(row.settlement_date, wanted.settles_from, wanted.settles_to) if wanted.kind == "order" else []


def _orders_settling(wanted: RecordFilter) -> Conditions:
    row = records.alias().c
    if not (within := settling(wanted, row)):
        return []
    order = records.alias().c
    parent = select(order.number).where(order.id == row.parent_id, order.kind == "order").scalar_subquery()
    by_date = (select(it).where(row.kind == kind, *within) for kind, it in (("order", row.number), ("trade", parent)))
    return [records.c.number.in_(union(*by_date))]


def _holders(tx: Tx, wanted: RecordFilter) -> tuple[AnySelect, Any] | None:
    """Return the query for the numbers of the records that the accounts shown are on, and its column."""
    if (accounts := accounts_shown(tx, wanted)) is None:
        return None
    line = lines.alias("holders").c
    roles = ["account"] if wanted.account is None else ["account", "named"]
    theirs = line.account.in_(sorted(accounts)) if accounts else false()
    return select(line.number).where(line.kind == wanted.kind, theirs, line.role.in_(roles)), line.number


def _exists(query: AnySelect) -> ColumnElement[bool]:
    """Not EXISTS, which PostgreSQL may turn into a join that reads the other table from its start."""
    return query.limit(1).scalar_subquery().is_not(None)


def held_by_caller(tx: Tx, kind: RecordKind) -> Conditions:
    """Return the condition that a limited caller's accounts have a part in a record."""
    holders = _holders(tx, RecordFilter(kind))
    return [_exists(holders[0].where(holders[1] == records.c.number))] if holders else []


def _visible(tx: Tx, wanted: RecordFilter) -> Conditions:
    """A limited caller no longer sees a record that names their account but gives it no part."""
    return [] if wanted.account is None else held_by_caller(tx, wanted.kind)


def conditions(tx: Tx, wanted: RecordFilter, *, still_open: bool = False) -> Conditions:
    """Return the conditions on `records`, for a query that reads all that the filter finds."""
    narrow, unusual, usual = _equal(wanted)
    narrow += [records.c.next_move.is_not(None)] * still_open
    leading = [*narrow, *_orders_settling(wanted), *(and_(*between(*each)) for each in _dates(wanted)), *unusual]
    if holders := _holders(tx, wanted):
        query, number = holders
        if leading:
            usual.append(_exists(query.where(number == records.c.number)))
        else:
            leading.append(records.c.number.in_(query))
    return [records.c.kind == wanted.kind, *leading[:1], *hidden(*leading[1:], *usual, *_visible(tx, wanted))]


def in_order_of_entry(tx: Tx, wanted: RecordFilter, request: PageRequest) -> tuple[AnySelect, Any]:
    """Return a query of numbers that stops early when it is paged, and its column of numbers.

    Every index that may lead is in the order of the numbers. A range of dates is not, so it becomes a range of numbers.
    """
    narrow, unusual, usual = _equal(wanted)
    row, leading = records.c, [*narrow, *_orders_settling(wanted), *unusual]
    rest = [*leading[1:], *usual, *_visible(tx, wanted), *(and_(*between(*each)) for each in _dates(wanted))]
    query, key = select(row.number).where(row.kind == wanted.kind, *leading[:1]), row.number
    if holders := _holders(tx, wanted):
        theirs, number = holders
        if not leading and len(accounts_shown(tx, wanted) or ()) == 1:
            fits = query.where(row.number == number, *hidden(*rest)).correlate(number.table)
            query, key, rest = theirs.where(_exists(fits)).group_by(number), number, []
        elif not leading and tx.execute(theirs.offset(_FEW).limit(1)).first() is None:
            query = query.where(row.number.in_(theirs))
        else:
            rest.append(_exists(theirs.where(number == row.number)))
    query = query.where(*hidden(*rest))
    for column, first, last in _dates(wanted):
        values = {"kind": wanted.kind, "first": first or date.min, "last": last or date.max}
        lowest, highest = tx.execute(_numbers_in(column), values).one()
        if lowest is None:
            query = query.where(false())
        elif request.newest_first != request.back:
            query = query.where(key >= lowest, *[key <= highest] * (request.cursor is None))
        else:  # a cursor takes the place of the near bound, since SQLite seeks by only one on each side
            query = query.where(key <= highest, *[key >= lowest] * (request.cursor is None))
    return query, key


@cache
def _numbers_in(column: Column[date]) -> Executable:
    """Return the query for the lowest and highest number in a range of dates. It takes a few steps for each date."""
    number, ours = records.c.number, records.c.kind == bindparam("kind")
    dates = select(func.min(column)).where(ours, column <= bindparam("last"))
    days = select(dates.where(column >= bindparam("first")).scalar_subquery().label("day")).cte("days", recursive=True)
    following = dates.where(column > days.c.day).correlate(days).scalar_subquery()
    days = days.union_all(select(following).where(days.c.day.is_not(None)))
    # Ordered by both columns, or PostgreSQL may look for the date along the numbers.
    of_day = select(number).where(ours, column >= days.c.day, column <= days.c.day).correlate(days).limit(1)
    lowest, highest = of_day.order_by(column, number), of_day.order_by(column.desc(), number.desc())
    return select(func.min(lowest.scalar_subquery()), func.max(highest.scalar_subquery())).select_from(days)
