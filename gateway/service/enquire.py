"""Asks the venue for the status of an exchange's orders, with an OrderStatusRequest (35=H) for each."""

from collections.abc import Sequence

from gateway.domain.ids import Ref
from gateway.domain.legs import Leg
from gateway.errors import ConflictError
from gateway.service.cancel import named_order_id
from gateway.service.gateway import Gateway
from gateway.service.ledger import Ledger, open_ledger
from gateway.store import outbox


def enquire(gateway: Gateway, exchange_id: str, actor: str) -> str:
    with open_ledger(gateway) as ledger:
        exchange, _ = ledger.exchange(exchange_id)
        orders = [
            o for o in (exchange.request.orders() if exchange.request else []) if str(o) in exchange.outbound.sent
        ]
        if not orders:
            raise ConflictError("the venue has been sent no order for this exchange")
        for order in orders:
            request_status(ledger, order, [leg for leg in exchange.legs if order.covers(leg.side)])
        ledger.act(actor, "ask_status", exchange_id)
    gateway.session_bell.ring()
    return ledger.bodies[exchange_id]


def request_status(ledger: Ledger, order: Ref, legs: Sequence[Leg]) -> None:
    if not outbox.claim_named(ledger.tx, [str(order)], ("H",)):
        cusip = legs[0].cusip if order.side else None
        message = ledger.gateway.builder.for_owner(order.owner).status_request(order, cusip, named_order_id(legs))
        outbox.enqueue(ledger.tx, [message], ledger.now)
