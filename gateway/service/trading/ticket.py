"""One exchange or order that a person enters by hand. Unlike a program's, its repeat is held back unless allowed."""

import json
from dataclasses import dataclass, field
from typing import Any

import msgspec

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import OrderRequest
from gateway.domain.lifecycle import DEAD
from gateway.domain.views.order import OrderView
from gateway.errors import ConflictError
from gateway.service.approvals import holding
from gateway.service.blotters.records import Kind, require_enabled
from gateway.service.gateway import Gateway
from gateway.service.trading import repeats
from gateway.service.trading.dry_run import without_storing
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.requests import ExchangeBody, OrderBody, pairs_about, parse
from gateway.service.trading.submit import requests_for, submit_exchange, submit_order
from gateway.store.booking import orders


@dataclass
class TicketReview:
    terms: ExchangeBody | OrderBody
    already: str | None = None  # the id under which this very ticket is stored
    repeat: str | None = None
    pair_check: str | None = None
    warnings: list[str] = field(default_factory=list)


def mirror_of(gateway: Gateway, gold: str) -> str | None:
    with gateway.database.read() as tx:
        return pairs_about(tx, [gold.upper()]).mirror_of.get(gold.upper())


def review_ticket(gateway: Gateway, kind: Kind, payload: dict[str, Any], actor: str) -> TicketReview:
    """Makes every check that sending would, and stores nothing."""
    require_enabled(gateway, kind)
    dry, equal = without_storing(gateway), list[str | None]()
    terms: ExchangeBody | OrderBody
    if kind == "order":
        tried = submit_order(dry, payload, actor, lambda plan, order: equal.append(_equal_order(plan, order)))
        terms = parse(OrderBody, payload)
    else:
        tried, terms = submit_exchange(dry, payload | {"allow_repeat": True}, actor), parse(ExchangeBody, payload)
    if not tried.created:
        return TicketReview(terms, already=json.loads(tried.bodies[0])["id"])
    review = TicketReview(terms)
    if isinstance(terms, OrderBody):
        review.repeat = equal[0]
        review.warnings += holding.price_warnings(terms.limit_price)
    else:
        with planning(dry, actor) as plan:
            [request] = requests_for([terms], None, plan.now, pairs_about(plan.tx, [terms.sell_cusip]))
            review.repeat = next((found.repeat.detail for found in repeats.in_plan(plan, [request]).values()), None)
        review.pair_check = request.pair_check
        if terms.buy_cusip and request.pair_check != "verified":
            review.warnings.append("This pair is not in the mirror map, and Tradeweb does not reject a wrong one.")
    if holding.needed(gateway, terms.original_face):
        review.warnings.append("A second person must approve it before it is sent.")
    return review


def _equal_order(plan: Plan, new: OrderRequest) -> str | None:
    """Describe an order on the same terms and not for other accounts, which is live or is today's and has traded.

    An order at the market may have filled before the person who lost its answer has typed it again.
    """
    accounts = {repeats.account_key(each.account) for each in new.allocations}
    terms = new.side, new.face, new.limit_price, new.settlement_date
    for body in orders.live_or_entered_since(plan.tx, new.cusip, new_york_date(plan.now)):
        old = msgspec.json.decode(body, type=OrderView)
        theirs = {each.account for each in old.requested_allocations} | {each.account for each in old.allocations}
        if terms != (old.side, old.original_face, old.limit_price, old.settlement_date):
            continue
        if (old.stage in DEAD and not old.open_breaks) or (
            accounts and theirs and accounts.isdisjoint(map(repeats.account_key, theirs))
        ):
            continue
        if (own := plan.gateway.database.accounts) is not None and not (theirs and theirs <= own):
            return f"{new.reference} may repeat an order that is not in your accounts alone"
        return f"{new.reference} has the same terms as order {old.reference}, which is {old.status.replace('_', ' ')}"
    return None


def send_ticket(gateway: Gateway, kind: Kind, payload: dict[str, Any], actor: str, *, allow_repeat: bool) -> str:
    """Returns its id. The reference makes a second click harmless, and repeats are refused under the lock."""

    def check(plan: Plan, order: OrderRequest) -> None:
        if repeat := _equal_order(plan, order):
            if not allow_repeat:
                raise ConflictError(f"{repeat}, so nothing was sent")
            plan.record("allow_repeat", order.id, reason=repeat)
            plan.warnings.append(f"{repeat}.")

    if kind == "order":
        sent = submit_order(gateway, payload, actor, check)
    else:
        sent = submit_exchange(gateway, payload | {"allow_repeat": allow_repeat}, actor, by_hand=True)
    name: str = json.loads(sent.bodies[0])["id"]
    return name
