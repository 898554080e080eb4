"""Changes a working order's face or limit, with an OrderCancelReplaceRequest (35=G). An exchange cannot be amended."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from msgspec.structs import replace
from pydantic import model_validator

from gateway.domain.allocations import same_allocations, total_face
from gateway.domain.calendar import next_occurrence
from gateway.domain.facts import Allocation, Amendment, OrderRequest, to_json
from gateway.domain.ids import MAX_ATTEMPTS
from gateway.domain.order import Order
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.order import OrderView
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.approvals import holding
from gateway.service.blotters.records import require_enabled
from gateway.service.booking.unit_of_work import last_journal_id
from gateway.service.gateway import Gateway
from gateway.service.trading.limits import admit
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.requests import Allocations, OrderFace, Price, Request, allocations_of, parse
from gateway.service.trading.submit import rules_now


class AmendmentBody(Request):
    """Give the face, the limit or both. What is left out stays as it is."""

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
    """Returns the JSON of an AmendedOrder."""
    require_enabled(gateway, "order")
    with planning(gateway, actor, expected_version) as plan:
        plan_amendment(plan, name, payload)
    return f'{plan.bodies[name][:-1]},"amendment_approval":{to_json(plan.approval)}}}'


def plan_amendment(plan: Plan, name: str, payload: object) -> None:
    """Nothing is planned if the same terms are already in force, or on their way."""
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
    accounts = [{"account": a.account, "original_face": a.face} for a in new.allocations]
    whole = {"original_face": face, "limit_price": new.limit_price, "allocations": accounts}
    parse(AmendmentBody, whole, rules)
    added = max(int(face - old.face), 0)
    admit(gateway, plan.now, plan.read_counter, added)
    previous = order.cl_ord_id
    if len(used := order.outbound.attempts("amendment")) >= MAX_ATTEMPTS:
        raise ConflictError(f"it has been amended {MAX_ATTEMPTS} times; cancel it and send another")
    attempt = plan.number_after(name, {previous.attempt, *used})
    ref, summary = old.ref._replace(purpose="amendment", attempt=attempt), f"{_terms(old)} becomes {_terms(new)}"
    message = gateway.builder.amendment(ref, str(previous), new, order.leg.order_id, plan.now)
    plan.batches.append([message])
    plan.added_face, plan.deadline = added, next_occurrence(gateway.settings.order_cutoff, plan.now)
    after = last_journal_id(subject.group)
    asked = Amendment(str(ref), after, plan.now, str(previous), face, new.limit_price, new.allocations)
    plan.record("amend", name, asked, summary)
    if holding.needed(gateway, face):
        summary = f"Amend the {old.side} of {old.cusip} ({old.reference}): {summary}."
        warnings = holding.price_warnings(new.limit_price)
        holding.hold(plan, "amend", "order", name, summary, whole, face=face, warnings=warnings)
    else:
        holding.require_nothing_waits(plan, "order", name)


def _terms(request: OrderRequest) -> str:
    return f"{request.face:,} at " + (f"{request.limit_price:f}" if request.limit_price else "the market")


def _same(one: OrderRequest, other: OrderRequest) -> bool:
    same_terms = (one.face, one.limit_price) == (other.face, other.limit_price)
    return same_terms and same_allocations(one.allocations, other.allocations)


def _accounts(old: OrderRequest, face: Decimal, given: tuple[Allocation, ...]) -> tuple[Allocation, ...]:
    """A sole account follows the face. The gateway never scales several."""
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
