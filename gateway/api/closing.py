"""Closing a day: reconciliations, the sign-off and its bundle."""

from datetime import date
from typing import Annotated

from fastapi import Query
from starlette.responses import Response

from gateway.api.inputs import AS_READER, Admin, Json, Paging, TheGateway, Trader, file_of
from gateway.api.openapi import FILE_BODY, Router, json_body
from gateway.api.outputs import ZIP, Listing, attached, encoded, paged
from gateway.api.problems import documented
from gateway.domain.views.closing import DayView, ReconciliationView, SignOffView
from gateway.service.closing import reconciliation, sign_off
from gateway.sheets.cells import DateOrder

router = Router(tags=["Closing the day"], responses=documented(404))


@router.post(
    "/reconciliations",
    status_code=201,
    response_model=ReconciliationView,
    responses=documented(413),
    openapi_extra=FILE_BODY,
)
def reconcile_file(
    gateway: TheGateway,
    caller: Trader,
    data: Annotated[bytes, file_of(reconciliation.MAX_BYTES)],
    filename: Annotated[str, Query(description="Tradeweb's name for it says which day it covers.")] = "theirs.txt",
    date_order: DateOrder | None = None,
) -> Response:
    """Compare Tradeweb's STP file, which is the body, with our trades. Each difference becomes a break."""
    return encoded(reconciliation.reconcile_upload(gateway, filename, data, caller.name, date_order), 201)


@router.get("/reconciliations", dependencies=[AS_READER], response_model=Listing[ReconciliationView])
def list_reconciliations(gateway: TheGateway, page_request: Paging) -> Response:
    """List the reconciliations."""
    return paged(reconciliation.reconciliations(gateway, page_request))


@router.get("/days/{day}", dependencies=[AS_READER], response_model=DayView)
def get_day(gateway: TheGateway, day: date) -> Response:
    """Return a trade date's totals, what stands in the way of its sign-off, and whether it has changed since."""
    return encoded(sign_off.read_day(gateway, day))


@router.post(
    "/days/{day}/sign-off",
    response_model=SignOffView,
    responses=documented(409, 413),
    openapi_extra=json_body(
        sign_off.SignOffBody, one_break_open={"carry_over": {"B7": "Tradeweb will answer tomorrow."}}
    ),
)
def sign_day_off(gateway: TheGateway, caller: Admin, day: date, body: Json) -> Response:
    """Verify the day's trades and all that has changed since the last sign-off, and then sign the day off."""
    return encoded(sign_off.sign_off(gateway, day, body, caller.name))


@router.get("/days/{day}/bundle", dependencies=[AS_READER], response_class=Response, responses=ZIP)
def get_day_bundle(
    gateway: TheGateway, day: date, version: Annotated[int | None, Query(ge=1, le=sign_off.HIGHEST_VERSION)] = None
) -> Response:
    """Download the bundle that was made at the sign-off."""
    return attached(sign_off.day_bundle(gateway, day, version))
