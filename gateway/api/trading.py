"""Exchanges and orders. The two resources have the same routes, apart from their filters."""

from collections.abc import Callable
from typing import Any

from starlette.responses import Response

from gateway.api.inputs import (
    AS_READER,
    Cursor,
    Identifier,
    IsDryRun,
    Json,
    OptionalReason,
    OrderSelection,
    Paging,
    Selection,
    TheGateway,
    Trader,
)
from gateway.api.openapi import ALLOCATIONS, BOTH_SIDES, CANCEL_BODY, LIMIT_ORDER, ONE_SIDE, Router, takes
from gateway.api.outputs import Listing, answer, listing, paged, queues, stored, submits, submitted
from gateway.api.problems import documented
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.service.blotters.records import Kind, Records, require_enabled
from gateway.service.blotters.timeline import Step, timeline_of
from gateway.service.trading import submit as submission
from gateway.service.trading.allocate import send_allocation
from gateway.service.trading.amend import AmendedOrder, AmendmentBody, send_amendment
from gateway.service.trading.cancel import send_cancel
from gateway.service.trading.requests import AllocateBody, ExchangeBody, OrderBody
from gateway.service.trading.status_request import send_status_request

exchanges = Router(tags=["Exchanges"])
orders = Router(tags=["Orders"], responses=documented(404))
_ALLOCATION = takes(AllocateBody, two_accounts={"allocations": ALLOCATIONS})
_AMENDMENT = takes(AmendmentBody, face_and_limit={"original_face": "2000000", "limit_price": "101.5"})


def _add_routes(
    router: Router, kind: Kind, view: type, submit: Callable[..., Any], body_schema: dict[str, Any], description: str
) -> None:
    path, one = f"/{kind}s", f"/{kind}s/{{id}}"
    reads: dict[str, Any] = {"dependencies": [AS_READER], "responses": documented(404)}
    infix = "order_" if kind == "order" else ""  # a route's name is its operationId, which generated clients use

    @router.post(path, name=f"submit_{kind}", description=description, **submits(view, body_schema))
    def take(gateway: TheGateway, caller: Trader, body: Json, dry: IsDryRun) -> Response:
        return answer(gateway, dry, lambda target: submitted(submit(target, body, caller.name)))

    @router.get(one, name=f"get_{kind}", response_model=view, **reads)
    def read(gateway: TheGateway, id: Identifier) -> Response:
        require_enabled(gateway, kind)
        return stored(Records(gateway).one(kind, id))

    @router.get(f"{one}/timeline", name=f"get_{infix}timeline", response_model=Listing[Step], **reads)
    def timeline(gateway: TheGateway, id: Identifier, cursor: Cursor = None) -> Response:
        """Who asked, each message decoded, each change, and the STP rows, in order."""
        require_enabled(gateway, kind)
        found = timeline_of(gateway, kind, id, int(cursor or 0))
        return listing(found.steps, found.next_cursor)

    @router.post(f"{one}/allocations", name=f"allocate_{kind}", **queues(view, 404, 409, 413, body=_ALLOCATION))
    def allocate(gateway: TheGateway, caller: Trader, id: Identifier, body: Json, dry: IsDryRun) -> Response:
        """Send an allocation instruction (35=J) for each leg, once every leg has terms or has finished trading."""
        return answer(gateway, dry, lambda target: stored(send_allocation(target, kind, id, body, caller.name), 202))

    @router.post(f"{one}/cancel", name=f"cancel_{kind}", **queues(view, 404, 409, 413, body=CANCEL_BODY))
    def cancel(gateway: TheGateway, caller: Trader, id: Identifier, reason: OptionalReason, dry: IsDryRun) -> Response:
        """Withdraw it if it is queued, or else ask the venue to cancel what has not filled (35=F)."""
        return answer(gateway, dry, lambda target: stored(send_cancel(target, kind, id, caller.name, reason), 202))

    @router.post(f"{one}/status-request", name=f"ask_{infix}status", **queues(view, 404, 409))
    def ask_status(gateway: TheGateway, caller: Trader, id: Identifier, dry: IsDryRun) -> Response:
        """Ask the venue for the status of each FIX order (35=H). Its answers are applied like any other report."""
        return answer(gateway, dry, lambda target: stored(send_status_request(target, kind, id, caller.name), 202))


_add_routes(
    exchanges,
    "exchange",
    ExchangeView,
    submission.submit_exchange,
    takes(ExchangeBody, pre_allocated=BOTH_SIDES, only_the_45=ONE_SIDE),
    "Store an exchange and queue its orders. Nothing executes until a trader releases it on Tradeweb's screen.",
)
_add_routes(
    orders,
    "order",
    OrderView,
    submission.submit_order,
    takes(OrderBody, limit_order=LIMIT_ORDER),
    "Store an outright buy or sale and queue it (35=D). Needs the setting `orders.enabled`.",
)


@orders.post("/orders/{id}/amend", **queues(AmendedOrder, 409, 413, body=_AMENDMENT))
def amend_order(gateway: TheGateway, caller: Trader, id: Identifier, body: Json, dry: IsDryRun) -> Response:
    """Ask the venue to change the face or the limit (35=G). The old terms stand until it confirms the new."""
    return answer(gateway, dry, lambda target: stored(send_amendment(target, id, body, caller.name), 202))


@exchanges.get("/exchanges", dependencies=[AS_READER], response_model=Listing[ExchangeView])
def list_exchanges(gateway: TheGateway, wanted: Selection, page_request: Paging) -> Response:
    return paged(Records(gateway).exchanges(wanted, page_request))


@orders.get("/orders", dependencies=[AS_READER], response_model=Listing[OrderView])
def list_orders(gateway: TheGateway, wanted: OrderSelection, page_request: Paging) -> Response:
    require_enabled(gateway, "order")
    return paged(Records(gateway).orders(wanted, page_request))
