"""What cannot be right about an order. Its fills stand all the same: they have traded."""

from collections.abc import Iterator

from gateway.domain.amendments import terms_of
from gateway.domain.breaks.rules import PendingBreak, in_leg, lost_instructions, undelivered, unreported_fills
from gateway.domain.ids import BUY
from gateway.domain.lifecycle import AGREED, DEAD, Event
from gateway.domain.order import Order

_ENDS = (Event.EXPIRE, Event.CANCEL)


def in_order(order: Order) -> Iterator[PendingBreak]:
    leg, ref = order.leg, str(order.request.ref)
    for each in (leg, *order.duplicates):
        yield from in_leg(each, order.id)
    for other in order.duplicates:
        if other.stage not in DEAD or not other.traded:
            detail = f"The venue names this order in a {other.side} that is not its own, OrderID {other.order_id}."
            cause = ("second_trade", other.side, other.order_id)
            yield PendingBreak("wrong_tie", cause, f"{detail} It may be a double.", order.id, other)
    if not leg.reports:
        yield from undelivered(order.outbound, ref, order.id)
    if lost := order.lost_amendment:
        detail = (
            f"The venue has taken amendment {lost}, which is not in this database, so the face and the limit shown "
        )
        detail += "may be out of date. Compare the order with Tradeweb's screen, and then resolve this break."
        yield PendingBreak("unknown_order", ("amendment", lost), detail, order.id)
    ends = [r.face for r in leg.reports if r.event in _ENDS and r.face]
    yield from unreported_fills(leg, max([*ends, order.outbound.stated_cum_qty(ref)]), order.id)
    if leg.stage in AGREED:
        yield from lost_instructions(order.outbound, [leg], order.id)
        yield from _beyond_the_request(order)


def _beyond_the_request(order: Order) -> Iterator[PendingBreak]:
    request, leg = order.request, order.leg
    if leg.is_exchange:
        detail = f"OrderID {leg.order_id} was sent as an ordinary order, but came back flagged as an exchange."
        detail += " It is kept as an outright trade."
        yield PendingBreak("flagged_as_exchange", ("flagged", leg.order_id), detail, order.id, leg)
    if request.recovered:
        return
    amended = any(each.confirmed_at for each in order.amendments)
    # A fill that crossed an amendment is held to the terms that it was done under.
    faces = [terms.face for fill in leg.fills[-1:] if amended for terms in terms_of(fill, order.amendments)]
    if order.filled > max([request.face, *faces]):
        detail = f"The order is for {request.face:,}, but {order.filled:,} has filled."
        yield PendingBreak("overfill", ("overfill", request.face, order.filled), detail, order.id, leg)
    if leg.cusip != request.cusip:
        detail = f"The order is for {request.cusip}, but the venue reports {leg.cusip}."
        yield PendingBreak(
            "wrong_fill", ("cusip", request.cusip, leg.cusip), detail, order.id, leg, withholds_rows=True
        )
    prices = [(leg.cash.details.price, [request])]
    if amended and leg.fills:
        prices = [(fill.price, terms_of(fill, order.amendments)) for fill in leg.fills]
    for price, in_force in prices:
        limits = [terms.limit_price for terms in in_force]
        if price and all(limit and (price > limit if request.side == BUY else price < limit) for limit in limits):
            detail = f"The order's limit is {limits[-1]}, but it traded at {price}."
            yield PendingBreak("wrong_fill", ("limit", limits[-1], price), detail, order.id, leg)
