"""Today, the three blotters, the search, and downloads of what they find."""

import re
from typing import Any, cast

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.blotters.listings import PAGING, read_filter, read_sort, show_blotter
from gateway.console.inputs import PAGE_ROWS, AnyKind, PageContext, Reader
from gateway.console.pages import attached, go, page
from gateway.console.words import FILTERS
from gateway.domain.views.lines import VIEWS, Totals
from gateway.service.blotters import blotter
from gateway.service.blotters.filters import with_upload_name
from gateway.service.blotters.records import RecordFilter
from gateway.service.blotters.search import Link, find
from gateway.service.blotters.today import read_today
from gateway.service.blotters.waits import list_waits
from gateway.service.reports.evidence import evidence
from gateway.service.reports.results import Format, results, selected_results

router = APIRouter()


@router.get("/")
def today(context: Reader) -> Response:
    """The blotter was here in the first release, so a link with a filter still shows it."""
    filtered = read_filter(context, "exchange") != RecordFilter("exchange")
    if filtered or context.request.query_params.keys() & {*FILTERS, *PAGING, "day", "sort"}:
        return exchanges(context)
    return page(context, "today.html", today=read_today(context.gateway))


@router.get("/waits")
def waits(context: Reader) -> Response:
    found = list_waits(context.gateway, context.page_request(), urgent=True)
    return page(context, "waits.html", page=found)


@router.get("/exchanges")
def exchanges(context: Reader) -> Response:
    wanted = read_filter(context, "exchange")
    if (named := with_upload_name(context.gateway, wanted)) != wanted:
        return go("/exchanges", **dict(context.request.query_params, list_name=None, upload=named.upload))
    return show_blotter(context, "exchange")


@router.get("/orders")
def orders(context: Reader) -> Response:
    """Orders can be read even while they are off."""
    return show_blotter(context, "order")


@router.get("/trades")
def trades(context: Reader) -> Response:
    """The legs of exchanges, and ordinary trades."""
    return show_blotter(context, "trade")


def _add_downloads(kind: AnyKind, prefix: str) -> None:
    def wanted(context: PageContext) -> RecordFilter:
        context.refuse_backwards()
        found = read_filter(context, kind)
        return with_upload_name(context.gateway, found) if kind == "exchange" else found

    @router.get(f"/{prefix}results.{{form}}")
    def download_results(context: Reader, form: Format) -> Response:
        return attached(results(context.gateway, wanted(context), form, read_sort(context, kind)))

    @router.get(f"/{prefix}evidence.zip")
    def download_evidence(context: Reader) -> Response:
        return attached(evidence(context.gateway, wanted(context), context.caller.name, read_sort(context, kind)))


_add_downloads("exchange", "")
_add_downloads("order", "order-")
_add_downloads("trade", "trade-")


@router.get("/selected.{form}")
def download_selected(context: Reader, form: Format) -> Response:
    kind = cast(AnyKind, context.choice("kind", tuple(VIEWS)) or "exchange")
    ids = context.request.query_params.getlist("id")
    if not 0 < len(ids) <= PAGE_ROWS or not all(re.fullmatch(r"[A-Z0-9]{2,18}", name) for name in ids):
        raise HTTPException(400, f"Select up to {PAGE_ROWS} rows.")
    return attached(selected_results(context.gateway, kind, ids, context.filter("account"), form))


@router.get("/search")
def search(context: Reader) -> Response:
    if (text := context.query("q")) is None:
        return go("/")
    found = find(context.gateway, text)
    if len(found.exact) != 1:
        shown: dict[str, list[Any]] = {"exchange": found.exchanges, "order": found.orders, "trade": found.trades}
        figures: dict[str, Totals] = {}
        for kind in VIEWS:
            figures |= blotter.figures_of(context.gateway, kind, (view.id for view in shown[kind]))
        return page(context, "search.html", text=text, found=found, figures=figures)
    if isinstance(only := found.exact[0], Link):
        return go(f"/{only.kind}s/{only.id}")
    return go(f"/{only.kind}s", **{only.name: only.value})
