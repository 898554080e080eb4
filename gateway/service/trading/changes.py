"""Requests about a stored exchange or order: allocate it (35=J), amend it (35=G), cancel it (35=F) or ask for its
status (35=H). Only an ordinary order can be amended.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from msgspec.structs import replace
from pydantic import model_validator

from gateway.domain.allocations import same_allocations, total_face
from gateway.domain.amendments import changed_accounts
from gateway.domain.calendar import next_occurrence
from gateway.domain.exchange import Exchange
from gateway.domain.facts import (
    Allocation,
    AllocationReport,
    Amendment,
    CancelRequest,
    Instruction,
    Metadata,
    OrderRequest,
    Withdrawn,
    parent_id_of,
    to_json,
)
from gateway.domain.ids import MAX_ATTEMPTS, Ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, Stage, Status
from gateway.domain.order import Order, OrderStatus
from gateway.domain.outbound import parsed
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.order import OrderView
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType
from gateway.service.approvals import holding
from gateway.service.blotters.records import Kind, require_enabled
from gateway.service.booking.unit_of_work import last_journal_id
from gateway.service.gateway import Gateway
from gateway.service.trading.limits import admit
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.service.trading.requests import (
    AllocateBody,
    Allocations,
    OrderFace,
    Price,
    Request,
    allocations_of,
    items_of,
    metadata_of,
    parse,
)
from gateway.service.trading.submit import rules_now, stored_requests
from gateway.store import outbox

_NOTHING_LIVE = {"exchange": "no order of ours is live", "order": "nothing is left to cancel"}
NOTHING_SENT = {
    "exchange": "the venue has been sent no order for this exchange",
    "order": "the venue has not been sent this order",
}


def send_allocation(
    gateway: Gateway, kind: Kind, name: str, payload: object, actor: str, *, expected_version: str | None = None
) -> str:
    require_enabled(gateway, kind)
    body = parse(AllocateBody, payload, rules_now(gateway))
    with planning(gateway, actor, expected_version, scoped=True) as plan:
        subject, allocations = plan.subject(kind, name), allocations_of(body.allocations)
        plan_allocation(plan, subject, allocations, replace=body.replace, metadata=metadata_of(body.metadata))
    return plan.bodies[name]


def plan_allocation(
    plan: Plan, subject: Subject, allocations: tuple[Allocation, ...], *, replace: bool = False, metadata: Metadata = ()
) -> bool:
    """Plan a 35=J for each leg. Return False if the same allocations are already in place or on their way."""
    state, legs, outbound = subject.state, subject.legs, subject.state.outbound
    _require_terms(state)
    if any(leg.disputed_by for leg in legs):
        raise ConflictError("its executions do not add up to the venue's CumQty(14), so the face is not known yet")
    # The venue may hold a reallocation on one leg, and only another can put the old accounts back.
    held = any(outbound.to_replace(legs, leg.side) for leg in legs) and replace
    if state.allocated() and same_allocations(allocations, legs[0].breakdown.accounts) and not held:
        return False
    if reallocates := state.allocated() or state.status() in (Status.COMPLETED, OrderStatus.COMPLETED):
        if not plan.gateway.profile.reallocate:
            raise ConflictError("the venue has already allocated or completed it; change it on Tradeweb's screen")
        if not replace:
            raise ConflictError("the venue has already allocated or completed it; set replace to reallocate it")
    last = outbound.last_attempt(legs)
    if last and not any(map(outbound.failed, last)):
        if same_allocations(allocations, last[0].allocations):
            return False
        way_out = "wait for the venue's answer" if last[0].ref in outbound.sent else "withdraw them first"
        raise ConflictError(f"instructions with other allocations are outstanding; {way_out}")
    if (total := total_face(allocations)) != legs[0].face:
        raise InvalidError([Fault("allocations", f"add up to {total:,}, but the confirmed face is {legs[0].face:,}")])
    if len(used := outbound.attempts("instruction")) >= MAX_ATTEMPTS:
        raise ConflictError(f"it has been allocated {MAX_ATTEMPTS} times; use Tradeweb's screen")
    attempt = plan.number_after(state.id, used)
    messages, after, group_key = [], last_journal_id(subject.group), subject.group.group_key()
    builder = subject.builder.about(None, plan.now, metadata)
    cl_ord_id = str(state.cl_ord_id) if isinstance(state, Order) else None
    day = legs[0].trade_date if cl_ord_id and legs[0].fills else None
    # A replacement goes first, or the venue would compare the other side with the allocations being replaced.
    for leg in sorted(legs, key=lambda leg: outbound.to_replace(legs, leg.side) is None):
        ref, replaces = Ref(state.id, leg.side, "instruction", attempt), outbound.to_replace(legs, leg.side)
        replaces = replaces or (_standing_alloc_id(subject, leg) if reallocates else None)
        messages.append(builder.instruction(ref, leg, allocations, replaces, linked=len(legs) > 1, cl_ord_id=cl_ord_id))
        plan.record(
            "reallocate" if reallocates else "allocate",
            state.id,
            Instruction(str(ref), allocations, after, group_key, plan.now, reallocates, metadata, day),
        )
    plan.batches.append(messages)
    return True


def withdraw_allocation(
    gateway: Gateway,
    kind: Kind,
    name: str,
    actor: str,
    reason: str | None = None,
    *,
    expected_version: str | None = None,
) -> str:
    """Take an allocation or reallocation out of the outbox before it is sent. Doing so again changes nothing."""
    with planning(gateway, actor, expected_version, scoped=True) as plan:
        plan.reason = reason
        subject = plan.subject(kind, name)
        outbound = subject.state.outbound
        last = Ref(name, subject.legs[0].side, "instruction", max(outbound.attempts("instruction"), default=0))
        if not (_withdraw_instructions(plan, subject) or (last.attempt and str(last) in outbound.withdrawn)):
            raise ConflictError("no allocation is queued, and one that has been sent can only be reallocated")
    return plan.bodies[name]


def _withdraw_instructions(plan: Plan, subject: Subject) -> bool:
    """Plan to take the last allocation's 35=J out of the outbox. Return False unless every leg's is still there."""
    outbound = subject.state.outbound
    refs = [instruction.ref for instruction in outbound.last_attempt(subject.legs)]
    if not refs or outbound.sent.intersection(refs):  # a lost database may have sent what a restored one still holds
        return False
    if len(rows := plan.queued(refs, (MsgType.ALLOCATION_INSTRUCTION.value,))) < len(refs):
        return False
    for row in rows:
        plan.rewrites.append((row, None))
        plan.record("withdraw_allocation", subject.state.id, Withdrawn(row.ref))
    return True


def _standing_alloc_id(subject: Subject, leg: Leg) -> str | None:
    """Return the AllocID(70) that a reallocation of this leg replaces.

    It is that of the venue's current report, or else of our instruction behind it, or else the report's own id.
    """
    outbound, standing = subject.state.outbound, leg.breakdown
    reports = (
        f for f in subject.group.facts if isinstance(f, AllocationReport) and f.journal_id == standing.journal_id
    )
    if not standing.accounts or (report := next(reports, None)) is None:
        return None
    ours = [
        instruction.ref
        for instruction in outbound.instructions
        if parsed(instruction.ref).side == leg.side
        and not outbound.failed(instruction)
        and same_allocations(instruction.allocations, standing.accounts)
    ]
    return report.alloc_id or max(ours, key=lambda ref: parsed(ref).attempt, default=report.report_id)


def _require_terms(state: Exchange | Order) -> None:
    if isinstance(state, Order):
        if state.moved:
            raise ConflictError(f"it was moved to the exchange screen, so allocate {state.exchange or 'its exchange'}")
        # Until an order has ended, the face to allocate is not known.
        if not (state.to_allocate.bookable or state.leg.stage is Stage.ON_TERMS):
            raise ConflictError(f"only an order that has finished trading can be allocated, and it is {state.status()}")
        return
    sell, buy = state.sell, state.buy
    if buy is None or not (sell.stage in AGREED and buy.stage in AGREED):
        raise ConflictError(f"both legs need terms before an allocation, and the exchange is {state.status()}")
    if sell.outright or buy.outright or state.secondary_order_ids_differ or sell.face != buy.face:
        raise ConflictError("the legs do not make one exchange of one face, so they cannot be allocated together")


class AmendmentBody(Request):
    """An amendment to an order's face, its limit or both. What is left out stays as it is."""

    original_face: OrderFace | None = None
    """The whole order's new face, including what has filled."""
    limit_price: Price | None = None
    """On a market order, this makes it a limit order."""
    allocations: Allocations | None = None
    """Needed with a new face, if the order is pre-allocated to more than one account."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.original_face or self.limit_price):
            raise ValueError("needs original_face, limit_price or both")
        return self


@dataclass(slots=True)
class AmendedOrder(OrderView):
    """The order. If `amendment_approval` is not null, nothing is sent until a second person approves it."""

    amendment_approval: ApprovalView | None = None


def send_amendment(
    gateway: Gateway, name: str, payload: object, actor: str, *, expected_version: str | None = None
) -> str:
    """Amend an order, and return the JSON of an AmendedOrder."""
    require_enabled(gateway, "order")
    with planning(gateway, actor, expected_version, scoped=True) as plan:
        plan_amendment(plan, name, payload)
    return f'{plan.bodies[name][:-1]},"amendment_approval":{to_json(plan.approval)}}}'


def plan_amendment(plan: Plan, name: str, payload: object) -> None:
    """Plan a 35=G for an order, unless the same terms are already in force or on their way."""
    gateway, rules = plan.gateway, rules_now(plan.gateway)
    body, subject = parse(AmendmentBody, payload, rules), plan.subject("order", name)
    order = subject.state
    assert isinstance(order, Order)
    if not gateway.profile.amend_orders:
        raise ConflictError("the profile's amend_orders is false, so the venue takes no amendment; cancel the order")
    if order.lost_amendment:
        raise ConflictError(
            "the venue holds an amendment that this database lacks, so the terms are unknown; cancel it"
        )
    old, amending = order.request, order.amending
    face = body.original_face or old.face
    new = replace(old, face=face, limit_price=body.limit_price or old.limit_price)
    new = replace(new, allocations=_accounts(old, face, allocations_of(body.allocations)))
    # After a reset the venue may hold other terms, so asking for those that we know is then no repeat.
    in_doubt = any(amended.status == "in_doubt" for amended in order.amendments[-1:])
    if not in_doubt and _same(new, amending.terms if amending else old):
        return
    _require_working(order)
    if face <= order.filled:
        raise InvalidError(
            [Fault("original_face", f"must be above the {order.filled:,} that has filled; or cancel it")]
        )
    # The terms that stay are held to today's limits too, and a second person approves all of them.
    terms = {"original_face": face, "limit_price": new.limit_price, "allocations": items_of(new.allocations)}
    parse(AmendmentBody, terms, rules)
    added = max(int(face - old.face), 0)
    admit(gateway, plan.now, plan.read_counter, added)
    previous = order.cl_ord_id
    if len(used := order.outbound.attempts("amendment")) >= MAX_ATTEMPTS:
        raise ConflictError(f"it has been amended {MAX_ATTEMPTS} times; cancel it and send another")
    attempt = plan.number_after(name, {previous.attempt, *used})
    ref, summary = old.ref._replace(purpose="amendment", attempt=attempt), _summary(old, new)
    message = gateway.builder.amendment(ref, str(previous), new, order.leg.order_id, plan.now)
    plan.batches.append([message])
    plan.added_face, plan.deadline = added, next_occurrence(gateway.settings.order_cutoff, plan.now)
    after = last_journal_id(subject.group)
    asked = Amendment(str(ref), after, plan.now, str(previous), face, new.limit_price, new.allocations)
    plan.record("amend", name, asked, summary)
    if holding.needed(gateway, face):
        summary = f"Amend the {old.side} of {old.cusip} ({old.reference}): {summary}."
        warnings = holding.price_warnings(new.limit_price)
        plan.hold("amend", "order", name, summary, terms, face=face, warnings=warnings)
    elif waiting := holding.waiting_for(plan.tx, "order", name):  # its summary would no longer be true
        raise holding.unchangeable(waiting)


def _summary(old: OrderRequest, new: OrderRequest) -> str:
    """Describe an amendment. The old accounts are not named, since its reader may be limited to the new ones."""
    said = f"{_terms(old)} stays" if _terms(old) == _terms(new) else f"{_terms(old)} becomes {_terms(new)}"
    if accounts := changed_accounts(old, new):
        named = "; ".join(f"{each.account} {each.face:,}" for each in accounts[:10])
        said += f", and its accounts become {named}" + (f" and {len(accounts) - 10:,} more" if accounts[10:] else "")
    return said


def _terms(request: OrderRequest) -> str:
    return f"{request.face:,} at " + (f"{request.limit_price:f}" if request.limit_price else "the market")


def _same(one: OrderRequest, other: OrderRequest) -> bool:
    same_terms = (one.face, one.limit_price) == (other.face, other.limit_price)
    return same_terms and same_allocations(one.allocations, other.allocations)


def _accounts(old: OrderRequest, face: Decimal, given: tuple[Allocation, ...]) -> tuple[Allocation, ...]:
    """Return the amended order's allocations. A sole account takes the new face, and several are never scaled."""
    if given and not old.allocations:
        raise InvalidError([Fault("allocations", f"must be left out when allocation_mode is {old.allocation_mode}")])
    if not given and len(old.allocations) == 1:
        return (Allocation(old.allocations[0].account, face),)
    accounts = given or old.allocations
    if accounts and (total := total_face(accounts)) != face:
        detail = "add up" if given else "are needed with a new face: those on the order add up"
        raise InvalidError([Fault("allocations", f"{detail} to {total:,}, but original_face is {face:,}")])
    return accounts


