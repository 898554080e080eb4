"""Takes an exchange or a list. The request and its messages commit together, and a repeat sends nothing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import msgspec

from gateway.domain.calendar import new_york_date, next_occurrence
from gateway.domain.facts import ExchangeRequest, Fact, OrderRequest, decode_fact
from gateway.domain.ids import new_ids
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.controls import admit
from gateway.service.gateway import Gateway
from gateway.service.ledger import Ledger, open_ledger
from gateway.service.pairs import Pairs, pairs_about
from gateway.service.requests import ExchangeOrder, ListItem, ListOrder, Model, Rules, parse, split_of
from gateway.store import actions, lists, orders, outbox, queries
from gateway.store.database import Tx, in_chunks
from gateway.tradeweb.outbound import Message

SUBMIT = "submit"
AnyRequest = ExchangeRequest | OrderRequest


class Submitted(NamedTuple):
    created: bool
    bodies: list[str]
    list_name: str | None = None


def submit_exchange(gateway: Gateway, payload: object, actor: str) -> Submitted:
    rules = _rules_for(gateway, [payload])
    order, refusal = parse_repeatable(ExchangeOrder, payload, rules)
    return _submit(gateway, [order], None, actor, rules.pairs, refusal)


def submit_list(gateway: Gateway, payload: object, actor: str) -> Submitted:
    rules = _rules_for(gateway, payload.get("exchanges") if isinstance(payload, dict) else None)
    order, refusal = parse_repeatable(ListOrder, payload, rules)
    refusal = refusal or _too_long(gateway, order.exchanges)
    return _submit(gateway, order.exchanges, order.name, actor, rules.pairs, refusal)


def rules_now(gateway: Gateway) -> Rules:
    return Rules(new_york_date(gateway.clock()), gateway.settings.limits)


def _rules_for(gateway: Gateway, items: object) -> Rules:
    """The map is consulted before the request is parsed, so that a wrong pair is named with its other faults."""
    bodies = [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
    named = (body.get(side) for body in bodies for side in ("sell_cusip", "buy_cusip"))
    cusips = {text.upper() for text in named if isinstance(text, str) and re.fullmatch("[!-~]{9}", text)}
    with gateway.database.read() as tx:
        return replace(rules_now(gateway), pairs=pairs_about(tx, cusips))


def parse_repeatable(model: type[Model], payload: object, rules: Rules) -> tuple[Model, InvalidError | None]:
    """The request, and the refusal that it earns unless it repeats one that was taken while the rules allowed it."""
    try:
        return parse(model, payload, rules), None
    except InvalidError as refusal:
        try:
            return parse(model, payload), refusal
        except InvalidError:
            raise refusal from None


def _too_long(gateway: Gateway, items: Sequence[ListItem]) -> InvalidError | None:
    count, most = sum(2 if item.has_both_sides() else 1 for item in items), gateway.profile.max_list_orders
    detail = f"make {count} orders, and a list holds at most {most}; an exchange with both sides is two orders"
    return InvalidError([Fault("exchanges", detail)]) if count > most else None


def requests_for(
    items: Sequence[ListItem], list_name: str | None, now: datetime, pairs: Pairs
) -> list[ExchangeRequest]:
    return [
        ExchangeRequest(
            name,
            now,
            item.reference,
            item.resolved_style(),
            item.sell_cusip,
            item.buy_cusip or (pairs.mirror_of.get(item.sell_cusip) if item.fill_mirror else None),
            item.original_face,
            item.settlement_date,
            item.allocation_mode,
            split_of(item.allocations),
            item.trader,
            list_name,
            pairs.verdict(item.sell_cusip),
        )
        for name, item in zip(new_ids("X", now, len(items)), items, strict=True)
    ]


def messages_for(gateway: Gateway, requests: Sequence[ExchangeRequest]) -> list[Message]:
    name = requests[0].list_name
    return [gateway.builder.order_list(name, requests)] if name else gateway.builder.orders(requests[0])


def _submit(
    gateway: Gateway,
    items: Sequence[ListItem],
    list_name: str | None,
    actor: str,
    pairs: Pairs,
    refusal: InvalidError | None,
) -> Submitted:
    requests = requests_for(items, list_name, gateway.clock(), pairs)
    filled = {item.reference for item in items if item.fill_mirror and not item.buy_cusip}
    messages = [] if refusal else messages_for(gateway, requests)  # before the lock is taken
    with open_ledger(gateway) as ledger:
        try:
            earlier = _earlier(ledger.tx, requests, filled)
        except ConflictError:
            if refusal:
                raise refusal from None
            raise
        if earlier:
            stored = queries.exchanges_by_id(ledger.tx, earlier)
            return Submitted(False, [stored[name].body for name in earlier], list_name)
        if refusal:
            raise refusal
        store(ledger, requests, messages, actor)
    gateway.session_bell.ring()
    return Submitted(True, [ledger.bodies[request.id] for request in requests], list_name)


def store(ledger: Ledger, requests: Sequence[ExchangeRequest], messages: list[Message], actor: str) -> None:
    """Take one new exchange, or one new list."""
    first = requests[0]
    if ledger.numbers.value("order"):  # a gateway that has never taken an ordinary order is spared the look-up
        for reference, name in orders.ids_by_reference(ledger.tx, [request.reference for request in requests]).items():
            raise ConflictError(f"reference {reference} is already the order {name}")
    take(ledger, requests, messages, actor)
    if first.list_name:
        lists.add(ledger.tx, first.list_name, first.at, len(requests))


def take(ledger: Ledger, requests: Sequence[AnyRequest], messages: list[Message], actor: str) -> None:
    """Admit and file new requests, and queue their messages until the day's cut-off."""
    admit(ledger, sum(int(request.face) for request in requests))
    ledger.add(requests, new=True)
    for request in requests:
        ledger.act(actor, SUBMIT, request.id, request)
    deadline = next_occurrence(ledger.gateway.settings.order_cutoff, requests[0].at)
    outbox.enqueue(ledger.tx, messages, ledger.now, deadline)


