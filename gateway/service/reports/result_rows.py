"""The rows of the results: one for each account of an exchange, order or trade. The money is that of the lines."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from gateway.domain.cash.amounts import AMOUNT_NAMES, FLOAT, ZERO
from gateway.domain.ids import BUY, SELL, Side
from gateway.domain.lifecycle import DEAD, DONE, Stage
from gateway.domain.views.lines import DOLLARS, Line, RecordView
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import AllocationView, ExchangeView, TradeView
from gateway.store.blotters.reader import TradeLines

# The side and the amount of the lines behind each of an exchange's columns of money.
MONEY_COLUMNS = {FLOAT: (BUY, FLOAT)} | {
    f"{side}_{name}": (side, name) for side in (SELL, BUY) for name in AMOUNT_NAMES
}


class ExchangeResult(NamedTuple):
    reference: str
    account: str | None
    sell_cusip: str | None
    buy_cusip: str | None
    original_face: Decimal | None
    settlement_date: date | None
    exchange_id: str | None
    float_compensation: Decimal | None
    status: str
    list_name: str | None
    note: str | None
    sell_principal: Decimal | None = None
    sell_accrued_interest: Decimal | None = None
    sell_net_money: Decimal | None = None
    buy_principal: Decimal | None = None
    buy_accrued_interest: Decimal | None = None
    buy_net_money: Decimal | None = None
    derived: str | None = None  # the columns that the gateway worked out
    due: str = "yes"  # or `not yet`, or `void`
    requested_face: Decimal | None = None
    changed: str | None = None  # what the venue confirmed otherwise than was asked
    entered_by: str | None = None  # who has repaired it
    in_dollars: bool = True  # not a column


class TradeResult(NamedTuple):
    id: str
    reference: str | None
    account: str | None
    side: str
    cusip: str | None
    original_face: Decimal | None
    requested_face: Decimal | None
    price: Decimal | None
    trade_date: date | None
    settlement_date: date | None
    dealer: str | None
    status: str
    due: str  # `yes`, `not yet` or `void`
    principal: Decimal | None = None
    accrued_interest: Decimal | None = None
    net_money: Decimal | None = None
    float_compensation: Decimal | None = None
    exchange_id: str | None = None
    derived: str | None = None
    entered_by: str | None = None
    in_dollars: bool = True  # not a column


def total(amounts: Sequence[Decimal | None]) -> Decimal | None:
    """Return the sum, or None if there are no amounts or any is unknown."""
    return sum(filter(None, amounts), ZERO) if amounts and None not in amounts else None


def rows_of(view: RecordView, trades: Sequence[TradeLines]) -> Sequence[Any]:
    if isinstance(view, ExchangeView):
        return _exchange_rows(view, [trade for trade in trades if trade.due])
    return _order_rows(view, trades) if isinstance(view, OrderView) else _trade_rows(view, trades)


def _entered_by(view: RecordView) -> str | None:
    return ", ".join(sorted({repair.entered_by for repair in view.repairs})) or None


def _in_dollars(trades: Iterable[TradeLines]) -> bool:
    return all(trade.currency in (None, DOLLARS) for trade in trades)


def _blank_row(view: OrderView | TradeView, due: str) -> TradeResult:
    names = view.id, view.reference, None, view.side, view.cusip
    terms = None if due == "void" else view.price, view.trade_date, view.settlement_date, view.dealer
    return TradeResult(*names, ZERO, None, *terms, view.status.value, due, entered_by=_entered_by(view))


def _trade_rows(view: OrderView | TradeView, trades: Sequence[TradeLines]) -> list[TradeResult]:
    rows = []
    for trade in trades:
        due = "void" if trade.status in DEAD else "yes" if trade.due else "not yet"
        base = _blank_row(view, due)._replace(
            price=None if due == "void" else trade.price,
            trade_date=trade.trade_date,
            settlement_date=trade.settlement_date or view.settlement_date,
            dealer=trade.dealer,
            in_dollars=_in_dollars([trade]),
        )
        for line in trade.lines:
            cells = {name: getattr(line, name) for name in (*AMOUNT_NAMES, FLOAT) if due != "void"}
            cells.update(account=line.account, original_face=line.original_face or ZERO, exchange_id=line.exchange_id)
            rows.append(base._replace(derived=line.derived and line.derived.replace(",", " "), **cells))
    return rows


def _order_rows(order: OrderView, trades: Sequence[TradeLines]) -> list[TradeResult]:
    """Return the rows of the order's fills, by trade date, and one for each account that asked and has none."""
    void = order.stage in DEAD or bool(order.exchange)
    filled = [trade for trade in trades if not void and trade.status in (*DONE, Stage.PART_FILLED)]
    rows = _trade_rows(order, filled)
    blank = _blank_row(order, "void" if void else "yes" if any(trade.due for trade in filled) else "not yet")
    if not (asked := {share.account: share.original_face for share in order.requested_allocations}):
        return [row if row.account else row._replace(requested_face=order.original_face) for row in rows or [blank]]
    given = {row.account for row in rows if row.account}
    rows += [blank._replace(account=name, due="void" if given else blank.due) for name in asked if name not in given]
    # An account's request is shown once, although it may have filled on several days.
    return [row._replace(requested_face=asked.pop(row.account or "", None)) for row in rows]


