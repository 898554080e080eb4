"""Finds a leg's accounts in its allocation reports, by joining fragments and applying replacements and cancels."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from operator import attrgetter
from typing import Literal, NamedTuple

from msgspec.structs import replace

from gateway.domain.facts import Allocation, AllocationReport, ReportedTerms


class MissingReport(NamedTuple):
    """An allocation report that is known to be missing, in whole or in part."""

    cause: Literal["fragment", "cancelled_report"]
    report_id: str
    words: str


class Breakdown(NamedTuple):
    """The accounts that a leg is allocated to."""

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
    """An allocation report with all of its accounts."""

    first: AllocationReport  # the fragment that speaks for the report
    accounts: tuple[Allocation, ...]
    journal_id: int  # of the fragment that came last

    @property
    def recency(self) -> tuple[datetime, bool, int]:
        return self.first.time, self.first.action == "replace", self.journal_id


def read_breakdown(reports: Iterable[AllocationReport], face: Decimal | None) -> Breakdown:
    """Return the accounts that stand. The trade's face tells when reports for single accounts have all come."""
    accepted = sorted([report for report in reports if report.accepted], key=attrgetter("journal_id"))
    if not accepted:
        return NOT_ALLOCATED
    parts = [report for report in accepted if report.action != "cancel"]
    # Only a cancel's first copy counts, so that a duplicate never reaches a report that came after it.
    cancels = {(r.report_id, r.alloc_report_ref_id): r for r in reversed(accepted) if r.action == "cancel"}.values()
    known = {report.report_id for report in parts}
    if accepted[-1].per_account:
        found = _join_accounts(accepted, known, face)
        return found._replace(gaps=(*found.gaps, *_cancelled_unseen(cancels, known)))
    wholes, unfinished = _join_fragments(parts)
    replaced = {w.first.alloc_report_ref_id for w in wholes if w.first.alloc_report_ref_id != w.first.report_id}

    void = replaced | {cancel.alloc_report_ref_id or cancel.report_id for cancel in cancels}
    gaps = (*[gap for gap in unfinished if gap.report_id not in void], *_cancelled_unseen(cancels, known))
    standing = [whole for whole in wholes if whole.first.report_id not in replaced] or wholes
    if not standing:
        return Breakdown(True, gaps=gaps)
    # A report that seems newer than its own cancel came late, so it displaces nothing.
    late = {
        c.alloc_report_ref_id for c in cancels for w in standing if _cancels(c, w.first, known) and _before(c, w.first)
    }
    standing = [whole for whole in standing if whole.first.report_id not in late] or standing
    first, accounts, journal_id = max(standing, key=attrgetter("recency"))
    if any(_cancels(cancel, first, known) for cancel in cancels):
        accounts = ()
    return Breakdown(True, accounts, first.time, journal_id, gaps, first.avg_px, first.cash)


def _join_accounts(reports: Sequence[AllocationReport], known: set[str], face: Decimal | None) -> Breakdown:
    """Join reports that each give one account. While they change one by one, the last whole set stands."""
    by_account: dict[str, _Whole] = {}
    void: set[str] = set()
    standing, total, added, whole = Breakdown(True), 0, _ZERO, True
    for report in reports:
        named, voided, changed = report.alloc_report_ref_id, len(void), False
        if report.action == "cancel":
            void |= {named or report.report_id}
            void |= {each.first.report_id for each in by_account.values() if _cancels(report, each.first, known)}
        elif named and named != report.report_id:
            void.add(named)
        for name in [n for n, each in by_account.items() if each.first.report_id in void] if len(void) > voided else ():
            added, changed = added - total_face(by_account.pop(name).accounts), True
        for name in {it.account for it in report.allocations if report.report_id not in void}:
            own = _Whole(report, tuple(it for it in report.allocations if it.account == name), report.journal_id)
            old = by_account.get(name)
            is_copy = old and (old.first.report_id, old.accounts) == (report.report_id, own.accounts)
            if not old or (own.recency > old.recency and not is_copy):
                by_account[name], total, changed = own, report.total or 0, True
                added += total_face(own.accounts) - total_face(old.accounts if old else ())
        if not changed:
            continue
        # Accounts that exceed the face wait for nothing, unless they are on their way to replacing others.
        fits = not face or added == face or (added > face and not standing.accounts)
        if whole := not by_account or (fits and len(by_account) >= total):
            standing = _joined([each for _, each in sorted(by_account.items())], report)
    if whole:
        return standing
    first = min(each.first.report_id for each in by_account.values())
    words = f"an allocation report for one of its accounts, since those that have come add up to {added:,}"
    return standing._replace(gaps=(MissingReport("fragment", first, words),))


