"""Cancels an exchange: withdraws what is still queued, and sends an OrderCancelRequest (35=F) for what has left."""

from collections.abc import Sequence
from decimal import Decimal

from gateway.domain.dossier import Dossier
from gateway.domain.exchange import Exchange
from gateway.domain.facts import CancelRequest, Withdrawn, owner_of
from gateway.domain.ids import MAX_ATTEMPTS, Ref
from gateway.domain.legs import Leg
from gateway.domain.orders import Outbound
from gateway.errors import ConflictError
from gateway.fix.refs import refs_in
from gateway.service.gateway import Gateway
from gateway.service.intake import stored_requests
from gateway.service.ledger import Ledger, last_position, open_ledger
from gateway.store import outbox


def cancel(gateway: Gateway, exchange_id: str, actor: str) -> str:
    with open_ledger(gateway) as ledger:
        exchange, dossier = ledger.exchange(exchange_id)
        if not exchange.live_orders():
            raise ConflictError(f"no order of ours is live: the exchange is {exchange.status()}")
        cancel_exchanges(ledger, [(exchange, dossier)], actor)
    gateway.session_bell.ring()
    return ledger.bodies[exchange_id]


def cancel_exchanges(ledger: Ledger, exchanges: Sequence[tuple[Exchange, Dossier]], actor: str) -> None:
    orders = {str(order) for exchange, _ in exchanges for order in exchange.live_orders()}
    list_names = {e.request.list_name for e, _ in exchanges if e.request and e.request.list_name}
    withdrawn = withdraw(ledger, orders, list_names, actor)
    for exchange, dossier in exchanges:
        for order in exchange.live_orders():
            if exchange.request and str(order) not in withdrawn:
                legs = [leg for leg in exchange.legs if order.covers(leg.side)]
                request_cancel(ledger, order, legs, exchange.request.face, exchange.outbound, dossier, actor)


def withdraw(ledger: Ledger, orders: set[str], list_names: set[str], actor: str) -> set[str]:
    """Take orders out of the outbox, and return those that were still there. The rows stay locked until commit."""
    withdrawn: set[str] = set()
    for row in outbox.claim_named(ledger.tx, [*orders, *list_names], outbox.ORDER_TYPES):
        refs = refs_in(row.msg_type, row.body)
        withdrawn.update(orders.intersection(refs))
        kept = list(dict.fromkeys(owner for ref in refs if ref not in orders and (owner := owner_of(ref))))
        if not kept:
            outbox.mark(ledger.tx, [row], outbox.WITHDRAWN)
        elif orders.intersection(refs):
            requests = stored_requests(ledger.tx, kept)
            shorter = ledger.gateway.builder.order_list(row.ref, [requests[owner] for owner in kept])
            outbox.rewrite(ledger.tx, row, shorter.body)
    for ref in sorted(withdrawn):
        ledger.decide(actor, "withdraw", ref.partition("-")[0], Withdrawn(ref))
    return withdrawn


def named_order_id(legs: Sequence[Leg]) -> str | None:
    """The venue's id for the order as a whole. The legs of a multileg order may each have their own."""
    ids = {leg.order_id for leg in legs if leg.order_id}
    return ids.pop() if len(ids) == 1 else None


def request_cancel(
    ledger: Ledger, order: Ref, legs: Sequence[Leg], face: Decimal, outbound: Outbound, dossier: Dossier, actor: str
) -> None:
    if outbound.cancelling(order):
        return
    if (attempt := outbound.next_attempt("cancel")) > MAX_ATTEMPTS:
        raise ConflictError(f"the venue has refused {MAX_ATTEMPTS} cancels; use Tradeweb's screen")
    ref = order._replace(purpose="cancel", attempt=attempt)
    cusip = legs[0].cusip if order.side else None
    message = ledger.gateway.builder.for_owner(order.owner).cancel(ref, cusip, face, named_order_id(legs), ledger.now)
    outbox.enqueue(ledger.tx, [message], ledger.now)
    ledger.decide(actor, "cancel", order.owner, CancelRequest(str(ref), last_position(dossier)))
