"""Every trade: the legs of exchanges, and ordinary ones."""

from dataclasses import replace

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.desk.listings import read_filter, read_sort, show_listing
from gateway.console.desk.trading import details
from gateway.console.inputs import Identifier, Reader, Visit
from gateway.console.pages import page
from gateway.domain.lifecycle import Stage
from gateway.domain.views.resources import TradeView
from gateway.service.queries.blotter import views
from gateway.service.queries.evidence import evidence
from gateway.service.queries.records import TradeFilter
from gateway.service.queries.results import Format, results
from gateway.service.queries.timeline import timeline_of

router = APIRouter()
_FILTERS, _STATUSES = ("account", "cusip"), tuple(stage.value for stage in Stage)


def _wanted(visit: Visit) -> TradeFilter:
    return replace(read_filter(visit, TradeFilter, _FILTERS), status=visit.choice("status", _STATUSES))


@router.get("/trades")
def table(visit: Reader) -> Response:
    return show_listing(visit, "trades.html", _wanted(visit), _FILTERS, statuses=_STATUSES)


@router.get("/trade-results.{form}")
def download_results(visit: Reader, form: Format) -> Response:
    return Response(**results(visit.gateway, _wanted(visit), form, read_sort(visit, "trade")).as_attachment())


@router.get("/trade-evidence.zip")
def download_evidence(visit: Reader) -> Response:
    return Response(
        **evidence(visit.gateway, _wanted(visit), visit.caller.name, read_sort(visit, "trade")).as_attachment()
    )


@router.get("/trades/{id}")
def show(visit: Reader, id: Identifier) -> Response:
    timeline = timeline_of(visit.gateway, "trade", id, 0)
    trade = next(found for found in views(TradeView, timeline.trades) if found.id == id)
    return page(visit, "trade.html", t=trade, steps=timeline.shown, **details(visit, "trade", trade))
