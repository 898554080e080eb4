"""The cash report."""

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import PageContext, Reader
from gateway.console.pages import attached, go, page
from gateway.domain.calendar import new_york_date
from gateway.service.blotters.filters import refuse_near_misses
from gateway.service.blotters.records import RecordFilter
from gateway.service.blotters.search import account_named
from gateway.service.reports.cash_report import cash_file, cash_report
from gateway.service.reports.results import Format

router = APIRouter()
MOST_SHOWN = 1000


def _wanted(context: PageContext) -> RecordFilter:
    refuse_near_misses(context.request.query_params, ("account", "settles_from", "settles_to"))
    first, last = context.day("settles_from"), context.day("settles_to")
    return RecordFilter("trade", account=context.filter("account"), settles_from=first, settles_to=last)


@router.get("/cash")
def report(context: Reader) -> Response:
    if not context.request.query_params:
        return go("/cash", settles_from=new_york_date(context.gateway.clock()))
    wanted = _wanted(context)
    found = cash_report(context.gateway, wanted)
    unknown = wanted.account and not account_named(context.gateway, wanted.account)
    return page(context, "cash.html", wanted=wanted, report=found, unknown=unknown, most=MOST_SHOWN)


@router.get("/cash.{form}")
def download(context: Reader, form: Format) -> Response:
    context.refuse_backwards()
    return attached(cash_file(context.gateway, _wanted(context), form))