def _exchange_rows(view: ExchangeView, due: Sequence[TradeLines]) -> list[ExchangeResult]:
    """Return a row for each account, and for each that was asked for or confirmed earlier and now has nothing."""
    request = view.requested
    asked = {share.account: share.original_face for share in request.allocations} if request else {}
    void = all(leg.stage in DEAD for leg in (view.sell, view.buy) if leg)
    changed = (f"{d.field} {d.requested} to {d.confirmed}" for d in view.differences if "allocations." not in d.field)
    base = ExchangeResult(
        reference=view.reference or view.id,
        account=None,
        sell_cusip=view.sell.cusip,
        buy_cusip=view.buy.cusip if view.buy else None,
        original_face=ZERO,
        settlement_date=view.settlement_date,
        exchange_id=None,
        float_compensation=None,
        status=view.status.value,
        list_name=view.list_name,
        note=view.waiting_for or (None if view.status == "completed" else view.reason),
        due="void" if void else "yes" if due else "not yet",
        changed="; ".join(changed) or None,
        entered_by=_entered_by(view),
        in_dollars=_in_dollars(due),
    )
    unshown = {side: [line for trade in due if trade.side == side for line in trade.lines] for side in (SELL, BUY)}
    rows = [
        base._replace(
            account=part.account or None,
            original_face=part.original_face,
            requested_face=asked.get(part.account) if part.account else request.original_face if request else None,
            exchange_id=part.exchange_id,
            **_money({side: _take(lines, part) for side, lines in unshown.items()}),
        )
        for part in view.allocations or [AllocationView("", view.sell.original_face or ZERO, view.exchange_id, None)]
    ]
    # Money that no account has been given yet is due all the same.
    if left := {name: cell for name, cell in _money(unshown).items() if cell and name != "derived"}:
        rows = [row._replace(**dict[str, Any]({name: getattr(row, name) or ZERO for name in left})) for row in rows]
        zeros: dict[str, Any] = {name: ZERO for name in MONEY_COLUMNS if getattr(rows[0], name) is not None}
        rows.append(base._replace(note="Not yet allocated by the venue.", **zeros | left))
    gone = dict.fromkeys(asked if view.allocations else ()) | {
        a.account: a.exchange_id for a in view.former_allocations
    }
    former, standing = base._replace(due="void", note="Reallocated away."), {row.account for row in rows}
    return rows + [
        former._replace(account=name, exchange_id=old, requested_face=asked.get(name))
        for name, old in gone.items()
        if name not in standing
    ]


def _take(lines: list[Line], part: AllocationView) -> list[Line]:
    """Remove and return a leg's line for an account. The legs may list their accounts in other orders, or disagree."""
    for at, line in enumerate(lines):
        if (line.account, line.original_face) == (part.account, part.original_face) or not (
            line.account or part.account
        ):
            return [lines.pop(at)]
    return []


def _money(sides: dict[Side, list[Line]]) -> dict[str, Any]:
    """Return the money columns for some lines of each leg, and the names of those that the gateway worked out."""
    cells: dict[str, Any] = {}
    derived = []
    for column, (side, name) in MONEY_COLUMNS.items():
        cells[column] = total([getattr(line, name) for line in sides[side]])
        derived += [column] * any(name in (line.derived or "").split(",") for line in sides[side])
    return cells | {"derived": " ".join(derived) or None}
