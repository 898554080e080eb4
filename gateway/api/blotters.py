"""The routes that list trades and the journal's messages."""

from typing import Literal

from starlette.responses import Response

from gateway.api.inputs import AS_READER, Filter, Paging, TheGateway, TradeSelection
from gateway.api.openapi import Router
from gateway.api.outputs import Listing, paged
from gateway.domain.views.resources import TradeView
from gateway.service.blotters.records import MessageView, Records

router = Router(tags=["Records"])


@router.get("/trades", dependencies=[AS_READER], response_model=Listing[TradeView])
def list_trades(gateway: TheGateway, wanted: TradeSelection, page_request: Paging) -> Response:
    """List every exchange leg and ordinary trade that has had terms or a fill."""
    return paged(Records(gateway).page(wanted, page_request))


@router.get("/messages", dependencies=[AS_READER], response_model=Listing[MessageView])
def list_messages(
    gateway: TheGateway, page_request: Paging, direction: Literal["in", "out"] | None = None, msg_type: Filter = None
) -> Response:
    """List the FIX messages in the journal, including session messages."""
    return paged(Records(gateway).messages(direction, msg_type, page_request))
