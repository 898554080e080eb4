"""Asks the venue for the status of an exchange's orders, with an OrderStatusRequest (35=H) for each."""

from gateway.errors import ConflictError
from gateway.service.cancel import named_order_id
from gateway.service.gateway import Gateway
from gateway.service.ledger import open_ledger
from gateway.store import outbox


def enquire(gateway: Gateway, exchange_id: str, actor: str) -> str:
    with open_ledger(gateway) as ledger:
        exchange, _ = ledger.exchange(exchange_id)
        orders = [
            o for o in (exchange.request.orders() if exchange.request else []) if str(o) in exchange.outbound.sent
        ]
        if not orders:
            raise ConflictError("the venue has been sent no order for this exchange")
        queued = {row.ref for row in outbox.claim_named(ledger.tx, list(map(str, orders)), ("H",))}
        for order in orders:
            if str(order) not in queued:
                legs = [leg for leg in exchange.legs if order.covers(leg.side)]
                cusip = legs[0].cusip if order.side else None
                outbox.enqueue(
                    ledger.tx, [gateway.builder.status_request(order, cusip, named_order_id(legs))], ledger.now
                )
        ledger.act(actor, "ask_status", exchange_id)
    gateway.session_bell.ring()
    return ledger.bodies[exchange_id]
