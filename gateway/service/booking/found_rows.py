"""After a restore, takes the rows that the lost database wrote to the STP files into this one."""

import csv
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import ExecutionReport, StpRowsFound, stp_key
from gateway.domain.ids import BUY, SELL, is_placeholder
from gateway.domain.trade_groups.numbers import trade_numbers_of
from gateway.service.blotters.records import holder_of
from gateway.service.booking.stp_day import stp_day
from gateway.service.booking.unit_of_work import UnitOfWork, unit_of_work
from gateway.service.gateway import Gateway
from gateway.store import counters, journal, restored
from gateway.store.blotters import reader
from gateway.store.booking import stp_rows, trade_groups
from gateway.store.database import Tx, in_chunks
from gateway.store.leader import Leadership
from gateway.stp import files
from gateway.stp.layout import RELEASES, Style
from gateway.stp.rows import RowFormat, file_name, parse_file_name

Number = tuple[date, int]  # a trade date and a trade number
Cells = dict[str, str]
_TRADES_AT_A_TIME = 250


class _Row(NamedTuple):
    number: Number
    cells: Cells
    data: bytes


class _Tail(NamedTuple):
    """The whole rows that a file has after its committed bytes."""

    file: stp_rows.File
    rows: list[_Row]


@dataclass
class _Trade:
    """What the files say under one trade number."""

    rows: list[Cells] = field(default_factory=list)
    group_keys: set[str] = field(default_factory=set)

    def live(self) -> list[Cells]:
        last = {cells["breakdown_number"]: cells for cells in self.rows}
        return [cells for cells in last.values() if cells["trade_state"] == "Accepted"]

    def nets(self) -> bool:
        """Return whether no row is doubled and none cancels nothing, as with all that the gateway writes."""
        live: set[str] = set()
        for cells in self.rows:
            if (cells["trade_state"] == "Accepted") == (cells["breakdown_number"] in live):
                return False
            live ^= {cells["breakdown_number"]}
        return True


def files_are_ahead(gateway: Gateway, tx: Tx) -> bool:
    """Return whether the files have rows of ours that the database lacks, from the day when it was first used on."""
    began = next((entry.at for entry in journal.by_ids(tx, [1])), gateway.clock())
    trades = _trades_in(tx, _tails(gateway, tx, since=file_name(new_york_date(began), "comma"))).values()
    return bool(trades) and all(trade.nets() for trade in trades)


def take_in(gateway: Gateway, leadership: Leadership | None) -> int:
    """Commit the rows that the files hold beyond this database. Return how many there are.

    Each trade number's rows become a fact, which the trade claims when its reports have come back. The bytes are
    committed last, so that an interrupted run can be repeated.
    """
    with gateway.database.read() as tx:
        tails = _tails(gateway, tx)
        trades = _trades_in(tx, tails)
    numbers = list(trades)
    for page in (numbers[at : at + _TRADES_AT_A_TIME] for at in range(0, len(numbers), _TRADES_AT_A_TIME)):
        with unit_of_work(gateway, leadership) as work:
            found = [_fact(work, number, trades[number]) for number in page]
            for fact in found:
                work.act("gateway", "stp_rows_found", f"{fact.trade_date} {fact.trade_number}", fact)
            work.add(found)
            work.numbers[restored.FOUND_ROWS] = 1
        if leadership:
            leadership.renew()
    with unit_of_work(gateway, leadership) as work:
        for day, highest in dict(sorted(trades)).items():
            counters.put(work.tx, trade_numbers_of(day), max(highest, counters.value(work.tx, trade_numbers_of(day))))
        for tail in tails:
            _commit(work, tail)
        kept = counters.advance(work.tx, restored.ROWS_KEPT, rows := sum(len(tail.rows) for tail in tails))
        work.numbers[restored.FILES_LOST_AT] = 0 if kept else int(work.now.timestamp())
    return rows


def write_missing_again(gateway: Gateway, tx: Tx) -> None:
    """Have the STP writer complete the files that it has not finished with, wherever they now end."""
    todays = file_name(stp_day(tx, gateway.clock()), gateway.settings.stp.format)
    for file in stp_rows.to_flush(tx, todays):
        path = gateway.settings.stp_directory / file.name
        stp_rows.note(tx, file.name, written=min(file.written, _size(path)), signature=None)


def _size(path: Path) -> int:
    return os.path.getsize(path) if os.path.exists(path) else 0


