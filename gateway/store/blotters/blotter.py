"""The blotters' queries: a sorted page of exchanges, orders or trades, and the totals of all that the filter finds."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Double, and_, case, func, literal, select, true, tuple_

from gateway.domain.views.totals import WHOLE, Row, Totals, added, state_of, view_totals
from gateway.store import scope
from gateway.store.blotters.listings import PARTS, Filter, accounts_shown, kind_of, row_conditions
from gateway.store.blotters.queries import AnySelect, ExchangeFilter, between
from gateway.store.booking import totals
from gateway.store.booking.orders import OrderFilter
from gateway.store.booking.totals import DECODERS, TABLES, UNDATED, Kind
from gateway.store.database import Tx, among, fetch_among
from gateway.store.tables import allocations, blotter_totals, exchanges

_COMMON = {"face": "face_rank", "cash": "cash_rank", "settles": "settlement_date"}
_OURS = _COMMON | {"entered": "number", "reference": "reference", "status": "status"}
# The column behind each sort. Each has an index that ends in the row's number.
SORTS: dict[str, dict[str, str]] = {
    "exchange": _OURS | {"sell": "sell_cusip", "buy": "buy_cusip", "list": "list_name"},
    "order": _OURS | {"cusip": "cusip"},
    "trade": _COMMON | {"entered": "number", "cusip": "cusip", "traded": "trade_date"},
}
_DATES = {"day", "trade_date", "day_from", "day_to", "settles_from", "settles_to"}
_FEW = 3000  # up to this many rows are quicker to find and sort than to pick out along the sort's index


class Paging(NamedTuple):
    """Which page: the rows after the one numbered `cursor`, or those before it when going back."""

    limit: int = 100
    cursor: int | None = None
    back: bool = False
    sort: str = "entered"
    descending: bool = True


class SortedPage(NamedTuple):
    """One page, with the cursors of the pages on either side."""

    items: list[Any]
    previous_cursor: int | None
    next_cursor: int | None


def sorts_for(tx: Tx, wanted: Filter) -> list[str]:
    """No table has the accounts' parts of an order, so it cannot be sorted by them."""
    partial = isinstance(wanted, OrderFilter) and accounts_shown(tx, wanted) is not None
    return [name for name in SORTS[kind_of(wanted)] if not (partial and name in ("face", "cash"))]


def conditions(tx: Tx, wanted: Filter, *, many: bool = False) -> list[ColumnElement[bool]]:
    """That on the accounts comes last."""
    rest, kind, found = replace(wanted, account=None), kind_of(wanted), row_conditions(wanted)
    if (accounts := accounts_shown(tx, wanted)) is None:
        return found
    parts, number = PARTS[kind].c, TABLES[kind].c.number
    holders = select(parts[kind]).where(parts.account.in_(sorted(accounts)), *scope.on_account(tx, wanted.account))
    if kind == "exchange":
        holders = holders.where(*scope.on_allocations(tx))
    elif kind == "order":
        holders = holders.where(parts.has_part)
    # An account's rows are listed first only when they are few, and nothing else narrows the search.
    if many or replace(rest, status=None) != type(wanted)():
        return [*found, holders.where(parts[kind] == number).exists()]
    return [*found, number.in_(holders)]


def has_any(tx: Tx, wanted: Filter, *, still_open: bool = False) -> bool:
    row = TABLES[kind_of(wanted)].c
    query = select(row.number).where(*conditions(tx, wanted), *([row.next_move.is_not(None)] if still_open else []))
    return tx.execute(query.limit(1)).first() is not None


def _matching(tx: Tx, wanted: Filter) -> Iterator[Row]:
    kind = kind_of(wanted)
    query = select(TABLES[kind].c.body).where(*conditions(tx, wanted))
    with tx.execute(query, execution_options={"yield_per": 500}) as found:
        yield from (DECODERS[kind].decode(body) for (body,) in found)


def totals_of(tx: Tx, wanted: Filter, by: str = "state") -> dict[Any, Totals]:
    """By `state` or `settlement_date`. The running totals serve accounts and dates. Other filters read their rows."""
    if (kept := _running_totals(tx, wanted, by)) is not None:
        return kept
    found: dict[Any, Totals] = {}
    accounts = accounts_shown(tx, wanted)
    for view in _matching(tx, wanted):
        key = state_of(view) if by == "state" else view.settlement_date or UNDATED
        found[key] = added((found.get(key, Totals()), view_totals(view, accounts)))
    return found


