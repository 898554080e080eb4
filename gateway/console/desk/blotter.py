"""Today, the blotters of exchanges and orders, the search, and downloads of what they find."""

import re
from dataclasses import replace

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.desk.listings import EXCHANGE_FILTERS, PAGING, read_filter, read_sort, show_listing
from gateway.console.inputs import PAGE_ROWS, Identifier, Reader, Visit
from gateway.console.pages import go, page
from gateway.console.words import FILTERS
from gateway.domain.order import OrderStatus
from gateway.service.queries import blotter
from gateway.service.queries.blotter import SortedPage
from gateway.service.queries.evidence import evidence
from gateway.service.queries.filters import with_upload_name
from gateway.service.queries.records import ExchangeFilter, OrderFilter
from gateway.service.queries.results import Format, results, selected_results
from gateway.service.queries.search import Link, find
from gateway.service.queries.today import read_today
from gateway.service.queries.waits import list_waits

router = APIRouter()
_ORDER_FILTERS = ("account", "cusip")
_ORDER_STATUSES = tuple(status.value for status in OrderStatus)


@router.get("/")
def today(visit: Reader) -> Response:
    """The blotter was here in the first release, so a link with a filter still shows it."""
    if _exchanges(visit) != ExchangeFilter() or visit.request.query_params.keys() & {*FILTERS, *PAGING, "day", "sort"}:
        return exchanges(visit)
    return page(visit, "today.html", today=read_today(visit.gateway), now=visit.gateway.clock())


@router.get("/waits")
def waits(visit: Reader) -> Response:
    found = list_waits(visit.gateway, visit.window(), urgent=True)
    return page(visit, "waits.html", page=SortedPage(found.items, None, found.next_cursor), now=visit.gateway.clock())


def _exchanges(visit: Visit) -> ExchangeFilter:
    wanted = read_filter(visit, ExchangeFilter, EXCHANGE_FILTERS)
    return blotter.in_bucket(wanted, visit.choice("status", blotter.BUCKETS))


@router.get("/exchanges")
def exchanges(visit: Reader) -> Response:
    wanted = _exchanges(visit)
    if (named := with_upload_name(visit.gateway, wanted)) != wanted:
        return go("/exchanges", **dict(visit.request.query_params, list_name=None, upload=named.upload))
    return show_listing(visit, "blotter.html", wanted, EXCHANGE_FILTERS)


@router.get("/results.{form}")
def download_results(visit: Reader, form: Format) -> Response:
    wanted = with_upload_name(visit.gateway, _exchanges(visit))
    return Response(**results(visit.gateway, wanted, form, read_sort(visit, "exchange")).as_attachment())


@router.get("/evidence.zip")
def download_evidence(visit: Reader) -> Response:
    wanted = with_upload_name(visit.gateway, _exchanges(visit))
    return Response(**evidence(visit.gateway, wanted, visit.caller.name, read_sort(visit, "exchange")).as_attachment())


@router.get("/exchanges/{id}/evidence.zip")
def download_evidence_of_one(visit: Reader, id: Identifier) -> Response:
    return Response(**evidence(visit.gateway, id, visit.caller.name).as_attachment())


def _orders(visit: Visit) -> OrderFilter:
    return replace(read_filter(visit, OrderFilter, _ORDER_FILTERS), status=visit.choice("status", _ORDER_STATUSES))


@router.get("/orders")
def orders(visit: Reader) -> Response:
    """Orders can be read even while they are off."""
    return show_listing(visit, "orders.html", _orders(visit), _ORDER_FILTERS, statuses=_ORDER_STATUSES)


@router.get("/order-results.{form}")
def download_order_results(visit: Reader, form: Format) -> Response:
    return Response(**results(visit.gateway, _orders(visit), form, read_sort(visit, "order")).as_attachment())


@router.get("/order-evidence.zip")
def download_order_evidence(visit: Reader) -> Response:
    return Response(
        **evidence(visit.gateway, _orders(visit), visit.caller.name, read_sort(visit, "order")).as_attachment()
    )


@router.get("/selected.{form}")
def download_selected(visit: Reader, form: Format) -> Response:
    kind = visit.choice("kind", ("exchange", "order", "trade")) or "exchange"
    ids = visit.request.query_params.getlist("id")
    if not 0 < len(ids) <= PAGE_ROWS or not all(re.fullmatch(r"[A-Z0-9]{2,18}", name) for name in ids):
        raise HTTPException(400, f"Select up to {PAGE_ROWS} rows.")
    return Response(**selected_results(visit.gateway, kind, ids, visit.query("account"), form).as_attachment())


@router.get("/search")
def search(visit: Reader) -> Response:
    if (text := visit.query("q")) is None:
        return go("/")
    found = find(visit.gateway, text)
    if len(found.exact) != 1:
        return page(visit, "search.html", text=text, found=found)
    if isinstance(only := found.exact[0], Link):
        return go(f"/{only.kind}s/{only.id}")
    return go(f"/{only.kind}s", **{only.name: only.value})
