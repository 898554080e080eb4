"""Cancels, allocates or asks about many at once: a list, whatever a filter finds, or the rows that are named by `id`.

A list's name is a query parameter, since it may hold any character. A form acts on the rows that it showed, and leads
to a stored outcome, so that a second click, a reload or Back repeats nothing.
"""

import re
import secrets
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.blotters.listings import PAGING, read_filter
from gateway.console.inputs import Form, Identifier, PageContext, Posted, Reader, Trader
from gateway.console.pages import attempt, go, page
from gateway.console.trading.allocations import TypedAllocations, read_lines
from gateway.console.trading.changes import is_live
from gateway.console.trading.review import EDITED, read_box, reviewing
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.errors import NotFoundError
from gateway.service.blotters import blotter
from gateway.service.blotters.details import published, shared_among
from gateway.service.blotters.records import Kind, PageRequest, RecordFilter, Records
from gateway.service.trading import lists
from gateway.service.trading.lists import MOST_SELECTED, Selection

router = APIRouter()
_NOTHING = "Nothing is selected. Select some rows, or filter by a list."
_TOO_MANY = f"That is more than {MOST_SELECTED:,} at once. Narrow the filter."


def _kind(context: PageContext) -> Kind:
    return "order" if context.choice("kind", ("exchange", "order")) == "order" else "exchange"


def _scope(context: PageContext) -> dict[str, str]:
    """Return the filter, as the query parameters of the blotter's link."""
    names = [name for name in context.request.query_params if name not in ("id", "kind", *PAGING)][:30]
    return {"list_name" if name == "name" else name: value for name in names if (value := context.filter(name))}


def selected_rows(context: PageContext, ids: list[str]) -> list[ExchangeView | OrderView]:
    if ids := ids or context.request.query_params.getlist("id"):
        if len(ids) > MOST_SELECTED or not all(re.fullmatch(r"[A-Za-z0-9_-]{1,64}", name) for name in ids):
            raise HTTPException(400, f"Select up to {MOST_SELECTED:,} rows.")
        found = published(context.gateway, _kind(context), ids)
    elif context.query("kind"):  # the form of a blotter's selected rows, which also carries its filter
        raise HTTPException(400, _NOTHING)
    else:
        wanted = read_filter(context, "exchange")
        wanted = replace(wanted, list_name=context.filter("name") or wanted.list_name)
        if wanted == RecordFilter("exchange"):
            raise HTTPException(400, _NOTHING)
        matches = Records(context.gateway).page(wanted, PageRequest(MOST_SELECTED))
        if matches.next_cursor:
            raise HTTPException(400, _TOO_MANY)
        found = [*blotter.views(ExchangeView, matches.items)]
    if not found:
        raise NotFoundError(f"no {_kind(context)} matches, so there is nothing to act on")
    return found


def outcome_key(form: Form | None) -> str:
    """Return the key under which the form's outcome is stored: the form's own, or a new one."""
    return form["key"] if form and re.fullmatch(r"[0-9a-f]{32}", form["key"]) else secrets.token_hex(16)


def _page_values(context: PageContext, form: Form | None = None) -> dict[str, Any]:
    rows = selected_rows(context, ids := form["ids"].split() if form else [])
    shared = set() if ids else shared_among(context.gateway, [row.id for row in rows])
    values = {"rows": [row for row in rows if row.id not in shared], "shared": len(shared)}
    return values | {"kind": _kind(context), "scope": _scope(context), "key": outcome_key(form)}


def _selection(shown: dict[str, Any]) -> Selection:
    return Selection(shown["kind"], [row.id for row in shown["rows"]], shown["scope"])


def _only(shown: dict[str, Any], fits: Callable[[ExchangeView | OrderView], bool]) -> dict[str, Any]:
    rows = list(filter(fits, shown["rows"]))
    accounts = {a.account for row in rows for a in row.allocations or getattr(row, "requested_allocations", ())}
    return shown | {"rows": rows, "others": len(shown["rows"]) - len(rows), "accounts": sorted(accounts)}


def _is_at_venue(view: ExchangeView | OrderView) -> bool:
    return bool(view.next_move) and view.status not in ("queued", "awaiting_approval")


@router.get("/list/cancel")
def cancel_form(context: Trader) -> Response:
    return page(context, "list_cancel.html", reason="", **_only(_page_values(context), is_live))


@router.post("/list/cancel")
def send_cancels(context: Trader, form: Posted) -> Response:
    shown = _page_values(context, form)

    def send() -> Response:
        lists.cancel_selected(context.gateway, _selection(shown), shown["key"], context.caller.name, form.reason())
        return go(f"/outcomes/{shown['key']}")

    return attempt(send, context, "list_cancel.html", reason=form["reason"], **_only(shown, is_live))


@router.get("/list/enquire")
def status_form(context: Trader) -> Response:
    return page(context, "list_enquire.html", **_only(_page_values(context), _is_at_venue))


@router.post("/list/enquire")
def send_status_requests(context: Trader, form: Posted) -> Response:
    shown = _page_values(context, form)
    lists.ask_about_selected(context.gateway, _selection(shown), shown["key"], context.caller.name)
    return go(f"/outcomes/{shown['key']}")


@router.get("/list/allocate")
def allocation_form(context: Trader) -> Response:
    return page(context, "list_allocate.html", text="", by="percent", review={}, **_page_values(context))


def _allocation(by_face: bool, reading: TypedAllocations) -> dict[str, Any]:
    if not by_face:
        return {"percentages": [{"account": line.account, "percent": f"{line.amount:f}"} for line in reading.lines]}
    by_reference: dict[str, list[dict[str, str]]] = {}
    for line, item in zip(reading.lines, reading.allocations(), strict=True):
        by_reference.setdefault(line.names[0], []).append(item)
    return {"exchanges": [{"reference": reference, "allocations": items} for reference, items in by_reference.items()]}


@router.post("/list/allocate")
def send_allocations(context: Trader, form: Posted) -> Response:
    shown = _page_values(context, form)
    gateway, chosen, actor, by_face = context.gateway, _selection(shown), context.caller.name, form["by"] == "face"
    review: dict[str, Any] = {}
    values = shown | {"text": form["split"], "by": form["by"], "review": review}

    def send() -> Response:
        reading = read_lines(form["split"], names=2) if by_face else read_box(form, review, Decimal(100), percent=True)
        asked = _allocation(by_face, reading)
        confirmed, _, expected_version = form["confirm"].partition(" ")
        with reviewing(context, review, asked, reading) as typed:
            if confirmed == typed:
                key = digest_of(f"{shown['key']} {form['confirm']}")
                lists.allocate_selected(gateway, chosen, key, actor, asked, expected_version)
                return go(f"/outcomes/{key}")
            planned = lists.review_allocations(gateway, chosen, asked, actor)
        review.update(planned=planned, checked=f"{typed} {planned.version}")
        return page(context, "list_allocate.html", errors=[EDITED] if confirmed else [], **values)

    return attempt(send, context, "list_allocate.html", **values)


@router.get("/outcomes/{id}")
def show_outcome(context: Reader, id: Identifier) -> Response:
    stored = lists.read_outcome(context.gateway, id, context.caller.name)
    current = published(context.gateway, stored.kind, [outcome.id for outcome in stored.outcomes[:MOST_SELECTED]])
    return page(context, "list_outcomes.html", stored=stored, current={view.id: view for view in current})
