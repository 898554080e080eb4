"""What a trade's reports add up to. The venue's times order them, so the order of arrival only breaks a tie."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Literal

from msgspec.structs import replace

from gateway.cme.profile import SOURCES
from gateway.cme.reports import REPLACE, CmeReport, Identifier
from gateway.fix.tags import MsgType

_LONG_AGO = datetime.min.replace(tzinfo=UTC)
_COLLATERAL_STATUS = {"0": "unassigned", "3": "assigned", "1001": "substituted", "1002": "cancelled"}


@dataclass(kw_only=True)
class Identifiers:
    """`uti_or_rtn` holds the venue's identifier until ClearedIndicator(1832) says which of the two it is."""

    tvtic: str | None = None
    uti: str | None = None
    rtn: str | None = None
    uti_or_rtn: str | None = None
    lch_uti: str | None = None


@dataclass
class CmeCollateral(Identifiers):
    allocation_id: str
    status: str | None


@dataclass
class CmeTrade(Identifiers):
    """`trade_id` is SecondaryTradeID(1040). `problem` names the identifiers withheld for their source."""

    trade_id: str
    status: Literal["live", "cancelled", "awaiting_trade_report"]
    venue: str | None
    trade_date: date | None
    cleared: bool | None
    updated_at: datetime | None
    problem: str | None
    collateral: list[CmeCollateral]


def work_out(reports: Sequence[CmeReport]) -> CmeTrade:
    """`reports` are the distinct reports of one trade, in the order in which they first came."""
    ordered = sorted(reports, key=_rank)
    # Each replaces the one before it: the trade's own, and that of each piece of collateral.
    newest: dict[tuple[str, str], CmeReport] = {}
    for report in ordered:
        before = newest.get(key := (report.msg_type, report.allocation or ""), report)
        newest[key] = replace(report, identifiers=report.identifiers or before.identifiers)
    current = [newest[key] for key in sorted(newest)]
    captures = [report for report in reversed(ordered) if report.msg_type == MsgType.TRADE_CAPTURE_REPORT]
    cancels = {report.allocation for report in reports if report.cancels}
    venue = next((report.venue for report in (*captures, *current) if report.venue), None)
    cleared = next((report.cleared for report in captures if report.cleared is not None), None)
    found = [_values(report, venue, cleared) for report in current]
    agreed = {name: value for one in found for name, value in one.items() if _agree(found, name, value)}
    mismatches = [_mismatch(r, one, venue) for r in current for one in r.identifiers if not _fits(r, one, venue)]
    return CmeTrade(
        trade_id=current[0].trade_id,
        status="cancelled" if None in cancels else "live" if captures else "awaiting_trade_report",
        venue=venue,
        trade_date=next((report.trade_date for report in (*captures, *current) if report.trade_date), None),
        cleared=cleared,
        updated_at=max((report.at for report in reports if report.at), default=None),
        problem="; ".join(dict.fromkeys(mismatches)) or None,
        collateral=[
            CmeCollateral(report.allocation, "cancelled" if report.allocation in cancels else _status(report), **values)
            for report, values in zip(current, found, strict=True)
            if report.allocation
        ],
        **(agreed if current[0].allocation else agreed | found[0]),
    )


def search_keys(reports: Sequence[CmeReport]) -> set[str]:
    """Replaced and withheld identifiers too, since somebody may have reported the trade under one."""
    named = {name for report in reports for name in (report.trade_id, report.allocation) if name}
    return named | {one.value for report in reports for one in report.identifiers}


def _rank(report: CmeReport) -> tuple[bool, datetime, bool]:
    """A cancel ends the trade but corrects nothing, so it never displaces another report."""
    return not report.cancels, report.at or _LONG_AGO, report.action == REPLACE


def _values(report: CmeReport, venue: str | None, cleared: bool | None) -> dict[str, str]:
    named = {"uti_or_rtn": "uti_or_rtn" if cleared is None else "rtn" if cleared else "uti"}
    found: dict[str, list[str]] = {}
    for one in report.identifiers:
        if _fits(report, one, venue):
            found.setdefault(named.get(one.kind, one.kind), []).append(one.value)
    return {name: " ".join(values) for name, values in found.items()}  # two sides may each have their own


def _agree(found: list[dict[str, str]], name: str, value: str) -> bool:
    return all(one.get(name, value) == value for one in found)


def _status(report: CmeReport) -> str | None:
    return _COLLATERAL_STATUS.get(report.status or "", report.status)


def _fits(report: CmeReport, one: Identifier, venue: str | None) -> bool:
    return one.kind == "lch_uti" or (
        venue in SOURCES and one.source == SOURCES[venue] and report.venue in (None, venue)
    )


def _mismatch(report: CmeReport, one: Identifier, venue: str | None) -> str:
    said = f"35={report.msg_type} gives {one.value} the source {one.source or 'nothing'}"
    if report.venue not in (None, venue):
        return f"{said} on {report.venue}, but the trade is on {venue}"
    if venue in SOURCES:
        return f"{said}, but that of {venue} is {SOURCES[venue]}"
    return f"{said}, but LastMkt(30) is {venue or 'missing'}"
