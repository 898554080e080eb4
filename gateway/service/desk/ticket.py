"""One exchange or order that a person enters by hand. Unlike a program's, its repeat is held back unless allowed."""

import json
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from gateway.service.gateway import Gateway
from gateway.service.queries.records import Kind, require_enabled
from gateway.service.reference_data.pairs import pairs_about
from gateway.service.trading import approval, repeats
from gateway.service.trading.dry_run import without_storing
from gateway.service.trading.plan import planning
from gateway.service.trading.requests import ExchangeBody, OrderBody, parse
from gateway.service.trading.submit import requests_for, submit_exchange, submit_order

_SUBMIT = {"exchange": submit_exchange, "order": submit_order}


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
    dry = without_storing(gateway)
    tried = _SUBMIT[kind](dry, payload | ({"allow_repeat": True} if kind == "exchange" else {}), actor)
    terms = parse(OrderBody, payload) if kind == "order" else parse(ExchangeBody, payload)
    if not tried.created:
        return TicketReview(terms, already=json.loads(tried.bodies[0])["id"])
    review = TicketReview(terms)
    if isinstance(terms, OrderBody):
        review.warnings += approval.price_warnings(terms.limit_price)
    else:
        with planning(dry, actor) as plan:
            [request] = requests_for([terms], None, plan.now, pairs_about(plan.tx, [terms.sell_cusip]))
            review.repeat = next((found.detail for found in repeats.in_plan(plan, [request]).values()), None)
        review.pair_check = request.pair_check
        if terms.buy_cusip and request.pair_check != "verified":
            review.warnings.append("This pair is not in the mirror map, and Tradeweb does not reject a wrong one.")
    if approval.needed(gateway, terms.original_face):
        review.warnings.append("A second person must approve it before it is sent.")
    return review


def send_ticket(gateway: Gateway, kind: Kind, payload: dict[str, Any], actor: str) -> str:
    """Returns its id. The reference makes a second click harmless, and repeats are refused under the lock."""
    strict, limits = copy(gateway), gateway.settings.limits.model_copy(update={"repeats": "refuse"})
    vars(strict).update(
        settings=gateway.settings.model_copy(update={"limits": limits}),
        builder=gateway.builder,
        session_wakeup=gateway.session_wakeup,
    )
    name: str = json.loads(_SUBMIT[kind](strict, payload, actor).bodies[0])["id"]
    return name
