"""Compares our trades with Tradeweb's own STP files, which are the only independent record of them.

A stored reconciliation opens a break for each trade that differs.
"""

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from hashlib import sha256
from pathlib import Path

from msgspec.structs import replace

from gateway.domain.booking import target_booking
from gateway.domain.facts import RaisedAlarm
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import trades_in
from gateway.domain.views.closing import DifferenceView, ReconciliationView
from gateway.errors import Fault, InvalidError
from gateway.runtime.progress import counted
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.closing.totals import digest_of_day, trades_of
from gateway.service.closing.venue_files import (
    VenueFile,
    VenueRows,
    read_file,
    refuse_own_files,
    refused,
    with_stored_rows,
)
from gateway.service.gateway import Gateway
from gateway.service.reports.evidence import zipped
from gateway.service.trading.requests import with_plain_spaces
from gateway.sheets.cells import DateOrder
from gateway.store import closing
from gateway.store.blotters.reader import groups_named, groups_traded_on
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, in_chunks
from gateway.store.paging import Page, PageRequest
from gateway.stp.comparison import Comparison, OurTrade, StpDifference, compare, exchange_id
from gateway.stp.tickets import own_cells, shared_cells

KIND = "reconciliation"
MAX_BYTES = 64 * 1024 * 1024
MAX_LINES = 300_000  # more than MAX_BYTES holds of real rows
MOST_DIFFERENCES = 1000
_MOST_ALARMS = 100_000  # of one day, over all its runs
_IN_FULL = 8  # of a break's differences. The accounts of the others are only named.
_DAYS = re.compile(r"(?:\d{4}-\d\d-\d\d )+")


def reconcile(gateway: Gateway, paths: Sequence[Path], date_order: DateOrder | None = None) -> Comparison:
    """Compare Tradeweb's STP files with our trades, and record nothing."""
    with gateway.database.snapshot() as tx:
        return _compare_files(gateway, tx, paths, date_order)[0]


def _compare_files(
    gateway: Gateway, tx: Tx, paths: Sequence[Path], date_order: DateOrder | None
) -> tuple[Comparison, VenueRows]:
    given = [read_file(path, date_order) for path in paths]
    theirs = with_stored_rows(tx, given, date_order)
    result = compare_rows(gateway, tx, theirs, given)
    if earlier := [name for name in theirs.files if all(name != file.name for file in given)]:
        result.notes.append(f"The stored rows of {', '.join(earlier)} were used too.")
    return result, theirs


def compare_rows(gateway: Gateway, tx: Tx, theirs: VenueRows, given: Sequence[VenueFile] = ()) -> Comparison:
    """Compare the venue's rows with our trades. Any of the `given` files that the gateway wrote itself is refused."""

    def load(numbers: set[int]) -> list[TradeGroup]:
        chunks = in_chunks(sorted(numbers))
        return [group for chunk in chunks for _, group in sorted(trade_groups.load(tx, chunk).items())]

    def trades_in_groups(groups: Iterable[TradeGroup]) -> list[OurTrade]:
        return [trade for group in counted(groups, "Reading our trades") for trade in _live_trades(gateway, group)]

    groups = load(numbers := groups_traded_on(tx, sorted(theirs.days)))
    refuse_own_files(tx, given, groups)
    ours = trades_in_groups(groups)
    # An Exchange ID also finds a trade that we have under another date.
    known = {exchange_id(row) for trade in ours for row in trade.rows}
    strays = sorted({found for row in theirs.live if (found := exchange_id(row.filled))} - known)[:MOST_DIFFERENCES]
    ours += trades_in_groups(load({n for stray in strays for n in groups_named(tx, stray, 2)} - numbers))
    result = compare(ours, theirs.live, theirs.whole, gateway.profile.stp_product_group, gateway.static.quantity_unit)
    return result._replace(differences=[*theirs.bad_rows, *result.differences])


def _live_trades(gateway: Gateway, group: TradeGroup) -> Iterator[OurTrade]:
    """Yield a group's trades from its reports. Our own STP file would lack a trade that could not be booked."""
    settings = replace(gateway.static, derived_amounts=True)  # they are compared even if our own file leaves them out
    for key, trade in trades_in(group.correlation()).items():
        record = group.trades.get(key)
        booked = record.booking.header if record and record.booking else None
        booked = booked and replace(booked, static=replace(booked.static, derived_amounts=True))
        target = trade.target(settings, gateway.products, booked)
        if target := target or target_booking(trade.leg, settings, in_exchange=True):
            static = replace(target.header.static, quantity_unit=gateway.static.quantity_unit)
            header = replace(target.header, static=static)
            rows, shared = target._replace(header=header).rows(), shared_cells(header)
            name = f"{trade.reference or trade.exchange or (record.id if record else key)} {trade.leg.side}"
            exec_ids = frozenset(report.exec_id for report in trade.leg.reports if report.exec_id)
            derived = [amounts.derived for amounts in trade.leg.cash.accounts] if target.breakdown else []
            yield OurTrade(name, exec_ids, [shared | own_cells(row) for row in rows], derived)


