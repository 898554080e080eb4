"""What a restored database must allow for: the OMS and the STP files have had things from the lost one."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from gateway.domain.booking import BLOCK, Booking, FoundRow, StpRow, TargetBooking, WrittenRow, rebook
from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.breaks.rules import in_leg
from gateway.domain.calendar import NEW_YORK
from gateway.domain.correlation.correlator import Correlation, correlate
from gateway.domain.facts import AllocationReport, ExecutionReport, StpRowsFound, journal_id_of
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import ExecType, OrdStatus, Stage
from gateway.domain.trade_groups.changes import body_of, terms_digest
from gateway.domain.trade_groups.group import TradeGroup, TradeRecord
from gateway.domain.trades import Trade, derive_ids, trades_in
from gateway.domain.views.exchange import view_exchange
from gateway.domain.views.order import OrderView, view_order
from gateway.domain.views.resources import BreakState, ExchangeView, TradeView

_MOST_STEPS = 100  # of one trade group's history, newest first
_HIGHEST_FLOOR, _HALF_WAY = 90_000, timedelta(hours=12)


class Restore(NamedTuple):
    """What the core is told of the last restore."""

    recovering_from: int = 0  # while the venue resends, the first journal id that the backup had not applied
    files_lost_at: datetime | None = None  # its time, if the STP files showed nothing of what the lost database wrote

    def stp_floor(self, day: date) -> int:
        """Return a number that new STP trade and breakdown numbers of a trade date must be above.

        It rises with the time of the restore, as the lost database's numbers did, but always leaves room in 5 digits.
        """
        age = self.files_lost_at and self.files_lost_at - datetime.combine(day, time.min, NEW_YORK)
        return int(_HIGHEST_FLOOR * age / (age + _HALF_WAY)) if age and age > timedelta(0) else 0


# The OMS


def may_be_booked(group: TradeGroup, dealer: str) -> dict[str, str]:
    """Return the subjects that the OMS may hold otherwise than this database has told it, each with its last JSON.

    The lost database may have stopped after any of the recovered reports, and a person may have resolved any break.
    """
    booked = {name: record.booked for name, record in (*group.exchanges.items(), *group.orders.items())}
    booked |= {record.id: record.booked for record in group.trades.values()}
    reports = (fact for fact in group.facts if isinstance(fact, ExecutionReport | AllocationReport))
    steps = {report.journal_id for report in reports if not _fills_in_part(report)}
    steps = {max(step, group.recovering_from - 1) for step in (0, *steps)}
    bodies, differing = dict[str, str](), set[str]()
    for last in sorted(steps)[-_MOST_STEPS:]:
        correlation = correlate([fact for fact in group.facts if journal_id_of(fact) <= last], group.placeholder_ids)
        views = {view.id: view for view in _bookable(correlation, group.trades, dealer)}
        bodies |= {name: body_of(view) for name, view in views.items()}
        differing |= {name for name in (*booked, *views) if booked.get(name) != terms_digest(views.get(name))}
    return {name: bodies.get(name, "") for name in sorted(differing)}


def _fills_in_part(report: ExecutionReport | AllocationReport) -> bool:
    in_part = isinstance(report, ExecutionReport) and report.ord_status is OrdStatus.PARTIALLY_FILLED
    return in_part and getattr(report, "exec_type", None) is ExecType.TRADE


def _bookable(
    correlation: Correlation, records: Mapping[str, TradeRecord], dealer: str
) -> Iterator[ExchangeView | OrderView | TradeView]:
    def possible(*legs: Leg) -> bool:
        return all(found.figures != "impossible" for leg in legs for found in in_leg(leg, None))

    for exchange in correlation.exchanges:
        if exchange.is_complete() and possible(*exchange.legs):
            yield view_exchange(exchange, exchange.status(), BreakState(), dealer)
    for order in correlation.orders:
        if order.leg.bookable and len(order.trades) == 1 and not order.moved and possible(order.leg):
            yield view_order(order, BreakState())
    trades = trades_in(correlation)
    ids = derive_ids(trades, correlation.placeholder_ids, ()) | {key: record.id for key, record in records.items()}
    for key, trade in trades.items():
        # A bust of an execution that can no longer be resent shows that the trade once stood.
        stood = trade.leg.bookable or (trade.leg.stage is Stage.BUSTED and trade.leg.awaited and trade.leg.face)
        if trade.on_its_own and stood and key in ids and possible(trade.leg):
            yield trade.view(ids[key], BreakState(), dealer)


# The STP files


def unclaimed(group: TradeGroup, correlation: Correlation) -> list[StpRowsFound]:
    """Return the last that was found under each trade number, unless a trade has taken it. Live rows come first."""
    found = sorted((fact for fact in correlation.other if isinstance(fact, StpRowsFound)), key=lambda fact: fact.turn)
    latest = {(fact.trade_date, fact.trade_number): fact for fact in found}
    return sorted((fact for fact in latest.values() if fact.turn not in group.claimed), key=lambda fact: not fact.live)


def match(
    found: list[StpRowsFound], trades: Mapping[str, Trade], records: Mapping[str, TradeRecord]
) -> dict[str, StpRowsFound]:
    """Return the rows of each trade, by its key: those under its trade number, or else those that name it."""
    keys = {record.booking.number: key for key, record in records.items() if record.booking}
    matched = {keys[fact.number]: fact for fact in found if fact.number in keys}
    left = [fact for fact in found if fact.number not in keys]
    for key, trade in trades.items():
        if left and not records[key].booking and (fact := next((it for it in left if _names(it, trade)), None)):
            left.remove(fact)
            matched[key] = fact
    return matched


def _names(found: StpRowsFound, trade: Trade) -> bool:
    leg = trade.leg
    if (found.trade_date, found.side) != (leg.trade_date, leg.side):
        return False
    if found.reference and trade.reference:
        return found.reference == trade.reference
    same_security = found.cusip in (leg.cusip, *(report.cusip for report in leg.reports))
    return same_security and any(key in found.names for report in leg.reports for key in report.stp_keys())


def parent_named(found: StpRowsFound, correlation: Correlation) -> str | None:
    """Return the id of the exchange or order that has the reference of some found rows."""
    ids = {each.request.reference: each.id for each in correlation.orders}
    ids |= {each.request.reference: each.id for each in correlation.exchanges if each.request}
    return ids.get(found.reference) if found.reference else None


def with_reference(trade: Trade, correlation: Correlation, number: tuple[date, int]) -> Trade:
    """A recovered trade's rows keep the reference that they have in the file, until a person gives it one."""
    found = (fact for fact in correlation.other if isinstance(fact, StpRowsFound) and fact.number == number)
    return trade._replace(reference=trade.reference or next((fact.reference for fact in found), None))


