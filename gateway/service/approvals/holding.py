"""Holds a request back until a second person approves it. `approve.py` takes their decision.

New exchanges and orders need no call: a plan whose requests are above the threshold is held when it is stored. An
upload sets `plan.whole` in each of its plans, so that its lists are measured together and share one approval.

A change to something that exists is planned as usual, so that it is checked, and then held:

    def plan_change(plan, name, request):
        ...
        if approval.needed(plan.gateway, face):  # or approval.is_on(plan.gateway)
            approval.hold(plan, "amend", "order", name, "Raise the face to 9,000,000.", request, face=face)

Nothing that the plan holds is then stored, and `plan.approval` is what waits. Name `plan_change` in
`approve.CARRY_OUT`. On approval it runs again, as the person who asked, and this time `hold` lets it through.
"""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from gateway.domain.calendar import next_occurrence
from gateway.domain.facts import (
    AWAITING,
    AnyRequest,
    ApprovalStatus,
    ApprovalStep,
    ExchangeRequest,
    OrderRequest,
    decode_fact,
    to_json,
)
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.pending import SplitView
from gateway.errors import ConflictError
from gateway.runtime import stats
from gateway.service.booking.unit_of_work import UnitOfWork
from gateway.service.gateway import Gateway
from gateway.store import actions, approvals
from gateway.store.booking import projections
from gateway.store.database import Tx
from gateway.store.state import EVENTS

if TYPE_CHECKING:
    from gateway.service.trading.plan import Plan, Subject

SUBMIT = "submit"
ACCEPT_FIGURES = "accept_figures"
ADMINS_ONLY = "repair", "undo_repair", ACCEPT_FIGURES
MOST_WARNINGS = 200
MOST_REQUESTS = 10_000  # under one approval, since a decision on them all is one transaction
USUAL_PRICES = 50, 150  # a limit outside them draws a warning, whether or not a band is set
ACTIONS: dict[ApprovalStatus, str] = {
    AWAITING: "approval.ask",
    "approved": "approval.approve",
    "declined": "approval.decline",
    "withdrawn": "approval.withdraw",
    "expired": "approval.expire",
}
_NOUNS = {"import": "upload"}


class UploadRef(NamedTuple):
    """The upload that a plan's lists are part of."""

    id: str
    face: Decimal  # of all that it sends
    warnings: Sequence[str] = ()
    exchanges: int = 0
    unapproved: bool = False  # it sends again what was never approved, so it waits whatever its face


def is_on(gateway: Gateway) -> bool:
    return gateway.settings.approval.above_face is not None


def needed(gateway: Gateway, face: Decimal | int) -> bool:
    return (most := gateway.settings.approval.above_face) is not None and face > most


def title(view: ApprovalView) -> str:
    return f"the {_NOUNS.get(view.kind, view.kind)} {view.subject}"


def hold(
    plan: "Plan",
    action: str,
    kind: str,
    subject: str,
    summary: str,
    request: Mapping[str, Any],
    *,
    face: Decimal | None = None,
    warnings: Sequence[str] = (),
) -> bool:
    """Make the planned change wait, unless it has just been approved. Returns whether it waits.

    `request` must survive as JSON. One thing waits for each subject, and asking for the same again changes nothing.
    """
    if plan.approved:
        return False
    asked = json.loads(to_json(request))
    if (earlier := approvals.latest(plan.tx, kind, subject)) and earlier.status == AWAITING:
        if (earlier.action, earlier.request) != (action, asked):
            raise _unchangeable(earlier)
        plan.approval = earlier
    else:
        view = _new(plan, action, kind, subject)
        plan.approval = replace(view, summary=summary, original_face=face, warnings=list(warnings), request=asked)
    return True


def _new(plan: "Plan", action: str, kind: str, subject: str) -> ApprovalView:
    expires_at = next_occurrence(plan.gateway.settings.order_cutoff, plan.now)
    return ApprovalView(approvals.next_id(plan.tx), AWAITING, action, kind, subject, "", [], plan.now, expires_at)


def _unchangeable(view: ApprovalView) -> ConflictError:
    return ConflictError(
        f"{title(view)} awaits approval {view.id}, and cannot be changed: it must be approved, declined or "
        "withdrawn as a whole"
    )