def _require_working(order: Order) -> None:
    outbound, ref = order.outbound, order.request.ref
    if not order.can_fill:
        raise ConflictError(f"only an order that can still fill can be amended, and it is {order.status()}")
    if order.request.recovered:
        raise ConflictError("it was rebuilt from the venue's reports, so its terms are not all known; cancel it")
    if not (str(ref) in outbound.sent or order.leg.reports):
        raise ConflictError("the order has not left yet; cancel it and submit it again")
    if outbound.cancelling(ref):
        raise ConflictError("a cancel request is outstanding; wait for the venue's answer")
    if order.amending:
        raise ConflictError("another amendment is outstanding; wait for the venue's answer")


def send_cancel(
    gateway: Gateway,
    kind: Kind,
    name: str,
    actor: str,
    reason: str | None = None,
    *,
    expected_version: str | None = None,
) -> str:
    with planning(gateway, actor, expected_version, scoped=True) as plan:
        plan.reason = reason
        subject = plan.subject(kind, name)
        if not subject.live_orders():
            status = json.loads(plan.bodies[name])["status"]  # as shown, which a break overrides
            raise ConflictError(f"{_NOTHING_LIVE[kind]}: the {kind} is {status}")
        plan_cancels(plan, [subject])
    return plan.bodies[name]


