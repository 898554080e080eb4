"""Reads TradeCaptureReports (35=AE)."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Literal

from msgspec.structs import replace

from gateway.domain.facts import Allocation, ExecutionReport, Fact, TradeCapture
from gateway.domain.lifecycle import ExecType, OrdStatus
from gateway.fix import tags
from gateway.fix.message import Block, UnreadableError
from gateway.fix.tags import PriceType, Tag, label
from gateway.fix.values import local_date, quantity
from gateway.tradeweb.allocation_reports import AllocationReportReader
from gateway.tradeweb.confirmations import first_of, our_ref_in
from gateway.tradeweb.fields import amount, amount_if_any, cusip_of, identifier, side_of, text_of, trade_date_of
from gateway.tradeweb.layouts import exchange_tags
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.terms import par_price, read_terms

Action = Literal["new", "replace", "cancel"]

# By TradeReportTransType(487), where 3 releases a trade and 4 reverses it.
_ACTIONS: dict[str, Action] = {"0": "new", "1": "cancel", "2": "replace", "3": "new", "4": "cancel"}
# By TradeReportType(856): Decline, Addendum, No/Was, Trade Report Cancel and Locked In Trade Break.
_BY_REPORT_TYPE: dict[str | None, Action] = {"3": "cancel", "4": "replace", "5": "replace"}
_BY_REPORT_TYPE |= {"6": "cancel", "7": "cancel"}
_BY_EXEC_TYPE: dict[str | None, Action] = {"G": "replace", "5": "replace", "D": "replace", "H": "cancel", "4": "cancel"}
_EXEC_TYPES = {"new": ExecType.TRADE, "replace": ExecType.CORRECTION, "cancel": ExecType.BUST}
# Any other, such as Alleged or Pending Cancel, does not say that a trade is done or undone.
_FINAL_REPORT_TYPES = (None, *"024567")
_FINAL_EXEC_TYPES = (None, *"012BFI", *_BY_EXEC_TYPE)
_CONTRA_FIRM, _CLIENT_ROLES = "17", ("3", "13")  # PartyRole(452)
_ONE_LEG, _WHOLE_MULTILEG = "2", "3"  # MultiLegReportingType(442)
_ALLOCATION_REQUIRED = "1"  # TradeAllocIndicator(826)


class TradeCaptureReader:
    def __init__(self, profile: Profile) -> None:
        self._profile, self._allocations = profile, AllocationReportReader(profile)
        self._event_tag, self._id_tag, self._float_tag = exchange_tags(profile)

    def read(self, journal_id: int, time: datetime, body: Block) -> list[Fact]:
        final = body.get(Tag.TradeReportType) in _FINAL_REPORT_TYPES and body.get(Tag.ExecType) in _FINAL_EXEC_TYPES
        if self._profile.trade_capture == "compare" or not final:
            blocks = [*body.entries_as_found(Tag.NoSides), body]
            return [_capture(journal_id, time, body, [it for it in blocks if our_ref_in([it])] or blocks)]
        if _is_multileg(body):
            raise UnreadableError(f"it reports several legs at once, and {label(Tag.NoLegs)} of a 35=AE is not booked")
        sides = body.entries(Tag.NoSides) or [body]
        ours = [side for side in sides if our_ref_in([side])] or self._our_side(body, sides)
        if not ours:
            return [self._execution(_capture(journal_id, time, body, [*sides, body]), body, None)]
        return [self._execution(_capture(journal_id, time, body, [side]), body, side) for side in ours]

    def _our_side(self, body: Block, sides: Sequence[Block]) -> Sequence[Block]:
        """Return our entry of NoSides(552), or none unless every sign that tells them apart points to the same."""

        def parties(side: Block) -> list[tuple[str | None, str | None]]:
            found = ((it.first(Tag.PartyRole), it.first(Tag.PartyID)) for it in side.entries_as_found(Tag.NoPartyIDs))
            return [(role, name) for role, name in found if role != _CONTRA_FIRM]

        us, dealer = body.first(Tag.TargetCompID), self._profile.dealer_role
        signs: list[Callable[[Block], object]] = [
            lambda side: any(name == us or role in _CLIENT_ROLES for role, name in parties(side)),
            lambda side: parties(side) and all(role != dealer for role, _ in parties(side)),
            lambda side: Tag.NoAllocs in side or Tag.Account in side,
            lambda side: first_of([side], Tag.OrderID),
        ]
        picked = {found[0] for sign in signs if len(found := list(filter(sign, sides))) == 1}
        return sides if len(sides) == 1 else list(picked) if len(picked) == 1 else []

    def _execution(self, capture: TradeCapture, body: Block, side: Block | None) -> ExecutionReport:
        cancels, whole = capture.action == "cancel", body.joined(side) if side else body
        read_amount = amount_if_any if cancels else amount
        if not (capture.face or cancels) and (capture.action == "new" or body.get(Tag.LastQty)):
            raise UnreadableError(f"{label(Tag.LastQty)} is missing or is not a positive number")
        if side and not cancels:
            capture = replace(capture, allocations=self._accounts(capture, whole))
        details = read_terms(whole, self._profile, read_amount, is_fill=capture.action == "new")
        return ExecutionReport(
            journal_id=capture.journal_id,
            time=capture.time,
            trade_date=capture.trade_date,
            side=side_of(whole, capture.ref) if side else None,
            exec_type=_EXEC_TYPES[capture.action],
            ord_status=OrdStatus.FILLED if body.get(Tag.OrdStatus) == tags.OrdStatus.FILLED else None,
            ref=capture.ref,
            order_id=capture.order_id if side else None,
            secondary_order_id=capture.secondary_order_id if side else None,
            exec_id=capture.exec_id,
            exec_ref_id=None if capture.action == "new" else capture.exec_id,
            cusip=capture.cusip,
            settlement_date=capture.settlement_date,
            is_exchange=whole.get(self._event_tag) == self._profile.trade_event_exchange,
            exchange_id=identifier(whole, self._id_tag),
            float_compensation=read_amount(whole, self._float_tag),
            details=replace(details, avg_px=None),  # AvgPx(6) may be that of other trades too
            text=text_of(whole),
            capture=capture,
        )

    def _accounts(self, capture: TradeCapture, whole: Block) -> tuple[Allocation, ...]:
        """Without NoAllocs(78), Account(1) has the whole of a trade, unless it is ours or is yet to be allocated."""
        if whole.entries(Tag.NoAllocs):
            return self._allocations.accounts(whole, None)
        account, later = identifier(whole, Tag.Account), whole.get(Tag.TradeAllocIndicator) == _ALLOCATION_REQUIRED
        if not (account and capture.face) or later or capture.ref:
            return ()
        return (Allocation(account, capture.face, identifier(whole, self._id_tag), amount(whole, self._float_tag)),)


def _is_multileg(body: Block) -> bool:
    """Whether a report is of a whole multileg trade, whose own side, face and price are those of no leg."""
    kind = body.first(Tag.MultiLegReportingType)
    has_legs = body.first(Tag.NoLegs) not in (None, "0") and kind != _ONE_LEG
    return has_legs or kind == _WHOLE_MULTILEG or body.first(Tag.SecurityType) == "MLEG"


def action_of(body: Block) -> Action:
    action = _ACTIONS.get(trans_type := body.get(Tag.TradeReportTransType) or "0")
    if action is None:
        raise UnreadableError(f"{label(Tag.TradeReportTransType)} {trans_type[:20]!r} is not one that we know")
    said = action, _BY_REPORT_TYPE.get(body.get(Tag.TradeReportType)), _BY_EXEC_TYPE.get(body.get(Tag.ExecType))
    if "cancel" in said or body.get(Tag.ReversalIndicator) == "Y":
        return "cancel"
    return "replace" if "replace" in said else "new"


def _capture(journal_id: int, time: datetime, body: Block, ours: list[Block]) -> TradeCapture:
    action = action_of(body)
    read_amount = amount_if_any if action == "cancel" else amount  # a cancel stands, whatever its amounts look like
    return TradeCapture(
        journal_id=journal_id,
        time=time,
        trade_date=trade_date_of(body, time),
        action=action,
        report_id=identifier(body, Tag.TradeReportID),
        report_ref_id=identifier(body, Tag.TradeReportRefID),
        exec_id=identifier(body, Tag.ExecID),
        ref=our_ref_in([*ours, body]),
        order_id=first_of([*ours, body], Tag.OrderID),
        secondary_order_id=first_of([*ours, body], Tag.SecondaryOrderID),
        sides=tuple(dict.fromkeys(side for block in ours if (side := side_of(block, None)))),
        cusip=cusip_of(body),
        face=quantity(body.get(Tag.LastQty)),
        price=par_price(body, read_amount),
        bond_yield=read_amount(body, Tag.LastPx if body.get(Tag.PriceType) == PriceType.YIELD else Tag.Yield),
        net_money=next(filter(None, (read_amount(block, Tag.NetMoney) for block in ours)), None),
        settlement_date=local_date(body.get(Tag.SettlDate)),
        text=text_of(body),
    )
