"""Compares our trades with Tradeweb's own STP files, which are the only independent record of them.

A stored reconciliation opens a break for each difference.
"""

import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from hashlib import sha256
from pathlib import Path

from msgspec.structs import replace

from gateway.domain.booking import target_booking
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import trades_in
from gateway.domain.views.closing import DifferenceView, ReconciliationView
from gateway.errors import Fault, InvalidError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.closing.totals import digest_of_day, trades_of
from gateway.service.gateway import Gateway
from gateway.service.reports.evidence import zipped
from gateway.sheets.cells import DateOrder
from gateway.store import closing
from gateway.store.blotters.reader import groups_named, groups_traded_on
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, in_chunks
from gateway.store.paging import Page, PageRequest
from gateway.stp import reader
from gateway.stp.comparison import Comparison, OurTrade, StpDifference, compare, exchange_id
from gateway.stp.netting import net
from gateway.stp.parsing import UnreadableFile
from gateway.stp.rows import parse_file_name
from gateway.stp.tickets import own_cells, shared_cells

KIND = "reconciliation"
MAX_BYTES = 64 * 1024 * 1024
MOST_DIFFERENCES = 1000


def reconcile(gateway: Gateway, paths: Sequence[Path], date_order: DateOrder | None = None) -> Comparison:
    """Compare Tradeweb's STP files with our trades, and record nothing."""
    with gateway.database.snapshot() as tx:
        return compare_files(gateway, tx, paths, date_order)[0]


def compare_files(
    gateway: Gateway, tx: Tx, paths: Sequence[Path], date_order: DateOrder | None
) -> tuple[Comparison, set[date]]:
    """Return the comparison of Tradeweb's STP files with our trades, and the trade dates that the files cover."""
    bad: list[reader.BadRow] = []
    covered: set[date] = set()
    mentioned: set[date] = set()

    def rows() -> Iterator[reader.Row]:
        named = {path: found[0] for path in paths if (found := parse_file_name(path.name))}
        for path in sorted(paths, key=lambda path: named.get(path, date.min)):
            days: set[date] = set()
            for row in reader.read_rows(path, on_error=bad.append, date_order=date_order):
                if isinstance(day := row.filled["trade_date"], date):
                    days.add(day)
                yield row
            # A day's file may also amend earlier trades, without covering the rest of their days.
            covered.update({named[path]} if path in named and (named[path] in days or not days) else days)
            mentioned.update(days)

    live, problems = net(rows())

    def trades_of(numbers: set[int]) -> list[OurTrade]:
        loaded = (
            found for chunk in in_chunks(sorted(numbers)) for _, found in sorted(trade_groups.load(tx, chunk).items())
        )
        return [trade for group in loaded for trade in _live_trades(gateway, group)]

    numbers = groups_traded_on(tx, sorted(covered | mentioned))
    ours = trades_of(numbers)
    # An Exchange ID also finds a trade that we have under another date.
    strays = {exchange_id(row.filled) for row in live} - {exchange_id(row) for trade in ours for row in trade.rows}
    ours += trades_of({n for stray in strays if stray for n in groups_named(tx, stray, 2)} - numbers)
    result = compare(ours, live, covered, gateway.profile.stp_product_group)
    unread = [
        StpDifference("bad_row", f"{row.path.name}, line {row.line}", row.detail, row.column)
        for row in (*bad, *problems)
    ]
    return result._replace(differences=[*unread, *result.differences]), covered


def _live_trades(gateway: Gateway, group: TradeGroup) -> Iterator[OurTrade]:
    """Yield a group's trades from its reports. Our own STP file would lack a trade that could not be booked."""
    for key, trade in trades_in(group.correlation()).items():
        record = group.trades.get(key)
        booked = record.booking.header if record and record.booking else None
        target = trade.target(gateway.static, gateway.products, booked)
        if target := target or target_booking(trade.leg, gateway.static, in_exchange=True):
            static = replace(target.header.static, quantity_unit=gateway.static.quantity_unit)
            header = replace(target.header, static=static)
            rows, shared = target._replace(header=header).rows(), shared_cells(header)
            name = f"{trade.reference or trade.exchange or (record.id if record else key)} {trade.leg.side}"
            exec_ids = frozenset(report.exec_id for report in trade.leg.reports if report.exec_id)
            yield OurTrade(name, exec_ids, [shared | own_cells(row) for row in rows])


