"""Hands the journal and all that has been published to `gateway.checker`, which shares no code with the correlator."""

import json
from bisect import bisect_right
from contextlib import closing
from datetime import datetime

from gateway.checker import check
from gateway.checker.check import Scratch
from gateway.checker.compare import MismatchError
from gateway.checker.executions import Decisions
from gateway.checker.reports import Dialect
from gateway.cme.profile import SESSION as CME
from gateway.domain.correlation.repairs import standing_repairs
from gateway.domain.facts import ExecutionReport, Repair, TradeCapture, Unreadable, journal_id_of
from gateway.domain.ids import SIDES
from gateway.domain.notes import IN
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import trades_in
from gateway.errors import DifferenceError
from gateway.fix.tags import MsgType
from gateway.service.gateway import Gateway
from gateway.store import parser_versions
from gateway.store.booking import stp_rows
from gateway.store.operations import published
from gateway.store.operations.extent import Extent

_REPORTS = MsgType.EXECUTION_REPORT, MsgType.ALLOCATION_REPORT, MsgType.TRADE_CAPTURE_REPORT
_NOT_BOOKED = Unreadable | TradeCapture
_OUTCOMES = {
    check.HELD_BACK: "held back, with nothing booked",
    check.HELD_AS_BOOKED: "held at a booking that agrees with earlier reports",
    check.BY_OTHER_RULES: "booked by an earlier release or profile at other figures than its executions give",
}


def compare(gateway: Gateway, extent: Extent) -> str:
    """Return how many trades agree, and how many are held back. Raise DifferenceError if any differs."""
    journal_ranges = parser_versions.journal_ranges(extent.tx)
    today = gateway.profile.model_dump(mode="json")  # used where the journal has no recorded profile
    before = {"quantity_unit": 1, "allocation_report_per_account": False}  # for a profile older than these entries
    profiles = [today | before | json.loads(it.profile) if it.profile else today for it in journal_ranges]
    profiles = profiles or [today]
    units = {profile["stp_quantity_unit"] for profile in profiles}
    with closing(Scratch()) as scratch:
        unread: set[int] = set()  # the reports that have a break in place of a reading
        trade_ids: dict[int, str] = {}
        for number, group in (each for turn in extent.groups("Collecting trades") for each in turn.items()):
            trade_ids |= {record.number: record.id for record in group.trades.values()}
            _add_group(scratch, number, group)
            unread.update(group.over_limit, (it.journal_id for it in group.facts if isinstance(it, _NOT_BOOKED)))
            # A trade keeps the unit of its first row, which may be older than any recorded profile.
            units.update(r.booking.header.static.quantity_unit for r in group.trades.values() if r.booking)
        _add_journal(scratch, extent, [journal_range.first_message for journal_range in journal_ranges], unread)
        _add_published(scratch, extent, trade_ids)
        try:
            outcomes = check.run(scratch, [Dialect(profile) for profile in profiles], units)
        except MismatchError as error:
            raise DifferenceError(str(error)) from None
    others = (f"; {outcomes[outcome]:,} {words}" for outcome, words in _OUTCOMES.items() if outcomes[outcome])
    return f"{outcomes[check.AGREES]:,} trades agree with the journal's raw reports{''.join(others)}"


def _add_group(scratch: Scratch, number: int, group: TradeGroup) -> None:
    names: list[str | int] = [*group.subjects(), *(record.id for record in group.trades.values())]
    names += filter(None, map(journal_id_of, group.facts))
    scratch.add_group(number, names)
    resolved = [(key.partition(":")[0], each.accepts) for key, each in group.resolutions().items()]
    repairs = standing_repairs(group.facts)
    # A break holds a booking and its rows in place, even with an Exchange ID whose repair has since been undone.
    entered = [fact for fact in group.facts if isinstance(fact, Repair)] if group.breaks or group.pending else repairs
    reports = [fact for fact in group.facts if isinstance(fact, ExecutionReport)]
    captured = [report for report in reports if report.capture]
    decisions = Decisions(
        resolved=tuple(kind for kind, _ in resolved),
        accepted=tuple(entry for kind, entry in resolved if entry and kind in ("missing_report", "face_mismatch")),
        voided=tuple(entry for repair in repairs if repair.action == "void" for entry in repair.reports),
        tied=tuple(entry for repair in repairs if repair.action == "tie" for entry in repair.reports),
        exchange_ids=tuple(repair.value for repair in entered if repair.action == "exchange_id" and repair.value),
        open=bool(group.breaks),
        pending=bool(group.pending or group.over_limit),
        awaiting_rebook=bool(group.awaiting_rebook),
        merged=_merged(group) if group.awaiting_rebook else (),
        not_booked=tuple(group.correlation().captures.journal_ids()) if captured else (),
        dealers_sides=_dealers_sides(captured, reports),
    )
    if names and any(decisions):
        scratch.add(names[0], "decisions", *decisions)


def _dealers_sides(captured: list[ExecutionReport], reports: list[ExecutionReport]) -> tuple[tuple[int, str], ...]:
    """Return the sides of each 35=AE that are not ours. Where it does not show which is, its trade's reports do."""
    ours: set[tuple[int, str | None]] = set()
    for each in captured:
        same = [each] if each.side else [r for r in reports if r.side and r.exec_id == each.exec_id] or reports
        ours.update((each.journal_id, report.side) for report in same)
    return tuple((each.journal_id, side) for each in captured for side in SIDES if (each.journal_id, side) not in ours)


def _merged(group: TradeGroup) -> tuple[str, ...]:
    """Return the exchanges and trades that an earlier release stored, and that are kept only until `rebook`."""
    correlation = group.correlation()
    trades = (group.trades[key].id for key in group.trades.keys() - trades_in(correlation).keys())
    return *trades, *group.exchanges.keys() - correlation.parent_ids()


def _add_journal(scratch: Scratch, extent: Extent, starts: list[int], unread: set[int]) -> None:
    for entry in extent.entries("Collecting reports"):
        ours = entry.direction == IN and entry.msg_type in _REPORTS and entry.session != CME
        if ours and not entry.fault and entry.id not in unread:
            profile = max(bisect_right(starts, entry.id) - 1, 0)
            scratch.add(entry.id, "report", profile, entry.id, entry.msg_type, entry.raw)


def _add_published(scratch: Scratch, extent: Extent, trade_ids: dict[int, str]) -> None:
    tx = extent.tx
    units = {file.name: file.quantity_unit for file in stp_rows.files(tx)}
    readings = [(by, last) for by in (check.REREAD, check.UPGRADE) if (last := published.last_read_again(tx, by))]

    def overtaken_by(at: datetime) -> str:
        return next((by for by, last in readings if at <= last), "")

    for number, body in published.trade_bodies(extent):
        scratch.add(trade_ids.get(number, f"T{number}"), "trade", body)
    for name in published.completed_exchanges(extent):
        scratch.add(name, "completed", name)
    for _, file_name, _, trade, at, data in stp_rows.of_trades(tx, None if extent.whole else extent.trades):
        name = trade_ids.get(trade, f"T{trade}")
        scratch.add(name, "rows", name, overtaken_by(at), file_name, units[file_name], data)
    for subject, at, action, body in published.booking_events(extent):
        first_release = '"net_money"' not in body  # its events have no cash
        if action:
            scratch.add(subject, "booking", subject, overtaken_by(at) or check.UPGRADE * first_release, action, body)
        elif first_release:
            scratch.add(subject, "first_release", subject)
