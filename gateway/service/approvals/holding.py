"""Stores the approvals that requests wait for. `deciding.py` takes the second person's decision.

New exchanges and orders are held when their plan is stored, if their face is above the threshold. The lists of one
upload are measured together, and share one approval. An amendment, a repair or an acceptance of figures is planned as
usual, so that it is checked, and is then held by `Plan.hold`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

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
from gateway.store import actions, approvals, events
from gateway.store.database import Tx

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
    return f"the {'upload' if view.kind == 'import' else view.kind} {view.subject}"


def waiting_for(tx: Tx, kind: str, subject: str) -> ApprovalView | None:
    """Return the approval that a subject is waiting for. It never waits for more than one."""
    view = approvals.latest(tx, kind, subject)
    return view if view and view.status == AWAITING else None


def new_approval(gateway: Gateway, tx: Tx, now: datetime, action: str, kind: str, subject: str) -> ApprovalView:
    expires_at = next_occurrence(gateway.settings.order_cutoff, now)
    return ApprovalView(approvals.next_id(tx), AWAITING, action, kind, subject, "", [], now, expires_at)


def unchangeable(view: ApprovalView) -> ConflictError:
    return ConflictError(
        f"{title(view)} awaits approval {view.id}, and cannot be changed: it must be approved, declined or "
        "withdrawn as a whole"
    )


def never_approved(tx: Tx, ids: Sequence[str]) -> list[str]:
    """Return a warning for each approval that these exchanges waited for and did not get."""
    ended = (view for view in approvals.about(tx, ids) if view.action == SUBMIT and view.status != "approved")
    return [f"It sends again what approval {view.id} covered, which was {view.status}." for view in ended]


def ended_by_cancel(tx: Tx, ids: Sequence[str], unsent: set[str]) -> list[ApprovalView]:
    """Return the approvals that cancelling these exchanges or orders withdraws. `unsent` are the ones still held.

    Raises ConflictError if the cancel covers only a part of a submission, which is withdrawn whole or not at all.
    """
    views = [view for view in approvals.about(tx, ids) if view.status == AWAITING and view.action in (SUBMIT, "amend")]
    for view in views:
        if view.action == SUBMIT and not unsent.issuperset(approvals.members(tx, view)):
            raise unchangeable(view)
    return views


def hold_change(work: UnitOfWork, view: ApprovalView, actor: str) -> ApprovalView:
    """Store a new approval for an amendment, a repair or an acceptance of figures."""
    view = _ask(work, view, actor, [(view.kind, view.subject)])
    work.act(actor, ACTIONS[AWAITING], view.subject, reason=view.summary)
    return view


def hold_requests(
    work: UnitOfWork, requests: Sequence[AnyRequest], upload: UploadRef | None, repeats: Sequence[str], actor: str
) -> ApprovalView | None:
    """Make new exchanges or orders wait if they need approval, and return the approval that they wait for."""
    gateway, face = work.gateway, sum((request.face for request in requests), Decimal(0))
    never_got_one = upload and upload.unapproved and is_on(gateway)
    if not (never_got_one or needed(gateway, max(face, upload.face) if upload else face)):
        return None
    noun = "order" if isinstance(requests[0], OrderRequest) else "exchange"
    names = list(dict.fromkeys(r.list_name for r in requests if isinstance(r, ExchangeRequest) and r.list_name))
    covers = [*((noun, request.id) for request in requests), *(("list", name) for name in names)]
    kind, subject = ("import", upload.id) if upload else ("list", names[0]) if names else covers[0]
    if not (upload and (view := waiting_for(work.tx, kind, subject))):
        view = new_approval(gateway, work.tx, work.now, SUBMIT, kind, subject)
        covers += [(kind, subject)] if upload else []
    accounts = Counter({share.account: int(share.original_face) for share in view.accounts})
    for request in requests:
        accounts.update({share.account: int(share.face) for share in request.allocations})
    warnings = [*view.warnings, *(upload.warnings if upload else ()), *(f"{repeat}." for repeat in repeats)]
    count, face = view.count + len(requests), (view.original_face or 0) + face
    if max(count, upload.exchanges if upload else 0) > MOST_REQUESTS:
        raise ConflictError(f"one approval covers at most {MOST_REQUESTS:,} exchanges: divide the file")
    summary = describe(requests[0]) if count == 1 else f"{count:,} exchanges, for {face:,} of original face."
    if upload and count < upload.exchanges:  # more may join it after the approver has read this
        summary += f" The whole upload has {upload.exchanges:,} exchanges, for {upload.face:,}."
    view = replace(
        view,
        summary=summary,
        original_face=face,
        count=count,
        lists=[*view.lists, *names],
        accounts=[SplitView(account, Decimal(total)) for account, total in sorted(accounts.items())],
        warnings=_at_most(list(dict.fromkeys(warnings + _warnings(requests)))),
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
    """Return the new exchanges or orders that an approval covers, as they were submitted."""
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
    row = events.EventRow(
        work.numbers.next_event(work.now), work.now, f"approval.{event}", view.id, None, to_json(view)
    )
    events.save(work.tx, [row])


def _record_steps(work: UnitOfWork, view: ApprovalView, actor: str, requests: Sequence[AnyRequest]) -> None:
    steps = {r.id: ApprovalStep(str(r.orders()[0]), view.id, view.status, actor, view.reason) for r in requests}
    for parent_id, step in steps.items():
        work.act(actor, ACTIONS[view.status], parent_id, step, view.reason)
    work.add(list(steps.values()))
