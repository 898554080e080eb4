"""Finds what cannot be right about an ordinary order."""

from collections.abc import Iterator

from gateway.domain.breaks.pending import Figures, PendingBreak
from gateway.domain.breaks.request_rules import against_order
from gateway.domain.breaks.rules import in_leg, lost_instructions, undelivered
from gateway.domain.lifecycle import AGREED, DEAD
from gateway.domain.order import Order


def in_order(order: Order) -> Iterator[PendingBreak]:
    leg, ref = order.leg, str(order.request.ref)
    for each in (*([] if order.exchange else order.trades), *order.duplicates):
        yield from in_leg(each, order.id)
    for other in order.duplicates:
        if other.stage not in DEAD or not other.traded:
            detail = f"The venue names this order in a {other.side} that is not its own, OrderID {other.order_id}."
            cause = ("second_trade", other.side, other.order_id)
            yield PendingBreak("wrong_tie", cause, f"{detail} It may be a double.", order.id, other, "questioned")
    if not leg.reports:
        yield from undelivered(order.outbound, ref, order.id)
    if lost := order.lost_amendment:
        detail = (
            f"The venue has taken amendment {lost}, which is not in this database, so the terms shown are those "
            "that it last confirmed. Compare the order with Tradeweb's screen, and then resolve this break."
        )
        figures: Figures | None = "questioned" if order.filled > order.asked.face else None
        yield PendingBreak("unknown_order", ("amendment", lost), detail, order.id, figures=figures)
    if leg.stage in AGREED:
        yield from lost_instructions(order.outbound, [order.to_allocate], order.id)
        yield from (found._replace(parent_id=order.exchange or order.id) for found in against_order(order))
