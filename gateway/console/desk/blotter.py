"""Today, the three blotters, the search, and downloads of what they find."""

import re

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.desk.listings import PAGING, read_filter, read_sort, show_blotter
from gateway.console.inputs import PAGE_ROWS, AnyKind, Reader, Visit
from gateway.console.pages import attached, go, page
from gateway.console.words import FILTERS
from gateway.service.queries import blotter
from gateway.service.queries.blotter import SortedPage
from gateway.service.queries.evidence import evidence
from gateway.service.queries.filters import with_upload_name
from gateway.service.queries.records import ExchangeFilter
from gateway.service.queries.results import Format, results, selected_results
from gateway.service.queries.search import Link, find
from gateway.service.queries.today import read_today
from gateway.service.queries.waits import list_waits

router = APIRouter()


@router.get("/")
def today(visit: Reader) -> Response:
    """The blotter was here in the first release, so a link with a filter still shows it."""
    filtered = read_filter(visit, "exchange") != ExchangeFilter()
    if filtered or visit.request.query_params.keys() & {*FILTERS, *PAGING, "day", "sort"}:
        return exchanges(visit)
    return page(visit, "today.html", today=read_today(visit.gateway))


@router.get("/waits")
def waits(visit: Reader) -> Response:
    found = list_waits(visit.gateway, visit.window(), urgent=True)
    return page(visit, "waits.html", page=SortedPage(found.items, None, found.next_cursor))


@router.get("/exchanges")
def exchanges(visit: Reader) -> Response:
    wanted = read_filter(visit, "exchange")
    if (named := with_upload_name(visit.gateway, wanted)) != wanted:
        return go("/exchanges", **dict(visit.request.query_params, list_name=None, upload=named.upload))
    return show_blotter(visit, "exchange")


@router.get("/orders")
def orders(visit: Reader) -> Response:
    """Orders can be read even while they are off."""
    return show_blotter(visit, "order")


@router.get("/trades")
def trades(visit: Reader) -> Response:
    """The legs of exchanges, and ordinary trades."""
    return show_blotter(visit, "trade")


def _add_downloads(kind: AnyKind, prefix: str) -> None:
    def wanted(visit: Visit) -> blotter.Filter:
        found = read_filter(visit, kind)
        return with_upload_name(visit.gateway, found) if kind == "exchange" else found

    @router.get(f"/{prefix}results.{{form}}")
    def download_results(visit: Reader, form: Format) -> Response:
        return attached(results(visit.gateway, wanted(visit), form, read_sort(visit, kind)))

    @router.get(f"/{prefix}evidence.zip")
    def download_evidence(visit: Reader) -> Response:
        return attached(evidence(visit.gateway, wanted(visit), visit.caller.name, read_sort(visit, kind)))


_add_downloads("exchange", "")
_add_downloads("order", "order-")
_add_downloads("trade", "trade-")


@router.get("/selected.{form}")
def download_selected(visit: Reader, form: Format) -> Response:
    kind = visit.choice("kind", ("exchange", "order", "trade")) or "exchange"
    ids = visit.request.query_params.getlist("id")
    if not 0 < len(ids) <= PAGE_ROWS or not all(re.fullmatch(r"[A-Z0-9]{2,18}", name) for name in ids):
        raise HTTPException(400, f"Select up to {PAGE_ROWS} rows.")
    return attached(selected_results(visit.gateway, kind, ids, visit.query("account"), form))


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
