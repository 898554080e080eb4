"""Asks the venue about an exchange or order, with an OrderStatusRequest (35=H) for each FIX order that was sent."""

import json

from gateway.domain.ids import Ref
from gateway.domain.order import Order
from gateway.errors import ConflictError
from gateway.fix.tags import MsgType
from gateway.service.blotters.records import Kind
from gateway.service.gateway import Gateway
from gateway.service.trading.lists import Outcome, members_of
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.store import uploads

_NOTHING_SENT = {
    "exchange": "the venue has been sent no order for this exchange",
    "order": "the venue has not been sent this order",
}


def send_status_request(gateway: Gateway, kind: Kind, name: str, actor: str) -> str:
    with planning(gateway, actor) as plan:
        subject = plan.subject(kind, name)
        if not _sent(subject):
            raise ConflictError(_NOTHING_SENT[kind])
        _plan_requests(plan, subject)
    return plan.bodies[name]


def _sent(subject: Subject) -> list[Ref]:
    return [
        order for order in subject.orders if str(order) in subject.state.outbound.sent or subject.was_reported(order)
    ]


def _plan_requests(plan: Plan, subject: Subject) -> bool:
    """Returns False if the same requests are still in the outbox."""
    state, before = subject.state, len(plan.batches)
    for order in _sent(subject):
        known_as = state.cl_ord_id if isinstance(state, Order) else order
        if not plan.queued([str(known_as)], (MsgType.ORDER_STATUS_REQUEST.value,)):
            plan.batches.append([subject.builder.status_request(known_as, *subject.identify(order))])
    plan.record("ask_status", state.id)
    return len(plan.batches) > before


def ask_about_list(gateway: Gateway, name: str, actor: str) -> list[Outcome]:
    with planning(gateway, actor) as plan:
        return [ask_about(plan, member) for member in members_of(plan, name)]


def ask_about_upload(gateway: Gateway, upload: str, actor: str) -> list[Outcome]:
    """One list at a time, so that a large upload does not hold up the venue's reports."""
    with gateway.database.read() as tx:
        uploads.require(tx, upload)
        names = dict.fromkeys(member.list_name for member in uploads.members(tx, upload))
    return [outcome for name in names for outcome in ask_about_list(gateway, name, actor)]


def ask_about(plan: Plan, subject: Subject) -> Outcome:
    name = subject.state.id
    view = json.loads(plan.bodies[name])
    if not view["next_move"]:
        return Outcome(name, view["reference"], "skipped", f"it is {view['status']}")
    if not _sent(subject):
        return Outcome(name, view["reference"], "skipped", _NOTHING_SENT["exchange"])
    return Outcome(name, view["reference"], "requested" if _plan_requests(plan, subject) else "unchanged")