def _tails(gateway: Gateway, tx: Tx, *, since: str = "") -> list[_Tail]:
    """Return the rows beyond the database. Only its newest file, and files of that day or later, can have any."""
    directory, latest = gateway.settings.stp_directory, newest.name if (newest := stp_rows.latest(tx)) else ""
    names = sorted(path.name for path in directory.glob("TWTRD????????[CF].TXT") if parse_file_name(path.name))
    tails = []
    for name in (name for name in names if name[:-5] >= (latest or since)[:-5]):
        file = stp_rows.file(tx, name) or stp_rows.File(name, 0, quantity_unit=gateway.profile.stp_quantity_unit)
        path = directory / name
        # A file that cannot be read, or has rows that are not ours, is left to the STP writer, which opens a break.
        with suppress(OSError, ValueError, KeyError, csv.Error):
            if not _size(path) > file.committed == files.first_difference(path, stp_rows.contents(tx, name)):
                continue
            rows = list(_read(name, files.rows_from(path, file.committed)))
            release = file.release or (rows and _release_of(name, rows[0].data, gateway.settings.stp.release)) or 0
            tails += [_Tail(file._replace(release=release), rows)] if release else []
    return tails


def _style(name: str) -> Style:
    return "fixed" if name.endswith("F.TXT") else "comma"


def _read(name: str, data: bytes) -> Iterator[_Row]:
    for row in data.splitlines(keepends=True):
        cells = RowFormat.cells(_style(name), row)
        day = date.fromisoformat(cells["trade_date"].replace("/", "-"))
        if not (cells["breakdown_number"].isdecimal() and cells["trade_state"] and cells["time_sent"]):
            raise ValueError("it is not one of our rows")
        yield _Row((day, int(cells["trade_number"])), cells, row)


def _release_of(name: str, row: bytes, configured: int) -> int:
    """Return a release whose rows are written like this one, or 0 if there is none."""
    style = _style(name)
    cells = RowFormat.cells(style, row)
    return next((each for each in (configured, *RELEASES) if RowFormat(style, each).render(cells) == row), 0)


def _trades_in(tx: Tx, tails: list[_Tail]) -> dict[Number, _Trade]:
    """Return all rows under each trade number that the tails have."""
    trades = {row.number: _Trade() for tail in tails for row in tail.rows}
    holders = {stp_rows.unclaimed(*number): number for number in trades}  # by `stp_rows.trade`
    group_keys: dict[str, set[str]] = {}
    for numbers in in_chunks(sorted(reader.groups_traded_on(tx, sorted({day for day, _ in trades})))):
        for group in trade_groups.load(tx, numbers).values():
            for record in group.trades.values():
                if record.booking and record.booking.number in trades:
                    holders[record.number] = record.booking.number
                    trades[record.booking.number].group_keys.add(group.group_key())
            if not all(record.booking for record in group.trades.values()):
                for key in (key for f in group.facts if isinstance(f, ExecutionReport) for key in f.stp_keys()):
                    group_keys.setdefault(key, set()).add(group.group_key())
    earlier = (row for chunk in stp_rows.of_trades(tx, list(holders)) for row in _read(chunk.file, chunk.data))
    for row in (*earlier, *(row for tail in tails for row in tail.rows)):
        if trade := trades.get(row.number):
            trade.rows.append(row.cells)
            trade.group_keys.update(*(group_keys.get(name, ()) for name in _names(row.number[0], row.cells)))
    return trades


def _names(day: date, cells: Cells) -> list[str]:
    """Return a row's keys. Before Release 43 a row has no ExecID(17), and the time of its fill must do."""
    name = cells["time_sent"] if is_placeholder(cells.get("exec_id")) else cells["exec_id"]
    return [stp_key(name, day), stp_key(name, None)]


def _fact(work: UnitOfWork, number: Number, trade: _Trade) -> StpRowsFound:
    last = trade.rows[-1]
    reference = last.get("customer_trade_reference")
    parent_id = reference and holder_of(work.tx, reference)
    return StpRowsFound(
        turn=work.numbers.next("alarm"),
        recovering_from=work.numbers[restored.RECOVERING_FROM],
        trade_date=number[0],
        trade_number=number[1],
        side=BUY if last.get("buy_sell") == "BUY" else SELL,
        cusip=last.get("cusip", ""),
        reference=reference,
        names=tuple(sorted({name for cells in trade.rows for name in _names(number[0], cells)})),
        group_keys=tuple(sorted(trade.group_keys | ({parent_id} if parent_id else set()))),
        live=tuple(trade.live()),
        last_breakdown=max(int(cells["breakdown_number"]) for cells in trade.rows),
    )


def _commit(work: UnitOfWork, tail: _Tail) -> None:
    chunks = [
        (work.numbers.next("stp_chunk"), stp_rows.unclaimed(*number), b"".join(row.data for row in rows))
        for number, rows in groupby(tail.rows, key=lambda row: row.number)
    ]
    added = stp_rows.add(work.tx, tail.file, chunks, work.now)
    name, offset = added.file, added.start + len(added.data)
    stp_rows.note(work.tx, name, written=offset, signature=None)
    path = work.gateway.settings.stp_directory / name
    if _size(path) > offset:  # a row that was cut short, which no loader has read and nothing can complete
        os.truncate(path, offset)