def take_over(
    found: StpRowsFound, target: TargetBooking | None, booking: Booking | None, same: Callable[[FoundRow, StpRow], bool]
) -> tuple[Booking | None, list[FoundRow]]:
    """Return a trade's booking with the found rows that still hold, and the rows that cancel the others."""
    if target is None:
        emptied = Booking(booking.header, (), found.last_breakdown) if booking else None
        return emptied, [FoundRow("Cancel", cells) for cells in found.live]
    header = replace(target.header, trade_number=found.trade_number)
    spare, kept, cancels = list(target.breakdown or ()), [], []
    for cells in found.live:
        number = int(cells["breakdown_number"])
        row = FoundRow("Cancel-mod" if number == BLOCK else "Cancel", cells)
        if number == BLOCK:
            candidates = [WrittenRow(number, target.block, header.time)]
        else:
            lines = (line for line in spare if line.account == cells.get("account"))
            candidates = [WrittenRow(number, line, target.breakdown_time) for line in lines]
        if written := next((each for each in candidates if same(row, StpRow("Accepted", header, each))), None):
            kept.append(written)
            if number != BLOCK:
                spare.remove(written.line)
        else:
            cancels.append(row)
    return Booking(header, tuple(kept), found.last_breakdown), cancels


def is_explained(found: StpRowsFound, trade: Trade, target: TargetBooking | None, taken_over: Booking | None) -> bool:
    """Whether the found rows can be brought up to date. If they are ahead of the reports, that would undo something."""
    leg = trade.leg
    if target is None or taken_over is None:
        return not found.live or leg.stage is Stage.BUSTED or bool(leg.busted)
    if len(taken_over.live) == len(found.live) and not rebook(taken_over, target)[1]:
        return True
    if not (found.live or leg.busted) or (target.breakdown is None and found.live and found.last_breakdown):
        return False
    legs = (leg, trade.other_leg) if trade.other_leg else (leg,)
    news = [r.journal_id for each in legs for r in each.reports if r.exec_type is not ExecType.STATUS]
    news += [report.journal_id for each in legs for report in each.allocation_reports]
    return max(news, default=0) >= found.recovering_from


def unexplained(found: StpRowsFound, parent_id: str | None, leg: Leg | None) -> PendingBreak:
    """Return the break for rows that the venue's reports do not give. `leg` is the trade that they belong to."""
    rows = f"The lost database wrote STP rows for trade number {found.trade_number} of {found.trade_date}"
    rows += f", a {found.side} of {found.cusip}" + (f" for {found.reference}" if found.reference else "")
    if leg:
        detail = f"{rows}, that this one cannot explain. A later report or a repair may be missing. Have Tradeweb send "
        detail += "its reports again. Accepting the figures books the trade as it is here, and replaces those rows."
    else:
        detail = f"{rows}, of which no trade has come back. The rows stand. Have Tradeweb send its reports again."
    return PendingBreak(
        "missing_report", ("stp_rows", found.turn), detail, parent_id, leg, "questioned" if leg else None
    )
