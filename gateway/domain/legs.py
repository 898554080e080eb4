"""A leg: one side of an exchange, or an ordinary order or trade, as the set of its execution reports tells it."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gateway.domain.allocations import NOT_ALLOCATED, Breakdown
from gateway.domain.cash.amounts import NO_CASH, Cash
from gateway.domain.facts import AllocationReport, ExecutionReport
from gateway.domain.fills import Fill, filled, in_venue_order, read_executions
from gateway.domain.ids import BUY, Side
from gateway.domain.lifecycle import STAGE_WITHOUT_FILLS, ExecType, OrdStatus, Stage
from gateway.domain.order_state import read_state


@dataclass(slots=True, eq=False)
class Leg:
    side: Side
    reports: list[ExecutionReport]  # in the venue's order
    stage: Stage = Stage.ORDERED
    current: ExecutionReport | None = None  # the report whose values stand
    ranked: Sequence[ExecutionReport] = ()  # `current`, then the others that trade and the rest, each newest first
    face: Decimal | None = None  # of its executions; before those, of its terms or its order
    fills: Sequence[Fill] = ()  # the executions that survive, oldest first
    busted: Sequence[Fill] = ()
    bookable: bool = False  # it has executions, and its order has ended at least once since they began
    disputed_by: ExecutionReport | None = None  # a report whose CumQty(14) is not the sum of the executions
    unseen: Decimal = Decimal(0)  # how far that CumQty(14) is above the sum
    forgotten_by: ExecutionReport | None = None  # a status answer that calls the live order unknown
    cancelled_after_fill: bool = False
    order_id: str | None = None
    secondary_order_id: str | None = None
    cusip: str | None = None
    settlement_date: date | None = None
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    traded: bool = False  # it has had terms or a fill, even if it is dead now
    is_exchange: bool = False
    outright: bool = False  # filled, and no fill is flagged as an exchange
    awaited: list[str] = field(default_factory=list)  # executions that are named but have not come
    breakdown: Breakdown = NOT_ALLOCATED
    cash: Cash = NO_CASH
    suffix: str = ""  # tells it from other legs whose OrderID(37) is the same placeholder
    secondary_order_id_is_placeholder: bool = False
    tied_by_placeholder: bool = (
        False  # its SecondaryOrderID(198) tied it to its exchange before proving to be a placeholder
    )
    tied_by_person: bool = False
    entered_ids: tuple[str | None, ...] = ()  # the accounts whose Exchange ID a person entered; None is the whole leg
    allocation_reports: Sequence[AllocationReport] = ()

    @property
    def name(self) -> str:
        return "55" if self.side == BUY else "45"

    @property
    def trade_date(self) -> date | None:
        return self.current.trade_date if self.current and self.traded else None

    @property
    def filled(self) -> Decimal:
        return filled(self.fills)

    @property
    def key(self) -> str:
        """A name that stays the same while the venue gives the order other OrderIDs: it has the first that traded."""
        named = ((not r.side, r.journal_id, r.order_id) for r in self.reports if r.trades and r.order_id)
        *_, order_id = min(named, default=(self.order_id,))
        return f"{self.current.trade_date.isoformat() if self.current else ''}/{order_id}/{self.side}{self.suffix}"


def read_leg(side: Side, reports: list[ExecutionReport], suffix: str = "", accepted: Container[int] = ()) -> Leg:
    """An admin has accepted the CumQty(14) of the reports whose journal ids are in `accepted`."""
    if not reports:
        return Leg(side, reports, suffix=suffix)
    reports = in_venue_order([report if report.side else _for_one_leg(report, side) for report in reports])
    leg, executions = Leg(side, reports, suffix=suffix), read_executions(reports, accepted)
    leg.fills, leg.busted, leg.traded = list(executions.surviving), executions.busted, any(r.trades for r in reports)
    leg.traded = leg.traded or bool(leg.fills or executions.terms)
    if (report := executions.disputed_by()) is not None:
        leg.disputed_by = report
        leg.unseen = report.cum_qty - executions.total - executions.waived if report.cum_qty is not None else leg.unseen
    known = {report.exec_id for report in reports}
    # A report for both legs can name only one leg's execution.
    leg.awaited = sorted({r.exec_ref_id for r in reports if r.side and r.exec_ref_id and r.exec_ref_id not in known})
    terms = None if leg.fills else executions.terms
    state = read_state(reports, accepted, traded=leg.traded, on_terms=terms is not None)
    leg.forgotten_by, busted = state.forgotten_by, any(report.exec_type is ExecType.BUST for report in reports)
    if leg.fills:
        stages = {None: Stage.PART_FILLED, OrdStatus.FILLED: Stage.ACCEPTED}
        leg.stage, leg.cancelled_after_fill = stages.get(state.ending, Stage.ENDED_SHORT), state.cancelled
        begun = max(fill.first.trade_date for fill in leg.fills)
        leg.bookable = state.ending is not None or (state.last_ended or date.min) >= begun
    elif state.ending is None or leg.disputed_by or (state.ending is OrdStatus.FILLED and not busted):
        # An order that has traded unseen must not look cancelled.
        leg.stage = Stage.ON_TERMS if terms else Stage.ACKNOWLEDGED
    elif busted:
        leg.stage = Stage.BUSTED
    else:
        leg.stage = STAGE_WITHOUT_FILLS[state.ending]
    _gather_values(leg, terms)
    return leg


def by_trade_date(leg: Leg) -> list[Leg]:
    """Return an order's trades, oldest first. Executions keep their trade date, so there is one for each date."""
    days = sorted({fill.first.trade_date for fill in (*leg.fills, *leg.busted)})
    if len(days) < 2:
        return [leg]
    trades = []
    for day in days:
        fills, busted = ([fill for fill in some if fill.first.trade_date == day] for some in (leg.fills, leg.busted))
        last = day == days[-1]
        reports = [report for report in leg.reports if report.trade_date == day or (last and report.trade_date > day)]
        stage = Stage.BUSTED if not fills else leg.stage if last else Stage.ENDED_SHORT
        trade = Leg(leg.side, reports, stage, fills=fills, busted=busted, traded=True, suffix=leg.suffix)
        trade.bookable = bool(fills) and (leg.bookable or not last)
        if last:
            trade.disputed_by, trade.unseen, trade.awaited = leg.disputed_by, leg.unseen, leg.awaited
            trade.cancelled_after_fill, trade.forgotten_by = leg.cancelled_after_fill, leg.forgotten_by
        _gather_values(trade, None)
        trade.cusip, trade.settlement_date = trade.cusip or leg.cusip, trade.settlement_date or leg.settlement_date
        trades.append(trade)
    return trades


