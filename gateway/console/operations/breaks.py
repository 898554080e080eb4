"""Breaks, and closing one with a reason."""

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.inputs import Identifier, Posted, Reader, Trader, Visit
from gateway.console.operations.next_steps import NEXT_STEPS
from gateway.console.pages import attempt, go, page
from gateway.domain.views.resources import BreakView
from gateway.service.auth.access import Role
from gateway.service.desk import resolve
from gateway.service.queries.blotter import break_views
from gateway.service.queries.details import subjects_of
from gateway.service.queries.records import Page, Records
from gateway.service.queries.timeline import timeline_of

router = APIRouter(prefix="/breaks")


@router.get("")
def table(visit: Reader) -> Response:
    status = visit.choice("status", ("open", "explained", "resolved")) or "open"
    found = Records(visit.gateway).breaks(status, visit.window())
    shown = break_views(visit.gateway, found.items)
    about = subjects_of(visit.gateway, shown)
    return page(visit, "breaks.html", page=Page(shown, found.next_cursor), status=status, about=about)


def read_breaks(visit: Visit, ids: list[str]) -> list[BreakView]:
    return break_views(visit.gateway, map(Records(visit.gateway).one_break, ids))


def _selected(visit: Visit, ids: list[str]) -> dict[str, object]:
    if not 0 < len(ids) <= resolve.MOST_BREAKS:
        raise HTTPException(400, f"Select from 1 to {resolve.MOST_BREAKS:,} breaks.")
    found = read_breaks(visit, list(dict.fromkeys(ids)))
    rows = {b.id: b for b in found if b.status == "open" and not b.figures}
    return {"rows": list(rows.values()), "others": [b for b in found if b.id not in rows]}


@router.get("/resolve")
def name_selected(visit: Trader) -> Response:
    return page(visit, "breaks_resolve.html", reason="", **_selected(visit, visit.request.query_params.getlist("id")))


@router.post("/resolve")
def close_selected(visit: Trader, form: Posted) -> Response:
    ids = form["ids"].split()

    def send() -> Response:
        reason = form.needed_reason()
        if not _second_click(visit, ids, reason):
            resolve.resolve_all(visit.gateway, {"ids": ids, "reason": reason}, visit.caller.name)
        return go("/breaks")

    return attempt(send, visit, "breaks_resolve.html", reason=form["reason"], **_selected(visit, ids))


def _second_click(visit: Visit, ids: list[str], reason: str) -> bool:
    return all((found.resolved_by, found.reason) == (visit.caller.name, reason) for found in read_breaks(visit, ids))


def _details(visit: Visit, break_id: str) -> dict[str, object]:
    found, steps = read_breaks(visit, [break_id]), timeline_of(visit.gateway, "break", break_id, 0).shown
    about = subjects_of(visit.gateway, found)[break_id]
    figures, waiting = resolve.read_acceptance(visit.gateway, break_id)
    acceptance = {"figures": figures, "seen": resolve.version_of(figures), "waiting": waiting}
    return {"b": found[0], "about": about, "steps": steps, "next_step": NEXT_STEPS.get(found[0].kind), **acceptance}


@router.get("/{id}")
def show(visit: Reader, id: Identifier) -> Response:
    return page(visit, "break.html", reason="", **_details(visit, id))


@router.post("/{id}")
def close(visit: Trader, id: Identifier, form: Posted) -> Response:
    def send() -> Response:
        reason, caller = form.needed_reason(), visit.caller
        if not _second_click(visit, [id], reason):
            body = {"reason": reason, "accept_figures": bool(form["accept_figures"])}
            resolve.resolve(visit.gateway, id, body, caller.name, is_admin=caller.role is Role.ADMIN, seen=form["seen"])
        return go(f"/breaks/{id}")

    return attempt(send, visit, "break.html", reason=form["reason"], **_details(visit, id))
