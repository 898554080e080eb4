"""A leg: one side of an exchange, or an ordinary order or trade, as the set of its execution reports tells it."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gateway.domain.allocations import NOT_ALLOCATED, Breakdown, total_face
from gateway.domain.cash.amounts import NO_CASH, Cash
from gateway.domain.facts import AllocationReport, ExecutionReport
from gateway.domain.fills import Fill, filled, in_venue_order, read_executions
from gateway.domain.ids import BUY, Side
from gateway.domain.lifecycle import STAGE_WITHOUT_FILLS, ExecType, OrdStatus, Stage
from gateway.domain.order_state import OrderState, read_state

_STAGE_WITH_FILLS = {None: Stage.PART_FILLED, OrdStatus.FILLED: Stage.ACCEPTED}  # by how the order has ended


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
    has_earlier_days: bool = False  # its order had executions on an earlier trade date, even if they are busted now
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
    tied_by_placeholder: bool = False  # its SecondaryOrderID(198) tied it, and then proved to be a placeholder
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
    def is_allocated(self) -> bool:
        """Whether the leg has accounts, and their faces add up to its own."""
        return bool(self.breakdown.accounts) and total_face(self.breakdown.accounts) == self.face

    @property
    def key(self) -> str:
        """The leg's name. It has the first OrderID(37) that traded, so it stays the same if the venue gives another."""
        named = ((not r.side, r.journal_id, r.order_id) for r in self.reports if r.trades and r.order_id)
        _, _, order_id = min(named, default=(False, 0, self.order_id))
        return f"{self.current.trade_date.isoformat() if self.current else ''}/{order_id}/{self.side}{self.suffix}"


def read_leg(side: Side, reports: list[ExecutionReport], suffix: str = "", accepted: Container[int] = ()) -> Leg:
    """Return the leg that the reports tell of. An admin has accepted the CumQty(14) of the `accepted` journal ids."""
    if not reports:
        return Leg(side, reports, suffix=suffix)
    reports = in_venue_order([report if report.side else _for_one_leg(report, side) for report in reports])
    executions = read_executions(reports, accepted)
    fills, disputed_by = list(executions.surviving), executions.disputed_by()
    terms = None if fills else executions.terms
    traded = bool(fills or terms) or any(report.trades for report in reports)
    state = read_state(reports, accepted, traded=traded, on_terms=terms is not None)
    if fills:
        stage = _STAGE_WITH_FILLS.get(state.ending, Stage.ENDED_SHORT)
    elif (ended := _stage_if_ended(state, reports)) and not disputed_by:  # a disputed order may have traded unseen
        stage = ended
    else:
        stage = Stage.ON_TERMS if terms else Stage.ACKNOWLEDGED

    leg = _leg_of(side, suffix, reports, stage, fills, executions.busted, terms)
    leg.traded, leg.disputed_by, leg.forgotten_by = traded, disputed_by, state.forgotten_by
    if disputed_by and disputed_by.cum_qty is not None:
        leg.unseen = disputed_by.cum_qty - executions.total - executions.waived
    known = {report.exec_id for report in reports}
    # A report for both legs can name only one leg's execution.
    leg.awaited = sorted({r.exec_ref_id for r in reports if r.side and r.exec_ref_id and r.exec_ref_id not in known})
    if fills:
        begun = max([fill.first.trade_date for fill in fills])
        leg.bookable = state.ending is not None or (state.last_ended or date.min) >= begun
        leg.cancelled_after_fill = state.cancelled
    return leg


def _stage_if_ended(state: OrderState, reports: Sequence[ExecutionReport]) -> Stage | None:
    """Return the stage of an order that has ended with no surviving execution. None if it may yet have one."""
    if state.ending is None:
        return None
    if any(report.exec_type is ExecType.BUST for report in reports):
        return Stage.BUSTED
    return None if state.ending is OrdStatus.FILLED else STAGE_WITHOUT_FILLS[state.ending]