def _for_one_leg(report: ExecutionReport, side: Side) -> ExecutionReport:
    """A report on a whole multileg order has the package's price. Each leg's own is in its entry of NoLegs(555)."""
    own = next((entry for entry in report.legs if entry.side == side), None)
    details = replace(report.details, price=own.price if own else None, avg_px=None)
    if own and own.face and details.last_qty == report.cum_qty == report.order_qty:
        details = replace(details, last_qty=own.face)
        report = replace(report, cum_qty=own.face, order_qty=own.face)
    return replace(report, details=details, cusip=own.cusip if own else None, legs=())


def _gather_values(leg: Leg, terms: ExecutionReport | None) -> None:
    """Take each value from the current report, or else from the best other report that has it."""
    newest_first = leg.reports[::-1]
    shown = leg.fills or (leg.busted if leg.stage is Stage.BUSTED else ())
    if shown:
        versions = {fill.report.journal_id: fill.report for fill in shown}
        leg.current = next((versions[r.journal_id] for r in newest_first if r.journal_id in versions), shown[-1].report)
        leg.face = filled(shown)
    elif terms := terms or next((r for r in newest_first if r.exec_type is ExecType.TERMS and not leg.busted), None):
        # A restatement of the order changes the face, but an allocation instruction still quotes the terms.
        later = newest_first[: newest_first.index(terms)]
        restated = (report.order_qty for report in later if report.exec_type is ExecType.RESTATED)
        leg.current, leg.face = terms, next(filter(None, restated), terms.face)
    else:
        leg.current = leg.busted[-1].report if leg.busted else newest_first[0]
        leg.face = next(filter(None, (report.order_qty for report in newest_first)), None)
    others = [report for report in newest_first if report is not leg.current]
    leg.ranked = [leg.current, *sorted(others, key=lambda report: not report.trades)]
    # The order goes by the last OrderID(37) that the venue gave it. A report for both legs has only the parent's.
    names = dict.fromkeys(r.order_id for r in leg.reports if r.side and r.order_id and not r.exec_ref_id)
    live = leg.stage in (Stage.ACKNOWLEDGED, Stage.PART_FILLED) and next(reversed(names), None)
    leg.order_id = live or next((r.order_id for r in leg.ranked if r.order_id and r.side), leg.current.order_id)
    for report in leg.ranked:
        leg.secondary_order_id = leg.secondary_order_id or report.secondary_order_id
        leg.cusip = leg.cusip or report.cusip
        leg.settlement_date = leg.settlement_date or report.settlement_date
        leg.exchange_id = leg.exchange_id or report.exchange_id
        leg.is_exchange = leg.is_exchange or report.is_exchange
        # A figure for another face is out of date.
        if leg.float_compensation is None and leg.side == BUY and report.face == leg.face:
            leg.float_compensation = report.float_compensation
    executed = [fill.first for fill in (*leg.fills, *leg.busted)]
    flagged = (
        r.is_exchange for r in (*executed, *leg.reports) if r.ord_status is not OrdStatus.ON_TERMS and r.executes
    )
    leg.outright = any(r.exec_id for r in executed) and not any(flagged) if leg.is_exchange else bool(executed)
