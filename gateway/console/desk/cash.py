"""The cash report."""

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import Reader, Visit
from gateway.console.pages import attached, go, page
from gateway.domain.calendar import new_york_date
from gateway.service.queries.cash_report import cash_file, cash_report
from gateway.service.queries.filters import refuse_near_misses
from gateway.service.queries.records import TradeFilter
from gateway.service.queries.results import Format

router = APIRouter()
MOST_SHOWN = 1000


def _wanted(visit: Visit) -> TradeFilter:
    refuse_near_misses(visit.request.query_params, ("account", "settles_from", "settles_to"))
    first, last = visit.day("settles_from"), visit.day("settles_to")
    return TradeFilter(account=visit.query("account"), settles_from=first, settles_to=last)


@router.get("/cash")
def report(visit: Reader) -> Response:
    if not visit.request.query_params:
        return go("/cash", settles_from=new_york_date(visit.gateway.clock()))
    wanted = _wanted(visit)
    return page(visit, "cash.html", wanted=wanted, report=cash_report(visit.gateway, wanted), most=MOST_SHOWN)


@router.get("/cash.{form}")
def download(visit: Reader, form: Format) -> Response:
    return attached(cash_file(visit.gateway, _wanted(visit), form))
