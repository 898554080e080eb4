"""Decides which STP rows each trade of a group needs now."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from msgspec.structs import replace

from gateway.domain.booking import Booking, MisfitError, TargetBooking, rebook
from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.facts import StpRowsFound
from gateway.domain.trade_groups import restored
from gateway.domain.trade_groups.context import Tied
from gateway.domain.trade_groups.group import TradeRecord
from gateway.domain.trade_groups.numbers import trade_numbers_of
from gateway.domain.trades import Trade

OTHER_LEG_WAIT = timedelta(seconds=1)


@dataclass(slots=True)
class FileChanges:
    """What one advance adds to the STP file, and what it keeps back."""

    bookings: dict[str, Booking | None] = field(default_factory=dict)  # the live rows afterwards, by the trade's key
    rows: list[tuple[int, int, bytes]] = field(default_factory=list)  # the trade's number, how many rows, their bytes
    unresolved: list[PendingBreak] = field(default_factory=list)  # rows that do not fit, or that no report explains
    pending: dict[str, datetime] = field(default_factory=dict)  # blocks that wait for the other leg, and until when
    awaiting_rebook: dict[str, str] = field(default_factory=dict)
    withheld: set[str] = field(default_factory=set)  # the keys of the trades whose figures are in doubt
    # After a restore: the trade that has taken over each set of found rows, and what the OMS had from them.
    claimed: dict[tuple[date, int], int] = field(default_factory=dict)
    claimed_turns: list[int] = field(default_factory=list)
    may_be_booked: dict[str, str] = field(default_factory=dict)


def rows_key(trade_id: str) -> str:
    """Return the key in `TradeGroup.awaiting_rebook` of a trade's STP rows. A booking action's is its subject's id."""
    return f"{trade_id} rows"


def write_rows(tied: Tied, unresolved: list[PendingBreak]) -> FileChanges:
    """Return the rows that cancel each dropped trade, and bring each trade that is not in doubt up to date."""
    file, correlation = FileChanges(claimed_turns=list(tied.before.claimed)), tied.correlation
    found = restored.unclaimed(tied.before, correlation)
    found_for = restored.match(found, tied.trades, tied.before.trades | tied.records) if found else {}
    for key, record in tied.dropped().items():
        taken_over = _take_over(tied, file, record, found_for[key], None, None) if key in found_for else None
        file.bookings[key], _ = _write(tied, file, taken_over or record, None)
    in_doubt = {it.leg for it in unresolved if it.figures and it.holds_rows}
    # The back office must not get one leg of an exchange while the other is in doubt.
    in_doubt |= {trade.other_leg for trade in tied.trades.values() if trade.leg in in_doubt}
    for key, trade in tied.trades.items():
        if withheld := trade.leg in in_doubt or bool(tied.before.over_limit):
            file.withheld.add(key)
        file.bookings[key] = _bring_up_to_date(tied, file, key, found_for.get(key), withheld=withheld)
    for rows in found:
        if rows.live and rows not in found_for.values():
            parent_id = restored.parent_named(rows, correlation)
            _question(tied, file, restored.unexplained(rows, parent_id, None))
    return file


def _bring_up_to_date(
    tied: Tied, file: FileChanges, key: str, found: StpRowsFound | None, *, withheld: bool
) -> Booking | None:
    """Return a trade's live rows after adding to `file` those that it needs."""
    context, record, trade = tied.context, tied.records[key], tied.trades[key]
    if rows := found or (record.booking if file.claimed_turns else None):
        trade = restored.with_reference(trade, tied.correlation, rows.number)
    target = trade.target(context.static, context.products, record.booking.header if record.booking else None)
    if target and withheld:
        return record.booking
    if found:
        if (taken_over := _take_over(tied, file, record, found, trade, target)) is None:
            return record.booking
        record = taken_over
    if target and trade.may_gain_id and record.booking is None:
        # The other leg's report is usually just behind. Waiting for it saves the back office a correction.
        due = tied.before.pending.get(key, context.now + min(context.grace / 2, OTHER_LEG_WAIT))
        if due > context.now and not context.upgrading:
            file.pending[key], target = due, None
    booking, misfit = _write(tied, file, record, target)
    if misfit:
        leg = trade.leg
        detail = f"Trade {leg.order_id} ({leg.side}) is not wholly in the STP file: {misfit}"
        cause = ("column", leg.order_id, leg.side, misfit.column, misfit.value)
        doubt = PendingBreak("stp_misfit", cause, detail, trade.exchange or trade.order, leg)
        if doubt.key not in tied.resolutions:
            file.unresolved.append(doubt)
    return booking


def _write(
    tied: Tied, file: FileChanges, record: TradeRecord, target: TargetBooking | None
) -> tuple[Booking | None, MisfitError | None]:
    """Add as much of the target as fits the file's columns: the accounts, else the block, else nothing."""
    context, booking, misfit = tied.context, record.booking, None
    if context.recovering:
        return booking, None
    hold = tied.hold(rows_key(record.id), target and (target.header.ticket, target.block, target.breakdown))
    if booking is None:
        if target is None:
            return None, None
        if hold:
            file.awaiting_rebook[rows_key(record.id)] = hold
            return None, None
        counter = trade_numbers_of(day := target.header.ticket.trade_date)
        context.numbers[counter] = max(context.numbers[counter], context.restore.stp_floor(day))
        booking = Booking(replace(target.header, trade_number=context.numbers.next(counter)))
    elif booking.header.trade_number <= (floor := context.restore.stp_floor(booking.header.ticket.trade_date)):
        booking = replace(booking, last_breakdown=max(booking.last_breakdown, floor))
    while True:
        after, rows = rebook(booking, target)
        if not rows:
            return after, misfit
        try:
            data = context.render(rows)
        except MisfitError as error:
            misfit = misfit or error
            if target is None:
                return booking, misfit
            target = target._replace(breakdown=()) if target.breakdown else None
            continue
        if hold:
            file.awaiting_rebook[rows_key(record.id)] = hold
            return booking, misfit
        file.rows.append((record.number, len(rows), data))
        return after, misfit


def _take_over(
    tied: Tied,
    file: FileChanges,
    record: TradeRecord,
    found: StpRowsFound,
    trade: Trade | None,
    target: TargetBooking | None,
) -> TradeRecord | None:
    """Return the record with those rows of a lost database that still hold, or None if they must be left for now."""
    booking, cancels = restored.take_over(found, target, record.booking, tied.context.same_row)
    if trade and not restored.is_explained(found, trade, target, booking):
        if _question(tied, file, restored.unexplained(found, trade.parent_id, trade.leg)):
            return None
        subject = record.id if trade.on_its_own else trade.exchange or trade.order or record.id
        file.may_be_booked[subject] = ""  # the OMS had what those rows said
    if tied.context.recovering:
        return None
    if cancels:
        file.rows.append((record.number, len(cancels), tied.context.render(cancels)))
    file.claimed_turns.append(found.turn)
    file.claimed[found.number] = record.number
    return replace(record, booking=booking)


def _question(tied: Tied, file: FileChanges, doubt: PendingBreak) -> bool:
    """Add a break about a lost database's rows, once the venue has resent all. Return whether it is unresolved."""
    unresolved = doubt.key not in tied.resolutions
    if unresolved and (not tied.context.recovering or doubt.key in tied.before.breaks):
        file.unresolved.append(doubt)
    return unresolved
