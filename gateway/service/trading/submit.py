"""Takes a new exchange, list or order, and queues its messages. A repeat of a stored request sends nothing."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

import msgspec

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import (
    AnyRequest,
    ExchangeRequest,
    ExecutionReport,
    Fact,
    OrderRequest,
    Withdrawn,
    parent_id_of,
)
from gateway.domain.ids import ORDER_PREFIX, new_ids
from gateway.domain.lifecycle import DEAD, Stage
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.errors import ConflictError, Fault, InvalidError, NotFoundError
from gateway.fix.refs import refs_in
from gateway.service.access.accounts import redact_body, require_accounts
from gateway.service.approvals.holding import as_submitted
from gateway.service.blotters.records import Kind, groups_of, require_enabled, views_of
from gateway.service.booking.publish import RECOVERED
from gateway.service.gateway import Gateway
from gateway.service.trading import repeats
from gateway.service.trading.limits import admit
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.requests import (
    ExchangeBody,
    ListBody,
    ListItem,
    Model,
    OrderBody,
    Pairs,
    Rules,
    allocations_of,
    metadata_of,
    pairs_about,
    parse,
)
from gateway.store import counters, outbox
from gateway.store.blotters import reader
from gateway.store.database import Tx
from gateway.store.trading import holdings, lists
from gateway.tradeweb.outbound import Message

_IN_USE = "a reference or the list's name is in use, for another request"
_DIALECT = "dialect"  # a counter: part of the digest of the profile and dictionary at the last start


class Submitted(NamedTuple):
    created: bool
    bodies: list[str]
    list_name: str | None = None
    requests: Sequence[AnyRequest] = ()  # only if they are new
    repeats: Sequence[str] = ()  # a sentence for each possible repeat that was let through


def submit_exchange(
    gateway: Gateway, payload: object, actor: str, *, by_hand: bool = False, allow_repeat: bool = False
) -> Submitted:
    """Submit one exchange. One that a person enters `by_hand` gets an upload's wider test for a possible repeat."""
    rules = _rules_for(gateway, [payload])
    body, refusal = _parse_repeatable(ExchangeBody, payload, rules)
    requests = requests_for([body], None, gateway.clock(), rules.pairs)
    allowed = [body.reference] if allow_repeat or body.allow_repeat else []
    return _submit(gateway, requests, actor, refusal, allowed, _mirror_filled([body]), by_hand=by_hand)


def submit_list(gateway: Gateway, payload: object, actor: str) -> Submitted:
    rules = _rules_for(gateway, payload.get("exchanges") if isinstance(payload, dict) else None)
    body, refusal = _parse_repeatable(ListBody, payload, rules)
    refusal = refusal or _too_long(gateway, body.exchanges)
    requests = requests_for(body.exchanges, body.name, gateway.clock(), rules.pairs, body.metadata)
    allowed = {item.reference for item in body.exchanges if item.allow_repeat or body.allow_repeat}
    return _submit(gateway, requests, actor, refusal, allowed, _mirror_filled(body.exchanges))


def submit_order(
    gateway: Gateway, payload: object, actor: str, *, by_hand: bool = False, allow_repeat: bool = False
) -> Submitted:
    """Submit one ordinary order. Only one that a person enters `by_hand` is tested for a possible repeat."""
    require_enabled(gateway, "order")
    body, refusal = _parse_repeatable(OrderBody, payload, rules_now(gateway))
    now = gateway.clock()
    request = OrderRequest(
        id=new_ids(ORDER_PREFIX, now, 1)[0],
        at=now,
        reference=body.reference,
        side=body.side,
        cusip=body.cusip,
        face=body.original_face,
        settlement_date=body.settlement_date,
        allocation_mode=body.allocation_mode,
        limit_price=body.limit_price,
        allocations=allocations_of(body.allocations),
        trader=body.trader,
        metadata=metadata_of(body.metadata),
        security_type=body.security_type,
    )
    return _submit(gateway, [request], actor, refusal, [body.reference] if allow_repeat else [], by_hand=by_hand)