def plan_cancels(plan: Plan, subjects: Sequence[Subject]) -> None:
    waiting = {subject.state.id for subject in subjects if subject.state.outbound.awaits_approval()}
    plan.withdrawn += holding.ended_by_cancel(plan.tx, [subject.state.id for subject in subjects], waiting)
    subjects = [subject for subject in subjects if subject.state.id not in waiting]
    live = [(subject, order) for subject in subjects for order in subject.live_orders()]
    list_names = {name for subject in subjects if (name := getattr(subject.state.request, "list_name", None))}
    withdrawn = _withdraw(plan, {str(order) for _, order in live}, list_names)
    for subject in subjects:
        # It would go ahead of the cancel, and complete the trade. An allocation of what has finished trading stays.
        if any(leg.stage is Stage.ON_TERMS for leg in subject.legs):
            _withdraw_instructions(plan, subject)
    for subject, order in live:
        if str(order) not in withdrawn and not subject.state.outbound.cancelling(order):
            _request_cancel(plan, subject, order)


def _withdraw(plan: Plan, orders: set[str], list_names: set[str]) -> set[str]:
    """Plan to take orders out of the outbox, and return those that are still there."""
    withdrawn: set[str] = set()
    for row in plan.queued([*orders, *list_names], outbox.ORDER_TYPES):
        refs = refs_in(row.msg_type, row.body)
        withdrawn.update(orders.intersection(refs))
        kept = list(dict.fromkeys(parent_id for ref in refs if ref not in orders and (parent_id := parent_id_of(ref))))
        if not kept:
            plan.rewrites.append((row, None))
        elif orders.intersection(refs):
            requests = stored_requests(plan.tx, kept)
            shorter = plan.gateway.builder.order_list(row.ref, [requests[parent_id] for parent_id in kept])
            plan.rewrites.append((row, shorter.body))
    for ref in sorted(withdrawn):
        plan.record("withdraw", ref.partition("-")[0], Withdrawn(ref))
    return withdrawn