def by_trade_date(leg: Leg) -> list[Leg]:
    """Return an order's trades, oldest first. Executions keep their trade date, so there is one for each date."""
    days = sorted({fill.first.trade_date for fill in (*leg.fills, *leg.busted)})
    if len(days) < 2:
        return [leg]
    trades = []
    for day in days:
        fills = [fill for fill in leg.fills if fill.first.trade_date == day]
        busted = [fill for fill in leg.busted if fill.first.trade_date == day]
        last = day == days[-1]
        reports = [report for report in leg.reports if report.trade_date == day or (last and report.trade_date > day)]
        stage = leg.stage if last else Stage.ENDED_SHORT
        trade = _leg_of(leg.side, leg.suffix, reports, stage if fills else Stage.BUSTED, fills, busted, None)
        trade.traded, trade.bookable = True, bool(fills) and (leg.bookable or not last)
        trade.has_earlier_days = day != days[0]
        if last:
            trade.disputed_by, trade.unseen, trade.awaited = leg.disputed_by, leg.unseen, leg.awaited
            trade.cancelled_after_fill, trade.forgotten_by = leg.cancelled_after_fill, leg.forgotten_by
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


def _leg_of(
    side: Side,
    suffix: str,
    reports: list[ExecutionReport],
    stage: Stage,
    fills: Sequence[Fill],
    busted: Sequence[Fill],
    terms: ExecutionReport | None,
) -> Leg:
    """Return a leg that has each value from its current report, or else from the best other report that has it."""
    newest_first = reports[::-1]
    current, face = _current(newest_first, busted if stage is Stage.BUSTED else fills, busted, terms)
    others = [report for report in newest_first if report is not current]
    ranked = [current, *sorted(others, key=lambda report: not report.trades)]
    leg = Leg(side, reports, stage, current, ranked, face, fills, busted, suffix=suffix)
    leg.order_id = _order_id(reports, ranked, stage)
    for report in ranked:
        leg.secondary_order_id = leg.secondary_order_id or report.secondary_order_id
        leg.cusip = leg.cusip or report.cusip
        leg.settlement_date = leg.settlement_date or report.settlement_date
        leg.exchange_id = leg.exchange_id or report.exchange_id
        leg.is_exchange = leg.is_exchange or report.is_exchange
        # A figure for another face is out of date.
        if leg.float_compensation is None and side == BUY and report.face == face:
            leg.float_compensation = report.float_compensation
    executed = [fill.first for fill in (*fills, *busted)]
    if leg.is_exchange:
        flagged = any(report.is_exchange and report.executes for report in (*executed, *reports))
        leg.outright = not flagged and any(report.exec_id for report in executed)
    else:
        leg.outright = bool(executed)
    return leg


def _current(
    newest_first: list[ExecutionReport], shown: Sequence[Fill], busted: Sequence[Fill], terms: ExecutionReport | None
) -> tuple[ExecutionReport, Decimal | None]:
    """Return the report whose values stand, and the face: of the `shown` executions, the terms, or else the order."""
    if shown:
        versions = {fill.report.journal_id: fill.report for fill in shown}
        latest = (versions[report.journal_id] for report in newest_first if report.journal_id in versions)
        return next(latest, shown[-1].report), filled(shown)
    if not (terms or busted):
        terms = next((report for report in newest_first if report.exec_type is ExecType.TERMS), None)
    if terms:
        # A restatement of the order changes the face, but an allocation instruction still quotes the terms.
        later = newest_first[: newest_first.index(terms)]
        restated = (report.order_qty for report in later if report.exec_type is ExecType.RESTATED and report.order_qty)
        return terms, next(restated, terms.face)
    face = next((report.order_qty for report in newest_first if report.order_qty), None)
    return busted[-1].report if busted else newest_first[0], face


def _order_id(reports: Sequence[ExecutionReport], ranked: Sequence[ExecutionReport], stage: Stage) -> str | None:
    """A live order goes by the last OrderID(37) that it was given. A report for both legs has only the parent's."""
    if stage in (Stage.ACKNOWLEDGED, Stage.PART_FILLED):
        names = list(dict.fromkeys(r.order_id for r in reports if r.side and r.order_id and not r.exec_ref_id))
        if names:
            return names[-1]
    return next((report.order_id for report in ranked if report.order_id and report.side), ranked[0].order_id)