def _joined(parts: Sequence[_Whole], last: AllocationReport) -> Breakdown:
    newest = max(parts, key=attrgetter("recency")).first if parts else last
    principals = [part.first.account_principal for part in parts]
    cash = newest.cash
    if parts and all(principals):
        cash = replace(cash, principal=sum(filter(None, principals), _ZERO))
    accounts = tuple(account for part in parts for account in part.accounts)
    return Breakdown(True, accounts, newest.time, last.journal_id, (), newest.avg_px, cash)


def _cancelled_unseen(cancels: Iterable[AllocationReport], known: set[str]) -> list[MissingReport]:
    """Return the reports that a cancel names, and that have not come."""
    gaps = []
    for cancel in cancels:
        if (named := cancel.alloc_report_ref_id) and named not in known:
            words = f"allocation report {named}, which {cancel.report_id} cancels"
            gaps.append(MissingReport("cancelled_report", named, words))
    return sorted(gaps)


def _before(one: AllocationReport, other: AllocationReport) -> bool:
    return (one.time, one.journal_id) < (other.time, other.journal_id)


def _cancels(cancel: AllocationReport, report: AllocationReport, known: set[str]) -> bool:
    if cancel.alloc_report_ref_id or cancel.report_id in known:
        return report.report_id == (cancel.alloc_report_ref_id or cancel.report_id)
    return _before(report, cancel)


def _join_fragments(reports: list[AllocationReport]) -> tuple[list[_Whole], list[MissingReport]]:
    """Return the whole reports, and what each of the others lacks."""
    by_id: dict[str, dict[tuple[Allocation, ...], AllocationReport]] = {}
    for report in reports:
        by_id.setdefault(report.report_id, {}).setdefault(report.allocations, report)  # drops duplicates
    wholes, unfinished = [], []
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
            words = f"{total - joined.total()} of the {total} accounts of allocation report {report_id}"
            unfinished.append(MissingReport("fragment", report_id, words))
        else:
            first = max(parts, key=lambda part: (part.alloc_report_ref_id is not None, part.time))
            wholes.append(_Whole(first, tuple(joined.elements()), max(part.journal_id for part in parts)))
    return wholes, unfinished


def is_whole(report: AllocationReport, others: Iterable[AllocationReport]) -> bool:
    """Whether every account of a report had come, once this fragment had."""
    if report.action == "cancel" or report.per_account:
        return True
    earlier = (r for r in others if r.journal_id < report.journal_id and r.accepted and r.action != "cancel")
    parts = [r for r in earlier if (r.report_id, r.side) == (report.report_id, report.side) or not report.side]
    _, unfinished = _join_fragments([*parts, report])
    return all(gap.report_id != report.report_id for gap in unfinished)


def total_face(accounts: Iterable[Allocation]) -> Decimal:
    return sum([allocation.face for allocation in accounts], _ZERO)


def same_allocations(ours: Sequence[Allocation], theirs: Sequence[Allocation]) -> bool:
    """Whether both give the same faces to the same accounts, in any order."""
    return sorted([(a.account, a.face) for a in ours]) == sorted([(a.account, a.face) for a in theirs])


def exchange_ids(own: Sequence[Allocation], other: Sequence[Allocation]) -> list[str | None]:
    """Return each account's Exchange ID: its own leg's, or else the other leg's for the same account and face."""
    theirs: dict[tuple[str, Decimal], list[str | None]] = {}
    for allocation in reversed(other):
        theirs.setdefault((allocation.account, allocation.face), []).append(allocation.exchange_id)
    found = []
    for allocation in own:
        matches = theirs.get((allocation.account, allocation.face))
        lent = matches.pop() if matches else None  # an account may be listed twice, and each entry is lent once
        found.append(allocation.exchange_id or lent)
    return found
