"""Finds where a trade does not fit what we asked for: the side, the security, the face or the limit."""

from collections.abc import Iterator
from decimal import Decimal

from gateway.domain.amendments import terms_of
from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.facts import ExchangeRequest
from gateway.domain.ids import BUY, SELL, parse_ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, ExecType, OrdStatus, Stage
from gateway.domain.order import Order

_RESTATES = (ExecType.RESTATED, ExecType.REPLACED)


def against_exchange_request(request: ExchangeRequest, leg: Leg) -> Iterator[PendingBreak]:
    def found(kind: str, cause: tuple[object, ...], detail: str) -> PendingBreak:
        return PendingBreak(kind, cause, detail, request.id, leg, figures="questioned")

    if request.style == "pair":
        for stray in sorted({str(ref) for r in leg.reports if (ref := parse_ref(r.ref)) and not ref.covers(leg.side)}):
            yield found("wrong_tie", ("other_side", stray), f"A report names {stray}, but is on the other side.")
    if leg.stage not in AGREED or request.recovered:
        return
    ordered, other = request.cusip(leg.side), request.cusip(SELL if leg.side == BUY else BUY)
    if ordered not in (None, leg.cusip):
        detail = f"The {leg.name} was ordered in {ordered}, but the venue reports {leg.cusip}."
        yield found("wrong_cusip", ("not_ordered", ordered, leg.cusip), detail)
    elif ordered is None and leg.cusip == other and any(report.ref for report in leg.reports):
        yield found("wrong_tie", ("other_side", other), f"We ordered a sale of {other}, but the venue reports a buy.")
    # The trader may release an exchange for less than we sent, and the report's OrderQty(38) then says so.
    released = leg.current.order_qty if leg.current else None
    for kind, cause, detail in _face(leg, request.face, released or request.face, f"The {leg.name}"):
        yield found(kind, (*cause, leg.name), detail)


def against_order(order: Order) -> Iterator[PendingBreak]:
    request, leg = order.request, order.leg

    def found(kind: str, cause: tuple[object, ...], detail: str) -> PendingBreak:
        return PendingBreak(kind, cause, detail, order.id, order.trades[-1], figures="questioned")

    flagged = next((report for report in leg.reports if report.is_exchange), None)
    if flagged and not order.moved:
        detail = (
            f"OrderID {leg.order_id} was sent as an ordinary order, but came back flagged as an exchange. If a trader "
            "moved it to the exchange screen, accept its figures, and it becomes an exchange with its other leg."
        )
        yield found("flagged_as_exchange", ("flagged", leg.order_id), detail)._replace(message=flagged.journal_id)
    if request.recovered:
        return
    if leg.cusip != request.cusip:
        detail = f"The order is for {request.cusip}, but the venue reports {leg.cusip}."
        yield found("wrong_fill", ("cusip", request.cusip, leg.cusip), detail)
    # A fill that crossed an amendment is held to the terms that it was done under.
    in_force = [terms_of(fill, order.amendments) if order.amendments else [request] for fill in leg.fills]
    of_last_fill = [terms.face for terms in in_force[-1]] if in_force else []
    most, expected = max([order.asked.face, *of_last_fill]), min([request.face, *of_last_fill])
    if not order.lost_amendment:
        yield from (found(*each) for each in _face(leg, most, None if order.moved else expected, "The order"))
    prices = [(fill.price or leg.cash.details.price, terms) for fill, terms in zip(leg.fills, in_force, strict=True)]
    for price, terms in prices or [(leg.cash.details.price, [order.asked])]:
        limits = [each.limit_price for each in terms]
        if price and all(limit and (price > limit if request.side == BUY else price < limit) for limit in limits):
            detail = f"The order's limit is {limits[-1]}, but it traded at {price}."
            yield found("wrong_fill", ("limit", limits[-1], price), detail)


def _face(leg: Leg, most: Decimal, due: Decimal | None, subject: str) -> Iterator[tuple[str, tuple[object, ...], str]]:
    """Yield the kind, cause and detail of a break. No more than `most` may trade, and a filled order has `due`."""
    face, is_filled = leg.face, leg.stage in (Stage.ACCEPTED, Stage.ON_TERMS) and not leg.disputed_by
    if not face:
        return
    # A venue that counts in bonds gives OrderQty(38) in thousands too, which tells it from a small part fill.
    whole = face if is_filled else leg.current.order_qty if leg.current else None
    if face > most:
        yield "overfill", ("overfill", most, face), f"{subject} is for {most:,}, but {face:,} has traded."
    elif whole and whole < most and whole * 1000 < most + 1000:
        detail = f"{subject} is for {most:,}, but the venue reports {whole:,}. It may count in thousands."
        yield "face_mismatch", ("thousandth", most, whole), detail
    elif leg.stage is Stage.ACCEPTED and is_filled and due and face < due and not _restated(leg):
        detail = f"{subject} is for {due:,}, but the venue calls it filled at {face:,}, and has not restated it."
        yield "face_mismatch", ("filled_short", due, face), detail


def _restated(leg: Leg) -> bool:
    """Whether the venue has said why the order is smaller: by a restatement, a correction or a bust."""
    was_filled = any(r.ord_status is OrdStatus.FILLED and r.exec_type is ExecType.TRADE for r in leg.reports)
    changed = leg.busted or any(
        fill.face != fill.first.details.last_qty for fill in leg.fills if fill.report is not fill.first
    )
    return bool(was_filled and changed) or any(
        report.exec_type in _RESTATES and report.order_qty == leg.face for report in leg.reports
    )
