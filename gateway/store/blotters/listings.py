"""A page of the exchanges, orders or trades that a filter finds, in the order of their numbers.

Walking the table in that order is slow when few rows match, and sorting is slow when many do. SQLite has no statistics
to choose by. So dates are first turned into a range of numbers, and a short count decides which index leads.
"""

from dataclasses import replace
from datetime import date
from functools import cache

from sqlalchemy import BigInteger, Column, ColumnElement, Executable, bindparam, func, literal, literal_column, select

from gateway.domain.lifecycle import Stage
from gateway.store import scope
from gateway.store.blotters.queries import (
    AnySelect,
    ExchangeFilter,
    Page,
    PageRequest,
    TradeFilter,
    between,
    bodies,
    conditions_of,
    trade_conditions,
)
from gateway.store.booking.orders import OrderFilter, order_conditions
from gateway.store.booking.totals import TABLES, Kind
from gateway.store.database import Tx
from gateway.store.tables import allocations, order_accounts, trade_allocations, trades

Filter = ExchangeFilter | OrderFilter | TradeFilter
Conditions = list[ColumnElement[bool]]

PARTS = {"exchange": allocations, "order": order_accounts, "trade": trade_allocations}
_FEW = 1000
_USUAL = {"status": Stage.ACCEPTED.value, "kind": "exchange"}  # only the other trades are in these columns' indexes


def kind_of(wanted: Filter) -> Kind:
    return "exchange" if isinstance(wanted, ExchangeFilter) else "order" if isinstance(wanted, OrderFilter) else "trade"


def accounts_shown(tx: Tx, wanted: Filter) -> frozenset[str] | None:
    """Those whose part of each row is shown, unless the whole is."""
    return scope.accounts_of(tx) if wanted.account is None else frozenset([wanted.account])


def row_conditions(wanted: Filter) -> Conditions:
    """All but the account, which is in another table."""
    if isinstance(wanted, TradeFilter):
        return trade_conditions(wanted)
    return order_conditions(wanted) if isinstance(wanted, OrderFilter) else conditions_of(replace(wanted, account=None))


def page(tx: Tx, wanted: Filter, page_request: PageRequest) -> Page[str]:
    if scope.on_account(tx, wanted.account):
        return Page([], None)
    kind = kind_of(wanted)
    row = TABLES[kind].c
    dates = [
        (column, first, last)
        for column, first, last in (
            (row["trade_date" if kind == "trade" else "day"], wanted.day_from, wanted.day_to),
            (row.settlement_date, wanted.settles_from, wanted.settles_to),
        )
        if first or last
    ]
    dated = [condition for each in dates for condition in between(*each)]
    undated = replace(wanted, day_from=None, day_to=None, settles_from=None, settles_to=None)
    query, key = _query(tx, wanted, [*row_conditions(undated), *_unusual(undated)], dated)
    if not dates or _holds_ahead(tx, row.number, dated, page_request):
        return bodies(tx, query, key, page_request)
    ranges = [
        tx.execute(_numbers_in(column), {"first": first or date.min, "last": last or date.max}).one()
        for column, first, last in dates
    ]
    if any(lowest is None for lowest, _ in ranges):
        return Page([], None)
    before, after = max(lowest for lowest, _ in ranges) - 1, min(highest for _, highest in ranges) + 1
    # The near end becomes the cursor, since SQLite seeks by only one bound on each side.
    near, nearest, far = (after, min, key > before) if page_request.newest_first else (before, max, key < after)
    cursor = near if page_request.cursor is None else nearest(near, page_request.cursor)
    return bodies(tx, query.where(far), key, page_request._replace(cursor=cursor))


def trade_page(tx: Tx, wanted: TradeFilter | date | None, page_request: PageRequest) -> Page[str]:
    return page(tx, wanted if isinstance(wanted, TradeFilter) else TradeFilter(wanted), page_request)


def _unusual(wanted: Filter) -> Conditions:
    """A partial index is used only if the query repeats its condition. Any other filter has a narrower index."""
    if not isinstance(wanted, TradeFilter) or wanted.trade_date or wanted.reference or wanted.cusip:
        return []
    names = [name for name, usual in _USUAL.items() if getattr(wanted, name) not in (None, usual)]
    return [trades.c[name] != literal_column(f"'{_USUAL[name]}'") for name in names]


def _holds_ahead(tx: Tx, number: Column[int], dated: Conditions, page_request: PageRequest) -> bool:
    """Whether a row a little way on is within the dates. They rise with the numbers, so a page is then close by."""
    end = select((func.max if page_request.newest_first else func.min)(number)).correlate(None).scalar_subquery()
    start = end if page_request.cursor is None else literal(page_request.cursor, BigInteger)
    ahead = start - _FEW if page_request.newest_first else start + _FEW
    return tx.scalar(select(number).where(number == ahead, *dated)) is not None


@cache
def _numbers_in(column: Column[date]) -> Executable:
    """The lowest and highest number of the rows from a first date to a last, by a few steps of the index a date."""
    number, not_late = column.table.c.number, column <= bindparam("last")
    earliest = select(func.min(column)).where(column >= bindparam("first"), not_late)
    days = select(earliest.scalar_subquery().label("day")).cte("days", recursive=True)
    following = select(func.min(column)).where(column > days.c.day, not_late).correlate(days)
    days = days.union_all(select(following.scalar_subquery()).where(days.c.day.is_not(None)))
    # Ordered by both columns, or PostgreSQL may look for the date along the numbers.
    of_day = select(number).where(column >= days.c.day, column <= days.c.day).correlate(days).limit(1)
    lowest, highest = of_day.order_by(column, number), of_day.order_by(column.desc(), number.desc())
    return select(func.min(lowest.scalar_subquery()), func.max(highest.scalar_subquery())).select_from(days)


def _query(tx: Tx, wanted: Filter, exact: Conditions, dated: Conditions) -> tuple[AnySelect, ColumnElement[int]]:
    """The numbers and bodies, and the column that has the numbers."""
    kind, conditions = kind_of(wanted), [*exact, *dated]
    row, parts = TABLES[kind].c, PARTS[kind].alias("parts").c
    if (accounts := accounts_shown(tx, wanted)) is None:
        return select(row.number, row.body).where(*conditions), row.number
    if kind == "exchange" and (own := scope.on_allocations(tx)):  # so not one that was reallocated away
        conditions.append(_has(select(allocations.c.exchange).where(allocations.c.exchange == row.number, *own)))
    key = parts[kind]
    holders = select(key).where(parts.account.in_(sorted(accounts)))
    if not (exact and _few(tx, select(row.number).where(*exact))):
        if len(accounts) == 1:
            # The account's own index is already in order. The subquery keeps bodies out of any sort.
            body = select(row.body).where(row.number == key).correlate(key.table).label("body")
            fits = _has(select(row.number).where(row.number == key, *conditions).correlate(key.table))
            return holders.add_columns(body).where(fits).group_by(key), key
        if _few(tx, holders):
            return select(row.number, row.body).where(*conditions, row.number.in_(holders)), row.number
    return select(row.number, row.body).where(*conditions, _has(holders.where(key == row.number))), row.number


def _has(query: AnySelect) -> ColumnElement[bool]:
    """Not EXISTS, which PostgreSQL may turn into a join that reads the other table from its start."""
    return query.limit(1).scalar_subquery().is_not(None)


def _few(tx: Tx, query: AnySelect) -> bool:
    """Whether it ends within that many rows."""
    return tx.execute(query.offset(_FEW - 1).limit(1)).first() is None
