"""Regulatory identifiers from CME STP."""

from datetime import date

from starlette.responses import Response

from gateway.api.inputs import AS_READER, Filter, Paging, TheGateway
from gateway.api.openapi import Router
from gateway.api.outputs import Listing, attached, files, paged
from gateway.cme.trades import CmeTrade
from gateway.service import cme
from gateway.service.reports.results import Download

router = Router(prefix="/cme", tags=["CME STP"], dependencies=[AS_READER])


@router.get("/trades", response_model=Listing[CmeTrade])
def list_cme_trades(
    gateway: TheGateway, page_request: Paging, identifier: Filter = None, trade_date: date | None = None
) -> Response:
    """List BrokerTec trades. `identifier` is a SecondaryTradeID(1040), TVTIC, UTI, RTN, LCH UTI or allocation's id."""
    return paged(cme.trades(gateway, identifier, trade_date, page_request))


@router.get("/trades.csv", response_class=Response, responses=files("text/csv"))
def export_cme_trades(gateway: TheGateway, identifier: Filter = None, trade_date: date | None = None) -> Response:
    """Download one row for each trade, followed by one for each piece of its collateral."""
    return attached(Download("cme-trades.csv", "text/csv", cme.export(gateway, identifier, trade_date)))