def reconcile_upload(
    gateway: Gateway, name: str, content: bytes, actor: str, date_order: DateOrder | None = None
) -> ReconciliationView:
    if not re.fullmatch(r"\w[\w .()-]{0,99}", name, re.ASCII):
        raise InvalidError([Fault("filename", "must be a plain file name, such as TWTRD20270112C.TXT")])
    with tempfile.TemporaryDirectory() as directory:
        (path := Path(directory, name)).write_bytes(content)
        try:
            return record_reconciliation(gateway, [path], actor, date_order)[0]
        except UnreadableFile as error:
            raise InvalidError([Fault("file", f"{name} cannot be read: {error}")]) from None


def record_reconciliation(
    gateway: Gateway, paths: Sequence[Path], actor: str, date_order: DateOrder | None = None
) -> tuple[ReconciliationView, Comparison]:
    _require_stp_files(paths, date_order)
    with gateway.database.snapshot() as tx:
        result, covered = compare_files(gateway, tx, paths, date_order)
        days = {day: digest_of_day(trades_of(tx, day)) for day in sorted(covered)}
    if not days:
        why = result.differences[0].detail if result.differences else "it has no rows, and its name has no date"
        raise InvalidError([Fault("file", f"is not an STP file of any day: {why}")])
    files = {path.name: path.read_bytes() for path in paths}
    differences = [
        DifferenceView(d.kind, d.trade, d.column, d.detail, f"{d.ours}|{d.theirs}" if d.column else "")
        for d in result.differences[:MOST_DIFFERENCES]
    ]
    with unit_of_work(gateway) as work:
        number = closing.next_reconciliation(work.tx)
        view = ReconciliationView(
            id=f"R{number}",
            at=work.now,
            by=actor,
            files={name: sha256(content).hexdigest() for name, content in files.items()},
            days=days,
            matched=result.matched,
            difference_count=len(result.differences),
            differences=differences,
            notes=result.notes,
        )
        # A run speaks only for its own days, so it explains the breaks of an earlier one that had no others.
        earlier = (closing.latest_reconciliation(work.tx, day) for day in days)
        before = {key for run in earlier if run and run.days.keys() <= days.keys() for key in _breaks(run)}
        now = _breaks(view)
        for subject in sorted(before - now.keys()):
            work.alarm(KIND, subject, None)
        for subject in sorted(now.keys() - before):
            work.alarm(KIND, subject, now[subject])
        closing.add_reconciliation(work.tx, number, view, zipped(files))
        work.act(actor, "reconcile", view.id, reason=f"{', '.join(files)}: {len(result.differences):,} differences")
    return view, result


def _require_stp_files(paths: Sequence[Path], date_order: DateOrder | None) -> None:
    """Refuse a file that is not an STP file, such as an error page, which would open a break for each of our trades."""
    for path in paths:
        if sum(other.name == path.name for other in paths) > 1:
            raise InvalidError([Fault("file", f"{path.name} is given twice, and a run keeps one file of each name")])
        bad: list[reader.BadRow] = []
        if next(iter(reader.read_rows(path, on_error=bad.append, date_order=date_order)), None) is None and bad:
            why = f"line {bad[0].line}: {bad[0].detail}"
            raise InvalidError([Fault("file", f"{path.name} is not an STP file, since no row can be read ({why})")])


def _breaks(view: ReconciliationView) -> Mapping[str, str]:
    """Return the text of a break for each difference, by a subject that is the same in every run that finds it."""
    days, found = " ".join(map(str, view.days)), {}
    for d in view.differences:
        what = f"{d.kind.replace('_', ' ')}{f' in {d.column}' if d.column else ''}"
        found[f"{days} {d.kind} {d.trade} {d.column or ''} {d.values}"] = (
            f"Tradeweb's STP file for {days} differs from our trades. {d.trade}, {what}: {d.detail}"
        )
    if (more := view.difference_count - len(view.differences)) > 0:
        found[f"{days} more {more}"] = (
            f"Tradeweb's STP file for {days} has {more:,} more differences. Is it the right file?"
        )
    return found


def reconciliations(gateway: Gateway, page_request: PageRequest) -> Page[str]:
    with gateway.database.read() as tx:
        return closing.reconciliation_page(tx, page_request)
