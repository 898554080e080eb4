"""Nets STP rows down to the live trades, by section 4 of the specification."""

from collections.abc import Iterable
from typing import NamedTuple

from gateway.stp.layout import Cell
from gateway.stp.reader import BadRow, Row

_TRADE = ("trade_date", "product_group", "dealer", "trade_number")
_LEG = ("buy_sell", "strike_price", "option_direction")
_OUTRIGHT = {"USGOV", "OUTRIGHT", None}

_Key = tuple[tuple[Cell, ...], Cell]


class Netted(NamedTuple):
    live: list[Row]
    problems: list[BadRow]


def net(rows: Iterable[Row]) -> Netted:
    """Return the rows that nothing has cancelled, in the order of the files. Give several days' rows oldest first.

    A cancel matches by key alone: the specification's own Cancel-mod differs in price from the row that it cancels.
    Acc-Sprd is a trade agreed on spread and not yet priced. It is live until it is cancelled or Accepted replaces it.
    """
    live: dict[_Key, Row] = {}
    problems: list[BadRow] = []

    def report(row: Row, detail: str) -> None:
        trade = f"trade {row.filled['trade_number']} of {row.filled['trade_date']}"
        if breakdown := row.filled.get("breakdown_number"):
            trade = f"breakdown {breakdown} of {trade}"
        problems.append(BadRow(row.path, row.line, None, f"{trade} {detail}"))

    for row in rows:
        key, state = _key(row), row.filled["trade_state"]
        earlier = live.get(key)
        if state not in ("Accepted", "Acc-Sprd"):
            if live.pop(key, None) is None:
                report(row, f"is not live, so this {state} cancels nothing; it may be in an earlier day's file")
        elif earlier is None or (earlier.filled["trade_state"], state) == ("Acc-Sprd", "Accepted"):
            live.pop(key, None)
            live[key] = row
        else:
            report(row, f"is doubled: it is already live from {earlier.path.name}, line {earlier.line}, which is kept")

    for trade in dict.fromkeys(trade for trade, breakdown in live if breakdown):
        if block := live.get((trade, 0)):
            report(block, "counts twice: it has live breakdowns and no Cancel-brk")
    return Netted(list(live.values()), problems)


def _key(row: Row) -> _Key:
    cell = row.filled.get
    trade = tuple(map(cell, _TRADE))
    # The legs of a swap share a trade number in the specification's example, and may share a product group too.
    if cell("trade_type") not in _OUTRIGHT:
        trade += (cell("cusip") or cell("security"), *map(cell, _LEG))
    return trade, cell("breakdown_number") or 0
