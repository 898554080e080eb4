"""A second person approves or declines what waits. What nobody decides expires at the cut-off."""

from collections.abc import Callable
from itertools import groupby
from typing import Annotated, Any, cast

from msgspec.structs import replace
from pydantic import Field

from gateway.domain.facts import AWAITING, AnyRequest, ApprovalStatus, ExchangeRequest
from gateway.domain.ids import number_in
from gateway.domain.trade_groups.numbers import face_counter
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.lines import RecordKind
from gateway.errors import ConflictError, ForbiddenError, InvalidError, NotFoundError
from gateway.service.access.accounts import own_list, owns_approval, redact_approval, require_own
from gateway.service.access.people import may_have_acted_as
from gateway.service.access.tokens import Caller, Role
from gateway.service.approvals import holding
from gateway.service.blotters.records import find, require_enabled
from gateway.service.booking.unit_of_work import UnitOfWork, unit_of_work
from gateway.service.breaks import figures_of, plan_acceptance
from gateway.service.gateway import Gateway
from gateway.service.repairs import plan_repair, plan_undo
from gateway.service.trading import repeats
from gateway.service.trading.changes import plan_amendment
from gateway.service.trading.limits import admit
from gateway.service.trading.plan import Plan, store_plan
from gateway.service.trading.requests import MayBeReasoned, faults_today, pairs_about, parse
from gateway.service.trading.submit import messages_for, rules_now
from gateway.store import approvals, outbox, scope, uploads
from gateway.store.database import Tx
from gateway.store.leader import Leadership
from gateway.store.paging import Page, PageRequest

# For each action that `Plan.hold` can be given, the function that plans it again from its subject and request.
CARRY_OUT: dict[str, Callable[[Plan, str, dict[str, Any]], object]] = {
    "amend": plan_amendment,
    "repair": plan_repair,
    "undo_repair": plan_undo,
    holding.ACCEPT_FIGURES: plan_acceptance,
}


class Decision(MayBeReasoned):
    version: Annotated[str, Field(max_length=64)] | None = None
    """The `version` of the approval that you saw. If something else waits by now, the answer is 409. It is needed to
    approve an amendment or a repair through its exchange or order."""


def _callers_approval(gateway: Gateway, tx: Tx, kind: str, name: str) -> ApprovalView:
    """Return the approval with this id, or the latest for this exchange, order, list or upload of the caller's."""
    scope.unscoped(tx)
    if kind == "list":
        own_list(gateway, tx, name)
    elif kind == "import":
        uploads.require(tx, name)
    elif kind != "approval":
        require_own(gateway, kind, name, find(tx, cast(RecordKind, kind), name).body)
    view = approvals.by_number(tx, number_in(name, "A")) if kind == "approval" else approvals.latest(tx, kind, name)
    if view and owns_approval(gateway, tx, view):
        return view
    if kind == "approval":
        raise NotFoundError(f"there is no approval {name}")
    if view:
        raise ForbiddenError("only a person who has every account can decide what this is part of")
    raise ConflictError(f"the {kind} {name} does not await approval")


def read_approval(gateway: Gateway, name: str, most: int = 0) -> tuple[ApprovalView, list[AnyRequest]]:
    """Return an approval, with the first `most` of the requests that it covers."""
    with gateway.database.snapshot(scoped=True) as tx:
        view = _callers_approval(gateway, tx, "approval", name)
        return redact_approval(gateway, view), holding.requests_of(tx, view, most)


def list_approvals(gateway: Gateway, status: str | None, page_request: PageRequest) -> Page[ApprovalView]:
    with gateway.database.read(scoped=True) as tx:
        scope.unscoped(tx)
        while True:
            found = approvals.listed(tx, status, page_request)
            if (own := [view for view in found.items if owns_approval(gateway, tx, view)]) or not found.next_cursor:
                return Page([redact_approval(gateway, view) for view in own], found.next_cursor)
            page_request = page_request._replace(cursor=found.next_cursor)


def _askers(tx: Tx, view: ApprovalView) -> list[str]:
    """Return who asked, and for an upload also who made the file, or asked for what it sends again."""
    names = list(view.asked_by)
    if view.kind == "import":
        for earlier in approvals.sent_again_by(tx, view.subject):
            names += _askers(tx, earlier)
        names += approvals.uploaders(tx, view.subject)
    return list(dict.fromkeys(names))


def _asker(gateway: Gateway, tx: Tx, view: ApprovalView, actor: str) -> str | None:
    """Return the name under which this caller may have asked, if there is one."""
    known = gateway.settings.approval.people
    return next((name for name in _askers(tx, view) if may_have_acted_as(tx, actor, name, view.asked_at, known)), None)


def asked(gateway: Gateway, view: ApprovalView, actor: str) -> bool:
    with gateway.database.snapshot(scoped=True) as tx:
        return _asker(gateway, tx, view, actor) is not None


