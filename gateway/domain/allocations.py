"""What a leg's allocation reports add up to: fragments joined, replacements and cancels applied."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from gateway.domain.facts import Allocation, AllocationReport, ReportedTerms


class MissingReport(NamedTuple):
    """An allocation report that is known to be missing, in whole or in part."""

    cause: Literal["fragment", "cancelled_report"]
    report_id: str
    words: str


class Breakdown(NamedTuple):
    reported: bool = False  # a report has come, even if it is cancelled or only in part
    accounts: tuple[Allocation, ...] = ()  # from the report that stands
    time: datetime | None = None
    journal_id: int = 0  # of the newest whole report
    gaps: tuple[MissingReport, ...] = ()
    avg_px: Decimal | None = None  # the price that the standing report's amounts are for
    cash: ReportedTerms = ReportedTerms()  # the standing report's own amounts, for the whole block

    @property
    def cancelled(self) -> bool:
        return self.time is not None and not self.accounts


NOT_ALLOCATED = Breakdown()
_ZERO = Decimal(0)


class _Whole(NamedTuple):
    first: AllocationReport
    accounts: tuple[Allocation, ...]
    journal_id: int

    @property
    def recency(self) -> tuple[datetime, bool, int]:
        return self.first.time, self.first.action == "replace", self.journal_id


def read_breakdown(reports: list[AllocationReport]) -> Breakdown:
    reports = [report for report in reports if report.accepted]
    if not reports:
        return NOT_ALLOCATED
    only = reports[0]
    if len(reports) == 1 and only.action != "cancel" and (only.total or 0) <= len(only.allocations):
        return Breakdown(True, only.allocations, only.time, only.journal_id, (), only.avg_px, only.cash)

    reports.sort(key=lambda report: report.journal_id)
    wholes, unfinished = _join_fragments([report for report in reports if report.action != "cancel"])
    # Each cancel's first copy, so that a duplicate never reaches a report that came after it.
    cancels = list(
        {(r.report_id, r.alloc_report_ref_id): r for r in reversed(reports) if r.action == "cancel"}.values()
    )
    known = {report.report_id for report in reports if report.action != "cancel"}
    replaced = {
        whole.first.alloc_report_ref_id for whole in wholes if whole.first.alloc_report_ref_id != whole.first.report_id
    }
    void = replaced | {cancel.alloc_report_ref_id or cancel.report_id for cancel in cancels}
    gaps = [
        MissingReport("fragment", report_id, words) for report_id, words in unfinished.items() if report_id not in void
    ]
    gaps += sorted(
        MissingReport(
            "cancelled_report",
            c.alloc_report_ref_id,
            f"allocation report {c.alloc_report_ref_id}, which {c.report_id} cancels",
        )
        for c in cancels
        if c.alloc_report_ref_id and c.alloc_report_ref_id not in known
    )
    standing = [whole for whole in wholes if whole.first.report_id not in replaced] or wholes
    # A report that seems newer than its own cancel came late, so it displaces nothing.
    late = {
        c.alloc_report_ref_id for c in cancels for w in standing if _cancels(c, w.first, known) and _before(c, w.first)
    }
    standing = [whole for whole in standing if whole.first.report_id not in late] or standing
    newest = max(standing, key=lambda whole: whole.recency, default=None)
    if newest is None:
        return Breakdown(True, gaps=tuple(gaps))
    cancelled = any(_cancels(cancel, newest.first, known) for cancel in cancels)
    accounts = () if cancelled else newest.accounts
    first = newest.first
    return Breakdown(True, accounts, first.time, newest.journal_id, tuple(gaps), first.avg_px, first.cash)


def _before(one: AllocationReport, other: AllocationReport) -> bool:
    return (one.time, one.journal_id) < (other.time, other.journal_id)


def _cancels(cancel: AllocationReport, report: AllocationReport, known: set[str]) -> bool:
    if cancel.alloc_report_ref_id or cancel.report_id in known:
        return report.report_id == (cancel.alloc_report_ref_id or cancel.report_id)
    return _before(report, cancel)


def _join_fragments(reports: list[AllocationReport]) -> tuple[list[_Whole], dict[str, str]]:
    """The whole reports, and what each of the others lacks."""
    by_id: dict[str, dict[tuple[Allocation, ...], AllocationReport]] = {}
    for report in reports:
        by_id.setdefault(report.report_id, {}).setdefault(report.allocations, report)  # drops duplicates
    wholes, unfinished = [], {}
    for report_id, distinct in sorted(by_id.items()):
        parts = list(distinct.values())
        total = max(part.total or 0 for part in parts)
        if entire := [part for part in parts if total <= len(part.allocations)]:
            wholes += [_Whole(part, part.allocations, part.journal_id) for part in entire]
            continue
        joined: Counter[Allocation] = Counter()
        for part in sorted(parts, key=lambda part: [allocation.account for allocation in part.allocations]):
            joined |= Counter(part.allocations)  # a report that is sent again may be cut in other places
        if joined.total() < total:
            unfinished[report_id] = f"{total - joined.total()} of the {total} accounts of allocation report {report_id}"
        else:
            first = max(parts, key=lambda part: (part.alloc_report_ref_id is not None, part.time))
            wholes.append(_Whole(first, tuple(joined.elements()), max(part.journal_id for part in parts)))
    return wholes, unfinished


def is_whole(report: AllocationReport, others: Iterable[AllocationReport]) -> bool:
    """Whether every account of a report had come, once this fragment had."""
    if report.action == "cancel":
        return True
    earlier = (r for r in others if r.journal_id < report.journal_id and r.accepted and r.action != "cancel")
    parts = [r for r in earlier if (r.report_id, r.side) == (report.report_id, report.side) or not report.side]
    return report.report_id not in _join_fragments([*parts, report])[1]


def total_face(accounts: Iterable[Allocation]) -> Decimal:
    return sum([allocation.face for allocation in accounts], _ZERO)


def same_allocations(ours: Sequence[Allocation], theirs: Sequence[Allocation]) -> bool:
    """The same face for the same accounts, in any order."""
    left, right = [(a.account, a.face) for a in ours], [(a.account, a.face) for a in theirs]
    return left == right or Counter(left) == Counter(right)


def exchange_ids(own: Sequence[Allocation], other: Sequence[Allocation]) -> list[str | None]:
    """Each account's Exchange ID: its own leg's, or else the other leg's for the same account and face."""
    found = [allocation.exchange_id for allocation in own]
    if all(found):
        return found
    theirs: dict[tuple[str, Decimal], list[str | None]] = {}
    for allocation in reversed(other):
        theirs.setdefault((allocation.account, allocation.face), []).append(allocation.exchange_id)
    borrowed = [(theirs.get((a.account, a.face)) or [None]).pop() for a in own]
    return [mine or lent for mine, lent in zip(found, borrowed, strict=True)]
