"""What a leg's allocation reports add up to: fragments joined, replacements and cancels applied."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from gateway.domain.facts import Allocation, AllocationReport


class Breakdown(NamedTuple):
    reported: bool = False  # a report has come, even if it is cancelled or only in part
    accounts: tuple[Allocation, ...] = ()  # from the report that stands
    time: datetime | None = None
    position: int = 0  # of the newest whole report
    gaps: tuple[str, ...] = ()  # what is known to be missing, in words


NOT_ALLOCATED = Breakdown()


class _Whole(NamedTuple):
    first: AllocationReport
    accounts: tuple[Allocation, ...]
    position: int

    @property
    def recency(self) -> tuple[datetime, bool, int]:
        return self.first.time, self.first.action == "replace", self.position


def read_breakdown(reports: list[AllocationReport]) -> Breakdown:
    reports = [report for report in reports if report.counts]
    if not reports:
        return NOT_ALLOCATED
    only = reports[0]
    if len(reports) == 1 and only.action != "cancel" and (only.total or 0) <= len(only.allocations):
        return Breakdown(True, only.allocations, only.time, only.position)

    reports.sort(key=lambda report: report.position)
    wholes, gaps = _join_fragments([report for report in reports if report.action != "cancel"])
    cancels = [report for report in reports if report.action == "cancel"]
    known = {report.report_id for report in reports if report.action != "cancel"}
    gaps += sorted({f"allocation report {c.names}, which {c.report_id} cancels" for c in cancels if c.names
                    and c.names not in known})  # fmt: skip
    replaced = {whole.first.names for whole in wholes if whole.first.names != whole.first.report_id}
    standing = [whole for whole in wholes if whole.first.report_id not in replaced]
    newest = max(standing or wholes, key=lambda whole: whole.recency, default=None)
    if newest is None:
        return Breakdown(True, gaps=tuple(gaps))
    cancelled = any(_cancels(cancel, newest.first, known) for cancel in cancels)
    return Breakdown(True, () if cancelled else newest.accounts, newest.first.time, newest.position, tuple(gaps))


def _cancels(cancel: AllocationReport, report: AllocationReport, known: set[str]) -> bool:
    if cancel.names or cancel.report_id in known:
        return report.report_id == (cancel.names or cancel.report_id)
    return (cancel.time, cancel.position) > (report.time, report.position)


def _join_fragments(reports: list[AllocationReport]) -> tuple[list[_Whole], list[str]]:
    by_id: dict[str, dict[tuple[Allocation, ...], AllocationReport]] = {}
    for report in reports:
        by_id.setdefault(report.report_id, {}).setdefault(report.allocations, report)  # drops duplicates
    wholes, gaps = [], []
    for report_id, distinct in sorted(by_id.items()):
        parts = list(distinct.values())
        total = max(part.total or 0 for part in parts)
        if all(total <= len(part.allocations) for part in parts):
            wholes += [_Whole(part, part.allocations, part.position) for part in parts]
            continue
        parts.sort(key=lambda part: [allocation.account for allocation in part.allocations])
        accounts = tuple(allocation for part in parts for allocation in part.allocations)
        if len(accounts) < total:
            gaps.append(f"{total - len(accounts)} of the {total} accounts of allocation report {report_id}")
        else:
            first = max(parts, key=lambda part: (part.names is not None, part.time))
            wholes.append(_Whole(first, accounts, max(part.position for part in parts)))
    return wholes, gaps


def total_face(accounts: Iterable[Allocation]) -> Decimal:
    return sum((allocation.face for allocation in accounts), Decimal(0))


def same_split(ours: Sequence[Allocation], theirs: Sequence[Allocation]) -> bool:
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
