"""Compares Tradeweb's live rows with ours. Trade numbers differ, so trades are matched by Exchange ID and ExecID."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from gateway.domain.cash.amounts import ACCRUED, CENT, FLOAT, NET_MONEY, PRINCIPAL, ZERO
from gateway.stp.layout import BY_NAME, Cell
from gateway.stp.reader import Row

Cells = Mapping[str, Cell]
Kind = Literal["missing_in_ours", "missing_in_theirs", "differs", "wrong_unit", "bad_row"]

# A blank on one side alone is a difference too.
_ESSENTIAL = ("trade_date", "cusip", "settlement_date", "account", "quantity", "exchangeid", "floatcomp")
# These are compared where both sides have them: we fill them only if the venue's reports do.
_OPTIONAL = (
    *("price", "principal_amount", "total_payment", "accrued_interest_amount", "currency"),
    *("coupon", "maturity_date"),
)
_FROM_THE_PROFILE = ("trade_type", "product_group", "security_type", "dealer")
_AMOUNT_IN = {
    "principal_amount": PRINCIPAL,
    "accrued_interest_amount": ACCRUED,
    "total_payment": NET_MONEY,
    "floatcomp": FLOAT,
}


class OurTrade(NamedTuple):
    name: str
    exec_ids: frozenset[str]
    rows: list[Cells]
    derived: Sequence[Container[str]] = ()  # for each account's row, the amounts that the gateway worked out


@dataclass(frozen=True)
class StpDifference:
    kind: Kind
    trade: str
    detail: str
    column: str | None = None
    ours: Cell = None
    theirs: Cell = None
    day: date | None = None  # the trade date
    account: str | None = None
    cause: str = ""  # the same in every file that has this difference, on whatever line


class _Pair(NamedTuple):
    ours: Cells
    theirs: Row
    derived: Container[str]

    def gap(self, column: str) -> Decimal:
        """Return how much more their amount is than ours, or zero if either is blank."""
        own, theirs = self.ours.get(column), self.theirs.filled.get(column)
        return theirs - own if isinstance(own, Decimal) and isinstance(theirs, Decimal) else ZERO


class Comparison(NamedTuple):
    matched: int
    differences: list[StpDifference]
    notes: list[str]


def exchange_id(cells: Cells) -> str | None:
    """Return a row's Exchange ID without leading zeros, since Tradeweb's column is a number."""
    return str(cells.get("exchangeid") or "").lstrip("0") or None


def compare(
    ours: Sequence[OurTrade], theirs: Sequence[Row], days: set[date], product_group: str, unit: int = 1000
) -> Comparison:
    """Compare our trades with their live rows. One of ours is missing only if their files cover its day.

    `unit` is the dollars of face in a Quantity of 1.
    """
    index: dict[tuple[Cell, ...], int] = {}
    for number, trade in enumerate(ours):
        first = trade.rows[0]
        index |= {(first["buy_sell"], held): number for row in trade.rows if (held := exchange_id(row))}
        index |= {(first["buy_sell"], first["trade_date"], exec_id): number for exec_id in trade.exec_ids}
    taken: set[int] = set()
    differences: list[StpDifference] = []
    notes: dict[str, None] = {}
    # The file may also hold other desks' products, but one in which we have a trade comes over our session.
    groups = {product_group, "MBS", None, *(trade.rows[0].get("product_group") for trade in ours)}
    others = 0
    for rows in rows_by_trade(theirs):
        found = next((index[key] for key in _keys(rows) if key in index and index[key] not in taken), None)
        if found is not None:
            taken.add(found)
            differences += _compare_trade(ours[found], rows, unit)
            notes |= dict.fromkeys(_assumptions(ours[found].rows[0], rows[0].filled))
        elif rows[0].filled.get("product_group") in groups:
            differences.append(_only_theirs(rows, unit))
        else:
            others += 1
    for number, trade in enumerate(ours):
        if number not in taken and trade.rows[0]["trade_date"] in days:
            differences.append(_difference("missing_in_theirs", trade, _summary(trade.rows, unit)))
    if others:
        notes[f"{others} of their trades are of other product groups, and were left out."] = None
    return Comparison(len(taken), differences, list(notes))


def rows_by_trade(rows: Sequence[Row]) -> list[list[Row]]:
    grouped: dict[tuple[Cell, ...], list[Row]] = {}
    for row in rows:
        key = tuple(map(row.filled.get, ("trade_date", "product_group", "dealer", "trade_number", "buy_sell")))
        grouped.setdefault(key, []).append(row)
    return list(grouped.values())


def _keys(rows: Sequence[Row]) -> Iterator[tuple[Cell, ...]]:
    side = rows[0].filled.get("buy_sell")
    yield from ((side, found) for row in rows if (found := exchange_id(row.filled)))
    yield from ((side, row.filled["trade_date"], row.filled["exec_id"]) for row in rows if "exec_id" in row.filled)


def _place(row: Row) -> str:
    return f"{row.path.name}, line {row.line}"


def _number(cells: Cells, column: str) -> Decimal:
    return found if isinstance(found := cells.get(column), Decimal) else ZERO


def _dollars(quantity: Decimal, unit: int) -> str:
    return f"${(quantity * unit).normalize():,f}"


def _summary(rows: Sequence[Cells], unit: int) -> str:
    first, face = rows[0], _dollars(sum((_number(row, "quantity") for row in rows), ZERO), unit)
    names = (("Exchange ID", exchange_id(first)), ("ExecID", first.get("exec_id")))
    known = "".join(f", {label} {value}" for label, value in names if value)
    return f"{first.get('buy_sell')} {face} of {first.get('cusip')} on {first.get('trade_date')}{known}"


def trade_date(cells: Cells) -> date:
    day = cells["trade_date"]
    assert isinstance(day, date)
    return day


def _only_theirs(rows: Sequence[Row], unit: int) -> StpDifference:
    first, detail = rows[0].filled, _summary([row.filled for row in rows], unit)
    cause = f"{first.get('dealer')} {first['trade_number']} {detail}"
    if not any(_keys(rows)):
        detail += ". It has no Exchange ID or ExecID to match by; files before Release 43 have neither"
    return StpDifference("missing_in_ours", _place(rows[0]), detail, day=trade_date(first), cause=cause)


def _difference(kind: Kind, trade: OurTrade, what: str, part: Cells | None = None, where: str = "") -> StpDifference:
    """Return a difference in one of our trades, or in the `part` of it that is one account or its block."""
    account = str(part.get("account")) if part and part.get("breakdown_number") else None
    if part:
        what = f"{f'Account {account}' if account else 'The unallocated block'}: {what}"
    day, cause = trade_date(trade.rows[0]), f"{trade.name} {kind} {what}"
    return StpDifference(kind, trade.name, what + where, day=day, account=account, cause=cause)


def _compare_trade(trade: OurTrade, theirs: list[Row], unit: int) -> Iterator[StpDifference]:
    ours, rest, pairs = dict(enumerate(trade.rows)), dict(enumerate(theirs)), []
    for key in (exchange_id, lambda cells: cells.get("account"), lambda cells: not cells.get("breakdown_number")):
        waiting = {key(row): number for number, row in reversed(ours.items()) if key(row)}
        for number, row in list(rest.items()):
            if (found := waiting.pop(key(row.filled), None)) is not None:
                pairs.append(_Pair(ours.pop(found), rest.pop(number), trade.derived[found] if trade.derived else ()))
    rounded = {column: _rounded_otherwise(pairs, column, whole=not (ours or rest)) for column in _AMOUNT_IN}
    for number, pair in enumerate(pairs):
        columns = [column for column in (*_ESSENTIAL, *_OPTIONAL) if number not in rounded.get(column, ())]
        yield from _compare_rows(trade, pair, columns, unit)
    for own in ours.values():
        yield _difference("missing_in_theirs", trade, _summary([own], unit), own)
    for row in rest.values():
        yield _difference("missing_in_ours", trade, _summary([row.filled], unit), row.filled, f" ({_place(row)})")


def _rounded_otherwise(pairs: Sequence[_Pair], column: str, *, whole: bool) -> set[int]:
    """Return which pairs have a derived share in a column that differs from theirs only by rounding.

    `whole` says that every account is on both sides, so that the totals can be compared.
    """
    shares = {number: pair for number, pair in enumerate(pairs) if _AMOUNT_IN[column] in pair.derived}
    gaps = {number: gap for number, pair in shares.items() if (gap := pair.gap(column))}
    if len(pairs) < 2 and whole:  # nothing is shared
        return set()
    # Each side rounds by up to a cent, and net money adds up principal, accrued interest and charges.
    near = {number for number, gap in gaps.items() if abs(gap) <= CENT * (3 if column == "total_payment" else 2)}
    far = [abs(gaps[number]) for number in gaps.keys() - near]
    if not sum(gaps.values()) and len(far) == 1 and far[0] <= CENT * len(shares):  # one account took every odd cent
        return set(gaps)
    # Beside a real difference, the odd cents would only hide it.
    if far or not whole or not sum(gaps.values()) or _each_rounded_alone(list(shares.values()), column):
        return near
    return set()


def _each_rounded_alone(shares: Sequence[_Pair], column: str) -> bool:
    """Return whether their shares are our total by face, each to the nearest cent, so that they need not add up."""
    parts = ("principal_amount", "accrued_interest_amount")
    if column == "total_payment" and all(pair.gap(column) == sum(map(pair.gap, parts)) for pair in shares):
        return True  # those two columns answer for it
    total, face = (sum((_number(pair.ours, name) for pair in shares), ZERO) for name in (column, "quantity"))
    fractions = ((pair.theirs.filled, _number(pair.ours, "quantity") / face) for pair in shares)
    # Our total is itself rounded by up to half a cent.
    return all(abs(_number(theirs, column) - total * part) <= CENT / 2 * (1 + part) for theirs, part in fractions)


def _compare_rows(trade: OurTrade, pair: _Pair, columns: Sequence[str], unit: int) -> Iterator[StpDifference]:
    ours, row, _ = pair
    for column in columns:
        own, theirs = ours.get(column), row.filled.get(column)
        if column == "exchangeid":
            own, theirs = exchange_id(ours), exchange_id(row.filled)
        blank = own is None or theirs is None
        # They may write a zero where we write nothing, and an old release may lack the column.
        if (own or None) == (theirs or None) or BY_NAME[column].release > row.release:
            continue
        if blank and (column in _OPTIONAL or (column == "account" and not ours.get("breakdown_number"))):
            continue
        shown = [
            _dollars(x, unit) if column == "quantity" and isinstance(x, Decimal) else _shown(x) for x in (own, theirs)
        ]
        kind: Kind = "wrong_unit" if column == "quantity" and _thousandfold(own, theirs) else "differs"
        where = f" ({_place(row)})"
        if kind == "wrong_unit":
            where += ". That is a factor of 1,000: the profile's `stp_quantity_unit` or `quantity_unit` may be wrong"
        found = _difference(kind, trade, f"ours is {shown[0]}, and theirs is {shown[1]}", ours, where)
        yield replace(found, column=column, ours=own, theirs=theirs, cause=f"{found.cause} {column}")


def _thousandfold(ours: Cell, theirs: Cell) -> bool:
    return (
        isinstance(ours, Decimal) and isinstance(theirs, Decimal) and (ours * 1000 == theirs or theirs * 1000 == ours)
    )


def _shown(cell: Cell) -> str:
    return "blank" if cell is None else format(cell, "f") if isinstance(cell, Decimal) else str(cell)


def _assumptions(ours: Cells, theirs: Cells) -> Iterator[str]:
    for column in _FROM_THE_PROFILE:
        if ours[column] and theirs.get(column) not in (None, ours[column]):
            yield f"Their {BY_NAME[column].title} is {theirs[column]} where the venue profile gives {ours[column]}."
