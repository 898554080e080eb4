"""Takes an exchange or a list. The request and its messages commit together, and a repeat sends nothing."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import msgspec

from gateway.domain.calendar import new_york_date, next_occurrence
from gateway.domain.facts import ExchangeRequest, decode_fact
from gateway.domain.ids import new_ids
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.controls import admit
from gateway.service.gateway import Gateway
from gateway.service.ledger import open_ledger
from gateway.service.requests import ExchangeOrder, ListItem, ListOrder, Model, Rules, parse, split_of
from gateway.store import actions, lists, outbox, queries
from gateway.store.database import Tx
from gateway.tradeweb.outbound import Message

SUBMIT = "submit"


class Submitted(NamedTuple):
    created: bool
    bodies: list[str]
    list_name: str | None = None


def submit_exchange(gateway: Gateway, payload: object, actor: str) -> Submitted:
    order, refusal = parse_repeatable(gateway, ExchangeOrder, payload)
    return _submit(gateway, [order], None, actor, refusal)


def submit_list(gateway: Gateway, payload: object, actor: str) -> Submitted:
    order, refusal = parse_repeatable(gateway, ListOrder, payload)
    return _submit(gateway, order.exchanges, order.name, actor, refusal or _too_long(gateway, order.exchanges))


def rules_now(gateway: Gateway) -> Rules:
    return Rules(new_york_date(gateway.clock()), gateway.settings.limits)


def parse_repeatable(gateway: Gateway, model: type[Model], payload: object) -> tuple[Model, InvalidError | None]:
    """The request, and the refusal that it earns unless it repeats one that was taken while the rules allowed it."""
    try:
        return parse(model, payload, rules_now(gateway)), None
    except InvalidError as refusal:
        try:
            return parse(model, payload), refusal
        except InvalidError:
            raise refusal from None


def _too_long(gateway: Gateway, items: Sequence[ListItem]) -> InvalidError | None:
    count, most = sum(2 if item.buy_cusip else 1 for item in items), gateway.profile.max_list_orders
    detail = f"make {count} orders, and a list holds at most {most}; an exchange with both sides is two orders"
    return InvalidError([Fault("exchanges", detail)]) if count > most else None


def requests_for(items: Sequence[ListItem], list_name: str | None, now: datetime) -> list[ExchangeRequest]:
    return [
        ExchangeRequest(
            name,
            now,
            item.reference,
            item.resolved_style(),
            item.sell_cusip,
            item.buy_cusip,
            item.original_face,
            item.settlement_date,
            item.allocation_mode,
            split_of(item.allocations),
            item.trader,
            list_name,
        )
        for name, item in zip(new_ids("X", now, len(items)), items, strict=True)
    ]


def messages_for(gateway: Gateway, requests: Sequence[ExchangeRequest]) -> list[Message]:
    name = requests[0].list_name
    return [gateway.builder.order_list(name, requests)] if name else gateway.builder.orders(requests[0])


def _submit(
    gateway: Gateway, items: Sequence[ListItem], list_name: str | None, actor: str, refusal: InvalidError | None
) -> Submitted:
    now = gateway.clock()
    requests = requests_for(items, list_name, now)
    messages = [] if refusal else messages_for(gateway, requests)  # before the lock is taken
    with open_ledger(gateway) as ledger:
        try:
            earlier = _earlier(ledger.tx, requests)
        except ConflictError:
            if refusal:
                raise refusal from None
            raise
        if earlier:
            stored = queries.exchanges_by_id(ledger.tx, earlier)
            return Submitted(False, [stored[name].body for name in earlier], list_name)
        if refusal:
            raise refusal
        admit(ledger, sum(int(request.face) for request in requests))
        ledger.add(requests, new=True)
        for request in requests:
            ledger.act(actor, SUBMIT, request.id, request)
        if list_name:
            lists.add(ledger.tx, list_name, now, len(requests))
        outbox.enqueue(ledger.tx, messages, ledger.now, next_occurrence(gateway.settings.order_cutoff, now))
    gateway.session_bell.ring()
    return Submitted(True, [ledger.bodies[request.id] for request in requests], list_name)


def stored_requests(tx: Tx, ids: Sequence[str]) -> dict[str, ExchangeRequest]:
    facts = (decode_fact(action.fact) for action in actions.about(tx, ids) if action.kind == SUBMIT and action.fact)
    return {fact.id: fact for fact in facts if isinstance(fact, ExchangeRequest)}


def differing_fields(ours: ExchangeRequest, stored: ExchangeRequest) -> list[str]:
    theirs = msgspec.structs.asdict(stored)
    return [
        {"face": "original_face"}.get(name, name)
        for name, value in msgspec.structs.asdict(ours).items()
        if name not in ("id", "at")
        and (set(value) != set(theirs[name]) if name == "allocations" else value != theirs[name])
    ]


def _earlier(tx: Tx, requests: Sequence[ExchangeRequest]) -> list[str]:
    """The ids under which this very request is stored, if it is. Any other use of its names is a conflict."""
    known = queries.ids_by_reference(tx, [request.reference for request in requests])
    list_name = requests[0].list_name
    members = lists.members(tx, list_name) if list_name else []
    if members and (len(known) != len(requests) or set(members) != set(known.values())):
        raise ConflictError(f"a list named {list_name} exists already, with other exchanges")
    stored = stored_requests(tx, list(known.values())) if known else {}
    for request in requests:
        if (name := known.get(request.reference)) and (fields := differing_fields(request, stored[name])):
            raise ConflictError(f"reference {request.reference} is already {name}, with another {', '.join(fields)}")
    return [known[request.reference] for request in requests] if known else []
