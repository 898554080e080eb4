"""Checks our store against Tradeweb's own STP files, which are the only independent record of our trades."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from msgspec.structs import replace

from gateway.domain.booking import target_booking
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import trades_in
from gateway.service.gateway import Gateway
from gateway.sheets.cells import DateOrder
from gateway.store.blotters import queries
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, in_chunks
from gateway.stp import reader
from gateway.stp.comparison import Comparison, OurTrade, StpDifference, compare, exchange_id
from gateway.stp.netting import net
from gateway.stp.writing.rows import parse_file_name
from gateway.stp.writing.tickets import own_cells, shared_cells


def reconcile(gateway: Gateway, paths: Sequence[Path], date_order: DateOrder | None = None) -> Comparison:
    """Compares, and records nothing."""
    with gateway.database.snapshot() as tx:
        return compare_files(gateway, tx, paths, date_order)[0]


def compare_files(
    gateway: Gateway, tx: Tx, paths: Sequence[Path], date_order: DateOrder | None
) -> tuple[Comparison, set[date]]:
    """With the trade dates that the files cover."""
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

    numbers = queries.groups_traded_on(tx, sorted(covered | mentioned))
    ours = trades_of(numbers)
    # An Exchange ID also finds a trade that we have under another date.
    strays = {exchange_id(row.filled) for row in live} - {exchange_id(row) for trade in ours for row in trade.rows}
    ours += trades_of({n for stray in strays if stray for n in queries.groups_named(tx, stray, 2)} - numbers)
    result = compare(ours, live, covered, gateway.profile.stp_product_group)
    unread = [
        StpDifference("bad_row", f"{row.path.name}, line {row.line}", row.detail, row.column)
        for row in (*bad, *problems)
    ]
    return result._replace(differences=[*unread, *result.differences]), covered


def _live_trades(gateway: Gateway, group: TradeGroup) -> Iterator[OurTrade]:
    """From the reports, not from our own file: a trade that could not be booked is in the store all the same."""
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
