"""One exchange or order that a person enters by hand. Unlike a program's, its repeat is held back unless allowed."""

import json
from dataclasses import dataclass, field
from typing import Any

from gateway.domain.facts import ExchangeRequest
from gateway.service.approvals import holding
from gateway.service.blotters.records import Kind
from gateway.service.gateway import Gateway
from gateway.service.trading.dry_run import without_storing
from gateway.service.trading.requests import ExchangeBody, OrderBody, pairs_about, parse
from gateway.service.trading.submit import submit_exchange, submit_order

_SUBMIT = {"exchange": submit_exchange, "order": submit_order}


@dataclass
class TicketReview:
    terms: ExchangeBody | OrderBody
    already: str | None = None  # the id under which this very ticket is stored
    repeat: str | None = None
    pair_check: str | None = None
    warnings: list[str] = field(default_factory=list)


def mirror_of(gateway: Gateway, gold: str) -> str | None:
    with gateway.database.read(scoped=True) as tx:
        return pairs_about(tx, [gold.upper()]).mirror_of.get(gold.upper())


def review_ticket(gateway: Gateway, kind: Kind, payload: dict[str, Any], actor: str) -> TicketReview:
    """Make every check that sending the ticket would make, and store nothing."""
    tried = _SUBMIT[kind](without_storing(gateway), payload, actor, by_hand=True, allow_repeat=True)
    terms = parse(OrderBody, payload) if kind == "order" else parse(ExchangeBody, payload)
    if not tried.created:
        return TicketReview(terms, already=json.loads(tried.bodies[0])["id"])
    [request], review = tried.requests, TicketReview(terms, repeat=next(iter(tried.repeats), None))
    if not isinstance(request, ExchangeRequest):
        review.warnings += holding.price_warnings(request.limit_price)
    else:
        review.pair_check = request.pair_check
        if request.buy_cusip and request.pair_check != "verified":
            review.warnings.append("This pair is not in the mirror map, and Tradeweb does not reject a wrong one.")
    if holding.needed(gateway, request.face):
        review.warnings.append("A second person must approve it before it is sent.")
    return review


def send_ticket(gateway: Gateway, kind: Kind, payload: dict[str, Any], actor: str, *, allow_repeat: bool) -> str:
    """Submit a ticket, and return the id of its exchange or order. Its reference makes a second click harmless."""
    sent = _SUBMIT[kind](gateway, payload, actor, by_hand=True, allow_repeat=allow_repeat)
    return str(json.loads(sent.bodies[0])["id"])
