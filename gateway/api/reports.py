"""Results, evidence and the cash report."""

from typing import Literal

from starlette.responses import Response

from gateway.api.inputs import AS_READER, Identifier, OrderSelection, Reader, Selection, TheGateway, TradeSelection
from gateway.api.openapi import Router
from gateway.api.outputs import SHEETS, ZIP, attached, encoded
from gateway.api.problems import documented
from gateway.service.reports.cash_report import CashReport, cash_file, cash_report
from gateway.service.reports.evidence import evidence
from gateway.service.reports.results import Format, results

router = Router(tags=["Lists and results"], dependencies=[AS_READER], responses=documented(404))


@router.get("/results", response_class=Response, responses=SHEETS)
def get_results(gateway: TheGateway, wanted: Selection, format: Format = "csv") -> Response:
    """Download one row for each account, with totals."""
    return attached(results(gateway, wanted, format))


@router.get("/results/orders", response_class=Response, responses=SHEETS)
def get_order_results(gateway: TheGateway, wanted: OrderSelection, format: Format = "csv") -> Response:
    """Download one row for each account, with totals."""
    return attached(results(gateway, wanted, format))


@router.get("/results/trades", response_class=Response, responses=SHEETS)
def get_trade_results(gateway: TheGateway, wanted: TradeSelection, format: Format = "csv") -> Response:
    """Download one row for each account, with totals."""
    return attached(results(gateway, wanted, format))


@router.get("/evidence", response_class=Response, responses=ZIP)
def get_evidence(gateway: TheGateway, caller: Reader, wanted: Selection) -> Response:
    """Download who asked, the raw messages and the STP rows, for all that the filter finds."""
    return attached(evidence(gateway, wanted, caller.name))


@router.get("/evidence/orders", response_class=Response, responses=ZIP)
def get_evidence_of_orders(gateway: TheGateway, caller: Reader, wanted: OrderSelection) -> Response:
    """Download who asked, the raw messages and the STP rows, for all that the filter finds."""
    return attached(evidence(gateway, wanted, caller.name))


@router.get("/evidence/trades", response_class=Response, responses=ZIP)
def get_evidence_of_trades(gateway: TheGateway, caller: Reader, wanted: TradeSelection) -> Response:
    """Download who asked, the raw messages and the STP rows, for all that the filter finds."""
    return attached(evidence(gateway, wanted, caller.name))


@router.get("/exchanges/{id}/evidence", name="get_exchange_evidence", response_class=Response, responses=ZIP)
@router.get("/orders/{id}/evidence", name="get_order_evidence", response_class=Response, responses=ZIP)
@router.get("/trades/{id}/evidence", name="get_trade_evidence", response_class=Response, responses=ZIP)
def evidence_of_one(gateway: TheGateway, caller: Reader, id: Identifier) -> Response:
    """Download who asked, the raw messages and the STP rows."""
    return attached(evidence(gateway, id, caller.name))


@router.get("/cash", response_model=CashReport, responses=SHEETS)
def get_cash(gateway: TheGateway, wanted: TradeSelection, format: Literal["json", "csv", "xlsx"] = "json") -> Response:
    """Return the float compensation and settlement money that are due, by settlement date and account."""
    if format == "json":
        return encoded(cash_report(gateway, wanted))
    return attached(cash_file(gateway, wanted, format))
