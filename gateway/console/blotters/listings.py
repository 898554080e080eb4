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
from gateway.service.blotters.filters import refuse_near_misses
from gateway.service.blotters.records import PageRequest, RecordFilter

_NEEDS_ALLOCATION = "needs_allocation"
# For each blotter: the filters that it takes as text, and its statuses.
_BLOTTERS: dict[AnyKind, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "exchange": ((*FILTERS, "cusip"), blotter.BUCKETS),
    "order": (("account", "cusip"), (*(status.value for status in OrderStatus), _NEEDS_ALLOCATION)),
    "trade": (("account", "cusip"), tuple(stage.value for stage in Stage)),
}
_DATES = ("day", "day_from", "day_to", "settles_from", "settles_to")
PAGING = ("cursor", "before")


def given(context: PageContext, names: Collection[str]) -> dict[str, str]:
    return {name: value for name in names if (value := context.filter(name))}


def read_filter(context: PageContext, kind: AnyKind) -> RecordFilter:
    names, statuses = _BLOTTERS[kind]
    refuse_near_misses(context.request.query_params, {*names, *_DATES, *PAGING, "status", "sort", "name", "kind"})
    values: dict[str, Any] = {n: text.upper() if "cusip" in n else text for n, text in given(context, names).items()}
    try:
        values |= {name: date.fromisoformat(text) for name, text in given(context, _DATES).items()}
    except ValueError:
        raise HTTPException(400, "A date must be written as YYYY-MM-DD.") from None
    wanted, status = RecordFilter(kind, **values), context.choice("status", statuses)
    if status == _NEEDS_ALLOCATION:
        return blotter.in_bucket(wanted, "allocation")
    return blotter.in_bucket(wanted, status) if kind == "exchange" else replace(wanted, status=status)


def read_place(context: PageContext, sorts: Collection[str] = ("entered",)) -> PageRequest:
    sort = context.choice("sort", tuple(sign + name for name in sorts for sign in ("", "-"))) or "-entered"
    back = bool(context.query("before"))
    request = context.page_request("before" if back else "cursor")
    return request._replace(newest_first=sort[0] == "-", sort=sort.lstrip("-"), back=back)


def read_sort(context: PageContext, kind: str) -> PageRequest | None:
    """Return the sort of a download. A link without one lists rows in the order of entry."""
    return read_place(context, blotter.SORTS[kind]) if context.query("sort") else None


def show_blotter(context: PageContext, kind: AnyKind) -> Response:
    names, statuses = _BLOTTERS[kind]
    wanted, place = read_filter(context, kind), read_place(context, blotter.SORTS[kind])
    filters = given(context, (*names, *_DATES, "status"))
    if first := blotter.opening_day(context.gateway, wanted):
        wanted, filters = replace(wanted, day_from=first), filters | {"day_from": first.isoformat()}
    found = blotter.listing(context.gateway, wanted, place)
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
        sorts=blotter.SORTS[kind],
        buckets=blotter.by_bucket(found.states),
        statuses=statuses,
    )
