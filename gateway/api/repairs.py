"""Repairs: what an admin enters where the venue has left a trade stuck."""

from starlette.responses import Response

from gateway.api.inputs import Admin, Identifier, Json, TheGateway
from gateway.api.openapi import Router, json_body
from gateway.api.outputs import done_or_waiting, may_await_approval
from gateway.api.problems import documented
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, TradeView
from gateway.service import repairs
from gateway.service.trading.requests import Reasoned

Subject = ExchangeView | OrderView | TradeView
_EXAMPLE = {"subject": "X2QM2AG8M3WB2YV", "action": "exchange_id", "exchange_id": "7000021", "reason": "From Tradeweb"}

router = Router(tags=["Repairs"], responses={**may_await_approval(Subject), **documented(404, 409, 413)})


@router.post(
    "/repairs", response_model=Subject, openapi_extra=json_body(repairs.RepairBody, missing_exchange_id=_EXAMPLE)
)
def make_repair(gateway: TheGateway, caller: Admin, body: Json) -> Response:
    """Supply an Exchange ID, tie a loose report, give a recovered request its reference, or void a trade."""
    return done_or_waiting(*repairs.repair(gateway, body, caller.name))


@router.post(
    "/repairs/{id}/undo",
    response_model=Subject,
    openapi_extra=json_body(Reasoned, mistake={"reason": "A typing mistake"}),
)
def undo_repair(gateway: TheGateway, caller: Admin, id: Identifier, body: Json) -> Response:
    """Undo a repair, so that the trade goes back to what the venue's messages alone say."""
    return done_or_waiting(*repairs.undo_repair(gateway, id, body, caller.name))
