"""Reads CME's Trade Capture Reports (35=AE) and Collateral Reports (35=BA), and works out the trade that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from hashlib import blake2b
from typing import Literal

import msgspec
from msgspec.structs import replace

from gateway.cme.profile import CLEARER, MEMBERS, SOURCES, CmeProfile
from gateway.fix.codec import Field, peek, split, whole_number
from gateway.fix.message import Block, Level, arrange, layout_of
from gateway.fix.tags import (
    ClearedIndicator,
    CustomTag,
    MsgType,
    RegulatoryTradeIDEvent,
    RegulatoryTradeIDType,
    Tag,
    label,
)
from gateway.fix.values import local_date, timestamp

Kind = Literal["tvtic", "uti_or_rtn", "lch_uti"]
LONGEST_VALUE = 256
_VARY_IN_A_DUPLICATE = {
    b"%d" % tag
    for tag in (
        Tag.BodyLength, Tag.CheckSum, Tag.MsgSeqNum, Tag.PossDupFlag, Tag.SendingTime, Tag.PossResend,
        Tag.OrigSendingTime, Tag.LastMsgSeqNumProcessed, Tag.TradeRequestID, Tag.TradeReportID, Tag.TotNumTradeReports,
        Tag.CollRptID, Tag.TotNumReports, Tag.LastRptRequested,
    )
}  # fmt: skip
_ALLOCATION_ID = CustomTag("CollateralAllocationID", 20048)
_PREDECESSOR = CustomTag("SideOrigTradeID", 10039)
_TRADE_TYPE, _TRANSFER = 828, "3"  # TrdType: at BrokerTec, the offset by which LCH's trades are cancelled
_CME_STATUS, _CANCELLED = 20012, "6"
CANCEL, REPLACE, _REVERSE = "1", "2", "4"  # TradeReportTransType(487)
_CLEARED: dict[str | None, bool] = {ClearedIndicator.NOT_CLEARED: False, ClearedIndicator.CLEARED: True}
_NO_GROUPS = Level([])
_LONG_AGO = datetime.min.replace(tzinfo=UTC)
_COLLATERAL_STATUS = {"0": "unassigned", "3": "assigned", "1001": "substituted", "1002": "cancelled"}


class Identifier(msgspec.Struct, frozen=True, array_like=True):
    kind: Kind
    value: str
    source: str | None


class CmeReport(msgspec.Struct, frozen=True, omit_defaults=True):
    """One report about a CME trade. It has no session fields, so a duplicate or a replay equals the original."""

    msg_type: str
    trade_id: str
    identifiers: tuple[Identifier, ...]
    at: datetime | None = None
    action: str | None = None  # TradeReportTransType(487)
    venue: str | None = None
    trade_date: date | None = None
    cleared: bool | None = None
    allocation: str | None = None  # CollateralAllocationID(20048)
    status: str | None = None  # CollStatus(910)
    ends: bool = False  # it cancels in some other way than by 487=1
    offset: bool = False
    undoes: str | None = None  # the other trade that an offset or a reversal cancels

    @property
    def cancels(self) -> bool:
        return self.ends or self.action == CANCEL

    def of_undone_trade(self) -> "CmeReport | None":
        """Return the cancel that this offset or reversal implies for the trade that it undoes."""
        return CmeReport(self.msg_type, self.undoes, (), self.at, ends=True) if self.undoes else None


def updated_at(raw: bytes) -> datetime | None:
    return timestamp(peek(raw, Tag.LastUpdateTime)) or timestamp(peek(raw, Tag.TransactTime))


def read_report(msg_type: str, raw: bytes, profile: CmeProfile) -> CmeReport:
    """Read a 35=AE or a 35=BA. Raises ValueError, which says why it cannot be read."""
    if msg_type not in MEMBERS:
        raise ValueError(f"{label(Tag.MsgType)} {msg_type} is not part of this feed")
    fields, members = split(raw), MEMBERS[msg_type]
    body = arrange(_NO_GROUPS, fields)
    if not (trade_id := _text(body, Tag.SecondaryTradeID)):
        raise ValueError(f"{label(Tag.SecondaryTradeID)} is missing")
    collateral = msg_type == MsgType.COLLATERAL_REPORT
    entries = _entries(fields, members, profile.collateral_count_tag if collateral else profile.side_count_tag)
    identifiers = (_identifier(entry, *members) for entry in entries)
    action = _text(body, Tag.TradeReportTransType)
    offset = not collateral and body.get(_TRADE_TYPE) == _TRANSFER
    undoing = offset or (action == _REVERSE and not collateral)
    return CmeReport(
        msg_type=msg_type,
        trade_id=trade_id,
        identifiers=tuple(sorted(set(filter(None, identifiers)), key=repr)),
        at=updated_at(raw),
        action=action,
        venue=_text(body, Tag.LastMkt),
        trade_date=local_date(body.get(Tag.TradeDate)),
        cleared=None if collateral else _CLEARED.get(body.get(Tag.ClearedIndicator)),
        allocation=_text(body, _ALLOCATION_ID) if collateral else None,
        status=_text(body, Tag.CollStatus) if collateral else None,
        ends=offset or action == _REVERSE or body.get(_CME_STATUS) == _CANCELLED,
        offset=offset,
        undoes=_text(body, _PREDECESSOR) if undoing else None,
    )


def fingerprint(raw: bytes) -> str:
    """Return a digest that is the same each time a message is sent, even if it cannot be parsed."""
    kept = (field for field in raw.split(b"\x01") if field.partition(b"=")[0] not in _VARY_IN_A_DUPLICATE)
    return blake2b(b"\x01".join(kept), digest_size=12).hexdigest()


def _entries(fields: list[Field], members: tuple[int, ...], count_tag: int) -> Sequence[Block]:
    """Return every side's identifiers as one group. They are found by their tags, since the count tag is assumed."""
    found = [field for field in fields if field[0] in members]
    counts = [whole_number(value) or 0 for tag, value in fields if tag == count_tag]
    count = sum(counts or (tag == found[0][0] for tag, _ in found))
    level = Level([layout_of((), {count_tag: members})])
    return arrange(level, [(count_tag, str(count)), *found]).entries(count_tag)