def _request_cancel(plan: Plan, subject: Subject, order: Ref) -> None:
    request = subject.state.request
    assert request  # an exchange that was begun on the screen has no order of ours
    if len(used := subject.state.outbound.attempts("cancel")) >= MAX_ATTEMPTS:
        raise ConflictError(f"the venue has refused {MAX_ATTEMPTS} cancels; use Tradeweb's screen")
    ref = order._replace(purpose="cancel", attempt=plan.number_after(order.parent_id, used))
    cusip, order_id = subject.identify(order)
    state = subject.state
    previous, face = _end_of_chain(plan, state) if isinstance(state, Order) else (None, request.face)
    plan.batches.append([subject.builder.cancel(ref, cusip, face, order_id, plan.now, previous)])
    plan.record("cancel", order.parent_id, CancelRequest(str(ref), last_journal_id(subject.group), plan.now))


def _end_of_chain(plan: Plan, order: Order) -> tuple[str, Decimal]:
    """Return the ClOrdID(11) and face that a cancel must name: those of the last request sent and not refused.

    An amendment that is still queued is withdrawn, and does not count.
    """
    if amending := order.amending:
        asked = amending.asked
        if not (rows := plan.queued([asked.ref], (MsgType.ORDER_CANCEL_REPLACE_REQUEST.value,))):
            return asked.ref, asked.face
        plan.rewrites.append((rows[0], None))
        plan.record("withdraw_amendment", order.id, Withdrawn(asked.ref))
    return str(order.cl_ord_id), order.request.face


def send_status_request(gateway: Gateway, kind: Kind, name: str, actor: str) -> str:
    with planning(gateway, actor, scoped=True) as plan:
        subject = plan.subject(kind, name)
        if not subject.sent_orders():
            raise ConflictError(NOTHING_SENT[kind])
        plan_status_requests(plan, subject)
    return plan.bodies[name]


def plan_status_requests(plan: Plan, subject: Subject) -> bool:
    """Plan a 35=H for each order that has been sent. Return False if they are all in the outbox already."""
    messages = map(subject.status_request, subject.sent_orders())
    new = [[message] for message in messages if not plan.queued([message.ref], (message.msg_type,))]
    plan.batches += new
    plan.record("ask_status", subject.state.id)
    return bool(new)
