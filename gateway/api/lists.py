"""Lists of exchanges: their submission, cancel and allocation."""

from starlette.responses import Response

from gateway.api.inputs import (
    AS_READER,
    Identifier,
    IsDryRun,
    Json,
    OptionalReason,
    TheGateway,
    Trader,
)
from gateway.api.openapi import ALLOCATIONS, BOTH_SIDES, CANCEL_BODY, Router, takes
from gateway.api.outputs import (
    ExchangeList,
    Listing,
    answer,
    exchange_list,
    listing,
    queues,
    submits,
    submitted,
)
from gateway.api.problems import documented
from gateway.service.blotters.records import Records
from gateway.service.trading import lists, submit
from gateway.service.trading.requests import ListBody

submissions = Router(tags=["Exchanges"])
router = Router(tags=["Lists and results"], responses=documented(404))

_LIST = takes(ListBody, one_exchange={"name": "January", "exchanges": [{**BOTH_SIDES, "reference": "OMS-3"}]})
_ALLOCATION = takes(
    lists.ListAllocation,
    percentages={"percentages": [{"account": "GROWTH", "percent": "60"}, {"account": "INCOME", "percent": "40"}]},
    faces_for_each_exchange={"exchanges": [{"reference": "OMS-3", "allocations": ALLOCATIONS}]},
)


@submissions.post("/lists", **submits(ExchangeList, _LIST))
def submit_list(gateway: TheGateway, caller: Trader, body: Json, dry: IsDryRun) -> Response:
    """Send exchanges as one named list (35=E), all or nothing."""
    return answer(gateway, dry, lambda target: submitted(submit.submit_list(target, body, caller.name)))


@submissions.get("/lists/{name:path}", dependencies=[AS_READER], response_model=ExchangeList, responses=documented(404))
def get_list(gateway: TheGateway, name: Identifier) -> Response:
    return exchange_list(name, Records(gateway).listed(name))


@router.post("/lists/{name:path}/cancel", **queues(Listing[lists.Outcome], 409, 413, body=CANCEL_BODY))
def cancel_list(
    gateway: TheGateway, caller: Trader, name: Identifier, reason: OptionalReason, dry: IsDryRun
) -> Response:
    """Withdraw or cancel every exchange of the list that is still live."""
    return answer(
        gateway, dry, lambda target: listing(lists.cancel_list(target, name, caller.name, reason), status=202)
    )


@router.post("/lists/{name:path}/allocations", **queues(Listing[lists.Outcome], 413, body=_ALLOCATION))
def allocate_list(gateway: TheGateway, caller: Trader, name: Identifier, body: Json, dry: IsDryRun) -> Response:
    """Allocate each exchange of the list that has terms. The others are skipped, with the reason."""
    return answer(
        gateway, dry, lambda target: listing(lists.allocate_list(target, name, body, caller.name), status=202)
    )