def reconcile_upload(
    gateway: Gateway, name: str, content: bytes, actor: str, date_order: DateOrder | None = None
) -> ReconciliationView:
    name = with_plain_spaces(name)
    if not (name.isprintable() and re.fullmatch(r"[^./\\:][^/\\:]*", name) and len(name.encode()) <= 255):
        why = "must have 1 to 255 bytes, and no folder, colon or leading dot, as in TWTRD20270112C.TXT"
        raise InvalidError([Fault("filename", why)])
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_LINES:
        raise refused(name, f"has more than {MAX_LINES:,} lines")
    with tempfile.TemporaryDirectory() as directory:
        (path := Path(directory, name)).write_bytes(content)
        return record_reconciliation(gateway, [path], actor, date_order)[0]


def record_reconciliation(
    gateway: Gateway, paths: Sequence[Path], actor: str, date_order: DateOrder | None = None
) -> tuple[ReconciliationView, Comparison]:
    names = [path.name for path in paths]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise refused(twice, "is given twice, and a run keeps one file of each name")
    with gateway.database.snapshot() as tx:
        result, theirs = _compare_files(gateway, tx, paths, date_order)
        days = {day: digest_of_day(trades_of(tx, day)) for day in sorted(theirs.whole)}
    if not days:
        why = result.differences[0].detail if result.differences else "it has no rows, and its name has no date"
        raise InvalidError([Fault("file", f"is not an STP file of any day: {why}")])
    archive, hashes = zipped(theirs.files), {name: sha256(theirs.files[name]).hexdigest() for name in names}
    differences = [
        DifferenceView(d.kind, d.trade, d.column, d.detail, _values(d), d.day, digest_of(d.cause))
        for d in result.differences[:MOST_DIFFERENCES]
    ]
    with unit_of_work(gateway) as work:
        number, count = closing.next_reconciliation(work.tx), len(result.differences)
        view = ReconciliationView(
            f"R{number}", work.now, actor, hashes, days, result.matched, count, differences, result.notes
        )
        for subject, detail in _alarms(work.tx, result.differences, theirs.days).items():
            work.alarm(KIND, subject, detail)
        closing.add_reconciliation(work.tx, number, view, archive)
        work.act(actor, "reconcile", view.id, reason=f"{', '.join(names)}: {count:,} differences")
    return view, result


def _values(difference: StpDifference) -> str:
    return f"{difference.ours}|{difference.theirs}" if difference.column else ""


def _alarms(tx: Tx, differences: Sequence[StpDifference], days: set[date]) -> dict[str, str | None]:
    """Return the alarms to raise, each with the text of its break, and with None those to clear.

    An alarm's subject is the trade date and a digest of one trade's differences. It is the same in every run that finds
    them, so a break that a person has resolved stays resolved.
    """
    prefixes = (f"!{KIND}:{day} " for day in days | {d.day for d in differences if d.day})
    standing = standing_alarms(tx, [n for it in prefixes for n in trade_groups.find_by_prefix(tx, [it], _MOST_ALARMS)])
    # Earlier releases raised an alarm for each difference, under the days of its run.
    singly = {_DAYS.sub("", subject, 1): subject for subject in standing}
    found: dict[str, str] = {}
    trades: dict[tuple[date | None, str], list[StpDifference]] = {}
    for d in differences:
        if subject := singly.get(f"{d.kind} {d.trade} {d.column or ''} {_values(d)}"):
            found[subject] = d.detail
        else:
            trades.setdefault((d.day, d.trade), []).append(d)
    for (day, trade), its in list(trades.items())[:MOST_DIFFERENCES]:
        subject = f"{day} {digest_of(repr(sorted(d.cause for d in its)))}"
        found[subject] = f"Tradeweb's STP file for {day} differs from our trades. {trade}, {_described(its)}"
    if (more := len(trades) - MOST_DIFFERENCES) > 0:
        day = max(days)
        found[f"{day} more {more}"] = (
            f"Tradeweb's STP file for {day} differs in {more:,} more trades. Is it the right file?"
        )
    compared = set(map(str, days))  # a run speaks only for its own days
    gone = (s for s in sorted(standing - found.keys()) if (of := _DAYS.match(s)) and compared.issuperset(of[0].split()))
    return {**dict.fromkeys(gone), **{subject: found[subject] for subject in found if subject not in standing}}


def standing_alarms(tx: Tx, numbers: list[int]) -> set[str]:
    """Return the subjects of some trade groups' alarms that are not cleared, even if their breaks are resolved."""
    facts = (fact for group in trade_groups.load(tx, numbers).values() for fact in group.facts)
    raised = sorted((fact for fact in facts if isinstance(fact, RaisedAlarm)), key=lambda alarm: alarm.turn)
    return {subject for subject, detail in {alarm.subject: alarm.detail for alarm in raised}.items() if detail}


def _described(differences: Sequence[StpDifference]) -> str:
    def what(d: StpDifference) -> str:
        return f"{d.kind.replace('_', ' ')}{f' in {d.column}' if d.column else ''}"

    text = "; ".join(f"{what(d)}: {d.detail}" for d in differences[:_IN_FULL])
    if rest := differences[_IN_FULL:]:
        accounts = ", ".join(dict.fromkeys(f"account {d.account}" if d.account else "the block" for d in rest))
        text += f". There are {len(rest):,} more ({', '.join(dict.fromkeys(map(what, rest)))}), for {accounts}."
    return text


def reconciliations(gateway: Gateway, page_request: PageRequest) -> Page[str]:
    with gateway.database.read() as tx:
        return closing.reconciliation_page(tx, page_request)
