"""Compares Tradeweb's live rows with ours. Trade numbers differ, so trades are matched by Exchange ID and ExecID."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from gateway.stp.layout import BY_NAME, Cell
from gateway.stp.reader import Row

Cells = Mapping[str, Cell]
Kind = Literal["missing_in_ours", "missing_in_theirs", "differs", "wrong_unit", "bad_row"]

# A blank on one side alone is a difference too.
_ESSENTIAL = ("trade_date", "cusip", "settlement_date", "account", "quantity", "exchangeid", "floatcomp")
# These are compared where both sides have them: we fill them only if the venue's reports do.
_OPTIONAL = ("price", "principal_amount", "total_payment", "accrued_interest_amount", "coupon", "maturity_date")
_FROM_THE_PROFILE = ("trade_type", "product_group", "security_type", "dealer")


class OurTrade(NamedTuple):
    name: str
    exec_ids: frozenset[str]
    rows: list[Cells]


@dataclass(frozen=True)
class StpDifference:
    kind: Kind
    trade: str
    detail: str
    column: str | None = None
    ours: Cell = None
    theirs: Cell = None


class Comparison(NamedTuple):
    matched: int
    differences: list[StpDifference]
    notes: list[str]


def exchange_id(cells: Cells) -> str | None:
    """Return a row's Exchange ID without leading zeros, since Tradeweb's column is a number."""
    return str(cells.get("exchangeid") or "").lstrip("0") or None


def compare(ours: Sequence[OurTrade], theirs: Sequence[Row], days: set[date], product_group: str) -> Comparison:
    """Compare our trades with their live rows. One of ours is missing only if their files cover its day."""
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
    for rows in _trades(theirs):
        found = next((index[key] for key in _keys(rows) if key in index and index[key] not in taken), None)
        if found is not None:
            taken.add(found)
            differences += _compare_trade(ours[found], rows)
            notes |= dict.fromkeys(_assumptions(ours[found].rows[0], rows[0].filled))
        elif rows[0].filled.get("product_group") in groups:
            differences.append(_only_theirs(rows))
        else:
            others += 1
    for number, trade in enumerate(ours):
        if number not in taken and trade.rows[0]["trade_date"] in days:
            differences.append(StpDifference("missing_in_theirs", trade.name, _summary(trade.rows)))
    if others:
        notes[f"{others} of their trades are of other product groups, and were left out."] = None
    return Comparison(len(taken), differences, list(notes))


def _trades(rows: Sequence[Row]) -> list[list[Row]]:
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


def _summary(rows: Sequence[Cells]) -> str:
    first = rows[0]
    quantity = sum((number for row in rows if isinstance(number := row.get("quantity"), Decimal)), Decimal(0))
    names = (("Exchange ID", exchange_id(first)), ("ExecID", first.get("exec_id")))
    known = "".join(f", {label} {value}" for label, value in names if value)
    return f"{first.get('buy_sell')} {quantity:,f} of {first.get('cusip')} on {first.get('trade_date')}{known}"


def _only_theirs(rows: Sequence[Row]) -> StpDifference:
    detail = _summary([row.filled for row in rows])
    if not any(_keys(rows)):
        detail += ". It has no Exchange ID or ExecID to match by; files before Release 43 have neither"
    return StpDifference("missing_in_ours", _place(rows[0]), detail)


def _compare_trade(trade: OurTrade, theirs: list[Row]) -> Iterator[StpDifference]:
    ours, rest, pairs = dict(enumerate(trade.rows)), dict(enumerate(theirs)), []
    for key in (exchange_id, lambda cells: cells.get("account"), lambda cells: not cells.get("breakdown_number")):
        waiting = {key(row): number for number, row in reversed(ours.items()) if key(row)}
        for number, row in list(rest.items()):
            if (found := waiting.pop(key(row.filled), None)) is not None:
                pairs.append((ours.pop(found), rest.pop(number)))
    for own, row in pairs:
        yield from _compare_rows(trade.name, own, row)
    for own in ours.values():
        yield StpDifference("missing_in_theirs", trade.name, f"{_part(own)}: {_summary([own])}")
    for row in rest.values():
        yield StpDifference(
            "missing_in_ours", trade.name, f"{_part(row.filled)} ({_place(row)}): {_summary([row.filled])}"
        )


def _part(cells: Cells) -> str:
    return f"Account {cells.get('account')}" if cells.get("breakdown_number") else "The unallocated block"


def _compare_rows(name: str, ours: Cells, row: Row) -> Iterator[StpDifference]:
    for column in (*_ESSENTIAL, *_OPTIONAL):
        own, theirs = ours.get(column), row.filled.get(column)
        if column == "exchangeid":
            own, theirs = exchange_id(ours), exchange_id(row.filled)
        blank = own is None or theirs is None
        # They may write a zero where we write nothing, and an old release may lack the column.
        if (own or None) == (theirs or None) or BY_NAME[column].release > row.release:
            continue
        if blank and (column in _OPTIONAL or (column == "account" and not ours.get("breakdown_number"))):
            continue
        detail = f"{_part(ours)}: ours is {_shown(own)}, and theirs is {_shown(theirs)} ({_place(row)})"
        if column == "quantity" and _thousandfold(own, theirs):
            advice = "That is a factor of 1,000: `stp_quantity_unit` in the venue profile is probably wrong"
            yield StpDifference("wrong_unit", name, f"{detail}. {advice}", column, own, theirs)
        else:
            yield StpDifference("differs", name, detail, column, own, theirs)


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