def require_nothing_waits(plan: "Plan", kind: str, subject: str) -> None:
    """For a change that needs no approval. It would make the summary of what waits untrue."""
    if (earlier := approvals.latest(plan.tx, kind, subject)) and earlier.status == AWAITING:
        raise _unchangeable(earlier)


def never_approved(tx: Tx, ids: Sequence[str]) -> list[str]:
    """A warning for each approval that these exchanges waited for, and did not get."""
    ended = (view for view in approvals.about(tx, ids) if view.action == SUBMIT and view.status != "approved")
    return [f"It sends again what approval {view.id} covered, which was {view.status}." for view in ended]


def withdraw_waiting(plan: "Plan", subjects: Sequence["Subject"]) -> set[str]:
    """For a cancel: plan to withdraw what waits, which must be whole. Returns the ids of those that had not left."""
    waiting = {subject.state.id for subject in subjects if subject.state.outbound.awaits_approval()}
    for view in approvals.about(plan.tx, [subject.state.id for subject in subjects]):
        if view.status == AWAITING and view.action in (SUBMIT, "amend"):
            if view.action == SUBMIT and not waiting.issuperset(approvals.members(plan.tx, view)):
                raise _unchangeable(view)
            plan.withdrawn.append(view)
    return waiting


def store_approvals(work: UnitOfWork, plan: "Plan", actor: str) -> bool:
    """Store the plan's part in approvals. Returns whether the plan waits, in which case nothing may be sent."""
    for view in plan.withdrawn:
        close(work, view, "withdrawn", actor, plan.reason)
    if plan.approval:
        if not plan.approval.version:
            plan.approval = _ask(work, plan.approval, actor, [(plan.approval.kind, plan.approval.subject)])
            work.act(actor, ACTIONS[AWAITING], plan.approval.subject, reason=plan.approval.summary)
        return True
    face = sum((request.face for request in plan.requests), Decimal(0))
    again = bool(plan.whole and plan.whole.unapproved) and is_on(work.gateway)
    if not (plan.requests and (again or needed(work.gateway, max(face, plan.whole.face if plan.whole else face)))):
        return False
    plan.approval = _hold_requests(work, plan, actor, face)
    return True


def _hold_requests(work: UnitOfWork, plan: "Plan", actor: str, face: Decimal) -> ApprovalView:
    requests, first = plan.requests, plan.requests[0]
    noun = "order" if isinstance(first, OrderRequest) else "exchange"
    names = list(dict.fromkeys(r.list_name for r in requests if isinstance(r, ExchangeRequest) and r.list_name))
    covers = [*((noun, request.id) for request in requests), *(("list", name) for name in names)]
    kind, subject = ("import", plan.whole.id) if plan.whole else ("list", names[0]) if names else covers[0]
    view = approvals.latest(work.tx, kind, subject) if plan.whole else None
    if not (view and view.status == AWAITING):
        view = _new(plan, SUBMIT, kind, subject)
        covers += [(kind, subject)] if plan.whole else []
    accounts = Counter({share.account: int(share.original_face) for share in view.accounts})
    for request in requests:
        accounts.update({share.account: int(share.face) for share in request.allocations})
    warnings = [*view.warnings, *(plan.whole.warnings if plan.whole else ()), *plan.warnings, *_warnings(requests)]
    count, face = view.count + len(requests), (view.original_face or 0) + face
    if max(count, plan.whole.exchanges if plan.whole else 0) > MOST_REQUESTS:
        raise ConflictError(f"one approval covers at most {MOST_REQUESTS:,} exchanges: divide the file")
    summary = describe(first) if count == 1 else f"{count:,} exchanges, for {face:,} of original face."
    if plan.whole and count < plan.whole.exchanges:  # more may join it after the approver has read this
        summary += f" The whole upload has {plan.whole.exchanges:,} exchanges, for {plan.whole.face:,}."
    view = replace(
        view,
        summary=summary,
        original_face=face,
        count=count,
        lists=[*view.lists, *names],
        accounts=[SplitView(account, Decimal(total)) for account, total in sorted(accounts.items())],
        warnings=_at_most(list(dict.fromkeys(warnings))),
    )
    view = _ask(work, view, actor, covers)
    _record_steps(work, view, actor, requests)
    return view


