"""`stp` reads, rebuilds and reconciles STP files."""

import csv
import os
import sys
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal

import typer
from msgspec.json import encode

from gateway.cli.common import AsJson, SavedOrder, actor, opened, print_json, safe, table, terminal
from gateway.sheets.writing import csv_cell
from gateway.stp import netting, reader
from gateway.stp.layout import COLUMNS, Cell
from gateway.stp.reader import Row

stp_app = typer.Typer()
Output = Annotated[
    Literal["json", "csv", "table"], typer.Option(help="JSON lines, CSV, or a table of the main columns.")
]
# Widths are set in advance so that the table can stream. A longer value pushes its row out and is never cut.
_TABLE = (
    ("trade_date", "Date", "<10"),
    ("trade_number", "Trade", ">5"),
    ("breakdown_number", "Brk", ">3"),
    ("trade_state", "State", "<10"),
    ("buy_sell", "Side", "<4"),
    ("cusip", "CUSIP", "<9"),
    ("account", "Account", "<16"),
    ("quantity", "Quantity", ">12"),
    ("price", "Price", ">12"),
    ("exchangeid", "Exchange ID", "<11"),
    ("floatcomp", "Float comp", ">12"),
)


@stp_app.command()
def read(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="STP files, oldest first.")],
    net: Annotated[bool, typer.Option("--net", help="Print only the rows that nothing has cancelled.")] = False,
    follow: Annotated[bool, typer.Option("--follow", help="Keep printing rows as the last file grows.")] = False,
    output: Output = "json",
    date_order: SavedOrder = None,
) -> None:
    """Print the rows of STP files of any style and release. Bad rows go to standard error, and the exit code is 1."""
    if net and follow:
        raise typer.BadParameter("--net needs the whole file, so it cannot be used with --follow")
    failed = False

    def report(problem: object) -> None:
        nonlocal failed
        failed = True
        print(problem, file=sys.stderr)

    def read_files() -> Iterator[Row]:
        for number, path in enumerate(files, 1):
            try:
                yield from reader.read_rows(
                    path, follow=follow and number == len(files), on_error=report, date_order=date_order
                )
            except OSError as error:
                report(f"Cannot read {path}: {error.strerror or error}")

    rows: Iterable[Row] = read_files()
    if net:
        rows, problems = netting.net(rows)
        for problem in problems:
            report(problem)
    try:
        for line in {"json": _json, "csv": _csv, "table": _table}[output](rows):
            sys.stdout.buffer.write(line)
            if follow:
                sys.stdout.buffer.flush()
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # Python flushes once more at exit, which would complain about the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        if not follow:
            raise
    if failed:
        raise typer.Exit(1)


def _json(rows: Iterable[Row]) -> Iterator[bytes]:
    for row in rows:
        values = row.values
        for name, value in row.filled.items():
            if type(value) is Decimal or type(value) is time:
                values[name] = _text(value)
        yield encode(values) + b"\n"


def _csv(rows: Iterable[Row]) -> Iterator[bytes]:
    """Yield CSV with every column, since the header is written before the release of later files is known."""

    class Echo:
        def write(self, line: str) -> bytes:
            return line.encode()

    writer = csv.writer(Echo())
    blank = {column.name: "" for column in COLUMNS}
    yield writer.writerow(blank)
    for row in rows:
        cells = {name: csv_cell(_text(value)) for name, value in row.filled.items()}
        yield writer.writerow((blank | cells).values())


def _table(rows: Iterable[Row]) -> Iterator[bytes]:
    def line(texts: Iterable[str]) -> bytes:
        joined = "  ".join(format(text, shape) for text, (_, _, shape) in zip(texts, _TABLE, strict=True))
        # Control characters in a file must not reach the terminal.
        return "".join(letter if letter.isprintable() else "?" for letter in joined.rstrip()).encode() + b"\n"

    yield line(title for _, title, _ in _TABLE)
    for row in rows:
        yield line(_text(row.filled.get(name, "")) for name, _, _ in _TABLE)


def _text(value: Cell) -> str:
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, time):
        return value.isoformat("milliseconds" if value.microsecond and not value.microsecond % 1000 else "auto")
    return value.isoformat() if isinstance(value, date) else str(value)


@stp_app.command()
def rebuild(
    day: Annotated[
        datetime, typer.Argument(formats=["%Y-%m-%d", "%Y%m%d"], metavar="DAY", help="The date in its name.")
    ],
    directory: Annotated[Path, typer.Argument(help="Where to put it. Not the live STP directory.")],
) -> None:
    """Write a day's STP file again, byte for byte, into another directory."""
    from gateway.service.booking.stp_writer import rebuild

    for path in rebuild(opened(), day.date(), directory):
        print(path)


@stp_app.command()
def reconcile(
    theirs: Annotated[
        list[Path], typer.Argument(metavar="THEIRS...", help="Tradeweb's own STP files.", dir_okay=False)
    ],
    date_order: SavedOrder = None,
    as_json: AsJson = False,
    record: Annotated[bool, typer.Option(help="Store the run, and open a break for each difference.")] = False,
) -> None:
    """Compare Tradeweb's STP files with our store. Exits 1 on differences."""
    from gateway.service.closing.reconciliation import reconcile, record_reconciliation

    gateway = opened()
    result = (
        record_reconciliation(gateway, theirs, actor(), date_order)[1]
        if record
        else reconcile(gateway, theirs, date_order)
    )
    if as_json:
        print_json(result._asdict())
    else:
        rows = [(d.kind.replace("_", " "), d.trade, d.column, d.detail) for d in result.differences]
        if rows:
            terminal().print(table("Difference", "Trade", "Column", "Detail", rows=rows), "")
        for note in result.notes:
            print(safe(f"Note: {note}"))
        print(f"{result.matched:,} trades matched, with {len(rows) or 'no'} difference{'s' * (len(rows) != 1)}.")
    raise typer.Exit(bool(result.differences))