def _identifier(entry: Block, id_tag: int, source_tag: int, event_tag: int, type_tag: int) -> Identifier | None:
    """Read one regulatory identifier, or return None for an event or a type that CME's page does not explain."""
    value, source, kind = _text(entry, id_tag), _text(entry, source_tag), entry.get(type_tag)
    if not value:
        raise ValueError(f"an identifier lacks {label(id_tag)}")
    if entry.get(event_tag) not in (None, RegulatoryTradeIDEvent.INITIAL_BLOCK_TRADE):
        return None
    if kind == RegulatoryTradeIDType.TRADING_VENUE_TRANSACTION_IDENTIFIER:
        return Identifier("tvtic", value, source)
    if kind in (None, RegulatoryTradeIDType.CURRENT):  # the type is optional, and this is FIX's default
        return Identifier("lch_uti" if source == CLEARER else "uti_or_rtn", value, source)
    return None


def _text(block: Block, tag: int) -> str | None:
    value = (block.get(tag) or "").strip(" ")
    if len(value) > LONGEST_VALUE or not value.isprintable():
        raise ValueError(f"{label(tag)} is not printable text of at most {LONGEST_VALUE} characters")
    return value or None


@dataclass(kw_only=True)
class Identifiers:
    """A trade's regulatory identifiers.

    `uti_or_rtn` holds the venue's identifier until ClearedIndicator(1832) says which of the two it is.
    """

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
    """A trade that CME has reported.

    `trade_id` is SecondaryTradeID(1040), and `problem` names the identifiers that are withheld because their source is
    wrong.
    """

    trade_id: str
    status: Literal["live", "cancelled", "awaiting_trade_report"]
    venue: str | None
    trade_date: date | None
    cleared: bool | None
    updated_at: datetime | None
    problem: str | None
    collateral: list[CmeCollateral]


def work_out(reports: Sequence[CmeReport]) -> CmeTrade:
    """Return the trade that its distinct reports give. They must be in the order in which they first came."""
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
    """Return every identifier that finds a trade, even a replaced or withheld one that somebody may have used."""
    named = {name for report in reports for name in (report.trade_id, report.allocation) if name}
    return named | {one.value for report in reports for one in report.identifiers}


def _rank(report: CmeReport) -> tuple[bool, datetime, bool]:
    """Return a report's sort key. A cancel sorts first, because it corrects nothing and must displace no report."""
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