def _running_totals(tx: Tx, wanted: Filter, by: str) -> dict[Any, Totals] | None:
    """With several accounts, `without_cash` counts a row once for each of them, so it only says that there are some."""
    kind, line, own = kind_of(wanted), blotter_totals.c, scope.accounts_of(tx)
    given = {name: value for name, value in vars(wanted).items() if value is not None}
    accounts = sorted(accounts_shown(tx, wanted) or [WHOLE])
    if given.keys() - _DATES - {"account"}:
        return None
    if own is not None and not own.issuperset(accounts):
        return {}
    day: date | None = given.get("day") or given.get("trade_date")
    dates = [*between(line.day, day, day), *between(line.day, wanted.day_from, wanted.day_to)]
    if settles := between(line.settlement_date, wanted.settles_from, wanted.settles_to):
        dates += [*settles, line.settlement_date != UNDATED]
    found: dict[Any, Totals] = {}
    rows: dict[Any, int] = {}
    for account in accounts:
        if (kept := totals.read(tx, kind, account, by, *dates)) is None:
            return None
        gone = _reallocated_away(tx, replace(wanted, account=account), by) if own and not day else {}
        for key, figures in kept.items():
            found[key] = added((found.get(key, Totals()), figures))
            rows[key] = max(rows.get(key, 0), figures.rows - gone.get(key, 0))
    if own is None:
        return found
    if day or (accounts[1:] and sum(rows.values()) <= _FEW):  # which are quick to count
        rows = _counted(tx, kind, by, conditions(tx, wanted, many=bool(day)))
    return {key: figures._replace(rows=rows[key]) for key, figures in found.items() if rows.get(key)}


def may_have_more(tx: Tx, wanted: Filter, rows: int) -> bool:
    """A shared row is in each account's running totals. So of many rows, only the busiest account's are counted."""
    return len(accounts_shown(tx, wanted) or ()) > 1 and rows > _FEW


def _reallocated_away(tx: Tx, wanted: Filter, by: str) -> dict[Any, int]:
    """An account's running totals count these exchanges too, but someone who is limited to it does not see them."""
    if not isinstance(wanted, ExchangeFilter):
        return {}
    former = select(allocations.c.exchange).where(allocations.c.account == wanted.account, allocations.c.position < 0)
    *others, still_held = conditions(tx, wanted, many=True)
    return _counted(tx, "exchange", by, [exchanges.c.number.in_(former), *others, ~still_held])


def _counted(tx: Tx, kind: Kind, by: str, where: list[ColumnElement[bool]]) -> dict[Any, int]:
    row = TABLES[kind].c
    state = func.coalesce(row.next_move, row.status) if kind == "exchange" else row.status
    key = state if by == "state" else row[by]
    found = tx.execute(select(key, func.count()).where(*where).group_by(key))
    return {value or UNDATED: rows for value, rows in found}


def count(tx: Tx, wanted: ExchangeFilter) -> dict[str, Totals]:
    """How many exchanges are in each state, with their whole face to the cent. It decodes no row."""
    state = func.coalesce(exchanges.c.next_move, exchanges.c.status)
    query = select(state, func.count(), func.sum(exchanges.c.face_rank)).where(*conditions(tx, wanted)).group_by(state)
    return {name: Totals(rows, face=round(Decimal(face or 0), 2)) for name, rows, face in tx.execute(query)}


def _sort_column(tx: Tx, wanted: Filter, sort: str) -> ColumnElement[Any]:
    kind = kind_of(wanted)
    table = TABLES[kind]
    if sort == "entered" and any(getattr(wanted, name, None) for name in ("day_from", "day_to")):
        return table.c["trade_date" if kind == "trade" else "day"]  # so that the range is found by its index
    if sort not in ("face", "cash") or (accounts := accounts_shown(tx, wanted)) is None:
        return table.c[SORTS[kind][sort]]
    part = PARTS[kind].alias().c
    # A concatenation keeps SQLite on the primary key, which leads from the row to its parts.
    theirs = part[kind] == table.c.number, part.account.concat("").in_(sorted(accounts))
    return select(func.sum(part[_COMMON[sort]])).where(*theirs).correlate(table).scalar_subquery()


def _by_parts(tx: Tx, wanted: Filter, place: Paging) -> list[int]:
    """The start of what `_numbers` gives for a sort by the accounts' own face or cash, found from their parts."""
    if place.sort not in ("face", "cash") or (accounts := accounts_shown(tx, wanted)) is None:
        return []
    kind, down = kind_of(wanted), place.descending != place.back
    part, number = PARTS[kind].c, TABLES[kind].c.number
    rank, owner = part[_COMMON[place.sort]], part[kind]
    ranked = select(owner).where(part.account.in_(sorted(accounts)), rank.is_not(None))
    # One account's parts are in order in an index. Those of several must be added up and sorted.
    amount, ranked = (func.sum(rank), ranked.group_by(owner)) if len(accounts) > 1 else (rank, ranked)
    if place.cursor is not None:
        if (value := tx.scalar(select(_sort_column(tx, wanted, place.sort)).where(number == place.cursor))) is None:
            return []
        ours, cursor = tuple_(amount, owner), tuple_(literal(value, Double), literal(place.cursor))
        beyond = ours < cursor if down else ours > cursor
        ranked = ranked.having(beyond) if len(accounts) > 1 else ranked.where(beyond)
    ranked = ranked.order_by(*(key.desc() if down else key for key in (amount, owner)))
    first = list(tx.scalars(ranked.limit(5 * place.limit)))
    kept = set(tx.scalars(select(number).where(number.in_(first), *conditions(tx, wanted, many=True))))
    return [one for one in first if one in kept]


