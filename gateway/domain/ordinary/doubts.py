"""What cannot be right about an order. Its fills stand all the same: they have traded."""

from collections.abc import Iterator

from gateway.domain.doubts import Doubt, in_leg, lost_instructions, undelivered
from gateway.domain.ids import BUY
from gateway.domain.lifecycle import AGREED, DEAD, Event
from gateway.domain.ordinary.order import Order


def in_order(order: Order) -> Iterator[Doubt]:
    leg = order.leg
    for each in (leg, *order.surplus):
        # With no owner given, the rest of a partial fill may be cancelled.
        yield from (doubt._replace(exchange=order.id) for doubt in in_leg(each, f"trade {each.order_id}", None))
    for other in order.surplus:
        if other.stage not in DEAD or not other.traded:
            detail = f"The venue names this order in a {other.side} that is not its own, OrderID {other.order_id}."
            yield Doubt("wrong_tie", f"{detail} It may be a double.", order.id)
    if not leg.reports:
        yield from undelivered(order.outbound, str(order.request.ref), order.id)
    stated = max((r.face for r in leg.reports if r.event in (Event.EXPIRE, Event.CANCEL) and r.face), default=0)
    # Terms and amendments show a CumQty(14) that no fill of ours adds up to.
    explained = any(report.names or report.event in (Event.BUST, Event.TERMS) for report in leg.reports)
    if stated > order.filled and not explained:
        detail = f"The order ended with {stated:,} filled, but fills have come for only {order.filled:,}."
        yield Doubt("missing_report", detail, order.id)
    if leg.stage in AGREED:
        yield from lost_instructions(order.outbound, [leg], order.id)
        yield from _beyond_the_request(order)


def _beyond_the_request(order: Order) -> Iterator[Doubt]:
    request, leg = order.request, order.leg
    if leg.flagged:
        detail = f"OrderID {leg.order_id} was sent as an ordinary order, but came back flagged as an exchange."
        yield Doubt("flagged_as_exchange", f"{detail} It is kept as an outright trade.", order.id)
    if order.filled > request.face:
        yield Doubt("overfill", f"The order is for {request.face:,}, but {order.filled:,} has filled.", order.id)
    if leg.cusip != request.cusip:
        yield Doubt("wrong_fill", f"The order is for {request.cusip}, but the venue reports {leg.cusip}.", order.id)
    limit, price = request.limit_price, leg.current.details.price if leg.current else None
    if limit and price and (price > limit if request.side == BUY else price < limit):
        yield Doubt("wrong_fill", f"The order's limit is {limit}, but it traded at {price}.", order.id)