def describe(request: AnyRequest) -> str:
    if isinstance(request, OrderRequest):
        price = f"with a limit of {request.limit_price:f}" if request.limit_price else "at the market"
        what = f"{request.side.capitalize()} {request.face:,} of {request.cusip} {price}"
    else:
        what = f"Exchange {request.face:,} of {request.sell_cusip} for {request.buy_cusip or 'its mirror'}"
    return f"{what}, settling on {request.settlement_date} ({request.reference})."


def price_warnings(price: Decimal | None) -> list[str]:
    low, high = USUAL_PRICES
    return [f"The limit of {price:f} is far from par."] if price and not low <= price <= high else []


def _warnings(requests: Sequence[AnyRequest]) -> list[str]:
    found = []
    for request in requests:
        if isinstance(request, OrderRequest):
            found += price_warnings(request.limit_price)
        elif request.buy_cusip and request.pair_check != "verified":
            found.append("Not every pair has been checked against the mirror map.")
    return found


def _at_most(warnings: list[str]) -> list[str]:
    more = f"Only the first {MOST_WARNINGS} warnings are shown."
    return [*warnings[:MOST_WARNINGS], more] if len(warnings) > MOST_WARNINGS else warnings


def version_of(view: ApprovalView) -> str:
    return digest_of(to_json(replace(view, status=AWAITING, version="", decided_by=None, decided_at=None, reason=None)))


def _ask(work: UnitOfWork, view: ApprovalView, actor: str, covers: Sequence[tuple[str, str]]) -> ApprovalView:
    event = "updated" if view.version else "requested"
    view = replace(view, asked_by=list(dict.fromkeys([*view.asked_by, actor])))
    view.version = version_of(view)
    # The record of actions cannot be changed, so the version in it lets `verify` vouch for what was asked.
    work.act(actor, ACTIONS[AWAITING], view.id, reason=f"{view.summary} Version {view.version}.")
    _publish(work, view, event, covers)
    return view


def requests_of(tx: Tx, view: ApprovalView, limit: int | None = None) -> list[AnyRequest]:
    """The new exchanges or orders that it covers, as they were submitted."""
    ids = approvals.members(tx, view)[:limit] if view.action == SUBMIT else []
    return list(as_submitted(tx, ids).values())


def as_submitted(tx: Tx, ids: Sequence[str]) -> dict[str, AnyRequest]:
    facts = (decode_fact(action.fact) for action in actions.about(tx, ids) if action.kind == SUBMIT and action.fact)
    return {fact.id: fact for fact in facts if isinstance(fact, AnyRequest)}


def close(
    work: UnitOfWork, view: ApprovalView, status: ApprovalStatus, actor: str, reason: str | None = None
) -> ApprovalView:
    view = replace(view, status=status, decided_by=actor, decided_at=work.now, reason=reason)
    work.act(actor, ACTIONS[status], view.id, reason=reason)
    work.counted.count(stats.APPROVALS, status)
    _publish(work, view, status)
    if view.action == SUBMIT:
        _record_steps(work, view, actor, requests_of(work.tx, view))
    else:
        work.act(actor, ACTIONS[status], view.subject, reason=reason)
    return view


def _publish(work: UnitOfWork, view: ApprovalView, event: str, covers: Sequence[tuple[str, str]] = ()) -> None:
    approvals.save(work.tx, view, covers)
    row = projections.EventRow(work.numbers.next(EVENTS), work.now, f"approval.{event}", view.id, None, to_json(view))
    projections.save_events(work.tx, [row])


def _record_steps(work: UnitOfWork, view: ApprovalView, actor: str, requests: Sequence[AnyRequest]) -> None:
    refs = (request.ref if isinstance(request, OrderRequest) else request.orders()[0] for request in requests)
    steps = {ref.parent_id: ApprovalStep(str(ref), view.id, view.status, actor, view.reason) for ref in refs}
    for parent_id, step in steps.items():
        work.act(actor, ACTIONS[view.status], parent_id, step, view.reason)
    work.add(list(steps.values()))
