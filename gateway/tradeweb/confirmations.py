"""Reads a Confirmation (35=AK) and a TradeCaptureReport (35=AE). Neither books anything."""

from datetime import datetime
from typing import Literal

from gateway.domain.facts import Confirmation, TradeCapture
from gateway.domain.ids import parse_ref
from gateway.fix.message import Block, UnreadableError
from gateway.fix.tags import PriceType, Tag, label
from gateway.fix.values import local_date, quantity
from gateway.tradeweb.fields import amount, cusip_of, identifier, side_of, text_of, trade_date_of
from gateway.tradeweb.terms import par_price

# By TradeReportTransType(487), where 3 releases a trade and 4 reverses it.
_ACTIONS: dict[str, Literal["new", "replace", "cancel"]] = {
    **dict.fromkeys("03", "new"),
    **dict.fromkeys("14", "cancel"),
    "2": "replace",
}
_TRADE_REPORT_CANCEL = "6"  # TradeReportType(856)
_BY_EXEC_TYPE: dict[str | None, Literal["replace", "cancel"]] = {"G": "replace", "H": "cancel"}


def read_confirmation(journal_id: int, time: datetime, body: Block) -> Confirmation:
    """Read a 35=AK. It changes no trade, so a value that is unclear counts as absent."""
    blocks = [*body.entries_as_found(Tag.NoOrders), body]
    return Confirmation(
        journal_id=journal_id,
        trade_date=trade_date_of(body, time),
        name=_first(blocks, Tag.ConfirmID),
        ref=_our_ref(blocks),
        exec_id=_first(blocks, Tag.ExecID),
        order_id=_first(blocks, Tag.OrderID),
        secondary_order_id=_first(blocks, Tag.SecondaryOrderID),
        text=text_of(body),
    )


def read_trade_capture(journal_id: int, time: datetime, body: Block) -> TradeCapture:
    blocks = [*body.entries_as_found(Tag.NoSides), body]
    ours = [block for block in blocks if _our_ref([block])] or blocks  # the other side may be the dealer's
    action = _ACTIONS.get(trans_type := body.get(Tag.TradeReportTransType) or "0")
    if action is None:
        raise UnreadableError(f"{label(Tag.TradeReportTransType)} {trans_type[:20]!r} is not one that we know")
    if body.get(Tag.TradeReportType) == _TRADE_REPORT_CANCEL or body.get(Tag.ReversalIndicator) == "Y":
        action = "cancel"
    return TradeCapture(
        journal_id=journal_id,
        time=time,
        trade_date=trade_date_of(body, time),
        action=action if action == "cancel" else _BY_EXEC_TYPE.get(body.get(Tag.ExecType), action),
        report_id=identifier(body, Tag.TradeReportID),
        report_ref_id=identifier(body, Tag.TradeReportRefID),
        exec_id=identifier(body, Tag.ExecID),
        ref=_our_ref(ours),
        order_id=_first([*ours, body], Tag.OrderID),
        secondary_order_id=_first([*ours, body], Tag.SecondaryOrderID),
        sides=tuple(dict.fromkeys(side for block in ours if (side := side_of(block, None)))),
        cusip=cusip_of(body),
        face=quantity(body.get(Tag.LastQty)),
        price=par_price(body, amount),
        bond_yield=amount(body, Tag.LastPx if body.get(Tag.PriceType) == PriceType.YIELD else Tag.Yield),
        net_money=next(filter(None, (amount(block, Tag.NetMoney) for block in ours)), None),
        settlement_date=local_date(body.get(Tag.SettlDate)),
        text=text_of(body),
    )


def _our_ref(blocks: list[Block]) -> str | None:
    return next(filter(parse_ref, (_first([it], tag) for tag in (Tag.ClOrdID, Tag.AllocID) for it in blocks)), None)


def _first(blocks: list[Block], tag: int) -> str | None:
    for block in blocks:
        try:
            if value := identifier(block, tag):
                return value
        except UnreadableError:
            continue
    return None
