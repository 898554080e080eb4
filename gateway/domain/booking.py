"""Works out the STP rows that take the file from what it says of a trade to what it should say."""

from collections.abc import Container, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

import msgspec

from gateway.domain.allocations import exchange_ids
from gateway.domain.cash.amounts import Amounts
from gateway.domain.facts import ReportedTerms, StoredStruct
from gateway.domain.ids import Side
from gateway.domain.legs import Leg

TradeState = Literal["Accepted", "Cancel", "Cancel-mod", "Cancel-brk"]
BLOCK = 0  # its breakdown number


class MisfitError(Exception):
    """A value does not fit its column."""

    def __init__(self, column: str, value: str, reason: str) -> None:
        super().__init__(reason)
        self.column, self.value = column, value


class StaticFields(StoredStruct, frozen=True, array_like=True):
    """What comes from the settings and the profile. A trade keeps its own copy, so that its cancels still match."""

    exchange_trade_type: str
    outright_trade_type: str
    product_group: str
    security_type: str
    dealer: str
    quantity_unit: int
    customer_name: str = ""
    branch_name: str = ""
    customer_location: str = ""
    rate_unit: Literal["fraction", "percent"] | None = None  # None on the first release's rows, which convert nothing
    derived_amounts: bool = True


class Ticket(StoredStruct, frozen=True, array_like=True):
    """What all rows of a trade share. A change to any of it is a correction."""

    in_exchange: bool
    trade_date: date
    side: Side
    cusip: str
    face: Decimal
    settlement_date: date | None
    reference: str | None
    details: ReportedTerms


class AllocationLine(StoredStruct, frozen=True, array_like=True):
    """The values that differ between a trade's rows."""

    account: str | None
    face: Decimal
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    accrued: Decimal | None = None
    net_money: Decimal | None = None
    principal: Decimal | None = None


class WrittenRow(StoredStruct, frozen=True, array_like=True):
    number: int
    line: AllocationLine
    time: datetime


class Header(StoredStruct, frozen=True, array_like=True):
    static: StaticFields
    trade_number: int
    ticket: Ticket
    exec_id: str | None
    time: datetime


class Booking(StoredStruct, frozen=True):
    """A trade's live rows."""

    header: Header
    live: tuple[WrittenRow, ...] = ()
    last_breakdown: int = 0

    @property
    def number(self) -> tuple[date, int]:
        """The trade date and the trade number, which together name the trade in the file."""
        return self.header.ticket.trade_date, self.header.trade_number

    def rows(self) -> list["StpRow"]:
        return _rows("Accepted", self.header, self.live)


class StpRow(NamedTuple):
    state: TradeState
    header: Header
    written: WrittenRow


class FoundRow(NamedTuple):
    """A row that a restore found in the file, to be written again with another Trade State."""

    state: TradeState
    cells: dict[str, str]


class TargetBooking(NamedTuple):
    """What the file should say of a trade."""

    header: Header
    block: AllocationLine
    breakdown: tuple[AllocationLine, ...] | None  # None while a report waits for Exchange IDs or does not add up
    breakdown_time: datetime
    known_ids: Container[str | None] = ()  # without a `breakdown`, the Exchange IDs that live rows may keep meanwhile

    def rows(self) -> list[StpRow]:
        """Return the rows that would be live if the trade were written afresh."""
        lines = enumerate(self.breakdown, 1) if self.breakdown else [(BLOCK, self.block)]
        return [StpRow("Accepted", self.header, WrittenRow(number, line, self.header.time)) for number, line in lines]


def target_booking(
    leg: Leg,
    static: StaticFields,
    *,
    in_exchange: bool,
    other_leg: Leg | None = None,
    reference: str | None = None,
    account: str | None = None,
) -> TargetBooking | None:
    """Return what the file should say of a leg, or None if it should have no live row."""
    report, face = leg.current, leg.face
    if not leg.bookable or report is None or not face:
        return None

    def line(account: str | None, face: Decimal, exchange_id: str | None, amounts: Amounts) -> AllocationLine:
        principal, accrued, net_money, paid, _ = amounts if static.derived_amounts else amounts.as_sent()
        return AllocationLine(account, face, exchange_id, paid, accrued, net_money, principal)

    details, accounts = leg.cash.details, leg.breakdown.accounts
    if in_exchange:  # its rows take these from the profile, so a change in them corrects nothing
        details = msgspec.structs.replace(details, dealer=None, security_type=None, product=None)
    ticket = Ticket(
        in_exchange, report.trade_date, leg.side, leg.cusip or "", face, leg.settlement_date, reference, details
    )
    exchange_id = leg.exchange_id or (other_leg.exchange_id if other_leg else None)
    block = line(None if leg.breakdown.cancelled else account, face, exchange_id, leg.cash.total)
    ids = exchange_ids(accounts, other_leg.breakdown.accounts if other_leg else ())
    breakdown: tuple[AllocationLine, ...] | None = None
    if not accounts or (leg.is_allocated and (all(ids) or not in_exchange)):
        shares = zip(accounts, ids, leg.cash.accounts, strict=True)
        breakdown = tuple(line(a.account, a.face, found, amounts) for a, found, amounts in shares)
    allocated_at = max(leg.breakdown.time or report.time, report.time)
    header = Header(static, 0, ticket, report.exec_id, report.time)
    known_ids = _known_ids(leg, other_leg) if breakdown is None else ()
    return TargetBooking(header, block, breakdown, allocated_at, known_ids)


