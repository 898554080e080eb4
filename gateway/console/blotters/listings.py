"""What the three blotters share: their filters, sorts and pages, as read from a link."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

from fastapi import HTTPException
from starlette.responses import Response

from gateway.console.inputs import AnyKind, PageContext
from gateway.console.pages import page, url
from gateway.console.words import FILTERS
from gateway.domain.lifecycle import Stage
from gateway.domain.order import OrderStatus
from gateway.service.blotters import blotter
from gateway.service.blotters.blotter import Paging
from gateway.service.blotters.filters import refuse_near_misses
from gateway.service.blotters.records import ExchangeFilter, OrderFilter, TradeFilter

# For each blotter: the class of its filter, the filters that it takes as text, and its statuses.
_BLOTTERS: dict[AnyKind, tuple[type, tuple[str, ...], tuple[str, ...]]] = {
    "exchange": (ExchangeFilter, (*FILTERS, "cusip"), blotter.BUCKETS),
    "order": (OrderFilter, ("account", "cusip"), tuple(status.value for status in OrderStatus)),
    "trade": (TradeFilter, ("account", "cusip"), tuple(stage.value for stage in Stage)),
}
_DATES = ("day", "day_from", "day_to", "settles_from", "settles_to")
PAGING = ("cursor", "before")


def given(context: PageContext, names: Collection[str]) -> dict[str, str]:
    return {name: value for name in names if (value := context.query(name))}


def read_filter(context: PageContext, kind: AnyKind) -> Any:
    filter_of, names, statuses = _BLOTTERS[kind]
    refuse_near_misses(context.request.query_params, {*names, *_DATES, *PAGING, "status", "sort", "name", "kind"})
    values: dict[str, Any] = {n: text.upper() if "cusip" in n else text for n, text in given(context, names).items()}
    try:
        values |= {name: date.fromisoformat(text) for name, text in given(context, _DATES).items()}
    except ValueError:
        raise HTTPException(400, "A date must be written as YYYY-MM-DD.") from None
    if kind == "trade" and "day" in values:
        values["trade_date"] = values.pop("day")
    wanted, status = filter_of(**values), context.choice("status", statuses)
    return blotter.in_bucket(wanted, status) if kind == "exchange" else replace(wanted, status=status)


def read_place(context: PageContext, sorts: Collection[str] = ("entered",)) -> Paging:
    sort = context.choice("sort", tuple(sign + name for name in sorts for sign in ("", "-"))) or "-entered"
    back = bool(context.query("before"))
    page_request = context.page_request("before" if back else "cursor")
    return Paging(page_request.limit, page_request.cursor, back, sort.lstrip("-"), sort[0] == "-")


def read_sort(context: PageContext, kind: str) -> Paging | None:
    """For a download. A link without a sort, as the first release had them, lists rows in the order of entry."""
    return read_place(context, blotter.SORTS[kind]) if context.query("sort") else None


def show_blotter(context: PageContext, kind: AnyKind) -> Response:
    _, names, statuses = _BLOTTERS[kind]
    wanted, place = read_filter(context, kind), read_place(context, blotter.SORTS[kind])
    found = blotter.listing(context.gateway, wanted, place)
    filters = given(context, (*names, *_DATES, "status"))
    if day := filters.pop("day", None):  # a released link has one day, which the form shows as a range
        filters = {"day_from": day, "day_to": day} | filters
    path, query = f"/{kind}s", filters | given(context, ("sort", *PAGING))
    return page(
        context,
        f"{kind}s.html",
        kind=kind,
        path=path,
        query=query,
        live=url(path, **query),
        filters=filters,
        found=found,
        place=place,
        rows=[view for view, _ in found.page.items],
        figures={view.id: figures for view, figures in found.page.items},
        buckets=blotter.by_bucket(found.states),
        statuses=statuses,
    )
