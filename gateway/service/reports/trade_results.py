"""The rows and totals in the results of orders and trades."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gateway.domain.cash.amounts import AMOUNT_NAMES
from gateway.domain.ids import SIDES
from gateway.domain.lifecycle import DEAD, DONE
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import AccountView, TradeView
from gateway.sheets.writing import Value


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


def rows_of(view: OrderView | TradeView, account: str | None = None) -> list[TradeResult]:
    """One row for each account, or one for the whole while its accounts do not add up to it."""
    if isinstance(view, OrderView):
        stage, face, counts = view.stage, view.filled_face, True
        asked = {share.account: share.original_face for share in view.requested_allocations}
    else:
        stage, face, counts, asked = view.status, view.original_face or Decimal(0), view.kind != "untied", {}
    due = "void" if stage in DEAD else "yes" if stage in DONE and counts else "not yet"
    parts: list[AccountView | OrderView | TradeView] = [*view.allocations]
    if sum(part.original_face for part in view.allocations) != face or not parts:
        parts = [] if asked and not face else [view]
    given = {part.account for part in parts if isinstance(part, AccountView)}
    parts += [AccountView(name, Decimal(0)) for name in asked if name not in given]
    rows = []
    for part in parts:
        name = part.account if isinstance(part, AccountView) else None
        whole = view.original_face if isinstance(view, OrderView) and not asked else None
        money = {
            column: getattr(part, column, None) for column in (*AMOUNT_NAMES, "float_compensation") if due != "void"
        }
        rows.append(
            TradeResult(
                id=view.id,
                reference=view.reference,
                account=name,
                side=view.side,
                cusip=view.cusip,
                original_face=part.original_face if name else face,
                requested_face=asked.get(name) if name else whole,
                price=None if due == "void" else view.price,
                trade_date=view.trade_date,
                settlement_date=view.settlement_date,
                dealer=view.dealer,
                status=view.status.value,
                due="void" if given and name and name not in given else due,
                exchange_id=getattr(part, "exchange_id", None),
                derived=" ".join(part.derived) or None,
                entered_by=", ".join(sorted({repair.entered_by for repair in view.repairs})) or None,
                **money,
            )
        )
    return [row for row in rows if account in (None, row.account)]


def total(column: Sequence[Decimal | None]) -> Decimal | None:
    """Blank if any part is, since it would be short."""
    return sum(filter(None, column), Decimal(0)) if column and None not in column else None


def trade_table(rows: Sequence[TradeResult]) -> list[Sequence[Value]]:
    """With a total for each side of what is due."""
    totals: list[Sequence[Value]] = []
    for side in SIDES:
        if due := [row for row in rows if row.side == side and row.due == "yes" and row.original_face]:
            cells: dict[str, Value] = {
                name: total([getattr(row, name) for row in due]) for name in ("original_face", *AMOUNT_NAMES)
            }
            cells["float_compensation"] = total([row.float_compensation for row in due if row.float_compensation])
            totals.append([f"Total {side}", *(cells.get(name) for name in TradeResult._fields[1:])])
    return [TradeResult._fields, *rows, *totals]
