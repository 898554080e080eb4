"""Reads execution reports (35=8)."""

from datetime import datetime
from decimal import Decimal

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import ExecutionReport, Fact, InstrumentLeg, ReportedTerms, VenueResponse
from gateway.domain.ids import Ref, parse_ref
from gateway.domain.lifecycle import ENDINGS, ExecType, OrdStatus
from gateway.fix import tags
from gateway.fix.message import Block, UnreadableError
from gateway.fix.tags import Tag, label
from gateway.fix.values import decimal, local_date, quantity
from gateway.tradeweb.fields import (
    SIDES,
    amount,
    amount_if_any,
    cusip_of,
    identifier,
    our_ref,
    side_of,
    text_of,
    trade_date_of,
)
from gateway.tradeweb.layouts import exchange_tags
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.terms import read_terms

_NO_TERMS = ReportedTerms()
_DUPLICATE_ORDER = "6"  # OrdRejReason(103)
ORD_STATUSES: dict[str, OrdStatus] = {
    **dict.fromkeys(tags.OrdStatus, OrdStatus.WORKING),
    tags.OrdStatus.PARTIALLY_FILLED: OrdStatus.PARTIALLY_FILLED,
    tags.OrdStatus.FILLED: OrdStatus.FILLED,
    tags.OrdStatus.CANCELED: OrdStatus.CANCELLED,
    tags.OrdStatus.REJECTED: OrdStatus.REJECTED,
    tags.OrdStatus.EXPIRED: OrdStatus.EXPIRED,
    tags.OrdStatus.DONE_FOR_DAY: OrdStatus.DONE_FOR_DAY,
    tags.OrdStatus.CALCULATED: OrdStatus.CALCULATED,
}
_EXEC_TYPES: dict[str, ExecType] = {
    **dict.fromkeys(tags.ExecType, ExecType.ORDER),
    **dict.fromkeys((tags.ExecType.TRADE, tags.ExecType.PARTIAL_FILL, tags.ExecType.FILL), ExecType.TRADE),
    **dict.fromkeys((tags.ExecType.REPLACED, tags.ExecType.RESTATED), ExecType.RESTATED),
    tags.ExecType.TRADE_CORRECT: ExecType.CORRECTION,
    tags.ExecType.TRADE_CANCEL: ExecType.BUST,
    tags.ExecType.CALCULATED: ExecType.CALCULATED,
    tags.ExecType.ORDER_STATUS: ExecType.STATUS,
}
_LIVE = (None, OrdStatus.WORKING, OrdStatus.ON_TERMS, OrdStatus.PARTIALLY_FILLED)


