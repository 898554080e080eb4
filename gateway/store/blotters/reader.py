"""The one reader of exchanges, orders and trades: by id, by page, as lines and as totals.

Everything that it returns is cut down to the accounts of the transaction's caller.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import ColumnElement, Double, and_, bindparam, case, cast, func, or_, select, true

from gateway.domain.ids import BUY, SELL
from gateway.domain.lifecycle import DONE
from gateway.domain.views.lines import DOLLARS, VIEWS, Line, RecordKind, Totals
from gateway.domain.views.share import is_own
from gateway.store import prepared, scope
from gateway.store.blotters.filters import RecordFilter, accounts_shown, conditions, hidden, in_order_of_entry, settling
from gateway.store.database import Tx, among, fetch_among
from gateway.store.paging import BY_ENTRY, Page, PageRequest, ordered, read_page
from gateway.store.tables import ExactSum, lines, records

_COMMON_SORTS = (BY_ENTRY, "face", "cash", "settles")
SORTS = {
    "exchange": (*_COMMON_SORTS, "reference", "status", "sell", "buy", "list"),
    "order": (*_COMMON_SORTS, "reference", "status", "cusip"),
    "trade": (*_COMMON_SORTS, "cusip", "traded"),
}
_SORT_COLUMNS = {
    "settles": "settlement_date",
    "sell": "cusip",
    "buy": "buy_cusip",
    "list": "list_name",
    "traded": "day",
}
_AT_A_TIME = 500

_STORED = select(records.c.number, records.c.kind, records.c.id, records.c.trade_group, records.c.body)
_BY_ID = _STORED.where(among(records.c.id))
_BY_NUMBER = _STORED.where(records.c.kind == bindparam("kind"), among(records.c.number))
_BY_REFERENCE = select(records.c.reference, records.c.id, records.c.status).where(
    records.c.kind == bindparam("kind"), among(records.c.reference), records.c.reference.is_not(None)
)


class ReferenceHolder(NamedTuple):
    reference: str
    id: str
    status: str


class Stored(NamedTuple):
    number: int
    kind: RecordKind
    id: str
    group: int
    body: str  # its JSON, as the caller may see it

    @property
    def view(self) -> Any:
        return msgspec.json.decode(self.body, type=VIEWS[self.kind])


class TradeLines(NamedTuple):
    """A trade's terms, with the lines that carry its money: its accounts' if they add up, and otherwise its block."""

    status: str
    side: str
    price: Decimal | None
    trade_date: date
    settlement_date: date | None
    dealer: str | None
    currency: str | None
    due: bool
    lines: list[Line]  # only those that the caller may see


def _shown(tx: Tx, rows: Iterable[Any]) -> Iterator[Stored]:
    for *columns, body in rows:
        if shown := scope.redact(tx, body):
            yield Stored._make((*columns, shown))


def find(tx: Tx, ids: Iterable[str], kind: RecordKind | None = None) -> dict[str, Stored]:
    """Return the records that have these ids, oldest first."""
    rows = (row for row in fetch_among(tx, _BY_ID, ids) if kind in (None, row.kind))
    return {stored.id: stored for stored in sorted(_shown(tx, rows))}


def by_reference(tx: Tx, kind: RecordKind, references: Iterable[str]) -> dict[str, ReferenceHolder]:
    """Return the id and status of the exchange or order that has each reference, whatever its accounts.

    A reference is taken for everybody, so the caller must not show more than that it is in use.
    """
    found = prepared.rows_among(tx, _BY_REFERENCE, references, kind=kind)
    return {holder.reference: holder for holder in map(ReferenceHolder._make, found)}


def _numbered(tx: Tx, kind: RecordKind, numbers: Sequence[int]) -> dict[int, Stored]:
    return {stored.number: stored for stored in _shown(tx, fetch_among(tx, _BY_NUMBER, numbers, kind=kind))}


def page(tx: Tx, wanted: RecordFilter, request: PageRequest) -> Page[Stored]:
    if (sort := _sort_value(tx, wanted, request.sort)) is None:
        query, key = in_order_of_entry(tx, wanted, request)
    else:
        query, key = select(records.c.number).where(*conditions(tx, wanted)), records.c.number + 0
    ours = records.c.kind == wanted.kind
    numbers = read_page(tx, query, key, request, lambda row: row[0], sort, lambda at: ours & (records.c.number == at))
    found = _numbered(tx, wanted.kind, numbers.items)
    return Page([found[n] for n in numbers.items if n in found], numbers.next_cursor, numbers.previous_cursor)


def in_batches(tx: Tx, wanted: RecordFilter, request: PageRequest | None = None) -> Iterator[list[Stored]]:
    """Yield all that a filter finds, a few hundred at a time, in the order that `request` sorts by."""
    request = (request or PageRequest())._replace(back=False)
    query = select(records.c.number).where(*conditions(tx, wanted))
    # The sum keeps the planner from walking the primary key for its order.
    numbers = tx.scalars(ordered(query, records.c.number + 0, request, _sort_value(tx, wanted, request.sort))).all()
    for batch in (numbers[at : at + _AT_A_TIME] for at in range(0, len(numbers), _AT_A_TIME)):
        found = _numbered(tx, wanted.kind, batch)
        yield [found[number] for number in batch if number in found]


def matching(tx: Tx, wanted: RecordFilter, request: PageRequest | None = None) -> Iterator[Stored]:
    return (stored for batch in in_batches(tx, wanted, request) for stored in batch)


def count(tx: Tx, wanted: RecordFilter) -> int:
    return tx.scalar(select(func.count()).select_from(records).where(*conditions(tx, wanted))) or 0


def has_any(tx: Tx, wanted: RecordFilter, *, still_open: bool = False) -> bool:
    if still_open:
        query = select(records.c.number).where(*conditions(tx, wanted, still_open=True))
    else:
        query, _ = in_order_of_entry(tx, wanted, PageRequest())
    return tx.execute(query.limit(1)).first() is not None


def first_recent_day(tx: Tx, wanted: RecordFilter, most: int) -> date | None:
    """Return the first day of a filter's newest `most` records and of its open ones, or None if it finds no more."""
    kind, row = wanted.kind, records.c
    numbers, key = in_order_of_entry(tx, wanted, PageRequest(newest_first=True))
    if (number := tx.scalar(numbers.order_by(key.desc()).offset(most).limit(1))) is None:
        return None
    waiting = select(row.day).where(*conditions(tx, wanted, still_open=True))
    days: list[date] = list(tx.scalars(waiting.union(select(row.day).where(row.kind == kind, row.number == number))))
    return min(days)


