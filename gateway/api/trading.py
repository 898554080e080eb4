"""The routes for exchanges, orders and lists. Exchanges and orders have the same routes, apart from their filters."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Query
from starlette.responses import Response

from gateway.api.inputs import (
    AS_READER,
    Cursor,
    Identifier,
    IsDryRun,
    Json,
    Limit,
    OptionalReason,
    OrderSelection,
    Paging,
    Selection,
    TheGateway,
    Trader,
)
from gateway.api.openapi import Router, json_body
from gateway.api.outputs import (
    ExchangeList,
    Listing,
    answer,
    encoded,
    exchange_list,
    listing,
    outcomes,
    paged,
    queues,
    stored,
    submits,
    submitted,
)
from gateway.api.problems import documented
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.domain.views.waiting import Move
from gateway.service.blotters import waits
from gateway.service.blotters.records import Kind, PageRequest, Records, require_enabled
from gateway.service.blotters.timeline import Step, timeline_of
from gateway.service.trading import lists, submit
from gateway.service.trading.changes import (
    AmendedOrder,
    AmendmentBody,
    send_allocation,
    send_amendment,
    send_cancel,
    send_status_request,
    withdraw_allocation,
)
from gateway.service.trading.lists import Outcome
from gateway.service.trading.notes import NoteBody, NoteView, add_note, read_notes
from gateway.service.trading.requests import AllocateBody, ExchangeBody, ListBody, MayBeReasoned, OrderBody

exchanges = Router(tags=["Exchanges"])
orders = Router(tags=["Orders"], responses=documented(404))
whole_lists = Router(tags=["Lists and results"], responses=documented(404))
chasing = Router(tags=["Chasing"])

ALLOCATIONS = [{"account": "GROWTH", "original_face": "600000"}, {"account": "INCOME", "original_face": "400000"}]
_TERMS = {"sell_cusip": "3128MJ3P3", "original_face": "1000000", "settlement_date": "2030-01-15"}
BOTH_SIDES = {
    "reference": "OMS-1",
    **_TERMS,
    "buy_cusip": "3132DMKF1",
    "allocation_mode": "pre",
    "allocations": ALLOCATIONS,
}
ONE_SIDE = {"reference": "OMS-2", **_TERMS, "allocation_mode": "post"}
LIMIT_ORDER = {
    "reference": "OMS-4",
    "side": "buy",
    "cusip": "3132DMKF1",
    "original_face": "1000000",
    "order_type": "limit",
    "limit_price": "101.25",
    "settlement_date": "2030-01-15",
    "allocation_mode": "post",
}
CANCEL_BODY = json_body(
    MayBeReasoned, required=False, with_a_reason={"reason": "The portfolio manager changed their mind."}
)
_ALLOCATION = json_body(AllocateBody, two_accounts={"allocations": ALLOCATIONS})
_AMENDMENT = json_body(AmendmentBody, face_and_limit={"original_face": "2000000", "limit_price": "101.5"})
_LIST = json_body(ListBody, one_exchange={"name": "January", "exchanges": [{**BOTH_SIDES, "reference": "OMS-3"}]})
_LIST_ALLOCATION = json_body(
    lists.ListAllocation,
    percentages={"percentages": [{"account": "GROWTH", "percent": "60"}, {"account": "INCOME", "percent": "40"}]},
    faces_for_each_exchange={"exchanges": [{"reference": "OMS-3", "allocations": ALLOCATIONS}]},
)


def _add_routes(
    router: Router, kind: Kind, view: type, use_case: Callable[..., Any], schema: dict[str, Any], description: str
) -> None:
    path, one = f"/{kind}s", f"/{kind}s/{{id}}"
    reads: dict[str, Any] = {"dependencies": [AS_READER], "responses": documented(404)}
    infix = "order_" if kind == "order" else ""  # a route's name is its operationId, which generated clients use

    @router.post(path, name=f"submit_{kind}", description=description, **submits(view, schema))
    def take(gateway: TheGateway, caller: Trader, body: Json, dry: IsDryRun) -> Response:
        return answer(gateway, dry, lambda target: submitted(use_case(target, body, caller.name)))

    @router.get(one, name=f"get_{kind}", response_model=view, **reads)
    def read(gateway: TheGateway, id: Identifier) -> Response:
        """Return it as it stands now."""
        require_enabled(gateway, kind)
        return stored(Records(gateway).one(kind, id))

    @router.get(f"{one}/timeline", name=f"get_{infix}timeline", response_model=Listing[Step], **reads)
    def timeline(gateway: TheGateway, id: Identifier, cursor: Cursor = None) -> Response:
        """List who asked, each decoded message, each change and the STP rows. A long timeline has a `next_cursor`."""
        require_enabled(gateway, kind)
        found = timeline_of(gateway, kind, id, int(cursor or 0))
        return listing(found.steps, found.next_cursor)

    @router.post(f"{one}/allocations", name=f"allocate_{kind}", **queues(view, 404, 409, 413, body=_ALLOCATION))
    def allocate(gateway: TheGateway, caller: Trader, id: Identifier, body: Json, dry: IsDryRun) -> Response:
        """Send an allocation instruction (35=J) for each leg. It answers 409 until every leg has terms or has ended."""
        return answer(gateway, dry, lambda target: stored(send_allocation(target, kind, id, body, caller.name), 202))

    @router.post(
        f"{one}/allocations/withdraw",
        name=f"withdraw_{infix}allocation",
        **queues(view, 404, 409, 413, body=CANCEL_BODY),
    )
    def withdraw(gateway: TheGateway, caller: Trader, id: Identifier, why: OptionalReason, dry: IsDryRun) -> Response:
        """Withdraw an allocation or reallocation that is still queued. It answers 409 once that has been sent."""
        return answer(gateway, dry, lambda target: stored(withdraw_allocation(target, kind, id, caller.name, why), 202))

    @router.post(f"{one}/cancel", name=f"cancel_{kind}", **queues(view, 404, 409, 413, body=CANCEL_BODY))
    def cancel(gateway: TheGateway, caller: Trader, id: Identifier, reason: OptionalReason, dry: IsDryRun) -> Response:
        """Withdraw it if it is queued, even from a list, or else ask the venue to cancel what has not filled (35=F).

        It answers 409 if no order is live.
        """
        return answer(gateway, dry, lambda target: stored(send_cancel(target, kind, id, caller.name, reason), 202))

    @router.post(f"{one}/status-request", name=f"ask_{infix}status", **queues(view, 404, 409))
    def ask_status(gateway: TheGateway, caller: Trader, id: Identifier, dry: IsDryRun) -> Response:
        """Ask the venue for the status of each FIX order (35=H). Its answers are applied like any other report."""
        return answer(gateway, dry, lambda target: stored(send_status_request(target, kind, id, caller.name), 202))


_add_routes(
    exchanges,
    "exchange",
    ExchangeView,
    submit.submit_exchange,
    json_body(ExchangeBody, pre_allocated=BOTH_SIDES, only_the_45=ONE_SIDE),
    "Store an exchange and queue its orders. Nothing executes until a trader releases it on Tradeweb's screen.",
)
_add_routes(
    orders,
    "order",
    OrderView,
    submit.submit_order,
    json_body(OrderBody, limit_order=LIMIT_ORDER),
    "Store an outright buy or sale and queue it (35=D). It needs the setting `orders.enabled`.",
)


@orders.post("/orders/{id}/amend", **queues(AmendedOrder, 409, 413, body=_AMENDMENT))
def amend_order(gateway: TheGateway, caller: Trader, id: Identifier, body: Json, dry: IsDryRun) -> Response:
    """Ask the venue to change the face or the limit (35=G). The old terms stand until it confirms the new."""
    return answer(gateway, dry, lambda target: stored(send_amendment(target, id, body, caller.name), 202))


@exchanges.get("/exchanges", dependencies=[AS_READER], response_model=Listing[ExchangeView])
def list_exchanges(gateway: TheGateway, wanted: Selection, page_request: Paging) -> Response:
    """List exchanges."""
    return paged(Records(gateway).page(wanted, page_request))


@orders.get("/orders", dependencies=[AS_READER], response_model=Listing[OrderView])
def list_orders(gateway: TheGateway, wanted: OrderSelection, page_request: Paging) -> Response:
    """List ordinary orders."""
    require_enabled(gateway, "order")
    return paged(Records(gateway).page(wanted, page_request))


@exchanges.post("/lists", **submits(ExchangeList, _LIST))
def submit_list(gateway: TheGateway, caller: Trader, body: Json, dry: IsDryRun) -> Response:
    """Send `exchanges` as one list (35=E), whose `name` has up to 64 characters. If any is refused, none is sent."""
    return answer(gateway, dry, lambda target: submitted(submit.submit_list(target, body, caller.name)))


@exchanges.get("/lists/{name:path}", dependencies=[AS_READER], response_model=ExchangeList, responses=documented(404))
def get_list(gateway: TheGateway, name: Identifier) -> Response:
    """Return a list with its exchanges."""
    return exchange_list(name, Records(gateway).listed(name))


@whole_lists.post("/lists/{name:path}/cancel", **queues(Listing[Outcome], 409, 413, body=CANCEL_BODY))
def cancel_list(
    gateway: TheGateway, caller: Trader, name: Identifier, reason: OptionalReason, dry: IsDryRun
) -> Response:
    """Withdraw or cancel every exchange of the list that is still live."""
    return answer(gateway, dry, lambda target: outcomes(lists.cancel_list(target, name, caller.name, reason)))


@whole_lists.post("/lists/{name:path}/allocations", **queues(Listing[Outcome], 413, body=_LIST_ALLOCATION))
def allocate_list(gateway: TheGateway, caller: Trader, name: Identifier, body: Json, dry: IsDryRun) -> Response:
    """Allocate each exchange of the list that has terms. The others are skipped, with the reason."""
    return answer(gateway, dry, lambda target: outcomes(lists.allocate_list(target, name, body, caller.name)))


@chasing.get("/waits", dependencies=[AS_READER], response_model=Listing[waits.WaitView])
def list_waits(
    gateway: TheGateway,
    limit: Limit = 100,
    cursor: Cursor = None,
    next_move: Move | None = None,
    urgent: Annotated[bool, Query(description="Only what is overdue or near its settlement date.")] = False,
) -> Response:
    """List each exchange and order that waits for somebody, the longest wait first."""
    return paged(waits.list_waits(gateway, PageRequest(limit, int(cursor or 0)), next_move, urgent=urgent))


@chasing.post("/lists/{name:path}/status-request", **queues(Listing[Outcome], 404))
def ask_list_status(gateway: TheGateway, caller: Trader, name: Identifier, dry: IsDryRun) -> Response:
    """Ask the venue (35=H) about each exchange that has been sent and still waits, and say which were skipped."""
    return answer(gateway, dry, lambda target: outcomes(lists.ask_about_list(target, name, caller.name)))


@chasing.post("/imports/{id}/status-request", **queues(Listing[Outcome], 404))
def ask_import_status(gateway: TheGateway, caller: Trader, id: Identifier, dry: IsDryRun) -> Response:
    """Ask the venue (35=H) about each exchange that has been sent and still waits, and say which were skipped."""
    return answer(gateway, dry, lambda target: outcomes(lists.ask_about_upload(target, id, caller.name)))


def _add_notes(kind: Kind) -> None:
    path = f"/{kind}s/{{id}}/notes"

    @chasing.post(
        path,
        name=f"add_{kind}_note",
        status_code=201,
        response_model=NoteView,
        responses=documented(404, 409, 413),
        openapi_extra=json_body(NoteBody, note={"text": "Called Tradeweb. They will send the Exchange IDs by noon."}),
    )
    def add(gateway: TheGateway, caller: Trader, id: Identifier, body: Json) -> Response:
        """Add `text` as a note, with your name and the time."""
        return encoded(add_note(gateway, kind, id, body, caller.name), 201)

    @chasing.get(
        path,
        name=f"list_{kind}_notes",
        dependencies=[AS_READER],
        response_model=Listing[NoteView],
        responses=documented(404),
    )
    def read(gateway: TheGateway, id: Identifier) -> Response:
        """List the notes, which are also in the timeline."""
        return listing(read_notes(gateway, kind, id))


_add_notes("exchange")
_add_notes("order")
