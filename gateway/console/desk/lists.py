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

from gateway.console.desk.allocations import TypedAllocations, by_name, read_box, read_lines
from gateway.console.desk.changes import EDITED
from gateway.console.desk.listings import PAGING, read_filter
from gateway.console.desk.trading import is_live
from gateway.console.inputs import Form, Identifier, Posted, Reader, Trader, Visit
from gateway.console.pages import attempt, go, page
from gateway.domain.facts import to_json
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.errors import InvalidError, NotFoundError
from gateway.service.desk import selection
from gateway.service.desk.selection import MOST_SELECTED, Selection
from gateway.service.queries import blotter
from gateway.service.queries.details import published, unused_accounts
from gateway.service.queries.records import ExchangeFilter, Kind, Records, Window

router = APIRouter()
_NOTHING = "Nothing is selected. Select some rows, or filter by a list."
_TOO_MANY = f"That is more than {MOST_SELECTED:,} at once. Narrow the filter."


def _kind(visit: Visit) -> Kind:
    return "order" if visit.choice("kind", ("exchange", "order")) == "order" else "exchange"


def _scope(visit: Visit) -> dict[str, str]:
    """The filter, as the blotter's address has it."""
    names = [name for name in visit.request.query_params if name not in ("id", "kind", *PAGING)][:30]
    return {"list_name" if name == "name" else name: value for name in names if (value := visit.query(name))}


def _found(visit: Visit, ids: list[str]) -> list[ExchangeView | OrderView]:
    if ids := ids or visit.request.query_params.getlist("id"):
        if len(ids) > MOST_SELECTED or not all(re.fullmatch(r"[A-Za-z0-9_-]{1,64}", name) for name in ids):
            raise HTTPException(400, f"Select up to {MOST_SELECTED:,} rows.")
        found = published(visit.gateway, _kind(visit), ids)
    elif visit.query("kind"):  # the form of a blotter's selected rows, which also carries its filter
        raise HTTPException(400, _NOTHING)
    else:
        wanted = read_filter(visit, "exchange")
        wanted = replace(wanted, list_name=visit.query("name") or wanted.list_name)
        if wanted == ExchangeFilter():
            raise HTTPException(400, _NOTHING)
        matches = Records(visit.gateway).exchanges(wanted, Window(MOST_SELECTED))
        if matches.next_cursor:
            raise HTTPException(400, _TOO_MANY)
        found = [*blotter.views(ExchangeView, matches.items)]
    if not found:
        raise NotFoundError(f"no {_kind(visit)} matches, so there is nothing to act on")
    return found


def key_of(form: Form | None) -> str:
    """Under which the form's outcome is stored."""
    return form["key"] if form and re.fullmatch(r"[0-9a-f]{32}", form["key"]) else secrets.token_hex(16)


def _shown(visit: Visit, form: Form | None = None) -> dict[str, Any]:
    rows = _found(visit, form["ids"].split() if form else [])
    return {"kind": _kind(visit), "scope": _scope(visit), "rows": rows, "key": key_of(form)}


def _selection(shown: dict[str, Any]) -> Selection:
    return Selection(shown["kind"], [row.id for row in shown["rows"]], shown["scope"])


def _only(shown: dict[str, Any], fits: Callable[[ExchangeView | OrderView], bool]) -> dict[str, Any]:
    rows = list(filter(fits, shown["rows"]))
    return shown | {"rows": rows, "others": len(shown["rows"]) - len(rows)}


def _is_at_venue(view: ExchangeView | OrderView) -> bool:
    return bool(view.next_move) and view.status not in ("queued", "awaiting_approval")


@router.get("/list/cancel")
def cancel_form(visit: Trader) -> Response:
    return page(visit, "list_cancel.html", reason="", **_only(_shown(visit), is_live))


@router.post("/list/cancel")
def send_cancels(visit: Trader, form: Posted) -> Response:
    shown = _shown(visit, form)

    def send() -> Response:
        selection.cancel_selected(visit.gateway, _selection(shown), shown["key"], visit.caller.name, form.reason())
        return go(f"/outcomes/{shown['key']}")

    return attempt(send, visit, "list_cancel.html", reason=form["reason"], **_only(shown, is_live))


@router.get("/list/enquire")
def status_form(visit: Trader) -> Response:
    return page(visit, "list_enquire.html", **_only(_shown(visit), _is_at_venue))


@router.post("/list/enquire")
def send_status_requests(visit: Trader, form: Posted) -> Response:
    shown = _shown(visit, form)
    selection.ask_about_selected(visit.gateway, _selection(shown), shown["key"], visit.caller.name)
    return go(f"/outcomes/{shown['key']}")


@router.get("/list/allocate")
def allocation_form(visit: Trader) -> Response:
    return page(visit, "list_allocate.html", text="", by="percent", review={}, **_shown(visit))


def _allocation(by_face: bool, reading: TypedAllocations) -> dict[str, Any]:
    if not by_face:
        return {"percentages": [{"account": line.account, "percent": f"{line.amount:f}"} for line in reading.lines]}
    by_reference: dict[str, list[dict[str, str]]] = {}
    for line, item in zip(reading.lines, reading.allocations(), strict=True):
        by_reference.setdefault(line.names[0], []).append(item)
    return {"exchanges": [{"reference": reference, "allocations": items} for reference, items in by_reference.items()]}


@router.post("/list/allocate")
def send_allocations(visit: Trader, form: Posted) -> Response:
    shown = _shown(visit, form)
    gateway, chosen, actor, by_face = visit.gateway, _selection(shown), visit.caller.name, form["by"] == "face"
    review: dict[str, Any] = {}
    values = shown | {"text": form["split"], "by": form["by"], "review": review}

    def send() -> Response:
        reading = read_lines(form["split"], names=2) if by_face else read_box(form, review, Decimal(100), percent=True)
        asked, accounts = _allocation(by_face, reading), [line.account for line in reading.lines]
        review.update(reading=reading, unused=unused_accounts(gateway, list(dict.fromkeys(accounts))))
        typed = digest_of(to_json(asked))
        confirmed, _, seen = form["confirm"].partition(" ")
        try:
            if confirmed == typed:
                key = digest_of(f"{shown['key']} {form['confirm']}")
                selection.allocate_selected(gateway, chosen, key, actor, asked, seen)
                return go(f"/outcomes/{key}")
            planned = selection.review_allocations(gateway, chosen, asked, actor)
        except InvalidError as error:
            raise by_name(error, [e["reference"] for e in asked.get("exchanges", ())] or accounts) from None
        review.update(planned=planned, checked=f"{typed} {planned.version}")
        return page(visit, "list_allocate.html", errors=[EDITED] if confirmed else [], **values)

    return attempt(send, visit, "list_allocate.html", **values)


@router.get("/outcomes/{id}")
def show_outcome(visit: Reader, id: Identifier) -> Response:
    stored = selection.read_outcome(visit.gateway, id, visit.caller.name)
    current = published(visit.gateway, stored.kind, [outcome.id for outcome in stored.outcomes[:MOST_SELECTED]])
    return page(visit, "list_outcomes.html", stored=stored, current={view.id: view for view in current})
