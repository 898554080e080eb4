"""The pages that list and resolve breaks."""

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.inputs import Identifier, PageContext, Posted, Reader, Trader
from gateway.console.pages import attempt, go, page
from gateway.domain.breaks.kinds import KINDS
from gateway.domain.views.resources import BreakView
from gateway.service import breaks
from gateway.service.access.tokens import Role
from gateway.service.blotters.blotter import views
from gateway.service.blotters.details import subjects_of
from gateway.service.blotters.records import Page, Records
from gateway.service.blotters.timeline import timeline_of

router = APIRouter(prefix="/breaks")


@router.get("")
def table(context: Reader) -> Response:
    status = context.choice("status", ("open", "explained", "resolved")) or "open"
    found = Records(context.gateway).breaks(status, context.page_request())
    shown = views(BreakView, found.items)
    about = subjects_of(context.gateway, shown)
    return page(context, "breaks.html", page=Page(shown, found.next_cursor), status=status, about=about)


def read_breaks(context: PageContext, ids: list[str]) -> list[BreakView]:
    return views(BreakView, map(Records(context.gateway).one_break, ids))


def _selected(context: PageContext, ids: list[str]) -> dict[str, object]:
    if not 0 < len(ids) <= breaks.MOST_BREAKS:
        raise HTTPException(400, f"Select from 1 to {breaks.MOST_BREAKS:,} breaks.")
    found = read_breaks(context, list(dict.fromkeys(ids)))
    rows = {b.id: b for b in found if b.status == "open" and not b.figures}
    return {"rows": list(rows.values()), "others": [b for b in found if b.id not in rows]}


@router.get("/resolve")
def name_selected(context: Trader) -> Response:
    return page(
        context, "breaks_resolve.html", reason="", **_selected(context, context.request.query_params.getlist("id"))
    )


@router.post("/resolve")
def close_selected(context: Trader, form: Posted) -> Response:
    ids = form["ids"].split()

    def send() -> Response:
        reason = form.needed_reason()
        if not _already_resolved(context, ids, reason):
            breaks.resolve_all(context.gateway, {"ids": ids, "reason": reason}, context.caller.name)
        return go("/breaks")

    return attempt(send, context, "breaks_resolve.html", reason=form["reason"], **_selected(context, ids))


def _already_resolved(context: PageContext, ids: list[str], reason: str) -> bool:
    """Return whether this person has resolved these breaks with this reason, as after a second click."""
    return all(
        (found.resolved_by, found.reason) == (context.caller.name, reason) for found in read_breaks(context, ids)
    )


def _details(context: PageContext, break_id: str) -> dict[str, object]:
    found, steps = read_breaks(context, [break_id]), timeline_of(context.gateway, "break", break_id, 0).shown
    about = subjects_of(context.gateway, found)[break_id]
    figures, waiting = breaks.read_acceptance(context.gateway, break_id)
    acceptance = {"figures": figures, "seen": breaks.version_of(figures), "waiting": waiting}
    return {"b": found[0], "about": about, "steps": steps, "kind": KINDS.get(found[0].kind), **acceptance}


@router.get("/{id}")
def show(context: Reader, id: Identifier) -> Response:
    return page(context, "break.html", reason="", **_details(context, id))


@router.post("/{id}")
def close(context: Trader, id: Identifier, form: Posted) -> Response:
    def send() -> Response:
        reason, caller = form.needed_reason(), context.caller
        if not _already_resolved(context, [id], reason):
            body = {"reason": reason, "accept_figures": bool(form["accept_figures"])}
            is_admin = caller.role is Role.ADMIN
            breaks.resolve(context.gateway, id, body, caller.name, is_admin=is_admin, expected_version=form["seen"])
        return go(f"/breaks/{id}")

    return attempt(send, context, "break.html", reason=form["reason"], **_details(context, id))