def _submit(
    gateway: Gateway,
    requests: Sequence[AnyRequest],
    actor: str,
    refusal: InvalidError | None,
    allowed: Collection[str],
    filled: Collection[str] = (),
    *,
    by_hand: bool = False,
) -> Submitted:
    """Store new requests, or return the stored ones that they repeat exactly. Only new ones meet the `refusal`.

    `allowed` are the references that may be repeats, and `filled` are those whose 55 came from the mirror map.
    """
    first = requests[0]
    kind, list_name = _kind_of(first), getattr(first, "list_name", None)
    for request in requests:  # first, since a conflict or a repeat would tell of the other account
        require_accounts(gateway, request.allocations)
    try:
        messages = [] if refusal else messages_for(gateway, requests)  # before the lock is taken
    except InvalidError as error:  # it lacks what today's layouts need
        messages, refusal = [], error
    with planning(gateway, actor, scoped=True) as plan:
        try:
            earlier = _earlier(plan.tx, kind, requests, filled, list_name)
        except ConflictError as conflict:
            if gateway.database.accounts is not None:  # how it differs may be another account's business
                raise refusal or ConflictError(_IN_USE) from None
            raise refusal or conflict from None
        if earlier:
            stored = reader.find(plan.tx, earlier)
            if "null" in (bodies := [redact_body(gateway, plan.tx, stored[name].body) for name in earlier]):
                raise ConflictError(_IN_USE)
            return Submitted(False, bodies, list_name)
        if refusal:
            raise refusal
        if exchanges := [request for request in requests if isinstance(request, ExchangeRequest)]:
            found = repeats.in_plan(plan, exchanges, exact=not by_hand)
            refuse = by_hand or gateway.settings.limits.repeats == "refuse"
            requests = repeats.let_through(plan, exchanges, found, allowed, refuse=refuse)
        elif by_hand and isinstance(first, OrderRequest):
            repeats.screen_order(plan, first, allowed=bool(allowed))
        plan_submission(plan, requests, messages)
    return Submitted(True, [plan.bodies[request.id] for request in requests], list_name, requests, plan.repeats)


def _kind_of(request: AnyRequest) -> Kind:
    return "order" if isinstance(request, OrderRequest) else "exchange"


def plan_submission(plan: Plan, requests: Sequence[AnyRequest], messages: list[Message]) -> None:
    kind = _kind_of(requests[0])
    other: Kind = "order" if kind == "exchange" else "exchange"
    for reference, name, _ in reader.by_reference(plan.tx, other, [it.reference for it in requests]).values():
        limited = plan.gateway.database.accounts is not None  # it may be another account's
        raise ConflictError(_IN_USE if limited else f"reference {reference} is already the {other} {name}")
    if kind == "order" and plan.gateway.profile.exchange_flag == "channel":
        raise ConflictError("the profile's exchange_flag is channel, so every order on this session is an exchange")
    if plan.read_counter(RECOVERED):
        _refuse_lookalikes(plan.tx, kind, requests)
    admit(plan.gateway, plan.now, plan.read_counter, sum(int(request.face) for request in requests))
    plan.requests += requests
    plan.batches.append(messages)


def rules_now(gateway: Gateway, pairs: Pairs | None = None) -> Rules:
    return Rules(new_york_date(gateway.clock()), gateway.settings.limits, pairs or Pairs())