def _known_ids(*legs: Leg | None) -> set[str | None]:
    """Return each account's Exchange ID that the venue has ever given, or that a standing repair gives."""
    reported = (report.allocations for leg in legs if leg for report in leg.allocation_reports)
    standing = (leg.breakdown.accounts for leg in legs if leg)
    return {None, *(each.exchange_id for accounts in (*reported, *standing) for each in accounts)}


def rebook(booking: Booking, target: TargetBooking | None) -> tuple[Booking, list[StpRow]]:
    """Return the new booking and the rows that lead to it, in the sequences of section 4 of the STP specification."""
    header, live = booking.header, booking.live
    if target is None:
        return Booking(header, (), booking.last_breakdown), _rows("Cancel", header, live)
    corrected = target.header.ticket != header.ticket or header.static.rate_unit is None
    if corrected or not live:
        header = msgspec.structs.replace(target.header, trade_number=header.trade_number)
    if live and live[0].number != BLOCK:
        return _from_accounts(booking, target, header, corrected=corrected)
    return _from_block(booking, target, header, corrected=corrected)


def _from_block(
    booking: Booking, target: TargetBooking, header: Header, *, corrected: bool
) -> tuple[Booking, list[StpRow]]:
    """Rebook a trade whose live row is its block, or that has none. `header` is for the new rows."""
    live = booking.live
    if live and not corrected and live[0].line == target.block:
        block, rows = live[0], []
    else:
        block = WrittenRow(BLOCK, target.block, target.header.time)
        rows = [*_rows("Cancel-mod", booking.header, live), StpRow("Accepted", header, block)]
    if not target.breakdown:
        return Booking(header, (block,), booking.last_breakdown), rows
    added = _numbered(target.breakdown, booking, target)
    rows += [StpRow("Cancel-brk", header, block), *_rows("Accepted", header, added)]
    return Booking(header, added, booking.last_breakdown + len(added)), rows


def _from_accounts(
    booking: Booking, target: TargetBooking, header: Header, *, corrected: bool
) -> tuple[Booking, list[StpRow]]:
    """Rebook a trade whose live rows are its accounts. `header` is for the new rows."""
    live = booking.live
    if target.breakdown is None and not corrected and all(row.line.exchange_id in target.known_ids for row in live):
        return booking, []
    if not target.breakdown:  # the trade stands though its accounts do not, so the block carries it again
        block = WrittenRow(BLOCK, target.block, target.header.time)
        rows = [*_rows("Cancel", booking.header, live), StpRow("Accepted", header, block)]
        return Booking(header, (block,), booking.last_breakdown), rows
    kept, wanted = _unchanged(() if corrected else live, target.breakdown)
    numbers, added = {row.number for row in kept}, _numbered(wanted, booking, target)
    rows = _rows("Cancel", booking.header, [row for row in live if row.number not in numbers])
    rows += _rows("Accepted", header, added)
    return Booking(header, (*kept, *added), booking.last_breakdown + len(added)), rows


def _numbered(lines: Sequence[AllocationLine], booking: Booking, target: TargetBooking) -> tuple[WrittenRow, ...]:
    """Give new lines the next breakdown numbers, since the file never uses one twice."""
    numbered = enumerate(lines, booking.last_breakdown + 1)
    return tuple(WrittenRow(number, line, target.breakdown_time) for number, line in numbered)


def _rows(state: TradeState, header: Header, written: Sequence[WrittenRow]) -> list[StpRow]:
    return [StpRow(state, header, each) for each in written]


def _unchanged(
    live: Sequence[WrittenRow], lines: Sequence[AllocationLine]
) -> tuple[list[WrittenRow], list[AllocationLine]]:
    """Return the live rows that still hold, and the lines that have no row yet."""
    spare: dict[AllocationLine, list[WrittenRow]] = {}
    for written in reversed(live):
        spare.setdefault(written.line, []).append(written)
    kept, wanted = [], []
    for line in lines:
        if spare.get(line):
            kept.append(spare[line].pop())
        else:
            wanted.append(line)
    return sorted(kept, key=lambda written: written.number), wanted