def submitted_facts(tx: Tx, ids: Sequence[str]) -> Iterator[Fact]:
    taken = (action for chunk in in_chunks(ids) for action in actions.about(tx, chunk))
    return (decode_fact(action.fact) for action in taken if action.kind == SUBMIT and action.fact)


def stored_requests(tx: Tx, ids: Sequence[str]) -> dict[str, ExchangeRequest]:
    return {fact.id: fact for fact in submitted_facts(tx, ids) if isinstance(fact, ExchangeRequest)}


def differing_fields(ours: AnyRequest, stored: Fact, filled: bool = False) -> list[str]:
    """What the mirror map supplied does not count, since the map may have been replaced."""
    ignored = ("id", "at", "pair_check", "buy_cusip" if filled else None)
    theirs = msgspec.structs.asdict(stored)
    return [
        {"face": "original_face"}.get(name, name)
        for name, value in msgspec.structs.asdict(ours).items()
        if name not in ignored and (set(value) != set(theirs[name]) if name == "allocations" else value != theirs[name])
    ]


def _earlier(tx: Tx, requests: Sequence[ExchangeRequest], filled: set[str]) -> list[str]:
    """The ids under which this very request is stored, if it is. Any other use of its names is a conflict."""
    known = queries.ids_by_reference(tx, [request.reference for request in requests])
    list_name = requests[0].list_name
    members = lists.members(tx, list_name) if list_name else []
    if members and (len(known) != len(requests) or set(members) != set(known.values())):
        raise ConflictError(f"a list named {list_name} exists already, with other exchanges")
    stored = stored_requests(tx, list(known.values())) if known else {}
    for request in requests:
        name = known.get(request.reference)
        if name and (fields := differing_fields(request, stored[name], request.reference in filled)):
            raise ConflictError(f"reference {request.reference} is already {name}, with another {', '.join(fields)}")
    return [known[request.reference] for request in requests] if known else []
