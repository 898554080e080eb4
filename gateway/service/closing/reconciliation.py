"""Reconciles with Tradeweb's STP files, stores the run, and opens a break for each difference."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from hashlib import sha256
from pathlib import Path

from gateway.domain.views.closing import DifferenceView, ReconciliationView
from gateway.errors import Fault, InvalidError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.closing.reconcile import compare_files
from gateway.service.closing.totals import digest_of_day, trades_of
from gateway.service.gateway import Gateway
from gateway.service.reports.evidence import zipped
from gateway.sheets.cells import DateOrder
from gateway.store import closing
from gateway.store.blotters.queries import Page, PageRequest
from gateway.stp import reader
from gateway.stp.comparison import Comparison
from gateway.stp.reading.lines import UnreadableFile

KIND = "reconciliation"
MAX_BYTES = 64 * 1024 * 1024
MOST_DIFFERENCES = 1000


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
    """Something else under an STP file's name, such as an error page, would open a break for each of our trades."""
    for path in paths:
        if sum(other.name == path.name for other in paths) > 1:
            raise InvalidError([Fault("file", f"{path.name} is given twice, and a run keeps one file of each name")])
        bad: list[reader.BadRow] = []
        if next(iter(reader.read_rows(path, on_error=bad.append, date_order=date_order)), None) is None and bad:
            why = f"line {bad[0].line}: {bad[0].detail}"
            raise InvalidError([Fault("file", f"{path.name} is not an STP file, since no row can be read ({why})")])


def _breaks(view: ReconciliationView) -> Mapping[str, str]:
    """Each break's subject and sentence. A difference has the same subject in every run that finds it."""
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