def _carries_money(trade: Any, line: Any) -> ColumnElement[bool]:
    """A trade's money is on its accounts' lines if they add up to its face, and otherwise on its block."""
    return case((trade.allocated, "account"), else_="block") == line.role  # type: ignore[no-any-return]


class _Sums:
    """The join of records to their own lines and their trades' lines, and which of those count for a filter."""

    def __init__(self, tx: Tx, wanted: RecordFilter) -> None:
        self.members, self.table = records.alias("members"), lines.alias("parts")
        member, line, accounts = self.members.c, self.table.c, accounts_shown(tx, wanted)
        self.is_member = member.id == records.c.id
        if wanted.kind != "trade":
            self.is_member |= member.parent_id == records.c.id
        self.has_line = (line.kind == member.kind) & (line.number == member.number)
        theirs = true() if accounts is None else line.account.concat("").in_(sorted(accounts))
        own = (member.kind == wanted.kind) & (line.role == ("block" if accounts is None else "account")) & theirs
        self.live, self.void = own & ~line.void, own & line.void
        due = and_(line.due, *settling(wanted, member))
        self.due = due & theirs
        ended = member.status.in_(sorted(stage.value for stage in DONE)) & (member.trade_kind != "untied")
        # Due, unless a break holds it back.
        self.traded = and_(ended, theirs, _carries_money(member, line), *settling(wanted, member))
        # An account's part of money that has yet to be allocated is unknown.
        self.unallocated = [due & line.account.is_(None)] * (accounts is not None and wanted.kind != "trade")
        self.currency = func.coalesce(member.currency, DOLLARS)


def _sort_value(tx: Tx, wanted: RecordFilter, sort: str) -> ColumnElement[Any] | None:
    """Return what orders the rows besides their numbers. A face or an amount is the one that the row shows."""
    if sort not in ("face", "cash"):
        # As an expression, or the planner would walk that column's index through every record.
        return None if sort == BY_ENTRY else func.coalesce(records.c[_SORT_COLUMNS.get(sort, sort)], None)
    sums = _Sums(tx, wanted)
    line = sums.table.c

    def total(amount: ColumnElement[Any], counted: ColumnElement[bool]) -> ColumnElement[Any]:
        return cast(func.sum(case((counted, amount))), Double)

    if sort == "face":
        value = func.coalesce(total(line.original_face, sums.live), total(line.original_face, sums.void))
    else:
        paid = case((sums.members.c.side == BUY, line.float_compensation))
        value = total(paid if wanted.kind == "exchange" else line.net_money, sums.due & (sums.currency == DOLLARS))  # type: ignore[assignment]
    source = sums.members.outerjoin(sums.table, sums.has_line)
    return select(value).select_from(source).where(sums.is_member).correlate(records).scalar_subquery()


