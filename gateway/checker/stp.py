"""Nets the committed STP rows of one trade."""

import csv
from collections.abc import Iterable, Iterator, Sequence, Set
from decimal import Decimal

from gateway.checker.compare import CASH, FLOAT, MismatchError, View

# From the STP specification: each column's place in a comma row, and its start and length in a fixed row.
_COLUMNS = {
    "trade_date": (2, 19, 10),
    "state": (5, 43, 10),
    "cusip": (6, 54, 12),
    "account": (9, 104, 32),
    "side": (11, 146, 6),
    "quantity": (12, 153, 12),
    "price": (13, 166, 16),
    "principal": (16, 217, 18),
    "net_money": (17, 236, 18),
    "accrued_interest": (19, 274, 18),
    "breakdown_number": (20, 293, 5),
    "exchange_id": (241, 4080, 10),
    "float_compensation": (242, 4092, 18),
}
Row = dict[str, str]


def read(file_name: str, data: bytes) -> Iterator[Row]:
    lines = data.decode("ascii").splitlines()
    if file_name.endswith("F.TXT"):
        return (
            {name: line[at - 1 : at - 1 + size].strip() for name, (_, at, size) in _COLUMNS.items()} for line in lines
        )
    # An earlier release of the format has fewer columns.
    return (
        {name: row[at] if at < len(row) else "" for name, (at, _, _) in _COLUMNS.items()} for row in csv.reader(lines)
    )


def live(rows: Iterable[Row]) -> list[Row]:
    """The Accepted rows that no later row cancels. A cancel is matched by its breakdown number."""
    standing: dict[str, list[Row]] = {}
    for row in rows:
        same = standing.setdefault(row["breakdown_number"], [])
        if row["state"] == "Accepted":
            same.append(row)
        elif same:
            same.pop()
    return [row for same in standing.values() for row in same]


def as_view(rows: Sequence[Row], stored: View, units: Set[int]) -> View:
    """Return the trade that some live rows make up. A blank cell is left out, and is named in `blank`."""
    shared = {(row["side"].lower(), row["cusip"], row["trade_date"], row["price"]) for row in rows}
    blocks = [row for row in rows if not int(row["breakdown_number"])]
    if len(shared) > 1 or (blocks and len(rows) > 1):
        raise MismatchError(f"the live STP rows of trade {stored['id']} are not those of one trade")
    side, cusip, day, price = shared.pop()
    # An older file does not record its unit, which may then be any that a profile has had.
    choices = ([Decimal(row["quantity"]) * int(row["unit"] or unit) for row in rows] for unit in units)
    faces = min(choices, key=lambda faces: abs(sum(faces) - Decimal(stored["original_face"] or 0)))
    lines = [
        {name: row[name] for name in (*CASH, FLOAT, "account", "exchange_id") if row[name]}
        | {"original_face": str(face), "blank": [name for name in CASH if not row[name]]}
        for row, face in zip(rows, faces, strict=True)
    ]
    terms = {"side": side, "cusip": cusip, "trade_date": day.replace("/", "-"), "price": price}
    return terms | (
        lines[0] | {"allocations": []} if blocks else {"original_face": str(sum(faces)), "allocations": lines}
    )
