"""Results for each account, with their totals, as CSV or xlsx."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from os import fstat
from typing import IO, Any, Literal, NamedTuple, TypeVar

from gateway.domain.calendar import NEW_YORK
from gateway.domain.cash.amounts import AMOUNT_NAMES, FLOAT, ZERO
from gateway.domain.ids import SIDES
from gateway.domain.views.lines import RecordKind
from gateway.errors import Fault, InvalidError
from gateway.service.gateway import Gateway
from gateway.service.reports.result_rows import MONEY_COLUMNS, ExchangeResult, TradeResult, rows_of, total
from gateway.sheets.writing import Value, to_csv, to_xlsx
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.blotters.reader import Stored
from gateway.store.database import Tx
from gateway.store.paging import PageRequest

T = TypeVar("T")

MAX_ROWS = 250_000
Format = Literal["csv", "xlsx"]
MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


class Download(NamedTuple):
    name: str
    media_type: str
    content: bytes | IO[bytes]  # a temporary file, if it may be large

    def pieces(self) -> Iterator[bytes]:
        """Yield the content. A file can be read only once."""
        if isinstance(self.content, bytes):
            yield self.content
        else:
            with self.content as file:
                while piece := file.read(1024 * 1024):
                    yield piece

    def as_attachment(self) -> dict[str, Any]:
        """Return the arguments of a streamed HTTP response."""
        size = len(self.content) if isinstance(self.content, bytes) else fstat(self.content.fileno()).st_size
        headers = {"Content-Disposition": f'attachment; filename="{self.name}"', "Content-Length": str(size)}
        return {"content": self.pieces(), "media_type": self.media_type, "headers": headers}


def at_most(rows: Iterable[T]) -> list[T]:
    if len(found := list(islice(rows, MAX_ROWS + 1))) > MAX_ROWS:
        raise InvalidError([Fault("filter", f"gives more than {MAX_ROWS:,} rows: choose a day, list or account")])
    return found


def rows_for(tx: Tx, wanted: RecordFilter, found: Sequence[Stored]) -> Iterator[Any]:
    """Yield the rows of some records that a filter has found. A filter on an account keeps only its rows."""
    trades = reader.trade_lines(tx, wanted, found)
    rows = (row for stored in found for row in rows_of(stored.view, trades[stored.id]))
    return (row for row in rows if wanted.account in (None, row.account))


def rows_in(tx: Tx, wanted: RecordFilter, sort: PageRequest | None = None) -> list[Any]:
    return at_most(row for batch in reader.in_batches(tx, wanted, sort) for row in rows_for(tx, wanted, batch))


def _sums(rows: Sequence[Any], money: Iterable[str]) -> dict[str, Value]:
    """Return the face of some rows, each amount of those that are due, and which amounts include derived figures.

    No other currency is added to dollars.
    """
    due = [row for row in rows if row.due == "yes"]
    sums: dict[str, Value] = {"original_face": sum((row.original_face or ZERO for row in rows), ZERO)}
    for name in money:
        counted = [row for row in due if name != FLOAT or row.float_compensation is not None]
        sums[name] = total([getattr(row, name) if row.in_dollars else None for row in counted])
    derived = {name for row in due for name in (row.derived or "").split()}
    return sums | {"derived": " ".join(name for name in sums if name in derived and sums[name] is not None) or None}


def _grouped(rows: Sequence[Any], *fields: str) -> list[tuple[tuple[str, ...], list[Any]]]:
    groups: dict[tuple[str, ...], list[Any]] = {}
    for row in rows:
        groups.setdefault(tuple(getattr(row, field) or "" for field in fields), []).append(row)
    return sorted(groups.items())


def _totals(kind: RecordKind, rows: Sequence[Any]) -> dict[str, dict[str, Value]]:
    """Return the totals by their labels.

    Exchanges have one for each status when they differ, so that cancelled face is not taken for exchanged face. Orders
    and trades have one for each side of what is due.
    """
    if kind != "exchange":
        sides = {side: [r for r in rows if r.side == side and r.due == "yes" and r.original_face] for side in SIDES}
        return {f"Total {side}": _sums(due, (*AMOUNT_NAMES, FLOAT)) for side, due in sides.items() if due}
    groups = {f"Total {status}": group for (status,), group in _grouped(rows, "status")}
    groups = (groups if len(groups) > 1 else {}) | {"Total": [row for row in rows if row.due != "void"]}
    return {label: _sums(group, MONEY_COLUMNS) for label, group in groups.items()}


def _by_account(rows: Sequence[ExchangeResult]) -> list[Sequence[Value]]:
    groups = _grouped(rows, "account", "status")
    return [
        ("account", "status", "exchanges", "original_face", *MONEY_COLUMNS, "derived"),
        *((*key, len(group), *_sums(group, MONEY_COLUMNS).values()) for key, group in groups),
        *((label, None, None, *sums.values()) for label, sums in _totals("exchange", rows).items()),
    ]


def table_of(kind: RecordKind, rows: Sequence[Any]) -> list[Sequence[Value]]:
    """Return the heading, these rows, and their totals."""
    *columns, _ = (ExchangeResult if kind == "exchange" else TradeResult)._fields
    totals = ((label, *map(sums.get, columns[1:])) for label, sums in _totals(kind, rows).items())
    return [columns, *(row[:-1] for row in rows), *totals]


def download(
    gateway: Gateway, name: str, form: Format, sheets: Mapping[str, Sequence[Sequence[Value]]], totals: int = 0
) -> Download:
    """A CSV file has the first sheet alone."""
    content = to_csv(next(iter(sheets.values()))) if form == "csv" else to_xlsx(sheets, totals)
    return Download(f"{name}-{gateway.clock().astimezone(NEW_YORK):%Y%m%d-%H%M%S}.{form}", MEDIA_TYPES[form], content)


def results(gateway: Gateway, wanted: RecordFilter, form: Format, sort: PageRequest | None = None) -> Download:
    kind = wanted.kind
    with gateway.database.snapshot(scoped=True) as tx:
        rows = rows_in(tx, wanted, sort)
    name, sheets = f"{kind}-results", {"Results": table_of(kind, rows)}
    if kind == "exchange":
        name, sheets["By account"] = "results", _by_account(rows)
    return download(gateway, name, form, sheets, totals=len(sheets["Results"]) - len(rows) - 1)


def selected_results(
    gateway: Gateway, kind: RecordKind, ids: Sequence[str], account: str | None, form: Format
) -> Download:
    """Return the results of these exchanges, orders or trades, in the order given."""
    with gateway.database.snapshot(scoped=True) as tx:
        stored = reader.find(tx, ids, kind)
        found = [stored[name] for name in dict.fromkeys(ids) if name in stored]
        rows = list(rows_for(tx, RecordFilter(kind, account=account), found))
    table = table_of(kind, rows)
    return download(gateway, f"selected-{kind}s", form, {"Results": table}, totals=len(table) - len(rows) - 1)
