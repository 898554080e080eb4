"""Loads the map of 45-day Gold PCs to their 55-day mirrors, and looks things up in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from gateway.errors import Fault, InvalidError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.uploads.headings import GOLD_TITLES, MIRROR_TITLES
from gateway.service.uploads.rows import read_cusip
from gateway.sheets.cells import Broken, HiddenRows, SheetError, quoted
from gateway.sheets.table import Table, TableColumn, TableRow, hidden_rows_question, read_table
from gateway.store import actions, mirrors

_SUBJECT = "mirror map"


@dataclass(frozen=True)
class Pair:
    gold_cusip: str
    mirror_cusip: str


@dataclass(frozen=True)
class MirrorMap:
    """The state of the mirror map. `found` holds the pairs that were asked about."""

    pairs: int
    loaded_at: datetime | None
    loaded_by: str | None
    note: str | None
    found: list[Pair]


def load(
    gateway: Gateway,
    data: bytes,
    actor: str,
    gold_column: str | None = None,
    mirror_column: str | None = None,
    hidden_rows: HiddenRows | None = None,
) -> MirrorMap:
    """Replace the mirror map with the pairs in a file, whole or not at all."""
    columns = [
        TableColumn(gold_column) if gold_column else TableColumn("gold_cusip", ["sell_cusip", *GOLD_TITLES]),
        TableColumn(mirror_column) if mirror_column else TableColumn("mirror_cusip", ["buy_cusip", *MIRROR_TITLES]),
    ]
    try:
        table = read_table(data, columns)
    except SheetError as error:
        raise InvalidError([Fault(f"row {error.row}" if error.row else "file", str(error))]) from None
    if questions := list(_questions(table, columns, hidden_rows)):
        raise InvalidError(questions)
    pairs, skipped = _pairs(table.chosen_rows(hidden_rows), [column.name for column in columns])
    note = f"{len(pairs):,} pairs" + (f"; {skipped:,} rows without a mirror were skipped" if skipped else "")
    with unit_of_work(gateway) as work:
        mirrors.replace(work.tx, pairs)
        work.act(actor, "load_mirrors", _SUBJECT, reason=note)
    return describe(gateway)


def _questions(table: Table, columns: list[TableColumn], hidden_rows: HiddenRows | None) -> Iterator[Fault]:
    for column, option in zip(columns, ("gold_column", "mirror_column"), strict=True):
        others = table.other_headings_for(column)
        if rivals := [heading for heading in others if any(len(cell) == 9 for cell in table.ignored[heading])]:
            named = " or ".join(map(quoted, [table.headings[column.name], *rivals[:5]]))
            yield Fault(option, f"{column.name} could be under {named}: choose its column")
    if not hidden_rows and (hidden := [row.number for row in table.rows if row.number in table.sheet.hidden]):
        yield Fault(f"row {hidden[0]}", hidden_rows_question(hidden))


def _pairs(rows: list[TableRow], names: list[str]) -> tuple[dict[str, str], int]:
    pairs: dict[str, str] = {}
    seen: dict[str, int] = {}  # each CUSIP belongs to one pair, on one side
    faults, skipped = [], 0
    for row in rows:
        if row.overflows:
            faults.append(Fault(f"row {row.number}", "has more cells than there are headings"))
            continue
        if not row.cells[1]:  # a pool that cannot be exchanged, or a trailer
            skipped += 1
            continue
        cusips = []
        for name, cell in zip(names, row.cells, strict=True):
            try:
                cusips.append(read_cusip(cell))
            except ValueError as error:
                detail = str(cell) if isinstance(cell, Broken) else f"{quoted(cell)} {error}"
                faults.append(Fault(f"row {row.number}, {name}", detail))
        if len(cusips) < 2 or pairs.get(cusips[0]) == cusips[1]:
            continue
        for name, cusip in zip(names, cusips, strict=True):
            if cusip in seen:
                faults.append(Fault(f"row {row.number}, {name}", f"{cusip} is already paired, in row {seen[cusip]}"))
            seen.setdefault(cusip, row.number)
        pairs.setdefault(*cusips)
    if faults or not pairs:
        raise InvalidError(faults or [Fault("file", "no row holds a pair")])
    return pairs, skipped


def describe(gateway: Gateway, cusips: Sequence[str] = ()) -> MirrorMap:
    with gateway.database.snapshot(scoped=True) as tx:
        found = [Pair(*pair) for pair in sorted(mirrors.about(tx, [cusip.upper() for cusip in cusips]).items())]
        if not (loads := actions.about(tx, [_SUBJECT])):
            return MirrorMap(0, None, None, None, found)
        return MirrorMap(mirrors.count(tx), loads[-1].at, loads[-1].actor, loads[-1].reason, found)
