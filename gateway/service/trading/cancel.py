"""Cancels an exchange or order: withdraws what is still queued, and sends an OrderCancelRequest (35=F) for the rest."""

import json
from collections.abc import Sequence
from decimal import Decimal

from gateway.domain.facts import CancelRequest, Withdrawn, parent_id_of
from gateway.domain.ids import MAX_ATTEMPTS, Ref
from gateway.domain.order import Order
from gateway.errors import ConflictError
from gateway.fix.refs import refs_in
from gateway.fix.tags import MsgType
from gateway.service.approvals.holding import withdraw_waiting
from gateway.service.blotters.records import Kind
from gateway.service.booking.unit_of_work import last_journal_id
from gateway.service.gateway import Gateway
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.service.trading.submit import stored_requests
from gateway.store import outbox

_NOTHING_LIVE = {"exchange": "no order of ours is live", "order": "nothing is left to cancel"}


def send_cancel(
    gateway: Gateway,
    kind: Kind,
    name: str,
    actor: str,
    reason: str | None = None,
    *,
    expected_version: str | None = None,
) -> str:
    with planning(gateway, actor, expected_version) as plan:
        plan.reason = reason
        subject = plan.subject(kind, name)
        if not subject.live_orders():
            status = json.loads(plan.bodies[name])["status"]  # as shown, which a break overrides
            raise ConflictError(f"{_NOTHING_LIVE[kind]}: the {kind} is {status}")
        plan_cancels(plan, [subject])
    return plan.bodies[name]


def plan_cancels(plan: Plan, subjects: Sequence[Subject]) -> None:
    waiting = withdraw_waiting(plan, subjects)
    subjects = [subject for subject in subjects if subject.state.id not in waiting]
    live = [(subject, order) for subject in subjects for order in subject.live_orders()]
    list_names = {name for subject in subjects if (name := getattr(subject.state.request, "list_name", None))}
    withdrawn = withdraw(plan, {str(order) for _, order in live}, list_names)
    for subject, order in live:
        if str(order) not in withdrawn and not subject.state.outbound.cancelling(order):
            request_cancel(plan, subject, order)


def withdraw(plan: Plan, orders: set[str], list_names: set[str]) -> set[str]:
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


def request_cancel(plan: Plan, subject: Subject, order: Ref) -> None:
    request = subject.state.request
    assert request  # an exchange that was begun on the screen has no order of ours
    if len(used := subject.state.outbound.attempts("cancel")) >= MAX_ATTEMPTS:
        raise ConflictError(f"the venue has refused {MAX_ATTEMPTS} cancels; use Tradeweb's screen")
    ref = order._replace(purpose="cancel", attempt=plan.number_after(order.parent_id, used))
    cusip, order_id = subject.identify(order)
    state = subject.state
    previous, face = _end_of_chain(plan, state) if isinstance(state, Order) else (None, request.face)
    plan.batches.append([subject.builder.cancel(ref, cusip, face, order_id, plan.now, previous=previous)])
    plan.record("cancel", order.parent_id, CancelRequest(str(ref), last_journal_id(subject.group), plan.now))


def _end_of_chain(plan: Plan, order: Order) -> tuple[str, Decimal]:
    """The last ClOrdID(11) sent and not refused, as FIX chains them, and its face. A queued amendment is withdrawn."""
    if amending := order.amending:
        asked = amending.asked
        if not (rows := plan.queued([asked.ref], (MsgType.ORDER_CANCEL_REPLACE_REQUEST.value,))):
            return asked.ref, asked.face
        plan.rewrites.append((rows[0], None))
        plan.record("withdraw_amendment", order.id, Withdrawn(asked.ref))
    return str(order.cl_ord_id), order.request.face