def decide(
    gateway: Gateway, kind: str, name: str, status: ApprovalStatus, payload: object, caller: Caller
) -> ApprovalView:
    """Approve, decline or withdraw a request. A refused decision leaves it waiting, and a repeat changes nothing."""
    decision = parse(Decision, payload)
    expire_overdue(gateway)
    with unit_of_work(gateway, scoped=True) as work:
        view = _callers_approval(gateway, work.tx, kind, name)
        _require_the_right_person(work, view, status, caller)
        # Another change may take the place of the one that the caller saw, and the subject's id would name that too.
        if status == "approved" and kind != "approval" and view.action != holding.SUBMIT and not decision.version:
            raise ConflictError(f"give the version of the change that you saw, or approve it by its id, {view.id}")
        if decision.version not in (None, view.version):
            raise ConflictError(f"what waits for {holding.title(view)} is not what you saw: look at it again")
        if view.status == status:
            return redact_approval(gateway, view)
        if view.status != AWAITING or view.expires_at <= work.now:
            ended = "expired" if view.status in (AWAITING, "expired") else f"been {view.status} by {view.decided_by}"
            raise ConflictError(f"approval {view.id} has {ended}")
        if kind != "approval" and (kind, name) != (view.kind, view.subject):
            raise ConflictError(f"it is part of {holding.title(view)}, which is decided as a whole, as {view.id}")
        view = holding.close(work, view, status, caller.name, decision.reason)
        if status == "approved":
            (_send if view.action == holding.SUBMIT else _carry_out)(work, view)
    gateway.session_wakeup.notify()
    return redact_approval(gateway, view)


def _require_the_right_person(work: UnitOfWork, view: ApprovalView, status: ApprovalStatus, caller: Caller) -> None:
    asker = _asker(work.gateway, work.tx, view, caller.name)
    if status == "withdrawn" and not asker:
        raise ForbiddenError(f"only {' or '.join(view.asked_by)} can withdraw this: decline it instead")
    if status != "withdrawn" and asker:
        what = "asked for this" if asker in view.asked_by else "uploaded this, or asked for it before"
        raise ForbiddenError(f"{asker} {what}, so a different person must decide it")
    if status == "approved" and caller.acts_for_others and not caller.via:
        raise ForbiddenError(f"anyone may be behind the token {caller.name}, so name the approver in On-Behalf-Of")
    if view.action in holding.ADMINS_ONLY and not caller.role.includes(Role.ADMIN):
        raise ForbiddenError(f"only an admin can decide a repair or accept figures, and {caller.name} is not one")


def _carry_out(work: UnitOfWork, view: ApprovalView) -> None:
    plan = Plan(work.gateway, work.tx, work.now, work.group, work.counter, approved=True)
    CARRY_OUT[view.action](plan, view.subject, view.request or {})
    store_plan(work, plan, view.asked_by[0])


def _send(work: UnitOfWork, view: ApprovalView) -> None:
    """Queue approved requests. Their face counts towards the day's limit only now, so a declined one uses none."""
    gateway, requests = work.gateway, holding.requests_of(work.tx, view)
    if view.kind == "import" and (upload := uploads.find(work.tx, view.subject)) and upload.status == "sending":
        raise ConflictError(f"not all of {holding.title(view)} is stored yet: wait, or send it again to finish it")
    face = sum(int(request.face) for request in requests)
    admit(gateway, work.now, work.counter, face)
    exchanges = [request for request in requests if isinstance(request, ExchangeRequest)]
    if len(exchanges) < len(requests):
        require_enabled(gateway, "order")
    # The limits, the calendar and the mirror map may all have changed while the requests waited.
    cusips = {cusip for request in exchanges for cusip in (request.sell_cusip, request.buy_cusip) if cusip}
    rules = rules_now(gateway, pairs_about(work.tx, cusips))
    if faults := [fault for request in requests for fault in faults_today(request, rules)]:
        raise InvalidError(faults)
    repeats.refuse_revived(work.tx, exchanges, gateway.database.accounts, exact=view.kind != "import")
    work.counted[face_counter(work.now)] += face
    for _, together in groupby(requests, lambda request: getattr(request, "list_name", None) or request.id):
        messages = messages_for(gateway, [replace(request, at=work.now) for request in together])
        outbox.enqueue(work.tx, messages, work.now, view.expires_at)


def expire_overdue(gateway: Gateway, leadership: Leadership | None = None) -> bool:
    """Expire approvals that have passed the cut-off or whose figures have changed. Return whether any did."""
    with gateway.database.read(scoped=True) as tx:
        scope.unscoped(tx)
        if not (approvals.waiting(tx, gateway.clock()) or (holding.is_on(gateway) and _lapsed(tx))):
            return False
    with unit_of_work(gateway, leadership, scoped=True) as work:
        for view in approvals.waiting(work.tx, work.now)[:1]:  # one may be a whole upload, which is work enough
            holding.close(work, view, "expired", "gateway", "Nobody approved it before the cut-off.")
        for view in _lapsed(work.tx):
            holding.close(work, view, "expired", "gateway", "The break or its figures changed before it was approved.")
    return True


def _lapsed(tx: Tx) -> list[ApprovalView]:
    waiting = approvals.waiting_on(tx, "break")
    return [view for view in waiting if figures_of(tx, view.subject) != (view.request or {})["figures"]]
