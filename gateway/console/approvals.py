"""The pages on which a second person approves or declines. A form acts only on the version that it showed."""

from contextlib import suppress
from typing import Any, cast, get_args

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console import words
from gateway.console.inputs import PAGE_ROWS, AnyKind, Identifier, PageContext, Posted, Reader, Trader
from gateway.console.pages import go, page
from gateway.console.trading.changes import subject
from gateway.domain.facts import AWAITING, ApprovalStatus
from gateway.errors import ConflictError, InvalidError, NotFoundError
from gateway.service.approvals import deciding
from gateway.service.approvals.holding import ADMINS_ONLY, describe

router = APIRouter(prefix="/approvals")
_STATUSES = (AWAITING, "approved", "declined", "withdrawn", "expired")
_DECISIONS: dict[str, ApprovalStatus] = {"approve": "approved", "decline": "declined", "withdraw": "withdrawn"}


@router.get("")
def table(context: Reader) -> Response:
    status = context.choice("status", _STATUSES) or AWAITING
    found = deciding.list_approvals(context.gateway, status, context.page_request())
    return page(context, "approvals.html", page=found, status=status, statuses=_STATUSES)


def _details(context: PageContext, name: str) -> dict[str, Any]:
    view, requests = deciding.read_approval(context.gateway, name, PAGE_ROWS)
    members = [(request.id, describe(request)) for request in requests if view.count > 1]
    own = deciding.asked(context.gateway, view, context.caller.name)
    about = None  # a change's summary may give only the id of what it changes
    if view.action != "submit" and view.kind in get_args(AnyKind):
        with suppress(NotFoundError):
            about = subject(context, cast(AnyKind, view.kind), view.subject)["view"]
    return {"a": view, "about": about, "members": members, "own": own, "admins_only": view.action in ADMINS_ONLY}


@router.get("/{id}")
def show(context: Reader, id: Identifier) -> Response:
    return page(context, "approval.html", reason="", **_details(context, id))


@router.post("/{id}")
def decide(context: Trader, id: Identifier, form: Posted) -> Response:
    if form["decision"] not in _DECISIONS:
        raise HTTPException(400, "The form must approve, decline or withdraw.")
    decision = {"reason": form["reason"].strip() or None, "version": form["version"]}
    try:
        deciding.decide(context.gateway, "approval", id, _DECISIONS[form["decision"]], decision, context.caller)
    except (ConflictError, InvalidError) as refusal:
        # Read after the refusal, so that the page shows the state that caused it.
        status, errors = 409 if isinstance(refusal, ConflictError) else 422, [words.sentence(str(refusal))]
        return page(context, "approval.html", status, errors=errors, reason=form["reason"], **_details(context, id))
    return go(f"/approvals/{id}")
