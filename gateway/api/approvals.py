"""The routes that list the requests which wait for a second person, and take that person's decision."""

from collections.abc import Callable
from typing import Annotated

from starlette.responses import Response

from gateway.api.inputs import AS_READER, Identifier, Json, Paging, TheGateway, Trader, path_to, takes_only
from gateway.api.openapi import Router, json_body
from gateway.api.outputs import ExchangeList, Listing, encoded, exchange_list, paged, stored
from gateway.api.problems import documented
from gateway.domain.facts import ApprovalStatus
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.service.approvals import deciding
from gateway.service.blotters.records import Records
from gateway.service.gateway import Gateway
from gateway.service.uploads.results import UploadView
from gateway.service.uploads.stored import read_upload

router = Router(tags=["Approvals"], responses=documented(404))

_DECISIONS: dict[str, tuple[ApprovalStatus, str]] = {
    "approve": ("approved", "Carry out what waits, if the halt and the limits allow it. Whoever asked gets 403."),
    "decline": ("declined", "Refuse what waits. Nothing is sent. Whoever asked gets 403."),
    "withdraw": ("withdrawn", "Take back what you asked for. Anyone else gets 403."),
}
_BODY = json_body(deciding.Decision, required=False, with_a_reason={"reason": "Agreed with the portfolio manager."})


@router.get("/approvals", dependencies=[AS_READER], response_model=Listing[ApprovalView])
def list_approvals(gateway: TheGateway, page_request: Paging, status: ApprovalStatus | None = None) -> Response:
    """List the requests for a second person."""
    return paged(deciding.list_approvals(gateway, status, page_request))


@router.get("/approvals/{id}", dependencies=[AS_READER], response_model=ApprovalView)
def get_approval(gateway: TheGateway, id: Identifier) -> Response:
    """Return one request for a second person."""
    return encoded(deciding.read_approval(gateway, id)[0])


def _add_route(kind: str, verb: str, model: type, answer: Callable[[Gateway, str], Response] | None = None) -> None:
    (status, description), (path, in_path) = _DECISIONS[verb], path_to(kind)

    @router.post(
        f"{path}/{verb}",
        name=verb if kind == "approval" else f"{verb}_{kind}",
        description=description,
        dependencies=[takes_only()],
        response_model=model,
        responses=documented(409),
        openapi_extra=_BODY,
    )
    def decide(gateway: TheGateway, caller: Trader, name: Annotated[str, in_path], body: Json) -> Response:
        decided = deciding.decide(gateway, kind, name, status, body, caller)
        return answer(gateway, name) if answer else encoded(decided)


_add_route("approval", "withdraw", ApprovalView)
for _verb in ("approve", "decline"):
    _add_route("approval", _verb, ApprovalView)
    _add_route("exchange", _verb, ExchangeView, lambda gateway, name: stored(Records(gateway).one("exchange", name)))
    _add_route("order", _verb, OrderView, lambda gateway, name: stored(Records(gateway).one("order", name)))
    _add_route("list", _verb, ExchangeList, lambda gateway, name: exchange_list(name, Records(gateway).listed(name)))
    _add_route("import", _verb, UploadView, lambda gateway, name: encoded(read_upload(gateway, name)))