def _rules_for(gateway: Gateway, items: object) -> Rules:
    """Return today's rules with the mirror map for an unparsed body, so that a wrong pair joins its other faults."""
    bodies = [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
    named = (body.get(side) for body in bodies for side in ("sell_cusip", "buy_cusip"))
    cusips = {text.upper() for text in named if isinstance(text, str) and re.fullmatch("[!-~]{9}", text)}
    with gateway.database.read(scoped=True) as tx:
        return rules_now(gateway, pairs_about(tx, cusips))


def _parse_repeatable(model: type[Model], payload: object, rules: Rules) -> tuple[Model, InvalidError | None]:
    """Parse a body, and return it with any breach of today's rules, from which a stored request is exempt."""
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


def _mirror_filled(items: Sequence[ListItem]) -> set[str]:
    return {item.reference for item in items if item.fill_mirror and not item.buy_cusip}


def requests_for(
    items: Sequence[ListItem],
    list_name: str | None,
    now: datetime,
    pairs: Pairs,
    metadata: dict[str, str] | None = None,
) -> list[ExchangeRequest]:
    return [
        ExchangeRequest(
            id=name,
            at=now,
            reference=item.reference,
            style=item.resolved_style(),
            sell_cusip=item.sell_cusip,
            buy_cusip=item.buy_cusip or (pairs.mirror_of.get(item.sell_cusip) if item.fill_mirror else None),
            face=item.original_face,
            settlement_date=item.settlement_date,
            allocation_mode=item.allocation_mode,
            allocations=allocations_of(item.allocations),
            trader=item.trader,
            metadata=metadata_of((metadata or {}) | (item.metadata or {})),
            list_name=list_name,
            pair_check=pairs.verdict(item.sell_cusip),
        )
        for name, item in zip(new_ids("X", now, len(items)), items, strict=True)
    ]


def messages_for(gateway: Gateway, requests: Sequence[AnyRequest]) -> list[Message]:
    if isinstance(first := requests[0], OrderRequest):
        return [gateway.builder.ordinary_order(first)]
    if not gateway.settings.exchanges.enabled:
        raise NotFoundError("exchanges are off: set exchanges.enabled to true (GATEWAY_EXCHANGES__ENABLED)")
    if first.list_name:
        listed = [request for request in requests if isinstance(request, ExchangeRequest)]
        if faults := gateway.builder.list_faults(listed):
            raise InvalidError(faults)
        return [gateway.builder.order_list(first.list_name, listed)]
    return gateway.builder.orders(first)


def _submitted_facts(tx: Tx, ids: Sequence[str]) -> dict[str, AnyRequest]:
    found = as_submitted(tx, ids)
    lost = [name for name in ids if name not in found]
    return found | _rebuilt_requests(tx, lost) if lost else found


def stored_requests(tx: Tx, ids: Sequence[str]) -> dict[str, ExchangeRequest]:
    return {name: fact for name, fact in _submitted_facts(tx, ids).items() if isinstance(fact, ExchangeRequest)}


def _earlier(
    tx: Tx, kind: Kind, requests: Sequence[AnyRequest], filled: Collection[str], list_name: str | None
) -> list[str]:
    """Return the ids under which these same requests are stored, if they are. Other uses of their names conflict."""
    known = {it.reference: it.id for it in reader.by_reference(tx, kind, [it.reference for it in requests]).values()}
    members = lists.members(tx, list_name) if list_name else []
    if members and (len(known) != len(requests) or set(members) != set(known.values())):
        raise ConflictError(f"a list named {list_name} exists already, with other exchanges")
    stored = _submitted_facts(tx, list(known.values())) if known else {}
    for request in requests:
        name = known.get(request.reference)
        if name and (fields := _differing_fields(request, stored[name], request.reference in filled)):
            raise ConflictError(f"reference {request.reference} is already {name}, with another {', '.join(fields)}")
    if known and (unknown := [request.reference for request in requests if request.reference not in known]):
        _refuse_lookalikes(tx, kind, [request for request in requests if request.reference not in known])
        raise ConflictError(
            f"this list was recovered in part, but the venue has not reported {', '.join(unknown[:20])}. "
            "Check that they are not on its screen, and then send them as a new list"
        )
    return [known[request.reference] for request in requests] if known else []


def _differing_fields(ours: AnyRequest, stored: Fact, filled: bool = False) -> list[str]:
    """Return the fields in which a request differs from the stored one that has its reference.

    Values that came from the mirror map are not compared, since the map may have been replaced.
    """
    ignored = ("id", "at", "pair_check", "repeat_of", "sent_again_from", "buy_cusip" if filled else None)
    theirs = msgspec.structs.asdict(stored)
    if theirs.get("recovered"):  # the reports show no more of it than this
        reported = ("side", "cusip", "sell_cusip")
        return [name for name in reported if theirs.get(name) and theirs[name] != getattr(ours, name, None)]
    return [
        {"face": "original_face"}.get(name, name)
        for name, value in msgspec.structs.asdict(ours).items()
        if name not in ignored and (set(value) != set(theirs[name]) if name == "allocations" else value != theirs[name])
    ]


def _refuse_lookalikes(tx: Tx, kind: str, requests: Sequence[AnyRequest]) -> None:
    for view in views_of(tx, holdings.without_reference(tx, kind)):
        ordered = _ordered_faces(tx, view.id)
        if request := next((request for request in requests if _may_be(request, view, ordered)), None):
            raise ConflictError(
                f"{request.reference} matches {view.id}, which the venue has already and whose reference was lost. "
                f"Give {view.id} its reference with `repair reference`, and then send this again"
            )


def _ordered_faces(tx: Tx, name: str) -> set[Decimal | None]:
    """Return each OrderQty(38) reported for an exchange or order, since a trader may change it on the screen."""
    facts = (fact for group in groups_of(tx, [name]) for fact in group.facts)
    return {fact.order_qty for fact in facts if isinstance(fact, ExecutionReport) and parent_id_of(fact.ref) == name}


def _may_be(request: AnyRequest, view: ExchangeView | OrderView, ordered: set[Decimal | None]) -> bool:
    """Return whether a request may be this recovered exchange or order. Whatever the reports omit is taken to match."""

    def fits(cusip: str | None, asked: str | None, face: Decimal | None, stage: Stage) -> bool:
        in_part = stage in (Stage.PART_FILLED, Stage.ENDED_SHORT) and (face or 0) <= request.face
        return (not cusip or asked in (None, cusip)) and (not face or request.face in (face, *ordered) or in_part)

    if isinstance(request, OrderRequest) and isinstance(view, OrderView):
        stands = view.stage not in DEAD
        return stands and view.side == request.side and fits(view.cusip, request.cusip, view.original_face, view.stage)
    assert isinstance(request, ExchangeRequest) and isinstance(view, ExchangeView)
    legs = [(leg, asked) for leg, asked in ((view.sell, request.sell_cusip), (view.buy, request.buy_cusip)) if leg]
    stands = any(leg.stage not in DEAD for leg, _ in legs)
    return stands and all(fits(leg.cusip, asked, leg.original_face, leg.stage) for leg, asked in legs)


def _rebuilt_requests(tx: Tx, ids: Sequence[str]) -> dict[str, AnyRequest]:
    correlations = (group.correlation() for group in groups_of(tx, ids))
    parents = (parent for found in correlations for parent in (*found.exchanges, *found.orders))
    return {
        request.id: request for parent in parents if (request := getattr(parent, "request", None)) and request.recovered
    }


def requeue_for_profile(gateway: Gateway) -> None:
    digest = int(gateway.dialect[2][:15], 16)
    with gateway.database.read() as tx:
        if (before := counters.value(tx, _DIALECT)) == digest:
            return
    with planning(gateway, "gateway") as plan:
        for row in outbox.claim_all(plan.tx) if before else ():
            if row.msg_type in outbox.ORDER_TYPES:
                _plan_again(plan, row)
        counters.put(plan.tx, _DIALECT, digest)


def _plan_again(plan: Plan, row: outbox.Queued) -> None:
    """Rebuild a queued order under the new venue profile, or withdraw it if that profile would refuse it."""
    refs = refs_in(row.msg_type, row.body)
    parent_ids = list(dict.fromkeys(filter(None, map(parent_id_of, refs))))
    stored = _submitted_facts(plan.tx, parent_ids)
    requests: list[ExchangeRequest | OrderRequest] = [
        msgspec.structs.replace(stored[name], at=row.created_at) for name in parent_ids
    ]
    body = None
    if isinstance(requests[0], ExchangeRequest) or plan.gateway.profile.exchange_flag != "channel":
        with suppress(InvalidError, NotFoundError):
            body = next(message.body for message in messages_for(plan.gateway, requests) if message.ref == row.ref)
    plan.rewrites.append((row, body))
    for ref in () if body else refs:
        plan.record("withdraw", ref.partition("-")[0], Withdrawn(ref), "The new venue profile does not allow it.")