class ReportReader:
    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._event_tag, self._id_tag, self._float_tag = exchange_tags(profile)
        terms = profile.accepted_on_terms
        self._statuses = ({} if terms.where else {terms.ord_status: OrdStatus.ON_TERMS}) | ORD_STATUSES
        self._statuses[profile.accepted.ord_status] = OrdStatus.FILLED

    def execution(self, journal_id: int, time: datetime, body: Block) -> list[Fact]:
        get, named = body.get, parse_ref(body.get(Tag.ClOrdID))
        kind, status = self._classify(body)
        duplicate = get(Tag.ExecType) == tags.ExecType.REJECTED and get(Tag.OrdRejReason) == _DUPLICATE_ORDER
        responses: list[Fact] = []
        if duplicate:  # the venue has the first copy, and OrdStatus(39) is that order's
            kind, status = (
                ExecType.STATUS,
                None if status is OrdStatus.REJECTED else self._status(body),
            )
        elif named and named.purpose != "order" and tags.ExecType.REJECTED in (get(Tag.ExecType), get(Tag.OrdStatus)):
            responses.append(VenueResponse(journal_id, time, named.purpose, True, str(named), text_of(body)))
            # The order itself may be what is rejected, under the ClOrdID(11) that an amendment gave it.
            if named.purpose != "amendment" or get(Tag.OrdStatus) != get(Tag.ExecType):
                return responses
        amends = bool(named and named.purpose == "amendment")
        pending = tags.ExecType.PENDING_REPLACE in (get(Tag.ExecType), get(Tag.OrdStatus)) or duplicate
        if amends and get(Tag.ExecType) == tags.ExecType.REPLACED:
            kind, pending = ExecType.REPLACED, False
        ref, bust = our_ref(body), kind is ExecType.BUST
        side = side_of(body, ref)
        has_terms = kind not in (ExecType.ORDER, ExecType.REPLACED) or quantity(get(Tag.CumQty))
        executes = kind in (ExecType.TRADE, ExecType.CORRECTION)
        # A bust must take its trade off the books, and an order must end, whatever the amounts look like.
        read_amount = amount_if_any if kind in (ExecType.BUST, ExecType.ORDER, ExecType.REPLACED) else amount
        nothing = (amount_if_any if bust else amount)(body, Tag.CumQty) == 0
        report = ExecutionReport(
            journal_id=journal_id,
            time=time,
            trade_date=trade_date_of(body, time),
            side=side,
            exec_type=kind,
            ord_status=status,
            ref=ref,
            order_id=None if duplicate and ref else identifier(body, Tag.OrderID),
            secondary_order_id=identifier(body, Tag.SecondaryOrderID),
            exec_id=identifier(body, Tag.ExecID),
            exec_ref_id=identifier(body, Tag.ExecRefID) if bust or kind is ExecType.CORRECTION else None,
            order_qty=quantity(get(Tag.OrderQty)),
            cum_qty=Decimal(0) if nothing else quantity(get(Tag.CumQty)),
            leaves_qty=quantity(get(Tag.LeavesQty)),
            limit_price=decimal(body.first(Tag.Price)) or None if amends else None,
            cusip=cusip_of(body) if side else None,
            settlement_date=local_date(get(Tag.SettlDate)),
            is_exchange=get(self._event_tag) == self._profile.trade_event_exchange,
            exchange_id=identifier(body, self._id_tag),
            float_compensation=read_amount(body, self._float_tag),
            details=read_terms(body, self._profile, read_amount, is_fill=executes) if has_terms else _NO_TERMS,
            legs=() if side else _legs(body),
            text=text_of(body),
            amendment=str(named) if amends and not pending else None,
            answers_cancel=bool(named and named.purpose == "cancel"),
            may_be_captured=kind is ExecType.TRADE and self._profile.trade_capture == "book",
        )
        _require_essentials(report, body)
        return [*responses, report]

    def _status(self, body: Block) -> OrdStatus | None:
        terms, code = self._profile.accepted_on_terms, body.get(Tag.OrdStatus) or ""
        marked = terms.where and code == terms.ord_status and all(body.get(t) == it for t, it in terms.where.items())
        return OrdStatus.ON_TERMS if marked else self._statuses.get(code)

    def _classify(self, body: Block) -> tuple[ExecType, OrdStatus | None]:
        terms, accepted = self._profile.accepted_on_terms, self._profile.accepted
        exec_type, code = body.get(Tag.ExecType) or "", body.get(Tag.OrdStatus) or ""
        kind, status = _EXEC_TYPES.get(exec_type), self._status(body)
        if terms.where and exec_type == terms.exec_type and status is OrdStatus.ON_TERMS:
            return ExecType.TERMS, status
        if (exec_type, code) == (accepted.exec_type, accepted.ord_status):
            for tag, text in accepted.where.items():
                # An ordinary trade has no terms, so it need not have the tag at all.
                if (said := body.get(tag)) != text and (said or self._event_tag in body):
                    found = repr(said[:40]) if said else "missing"
                    raise UnreadableError(f"{label(tag)} is {found}, which is neither Accepted nor Accepted on Terms")
            return ExecType.TRADE, OrdStatus.FILLED
        if exec_type == accepted.exec_type and kind in (None, ExecType.ORDER, ExecType.CALCULATED):
            kind = ExecType.TRADE
        if not terms.where and exec_type == terms.exec_type and (code == terms.ord_status or kind is None):
            return ExecType.TERMS, OrdStatus.ON_TERMS
        if kind is None:
            raise UnreadableError(f"{label(Tag.ExecType)} {exec_type!r} is not one that we know")
        leaves, cum_qty = quantity(body.get(Tag.LeavesQty)), quantity(body.get(Tag.CumQty))
        if kind is ExecType.ORDER:
            # ExecType(150) and OrdStatus(39) share their codes. An ending stands unless face is left to fill.
            ends = ORD_STATUSES[exec_type] in ENDINGS and not (leaves and status in _LIVE)
            return kind, ORD_STATUSES[exec_type] if ends else status if status is not OrdStatus.ON_TERMS else None
        if kind is ExecType.BUST and status in _LIVE and not leaves:
            return kind, None if cum_qty and cum_qty != quantity(body.get(Tag.OrderQty)) else OrdStatus.CANCELLED
        if kind in (ExecType.TRADE, ExecType.CORRECTION):
            if status is None:
                raise UnreadableError(f"{label(Tag.OrdStatus)} {code!r} is not one that we know")
            if status is OrdStatus.ON_TERMS:
                return ExecType.TERMS if kind is ExecType.TRADE else kind, status
            # A fill while a cancel is pending shows that status instead. It is a fill all the same.
            if status is not OrdStatus.PARTIALLY_FILLED and cum_qty == quantity(body.get(Tag.OrderQty)):
                return kind, OrdStatus.FILLED
        if status is OrdStatus.PARTIALLY_FILLED and kind is ExecType.RESTATED and not leaves:
            return kind, OrdStatus.FILLED if cum_qty == quantity(body.get(Tag.OrderQty)) else status
        return kind, status


