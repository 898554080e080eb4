"""The routes that list and resolve breaks."""

from typing import Literal

from starlette.responses import Response

from gateway.api.inputs import AS_READER, Identifier, Json, Paging, TheGateway, Trader
from gateway.api.openapi import Router, json_body
from gateway.api.outputs import Listing, done_or_waiting, may_await_approval, paged, stored
from gateway.api.problems import documented
from gateway.domain.views.resources import BreakView
from gateway.service import breaks
from gateway.service.access.tokens import Role
from gateway.service.blotters.records import Page, Records

router = Router(tags=["Records"])


@router.get("/breaks", dependencies=[AS_READER], response_model=Listing[BreakView])
def list_breaks(
    gateway: TheGateway, page_request: Paging, status: Literal["open", "explained", "resolved", "all"] = "open"
) -> Response:
    """List the open breaks, or by `status` those that are `explained` or `resolved`, or `all`."""
    return paged(Records(gateway).breaks(None if status == "all" else status, page_request))


@router.get("/breaks/{id}", dependencies=[AS_READER], response_model=BreakView, responses=documented(404))
def get_break(gateway: TheGateway, id: Identifier) -> Response:
    """Return one break."""
    return stored(Records(gateway).one_break(id))


@router.post(
    "/breaks/resolve",
    response_model=Listing[BreakView],
    responses=documented(404, 409, 413),
    openapi_extra=json_body(breaks.ResolveAllBody, checked={"ids": ["B7", "B8"], "reason": "The file was cut short."}),
)
def resolve_breaks(gateway: TheGateway, caller: Trader, body: Json) -> Response:
    """Close up to 2,000 breaks by `ids`, with one `reason`. If any is closed or has `figures`, none is closed (409)."""
    ids = breaks.resolve_all(gateway, body, caller.name)
    return paged(Page(list(map(Records(gateway).one_break, ids)), None))


@router.post(
    "/breaks/{id}/resolve",
    response_model=BreakView,
    responses={**may_await_approval(BreakView), **documented(404, 409, 413)},
    openapi_extra=json_body(breaks.ResolveBody, checked={"reason": "Confirmed with Tradeweb support by phone."}),
)
def resolve_break(gateway: TheGateway, caller: Trader, id: Identifier, body: Json) -> Response:
    """Close a break, and release any booking that it holds back.

    The `reason` is one line of up to 1,000 characters. A break that questions figures needs `accept_figures`.
    """
    approval = breaks.resolve(gateway, id, body, caller.name, is_admin=caller.role is Role.ADMIN)
    return done_or_waiting(Records(gateway).one_break(id), approval)