def _numbers(tx: Tx, wanted: Filter, place: Paging, matches: int) -> list[int]:
    """Up to one more than a page, in the direction of travel. Rows without a value come last in either order."""
    number, column = TABLES[kind_of(wanted)].c.number, _sort_column(tx, wanted, place.sort)
    many, down = matches > _FEW, place.descending != place.back
    if many and len(start := _by_parts(tx, wanted, place)) > place.limit:
        return start[: place.limit + 1]
    where = conditions(tx, wanted, many=many)
    key: ColumnElement[Any] = number
    if tx.dialect.name == "sqlite":
        # SQLite has no statistics to choose an index by, so the one that it must not use is hidden in an expression.
        if not many and where:
            key, column = number + 0, (number + 0) if column is number else func.coalesce(column, None)
        elif column is not number:
            ranges = [c for c in where if getattr(c, "left", None) is column]
            where = [*ranges, case((and_(true(), *where), 1)) == 1]

    def beyond(ours: Any, theirs: Any) -> ColumnElement[bool]:
        found: ColumnElement[bool] = ours < theirs if down else ours > theirs
        return found

    def ordered(*columns: ColumnElement[Any]) -> AnySelect:
        return select(number).where(*where).order_by(*(c.desc() if down else c for c in columns))

    rest = [] if place.cursor is None else [beyond(key, place.cursor)]
    if SORTS[kind_of(wanted)][place.sort] == "number" and not (wanted.day_from or wanted.day_to):
        steps = [ordered(key).where(*rest)]
    else:
        valued, blank = ordered(column, key).where(column.is_not(None)), ordered(key).where(column.is_(None))
        if place.cursor is None:
            steps = [valued, blank]
        elif (row := tx.execute(select(column).where(number == place.cursor)).first()) is None:
            steps = []
        elif row[0] is None:
            steps = [blank.where(*rest), *[valued] * place.back]
        else:
            value = literal(row[0], column.type)
            # The rows that tie are asked for apart, or SQLite would walk all of them to find the cursor.
            steps = [ordered(key).where(column == value, *rest), valued.where(beyond(column, value))]
            steps += [blank] * (not place.back)
    found: list[int] = []
    for step in steps:
        if len(found) <= place.limit:
            found += tx.scalars(step.limit(place.limit + 1 - len(found)))
    return found


def _rows(tx: Tx, kind: Kind, numbers: list[int]) -> dict[int, Row]:
    table = TABLES[kind]
    bodies = dict(fetch_among(tx, select(table.c.number, table.c.body).where(among(table.c.number)), numbers))
    return {n: DECODERS[kind].decode(body) for n in numbers if (body := scope.redact(tx, bodies[n]))}


def allowed(tx: Tx, wanted: Filter, place: Paging) -> Paging:
    return place if place.sort in sorts_for(tx, wanted) else place._replace(sort="entered")


def in_order(tx: Tx, wanted: Filter, place: Paging) -> Iterator[Any]:
    """The rows of every page, as `place` sorts them."""
    numbers = _numbers(tx, wanted, allowed(tx, wanted, place)._replace(limit=10**9, cursor=None, back=False), 0)
    for at in range(0, len(numbers), 500):
        yield from _rows(tx, kind_of(wanted), numbers[at : at + 500]).values()


def sorted_page(tx: Tx, wanted: Filter, place: Paging, matches: int) -> SortedPage:
    """`matches` is about how many rows the filter finds."""
    found, ahead = dict[int, Row](), place
    while matches:  # reads on past what the caller may not see
        numbers = _numbers(tx, wanted, ahead, matches)
        found |= _rows(tx, kind_of(wanted), numbers)
        if len(found) > place.limit or len(numbers) <= place.limit:
            break
        ahead = ahead._replace(cursor=numbers[-1])
    if place.back and len(found) <= place.limit:  # the first page is always a full one
        return sorted_page(tx, wanted, place._replace(cursor=None, back=False), matches)
    return page_of(found, place)


def page_of(found: dict[int, Any], place: Paging) -> SortedPage:
    """From rows by their numbers, in the direction of travel."""
    numbers = list(found)[: place.limit]
    onward = numbers[-1] if len(found) > place.limit else None
    behind = numbers[0] if numbers and place.cursor is not None else None
    items = [found[number] for number in numbers]
    return SortedPage(items[::-1], onward, behind) if place.back else SortedPage(items, behind, onward)


def without_state(wanted: Filter) -> Filter:
    wanted = replace(wanted, status=None)
    return replace(wanted, next_move=None) if isinstance(wanted, ExchangeFilter) else wanted
