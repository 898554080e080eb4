"""Allocates an exchange or order after the trade, with an AllocationInstruction (35=J) for each leg."""

from gateway.domain.allocations import same_allocations, total_face
from gateway.domain.exchange import Exchange
from gateway.domain.facts import Allocation, AllocationReport, Instruction, Metadata
from gateway.domain.ids import MAX_ATTEMPTS, Ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, Stage, Status
from gateway.domain.order import Order, OrderStatus
from gateway.domain.outbound import parsed
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.blotters.records import Kind, require_enabled
from gateway.service.booking.unit_of_work import last_journal_id
from gateway.service.gateway import Gateway
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.service.trading.requests import AllocateBody, allocations_of, metadata_of, parse
from gateway.service.trading.submit import rules_now


def send_allocation(
    gateway: Gateway, kind: Kind, name: str, payload: object, actor: str, *, expected_version: str | None = None
) -> str:
    require_enabled(gateway, kind)
    body = parse(AllocateBody, payload, rules_now(gateway))
    with planning(gateway, actor, expected_version) as plan:
        subject, allocations = plan.subject(kind, name), allocations_of(body.allocations)
        plan_allocation(plan, subject, allocations, replace=body.replace, metadata=metadata_of(body.metadata))
    return plan.bodies[name]


def plan_allocation(
    plan: Plan, subject: Subject, allocations: tuple[Allocation, ...], *, replace: bool = False, metadata: Metadata = ()
) -> bool:
    """Returns False if the same allocations are already in place or on their way."""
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
        raise ConflictError("instructions with other allocations are outstanding; wait for the venue's answer")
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


def _standing_alloc_id(subject: Subject, leg: Leg) -> str | None:
    """The AllocID(70) of the report that stands, or else of our instruction behind it, or else its AllocReportID."""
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