def order_status(journal_id: int, time: datetime, order: Ref, block: Block, text: str | None) -> list[Fact]:
    """Return what a cancel reject or an entry of a ListStatus says of an order, if it has traded or ended."""
    status, cum_qty = ORD_STATUSES.get(block.get(Tag.OrdStatus) or ""), quantity(block.get(Tag.CumQty))
    if status in (None, OrdStatus.WORKING) and not cum_qty:
        return []
    amount(block, Tag.CumQty)  # if it is malformed, the order must not pass for unfilled
    ref, kind = (
        str(Ref(order.parent_id, order.side)),
        ExecType.ORDER if status is OrdStatus.REJECTED else ExecType.STATUS,
    )
    return [
        ExecutionReport(
            journal_id, time, new_york_date(time), order.side, kind, status, ref, cum_qty=cum_qty, text=text
        )
    ]


def _legs(body: Block) -> tuple[InstrumentLeg, ...]:
    return tuple(
        InstrumentLeg(
            side, identifier(leg, Tag.LegSecurityID), quantity(leg.get(Tag.LegQty)), amount(leg, Tag.LegLastPx)
        )
        for leg in body.entries_as_found(Tag.NoLegs)
        if (side := SIDES.get(leg.get(Tag.LegSide)))
    )


def _require_essentials(report: ExecutionReport, body: Block) -> None:
    if report.trades and not (report.ref or report.order_id):
        raise UnreadableError(f"{label(Tag.OrderID)} is missing")
    if not report.trades or report.exec_type is ExecType.BUST:
        return
    if not (report.ref or report.side):
        raise UnreadableError(f"{label(Tag.Side)} is {body.get(Tag.Side) if Tag.Side in body else 'missing'!r}")
    if not report.face:
        needed = (Tag.LastQty, Tag.OrderQty) if report.ord_status is OrdStatus.ON_TERMS else (Tag.CumQty,)
        raise UnreadableError(f"{' or '.join(map(label, needed))} is missing or is not a positive number")
    if not (report.cusip or report.ref) and report.exec_type is not ExecType.CORRECTION:
        raise UnreadableError(f"{label(Tag.SecurityID)} is missing")