def totals(tx: Tx, wanted: RecordFilter, *by: str) -> dict[Any, Totals]:
    """Add up the lines of all that a filter finds, for each value of a column of `records`, or each tuple of several.

    There are three more names to group by. `state` is whose move it is on an open exchange, and otherwise the status.
    `account` is that of each line. With `currency` the amounts are in that currency, and otherwise only dollars count.
    """
    sums, row = _Sums(tx, wanted), records.c
    member, line = sums.members.c, sums.table.c
    state = func.coalesce(row.next_move if wanted.kind == "exchange" else None, row.status).label("state")
    special = {"state": state, "account": line.account, "currency": sums.currency.label("paid_in")}
    keys = [special[name] if name in special else func.coalesce(row[name], None).label(f"by_{name}") for name in by]
    counted = sums.due if "currency" in by else sums.due & (sums.currency == DOLLARS)

    def rows(*conditions: ColumnElement[bool]) -> ColumnElement[int]:
        return func.count(case((or_(*conditions), row.number)).distinct())

    def total(amount: ColumnElement[Any], condition: ColumnElement[bool]) -> ColumnElement[Decimal]:
        return ExactSum(case((condition, amount)))

    columns = {
        "rows": func.count(row.number.distinct()),
        "without_cash": rows(sums.due & (line.net_money.is_(None) | ~counted), *sums.unallocated),
        "face": total(line.original_face, sums.live),
        "void_face": total(line.original_face, sums.void),
        "float_compensation": total(line.float_compensation, counted & (member.side == BUY)),
        "sold": total(line.net_money, counted & (member.side == SELL)),
        "bought": total(line.net_money, counted & (member.side == BUY)),
        "due_face": total(line.original_face, sums.due),
        "due": rows(sums.due),
        "with_breaks": rows(sums.traded & member.open_breaks.is_not(None)),
        "with_derived_shares": rows(counted & (line.role == "account") & line.derived.is_not(None)),
        "held_back": rows(sums.traded & ~line.due),
    }
    # Outer joins, so that the filter's index leads.
    source = records.outerjoin(sums.members, sums.is_member).outerjoin(sums.table, sums.has_line)
    query = (
        select(*keys, *(columns[name] for name in Totals._fields))
        .select_from(source)
        .where(*conditions(tx, wanted))
        .group_by(*keys)
    )
    size = len(keys)
    return {found[0] if size == 1 else tuple(found[:size]): Totals(*found[size:]) for found in tx.execute(query)}


def trade_lines(tx: Tx, wanted: RecordFilter, found: Sequence[Stored]) -> dict[str, list[TradeLines]]:
    """Return the trades of each exchange or order, oldest first, or each trade by itself."""
    row, accounts = records.c, scope.accounts_of(tx)
    whole = {stored.id for stored in found if accounts is None or _is_own(tx, stored, accounts)}
    owner = row.id if wanted.kind == "trade" else row.parent_id
    terms = [row[name] for name in TradeLines._fields[:-2]]
    query = select(owner.label("owner"), row.number, *terms, *(lines.c[name] for name in Line._fields))
    query = query.outerjoin(lines, (lines.c.kind == row.kind) & (lines.c.number == row.number))
    query = query.where(among(owner), owner.is_not(None), *hidden(_carries_money(row, lines.c), *settling(wanted, row)))
    trades: dict[str, dict[int, TradeLines]] = {stored.id: {} for stored in found}
    for name, number, *values in fetch_among(tx, query.order_by(row.day, row.number, lines.c.position), trades):
        line = Line(*values[len(terms) :])
        trade = trades[name].setdefault(number, TradeLines(*values[: len(terms)], line.due, []))  # type: ignore[call-arg]
        if accounts is None or line.account in accounts or (line.account is None and name in whole):
            trade.lines.append(line)
    return {name: list(its.values()) for name, its in trades.items()}


def _is_own(tx: Tx, stored: Stored, accounts: frozenset[str]) -> bool:
    [row] = fetch_among(tx, _BY_NUMBER, [stored.number], kind=stored.kind)
    return is_own(msgspec.json.decode(row.body), accounts)


def groups_named(tx: Tx, value: str, limit: int) -> list[int]:
    """Return the trade groups of the exchanges and orders with this id, OMS reference or Exchange ID."""
    row, line = records.c, lines.c
    holders = select(line.number).where(line.kind == "exchange", line.exchange_id == value, *scope.on_lines(tx))
    named = (
        (row.kind == "exchange") & (row.id == value),
        (row.kind == "exchange") & (row.reference == value),
        (row.kind == "exchange") & row.number.in_(holders),
        (row.kind == "order") & (row.reference == value),
    )
    queries = (select(row.trade_group).where(condition).limit(limit) for condition in named)
    return list(dict.fromkeys(number for query in queries for number in tx.scalars(query)))


def groups_traded_on(tx: Tx, days: Iterable[date]) -> set[int]:
    query = select(records.c.trade_group).where(records.c.kind == "trade", records.c.day == bindparam("day"))
    return {number for day in days for number in tx.scalars(query, {"day": day})}
